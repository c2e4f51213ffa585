"""A study's figures, each with a panel for each problem."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator, PercentFormatter

from fimevo.networks.network import Floats
from fimevo.plots.canvas import (
    BLUE,
    COLOURS,
    INK,
    MARKERS,
    MUTED,
    NORMAL,
    SMALL,
    VERMILION,
    add_legend,
    dress,
    label_rows,
    literal,
    new_figure,
)

_DASHES = ("-", "--", "-.", ":")
_MOST_COLUMNS, _MOST_IN_LEGEND = 4, 30


class Curve(NamedTuple):
    """Means along `x`, each with half the width of its interval, or NaN."""

    x: Floats
    mean: Floats
    margin: Floats


Panels = Mapping[str, Mapping[str, Any]]
"""What each series has, by problem. A series may be missing."""


def plot_measure(panels: Panels, names: Sequence[str], label: str, marked: str, log: bool) -> Figure:
    """A row a variant. It has the runs' values, their mean and its margin, or words to show instead."""
    figure, grid = _grid(panels, 0.6 + 0.22 * len(names), "x", x=label, margin=_room(names), sharey=True)
    for axes, rows in grid:
        for row, name in enumerate(names):
            if isinstance(rows[name], str):
                place = axes.get_yaxis_transform()
                axes.text(0.03, row, rows[name], transform=place, va="center", size=SMALL - 1, color=MUTED)
                continue
            values, mean, margin = rows[name]
            colour = VERMILION if name == marked else BLUE
            axes.plot(
                values, row + _spread_out(len(values), 0.36), ".", ms=4, mew=0, color=colour, alpha=0.35
            )
            if not log:  # There an interval can pass zero.
                axes.plot([mean - margin, mean + margin], [row, row], color=colour, lw=1.4)
            axes.plot(mean, row, "D" if name == marked else "o", ms=5, color=colour, mec="white", mew=0.5)
        label_rows(axes, names)
        axes.margins(x=0.08)
        if log and axes.lines:
            _log_scale(axes)
        else:
            axes.xaxis.set_major_locator(MaxNLocator(4 if len(panels) > 1 else 7, steps=[1, 2, 2.5, 5, 10]))
            axes.ticklabel_format(axis="x", useOffset=False)
    return figure


def plot_curves(panels: Panels, names: Sequence[str], x: str, y: str, points: bool, ordered: bool) -> Figure:
    """A `Curve` a series, in a band. `points` marks each value, and `ordered` shades the series in turn."""
    figure, grid = _grid(panels, 2.3 if len(panels) > 1 else 3.3, "y", x=x, y=y)
    styles = _styles(names, ordered)
    for i, style in enumerate(styles.values()):
        style |= {"ls": _DASHES[0 if ordered else i // len(COLOURS) % len(_DASHES)], "lw": 1.3}
        style |= {} if points else {"markevery": (0.04 * (i % 5), 0.2)}
    for axes, curves in grid:
        for name, (along, mean, margin) in curves.items():
            colour = styles[name]["color"]
            axes.fill_between(along, mean - margin, mean + margin, color=colour, alpha=0.15, lw=0)
            axes.plot(along, mean, **styles[name])
        steps = np.unique([step for curve in curves.values() for step in curve.x])
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=not (steps % 1).any(), steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        axes.ticklabel_format(useOffset=False)
        if len(steps) > 2 and steps[0] > 0 and steps[-1] / steps[0] >= 50 and points:
            _log_scale(axes)
    _legend(figure, styles)
    return figure


def plot_groups(panels: Panels, names: Sequence[str], ordered: bool) -> Figure:
    """A row a group. Each series has its reach over its target, by group."""
    groups = {
        title: list(dict.fromkeys(group for shares in series.values() for group in shares))
        for title, series in panels.items()
    }
    height = 0.8 + max(map(len, groups.values())) * (
        0.24 if len(panels) > 1 else 0.25 + 0.05 * min(len(names), 8)
    )
    room = _room([group for some in groups.values() for group in some])
    figure, grid = _grid(panels, height, "x", x="Reach as a share of the group's target", margin=room)
    styles = _styles(names, ordered, ls="")
    offsets = dict(zip(names, _spread_out(len(names), 0.7), strict=True))
    for (axes, series), rows in zip(grid, groups.values(), strict=True):
        for row in range(1, len(rows), 2):
            axes.axhspan(row - 0.5, row + 0.5, color="#F5F5F5", lw=0, zorder=0)
        axes.axvline(1, color=INK, lw=0.8)
        for name, shares in series.items():
            axes.plot(list(shares.values()), [rows.index(g) + offsets[name] for g in shares], **styles[name])
        label_rows(axes, rows or [""])
        axes.xaxis.set_major_locator(MaxNLocator(4 if len(panels) > 1 else 8, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(PercentFormatter(1))
    _legend(figure, styles)
    return figure


def _grid(
    panels: Panels, height: float, lines: str, x: str, y: str = "", margin: float = 0, sharey: bool = False
) -> tuple[Figure, Iterator[tuple[Axes, Mapping[str, Any]]]]:
    """`margin` is the room for the rows' labels, which shared axes need only once."""
    rows = -(-len(panels) // _MOST_COLUMNS)
    columns = -(-len(panels) // rows)
    width = 5.6 if columns == 1 else 0.4 + 2.3 * columns
    figure = new_figure(
        width + max(margin - 0.5, 0) * (1 if sharey else columns), min(0.3 + rows * height, 60)
    )
    cells = list(figure.subplots(rows, columns, squeeze=False, sharey=sharey).flat)
    for axes in cells[len(panels) :]:
        axes.remove()
    labels = {"x": literal(x), "y": y} if len(panels) == 1 else {}
    for axes, title in zip(cells, panels, strict=False):
        dress(axes, lines, title, **labels)
    if not labels:
        figure.supxlabel(literal(x), fontsize=NORMAL, color=INK)
        figure.supylabel(y, fontsize=NORMAL, color=INK)
    return figure, zip(cells, panels.values(), strict=False)


def _styles(names: Sequence[str], ordered: bool, **more: Any) -> dict[str, dict[str, Any]]:
    """Shapes as well as colours, so that print in grey still tells the series apart."""
    shades = colormaps["viridis"](np.linspace(0, 0.9, len(names)))
    return {
        name: {
            "color": shades[i] if ordered else COLOURS[i % len(COLOURS)],
            "marker": MARKERS[i % len(MARKERS)],
        }
        | {"ms": 4.5, "mec": "white", "mew": 0.4, **more}
        for i, name in enumerate(names)
    }


def _legend(figure: Figure, styles: Mapping[str, dict[str, Any]]) -> None:
    if any(styles) and len(styles) <= _MOST_IN_LEGEND:
        larger: dict[str, Any] = {"markevery": None, "ms": 6}
        add_legend(figure, [Line2D([], [], **style | larger) for style in styles.values()], list(styles))


def _log_scale(axes: Axes) -> None:
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(
        LogLocator(subs=(1,) if high / low > 50 else (1, 3) if high / low > 10 else (1, 2, 5))
    )
    if high / low < 4:
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_locator(NullLocator())


def _spread_out(count: int, width: float) -> Floats:
    return (np.arange(count) - (count - 1) / 2) * width / max(count, 1)


def _room(labels: Sequence[str]) -> float:
    return 0.062 * max((len(literal(label)) for label in labels), default=0)
