"""Workers on this machine, joined to the leader by pipes.

loky starts them, as it needs neither `fork` nor an importable `__main__`. Its executor is not used:
that cannot address one worker, and gives up all of them when one dies.
"""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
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
    with ours, held, ExitStack() as ending:
        with theirs, lifeline, _interrupts_held():
            process.start()
            ending.callback(process.join)
            ending.callback(process.terminate)
        yield ours


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A new process inherits the mask, so Ctrl-C cannot reach it while it is still importing."""
    with ExitStack() as stack:
        if hasattr(signal, "pthread_sigmask"):
            for package in ("loky.backend", "multiprocessing"):  # Their trackers lift the mask as they start.
                import_module(f"{package}.resource_tracker").ensure_running()
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def _work(connection: Connection, lifeline: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # What Ctrl-C means is the leader's to decide.
    threading.Thread(target=_end_with_leader, args=(lifeline,), daemon=True).start()
    serve(connection)


def _end_with_leader(lifeline: Connection) -> None:
    """Even in the middle of a long task, and even if the leader was killed."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(0)
