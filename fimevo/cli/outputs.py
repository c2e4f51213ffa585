"""Where a result goes: standard output, and the files that `--out` names."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fimevo.support.errors import InputError

if TYPE_CHECKING:
    from fimevo.runs.result import Result

PICTURES = (".png", ".pdf", ".svg")

out_option = click.option(
    "--out",
    metavar="FILE",
    multiple=True,
    help="Save as .json (all), .csv (the seeds) or .png, .pdf, .svg. Repeatable.",
)


def check_outputs(out: Sequence[str], config: Mapping[str, Any], *inputs: str) -> None:
    """Refuse before the work a file that could not be written after it, or that the run reads."""
    from fimevo.runs.recording import names_file

    inputs += tuple(value for key, value in config.items() if names_file(key, value) and key != "checkpoint")
    for name in out:
        _require_suffix(name, (".json", ".csv", *PICTURES))
    for path in map(Path, [*out, *filter(None, [config.get("checkpoint")])]):
        if any(os.path.realpath(path) == os.path.realpath(source) for source in inputs):
            raise InputError(f"{path} is an input of this run: write to another file")
        folder = next(parent for parent in path.absolute().parents if os.path.lexists(parent))
        if os.path.isdir(path) or not folder.is_dir() or not os.access(folder, os.W_OK):  # noqa: PTH112
            raise InputError(f"cannot write {path}")


def _require_suffix(name: str, suffixes: Collection[str]) -> None:
    if Path(name).suffix.lower() not in suffixes:
        raise InputError(f"--out {name}: the name must end in one of {', '.join(suffixes)}")


def deliver(result: "Result", as_json: bool, out: Sequence[str]) -> int:
    """Print first, so that a full disk loses nothing. Returns the exit status."""
    from fimevo.cli import INTERRUPTED
    from fimevo.cli.display import print_result
    from fimevo.support.progress import log

    try:
        click.echo(result.to_json()) if as_json else print_result(result)
    finally:
        for note in result.notes:
            log.warning(note)
        for name in out:
            suffix = Path(name).suffix.lower()
            if suffix in PICTURES:
                result.plot_reach(name)
            else:
                (result.save if suffix == ".json" else result.save_seeds)(name)
    return INTERRUPTED if result.stopped == "interrupt" else 0
