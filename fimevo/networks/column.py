"""A table's column, in which each distinct value is stored and interpreted once."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from fimevo.networks.network import Nodes
from fimevo.networks.values import as_texts


class Codes(dict[Any, int]):
    """Numbers values from 0, in order of appearance."""

    @classmethod
    def of(cls, distinct: Sequence[Hashable]) -> "Codes":
        return cls(zip(distinct, range(len(distinct)), strict=True))

    def __missing__(self, value: Hashable) -> int:
        self[value] = code = len(self)
        return code

    def encode(self, values: Iterable[Hashable]) -> Nodes:
        return np.fromiter(map(self.__getitem__, values), np.int32)


@dataclass(frozen=True, eq=False)
class Column(Sequence[Any]):
    """Row i holds `values[codes[i]]`. The values are distinct, and each is used."""

    values: list[Any]
    codes: Nodes

    @classmethod
    def of(cls, cells: Iterable[Hashable]) -> "Column":
        known = Codes()
        codes = known.encode(cells)
        return cls(list(known), codes)

    @classmethod
    def of_texts(cls, cells: Sequence[Any]) -> "Column":
        """Each cell as a tuple of texts. Objects are converted one by one, as they may not be hashable."""
        if set(map(type, cells)) <= {str, type(None)}:
            return cls.of(cells).map(as_texts)
        return cls.of(map(as_texts, cells))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: Any) -> Any:
        return self.values[self.codes[row]]

    def __iter__(self) -> Iterator[Any]:
        return map(self.values.__getitem__, self.codes.tolist())

    def __contains__(self, value: object) -> bool:
        return value in self.values

    def map(self, function: Callable[[Any], Hashable]) -> "Column":
        if (mapped := list(map(function, self.values))) == self.values:
            return Column(mapped, self.codes)
        merged = Column.of(mapped)
        return Column(merged.values, merged.codes[self.codes])

    def take(self, rows: Any) -> "Column":
        """The column of just these rows: a slice, a mask or indices."""
        codes = self.codes[rows]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        values = list(compress(self.values, used.tolist()))
        return Column(values, (np.cumsum(used, dtype=np.int32) - 1)[codes])

    def equals(self, value: object) -> Any:
        """The mask of the rows that hold `value`."""
        return self.codes == (self.values.index(value) if value in self.values else -1)
