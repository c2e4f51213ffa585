"""Where in a study file a fault lies."""

import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any

from fimevo.support.errors import InputError, unknown
from fimevo.support.text import read_text

_MOST_LINES = 1000


@dataclass(frozen=True)
class Place:
    """A path of keys, in a file or, with none, in a mapping."""

    file: Path | None
    keys: tuple[str, ...] = ()

    def __truediv__(self, key: str) -> "Place":
        return Place(self.file, (*self.keys, key))

    @property
    def folder(self) -> Path:
        return self.file.parent if self.file else Path()

    def error(self, fault: object) -> InputError:
        table = f" [{'.'.join(self.keys[:-1])}]" if len(self.keys) > 1 else ""
        return InputError(f"{self.file or 'the study'}{self._line()}{table}: {fault}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.error(error) from None

    def table(self, value: Any, known: tuple[str, ...] = ()) -> Mapping[str, Any]:
        """`value`, if it is a table, and with none but the `known` keys where those are given."""
        if not isinstance(value, Mapping) or not all(isinstance(key, str) and key for key in value):
            raise self.error(f"{self.keys[-1] if self.keys else 'it'} must be a table, not {value!r:.80}")
        for key in value if known else ():
            if key not in known:
                raise (self / key).error(f"{unknown('key', key, known)} Config keys go under settings.")
        return value

    def _line(self) -> str:
        """tomllib keeps no positions, so find the shortest start of the file that holds the keys."""
        lines = read_text(self.file).split("\n")[:_MOST_LINES] if self.file and self.keys else []
        for count in range(1, len(lines) + 1):
            with suppress(ValueError, KeyError, TypeError):
                reduce(getitem, self.keys, tomllib.loads("\n".join(lines[:count]) + "\n"))
                return f", line {count}"
        return ""
