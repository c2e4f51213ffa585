"""Handing work to workers, wherever they run, and doing without those that die."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count, pairwise
from types import MethodType, ModuleType
from typing import TYPE_CHECKING, Any

from fimevo.parallel.link import Link, LostError, ready
from fimevo.parallel.packing import essentials, pack, users_modules
from fimevo.parallel.roles import Batch, run_batch
from fimevo.support.progress import phase

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_KEPT_FUNCTIONS = 3  # Each may hold a whole problem.


class Crew:
    """A `map` over workers. Each is sent a function once, and after that only items.

    `recruit` returns the connections of any new workers. With none left, the leader does the work.
    """

    def __init__(self, recruit: Callable[[], Iterable["Connection"]] = tuple, leader_works: bool = False):
        self.recruit, self._leader_works = recruit, leader_works
        self.seconds_preparing = 0.0
        self._links: list[Link] = []
        self._functions: dict[int, Callable[..., Any]] = {}
        self._keys = count()
        self._modules: list[ModuleType] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Crew, ()  # In a toolbox that travels to a worker, it maps serially.

    def __call__(self, function: Callable[..., Any], *iterables: Iterable[Any]) -> list[Any]:
        """An equal share of the items for each worker, in one batch."""
        if not (items := list(zip(*iterables, strict=False))):
            return []
        key, items = self._share(function), essentials(function, items)
        shares = max(1, min(len(items), len(self._living()) + self._leader_works))
        cuts = [len(items) * share // shares for share in range(shares + 1)]
        batches = [items[start:stop] for start, stop in pairwise(cuts)]
        done = dict(self._run(key, batches, self._leader_works))
        return [outcome for index in range(shares) for outcome in done[index]]

    def tasks(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        """Each item's index and outcome, as they come. The leader only waits, so it has each at once."""
        if batches := [[(item,)] for item in items]:
            for index, (outcome,) in self._run(self._share(function), batches, leader_works=False):
                yield index, outcome

    def forget(self) -> None:
        """Free the functions. One that is used again is sent again, as it is then."""
        self._functions.clear()
        for link in self._living():
            if link.known and not link.busy:
                with suppress(LostError):
                    link.ask(pack(("keep", ())))
            link.known.clear()

    def _living(self) -> list[Link]:
        return [link for link in self._links if not link.connection.closed]

    def _share(self, function: Callable[..., Any]) -> int:
        """The key under which every worker now knows `function`."""
        start, key = time.perf_counter(), self._key(function)
        self._links = self._living() + [Link(connection) for connection in self.recruit()]
        if learners := [link for link in self._links if key not in link.known]:
            with phase("Preparing the workers"):
                self._modules = users_modules()
                self._ask_all(learners, ("keep", list(self._functions)))
                self._ask_all(learners, ("learn", key, function))
            for link in learners:
                link.known = {key} | (link.known & self._functions.keys())
            self.seconds_preparing += time.perf_counter() - start
        return key

    def _key(self, function: Callable[..., Any]) -> int:
        # The functions are held, so no new one can be taken for an old one at the same address.
        key = next((key for key, known in self._functions.items() if _same(known, function)), None)
        key = next(self._keys) if key is None else key
        self._functions[key] = self._functions.pop(key, function)
        if len(self._functions) > _KEPT_FUNCTIONS:
            del self._functions[next(iter(self._functions))]
        return key

    def _ask_all(self, links: list[Link], request: tuple[Any, ...]) -> None:
        message = pack(request, self._modules)
        for step in (lambda link: link.ask(message), Link.answer):
            for link in links:
                if not link.connection.closed:
                    with suppress(LostError):
                        step(link)

    def _run(self, key: int, batches: Sequence[Batch], leader_works: bool) -> Iterator[tuple[int, list[Any]]]:
        function, waiting, idle = self._functions[key], deque(range(len(batches))), self._living()
        running: dict[Link, int] = {}
        while waiting or running:
            while idle and len(waiting) > leader_works:
                with suppress(LostError):
                    (link := idle.pop()).ask(pack(("run", key, batches[waiting[0]]), self._modules))
                    running[link] = waiting.popleft()
            if waiting and (leader_works or not running):
                index = waiting.pop() if leader_works else waiting.popleft()
                yield index, run_batch(function, batches[index])
                continue
            for link in ready(running):
                index = running.pop(link)
                try:
                    outcomes = link.answer()
                except LostError:
                    waiting.appendleft(index)
                else:
                    idle.append(link)
                    yield index, outcomes


def _same(one: object, other: object) -> bool:
    return one is other or (isinstance(one, MethodType) and one == other)  # Each lookup binds a new method.
