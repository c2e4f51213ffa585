"""Workers on this machine, joined to the leader by pipes.

loky starts them, as it needs neither `fork` nor an importable `__main__`. Its executor is not used:
that cannot address one worker, and gives up all of them when one dies.
"""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection

from fimevo.parallel.crew import Crew
from fimevo.parallel.worker import serve


@contextmanager
def open_pool(size: int) -> Iterator[Crew]:
    with ExitStack() as processes:
        yield Crew(Starter(size, processes))


class Starter:
    """Starts `count` workers when it is first called. They end when `processes` closes."""

    def __init__(self, count: int, processes: ExitStack) -> None:
        self._count, self._processes = count, processes

    def __call__(self) -> list[Connection]:
        count, self._count = self._count, 0
        return [self._processes.enter_context(_worker()) for _ in range(count)]


@contextmanager
def _worker() -> Iterator[Connection]:
    from loky.backend import get_context

    (ours, theirs), (lifeline, held) = Pipe(), Pipe(duplex=False)
    process = get_context("loky").Process(target=_work, args=(theirs, lifeline))
    with ours, held:
        with theirs, lifeline:
            process.start()
        try:
            yield ours
        finally:
            process.terminate()
            process.join()


def _work(connection: Connection, lifeline: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # What Ctrl-C means is the leader's to decide.
    threading.Thread(target=_end_with_leader, args=(lifeline,), daemon=True).start()
    serve(connection)


def _end_with_leader(lifeline: Connection) -> None:
    """Even in the middle of a long task, and even if the leader was killed."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(0)
