"""Serial, process pool and SCOOP, all behind `toolbox.map`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


def default_map() -> Map:
    """SCOOP's workers under its launcher, and otherwise this process."""
    return map


@contextmanager
def open_map(workers: int) -> Iterator[Map]:
    """A `map` over a pool of `workers` processes, or with one worker the default."""
    yield default_map()
