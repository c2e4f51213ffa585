"""A file or a pandas frame as a table: past titles and comments, with rows of one width."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fimevo.networks import headings
from fimevo.networks.column import Codes, Column
from fimevo.networks.delimited import WHITESPACE, Delimited, Row
from fimevo.networks.limits import MAX_COLUMNS, require_at_most
from fimevo.networks.source import ColumnChoice
from fimevo.networks.values import as_text, counted, find_name, folded, is_collection, is_missing, is_number
from fimevo.networks.workbooks import is_workbook, sheet_rows
from fimevo.support.errors import InputError
from fimevo.support.memory import require_memory
from fimevo.support.text import decode

LARGE_TEXT = 2_000_000
_MEMORY_PER_CHARACTER = 12
_TOP = 50
_CELLS_AT_ONCE = 1000


@dataclass(frozen=True)
class Layout:
    """What the user said of a table, and what it is for."""

    role: str
    """`edges` or `nodes`, which also starts the names of its config keys."""
    named: Collection[ColumnChoice] = ()
    header: bool | None = None
    delimiter: str | None = None
    sheet: str | None = None
    encoding: str | None = None

    def names_a_column(self, cells: list[str]) -> bool:
        """Whether a cell is the name of a column that the user asked for."""
        names = {folded(name) for name in self.named if not str(name).isdigit()}
        return not names.isdisjoint(map(folded, cells))

    def reads_as_header(self, cells: list[str]) -> bool:
        if self.role == "edges":
            return headings.end_columns(cells) is not None or self.names_a_column(cells)
        return any(map(headings.may_name_ids, cells)) or self.names_a_column(cells)


@dataclass(frozen=True)
class Table:
    """Columns of text. The first row is among them until it is known to be a header."""

    name: str
    columns: list[Column]
    lines: NDArray[np.integer]
    """The line of each row in its file."""
    header: list[str] | None = None
    titles: list[Row] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)
    short: Row | None = None
    """The first row that has fewer cells than the others."""
    in_memory: bool = False
    """A frame's cells are objects, not text."""

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def names(self) -> list[str]:
        """The columns' names: their places from 1, where the header gives none."""
        header = self.header or [""] * len(self.columns)
        return [name or str(place) for place, name in enumerate(header, 1)]

    def row(self, row: int) -> list[str]:
        return [column[row] for column in self.columns]

    def place(self, row: int) -> str:
        return f"{self.name}, {'row' if self.in_memory else 'line'} {self.lines[row]}"

    def text(self, place: int) -> Column:
        return self.columns[place].map(as_text) if self.in_memory else self.columns[place]

    def find(self, choice: ColumnChoice) -> int:
        """The column with that name, or else at that place."""
        places = [str(place) for place in range(1, len(self.columns) + 1)]
        if str(choice) in places and str(choice) not in self.names:
            return places.index(str(choice))
        if self.header is None and str(choice) not in places:
            raise InputError(
                f"{self.name} has no header, so it has no column {choice!r}. "
                f"Give the column's place instead, from 1 to {len(places)}"
            )
        if self.names.count(str(choice)) > 1:
            raise InputError(f"{self.name} has several columns named {choice!r}")
        try:
            return self.names.index(find_name("attribute", choice, self.names))
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def take(self, rows: Any) -> "Table":
        return replace(self, columns=[column.take(rows) for column in self.columns], lines=self.lines[rows])

    def without(self, cells: list[str]) -> "Table":
        """The table without any row that is just these cells."""
        same = np.ones(len(self), bool)
        for column, cell in zip(self.columns, cells, strict=True):
            if not (same := same & column.equals(cell)).any():
                return self
        return self.take(~same)

    def headed(self) -> "Table":
        """With the first row as its header, which files that were joined repeat further down."""
        return replace(self.without(self.row(0)), header=self.row(0))


def frame_table(frame: Any, role: str) -> Table:
    """A frame's index is a column too, if it may hold ids."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    levels = [i for i in levels if (role == "nodes" or i.name) and i.name not in list(frame.columns)]
    header = [as_text(level.name) for level in levels] + list(map(str, frame.columns))
    cells = levels + [frame.iloc[:, place] for place in range(frame.shape[1])]
    columns = [Column.of(map(_hashable, series.tolist())) for series in cells]
    return Table(f"the frame of {role}", columns, np.arange(len(frame)), header, in_memory=True)


def _hashable(cell: Any) -> Any:
    return None if is_missing(cell) else tuple(map(_hashable, cell)) if is_collection(cell) else cell


def file_table(data: bytes, name: str, layout: Layout) -> Callable[[Collection[str]], Table]:
    """The function that gives the file's table, given the ids that start like a comment."""
    if is_workbook(data):
        rows = sheet_rows(data, name, layout.role, layout.sheet, layout.reads_as_header)
        return lambda ids: _table(name, rows, layout, ids, None)
    if layout.sheet is not None:
        raise InputError(f"{name} is not an xlsx workbook, so it has no sheet {layout.sheet!r}")
    return text_table(decode(data, name, layout.encoding), name, layout)


def text_table(text: str, name: str, layout: Layout) -> Callable[[Collection[str]], Table]:
    require_memory(_MEMORY_PER_CHARACTER * len(text), f"reading {name}")
    delimited = Delimited(text, name, layout.delimiter)
    return lambda ids: _table(name, delimited.rows(), layout, ids, delimited)


def _table(
    name: str, rows: Iterable[Row], layout: Layout, ids: Collection[str], text: Delimited | None
) -> Table:
    comments: list[Row] = []

    def uncommented() -> Iterator[Row]:
        for row in rows:
            if row.commented and row.cells[0] not in ids:
                comments.append(row)
            else:
                yield row

    rest = uncommented()
    if not (top := list(islice(rest, _TOP))):
        return Table(name, [], np.empty(0, np.int64), comments=comments)
    start = _first_row(top, layout)
    titles, top = top[:start], top[start:]
    if _lacks_a_name_for_row_numbers(top):
        top[0].cells.insert(0, "")
    # A sheet's rows have no length of their own, so a cell past the header is no sign of a fault.
    width = max(len(row.cells) for row in (chain(top, rows) if text is None else top[:1]))
    require_at_most(MAX_COLUMNS, width, f"columns in {name}")
    columns = text.regular_columns(top[0].line) if text and len(text.text) > LARGE_TEXT else None
    if columns is None:
        columns, lines, short = _columns(chain(top, rest), width, name, top[0].line)
    else:
        lines, short = np.arange(len(columns[0])) + top[0].line, None
    if short and text and text.delimiter == WHITESPACE and width > 2:
        raise uneven(name, short, width, top[0].line)  # Nothing shows which cell is the missing one.
    table = Table(name, columns, lines, None, titles, comments, short if text else None)
    return _without_margins(table.without([""] * len(columns)))


def _first_row(top: list[Row], layout: Layout) -> int:
    """Where the table starts: at a row that reads as its header, or else past the rows of one cell."""
    start = next((i for i, row in enumerate(top) if sum(map(bool, row.cells)) > 1), 0)
    for i, row in enumerate(top[: _TOP // 2]):
        below = {cell for other in top[i + 1 :] if other.cells != row.cells for cell in other.cells if cell}
        if any(_looks_like_data(title.cells, below) for title in top[start:i]):
            break
        # pandas leaves the first name blank, so `,group` is a header although it has one cell.
        fits = i >= start or (len(row.cells) > 1 and not row.cells[0] and i == start - 1)
        if fits and layout.reads_as_header(row.cells) and below.isdisjoint(row.cells):
            return i
    blank_first = (
        start and len(top[start].cells) == len(top[start - 1].cells) == 2 and not top[start - 1].cells[0]
    )
    return start - 1 if blank_first else start


def _looks_like_data(cells: list[str], below: set[str]) -> bool:
    return cells[0] in below or is_number(cells[0]) or sum(c in below for c in cells) > 1


def _lacks_a_name_for_row_numbers(top: list[Row]) -> bool:
    """R writes each row's number, and no name above them."""
    width = len(top[0].cells) + 1
    numbered = all(len(row.cells) == width and row.cells[0] == str(i) for i, row in enumerate(top[1:], 1))
    return numbered and len(top) > 2 and width > 2 and not top[0].cells[0].isdigit()


def _columns(
    rows: Iterator[Row], width: int, name: str, first_line: int
) -> tuple[list[Column], NDArray[np.integer], Row | None]:
    known = [Codes() for _ in range(width)]
    blocks, lines, short = [], [], None
    while block := list(islice(rows, 1 + _CELLS_AT_ONCE // width)):
        for row in block:
            if len(row.cells) < width:
                short = short or Row(row.line, row.cells.copy())
                row.cells.extend([""] * (width - len(row.cells)))
            elif any(row.cells[width:]):
                raise uneven(name, row, width, first_line)
        cells = zip(*(row.cells for row in block), strict=False)
        blocks.append([codes.encode(column) for codes, column in zip(known, cells, strict=False)])
        lines.append(np.array([row.line for row in block]))
    parts = zip(known, zip(*blocks, strict=True), strict=True)
    return [Column(list(codes), np.concatenate(part)) for codes, part in parts], np.concatenate(lines), short


def _without_margins(table: Table) -> Table:
    """Spreadsheets save empty columns on either side of a table."""
    filled = [place for place, column in enumerate(table.columns) if column.values != [""]]
    short = table.short if table.short and len(table.short.cells) <= filled[-1] else None
    return replace(table, columns=table.columns[filled[0] : filled[-1] + 1], short=short)


def uneven(name: str, row: Row, width: int, first_line: int) -> InputError:
    count = "one column" if len(row.cells) == 1 else counted(len(row.cells), "column")
    advice = ". Put quotes around a value that holds the delimiter" if len(row.cells) > width else ""
    return InputError(f"{name}, line {row.line} has {count}, but line {first_line} has {width}{advice}")
