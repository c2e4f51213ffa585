"""An xlsx sheet to rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, time
from itertools import islice
from typing import Any

from fimevo.networks.delimited import COMMENT_MARKS, Row
from fimevo.networks.values import as_text, find_name, folded, listing
from fimevo.support.errors import InputError
from fimevo.support.text import require_unpackable

_EXCEL_ROWS = 2**20
_SHEET_NAMES = {"edges": "edge|link|tie|arc", "nodes": "node|vertex|vertices|people|member", "seeds": "seed"}


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheet_rows(
    data: bytes, name: str, role: str, sheet: str | None, is_header: Callable[[list[str]], bool]
) -> list[Row]:
    """The rows of the named sheet, or else of the one that plainly holds the `role` (edges, nodes)."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_unpackable(sum(part.file_size for part in archive.infolist()), len(data), name)
        with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            if sheet is not None:
                return list(_rows(book[find_name("sheet", sheet, book.sheetnames)]))
            return list(_rows(_obvious_sheet(book, name, role, is_header)))
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in zipfile, XML or openpyxl.
        raise InputError(f"{name} is a zip archive, but not a readable xlsx workbook: {error}") from error


def _obvious_sheet(book: Any, name: str, role: str, is_header: Callable[[list[str]], bool]) -> Any:
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    filled = {sheet.title: top for sheet in visible if (top := list(islice(_rows(sheet), 10)))}
    named = [title for title in filled if re.match(_SHEET_NAMES[role], folded(title))]
    headed = [title for title, top in filled.items() if any(is_header(row.cells) for row in top)]
    for titles in (list(filled), named, headed):
        if len(titles) == 1:
            return book[titles[0]]
    if not filled:
        raise InputError(f"{name} is empty")
    advice = "keep just one" if role == "seeds" else f"choose one with {role}_sheet"
    raise InputError(f"{name} has the sheets {listing(filled)}: {advice}")


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    for number, row in enumerate(islice(sheet.iter_rows(), _EXCEL_ROWS), 1):
        if any(cells := [_text(cell) for cell in row]):
            yield Row(number, cells, cells[0].startswith(COMMENT_MARKS))


def _text(cell: Any) -> str:
    """What the user sees in the cell: 7 in the format 000 is 007."""
    value = cell.value
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))
    return as_text(value)
