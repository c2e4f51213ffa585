"""Serial, process pool and SCOOP, all behind `toolbox.map`."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from fimevo.parallel.crew import Crew
from fimevo.parallel.roles import in_task, leads_scoop
from fimevo.support.progress import log

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
Tasks = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[tuple[int, Any]]]


def default_map() -> Map:
    """SCOOP's workers under its launcher, and otherwise this process."""
    enlist_scoop()
    return _scoop_map if leads_scoop() else map


def enlist_scoop() -> None:
    """Under SCOOP's launcher, call its workers in now. From then on they end when this process does."""
    if leads_scoop():
        from fimevo.parallel.cluster import cluster

        cluster()


@contextmanager
def open_map(workers: int) -> Iterator[Map]:
    """A `map` over SCOOP's workers, or else a pool of `workers` processes, which starts on first use."""
    with _open_crew(workers, leader_works=True) as crew:
        yield crew or map


@contextmanager
def open_tasks(workers: int) -> Iterator[Tasks]:
    """Yields `run(function, items)`, an iterator of `(index, outcome)` as each item's task ends.

    A worker takes the next item when it is free. An error in a task is raised by the iterator.
    """
    with _open_crew(workers, leader_works=False) as crew:
        yield (crew or Crew()).tasks


def seconds_preparing(opened: Map) -> float:
    """How long a map from `open_map` has spent on starting its workers and sending them functions."""
    return opened.seconds_preparing if isinstance(opened, Crew) else 0.0


def _open_crew(workers: int, leader_works: bool) -> AbstractContextManager[Crew | None]:
    if leads_scoop():
        from fimevo.parallel.cluster import open_cluster

        if workers > 1:
            log.info("workers has no effect here: SCOOP's launcher sets their number.")
        return open_cluster(leader_works)
    if workers > 1 and not in_task():
        from fimevo.parallel.pool import open_pool

        return open_pool(workers)
    return nullcontext()


def _scoop_map(function: Callable[..., Any], *iterables: Iterable[Any]) -> Iterable[Any]:
    if not leads_scoop():  # The toolbox has travelled to a worker.
        return map(function, *iterables)
    from fimevo.parallel.cluster import cluster

    return cluster()(function, *iterables)
