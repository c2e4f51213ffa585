"""Writing files so that a crash never leaves half of one."""

import csv
import io
import os
import re
import secrets
from collections.abc import Iterable, Sequence
from pathlib import Path

from fimevo.support.errors import InputError

PathLike = str | os.PathLike[str]

_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?")


def write_file(path: PathLike, content: str | bytes) -> None:
    """Replace the file at `path` atomically. Text is written as UTF-8."""
    path = os.path.expanduser(path)  # noqa: PTH111
    path = Path(os.path.realpath(path) if os.path.islink(path) else path)  # noqa: PTH114
    if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113
        raise InputError(f"cannot write {path}: it is not a regular file")
    draft = path.parent / f".{secrets.token_hex(6)}.tmp"
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table in which a spreadsheet finds no formula."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_as_text, row) for row in (header, *rows))
    write_file(path, text.getvalue())


def _as_text(cell: object) -> object:
    if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) and not _PLAIN_NUMBER.fullmatch(cell):
        return "'" + cell
    return cell
