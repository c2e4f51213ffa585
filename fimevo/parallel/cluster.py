"""SCOOP's workers as a crew.

SCOOP starts the workers on their hosts and broadcasts the leader's invitation, upon which each connects
to the leader. Batches do not travel as futures: SCOOP cannot aim one at a worker, sends a long one
twice, and loses its broker when it hands one to a worker that has died.
"""

import os
import secrets
import signal
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Connection, Listener
from queue import SimpleQueue
from threading import Thread
from typing import Any

import psutil
import scoop
from scoop import shared, utils

from fimevo.parallel.crew import Crew
from fimevo.parallel.pool import Starter
from fimevo.parallel.roles import as_task
from fimevo.parallel.worker import serve
from fimevo.support.progress import log, phase

_PATIENCE = 20  # Seconds to wait for all workers. One that comes later joins then.
_REMINDER = 2  # Seconds between invitations: a worker that is just connecting can miss a broadcast.
_GRACE = 5  # Seconds that a leader without a launcher has to report.
# A host that vanishes closes no connection, so silence is probed, and given up after a minute.
_TCP_OPTIONS = {"TCP_NODELAY": 1, "TCP_KEEPIDLE": 20, "TCP_KEEPINTVL": 10, "TCP_USER_TIMEOUT": 60_000}


@cache
def cluster() -> Crew:
    """The one crew of a launch. The leader is one of SCOOP's N workers, so it takes a share."""
    Thread(target=_stop_with_launcher, daemon=True).start()
    return Crew(_Reception(), leader_works=True)


@contextmanager
def open_cluster(leader_works: bool) -> Iterator[Crew]:
    """A leader that has to stay free lends its core to a process of its own."""
    crew = cluster()
    reception, crew.seconds_preparing = crew.recruit, 0.0
    with ExitStack() as stack:
        stack.callback(crew.forget)
        if not leader_works:
            deputy = Starter(1, stack)
            crew.recruit = lambda: [*deputy(), *reception()]
            stack.callback(setattr, crew, "recruit", reception)
            stack.enter_context(as_task())  # The workers are taken, so any other map here is serial.
        yield crew


def _stop_with_launcher() -> None:
    """A launcher that is ended by its process id leaves the rest running, and unable to exit."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(os.getppid())
        launcher = parent.ppid()
        while os.getppid() == parent.pid and parent.ppid() == launcher:
            time.sleep(0.2)
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(_GRACE)
    with suppress(OSError):
        sys.stdout.flush()
    os._exit(1)


class _Reception:
    """Invites the workers. A call returns those that have come since the last, and the first awaits all."""

    def __init__(self) -> None:
        host, key = scoop.worker.decode().rpartition(":")[0], secrets.token_bytes(32)
        interface = "127.0.0.1" if host in utils.loopbackReferences else ""
        listener = Listener((interface, 0), backlog=socket.SOMAXCONN, authkey=key)
        self._invitation = _Invitation((interface or host, int(listener.address[1])), key)
        self._arrivals: SimpleQueue[Connection] = SimpleQueue()
        self._awaited = scoop.SIZE - 1
        Thread(target=self._admit, args=(listener,), daemon=True).start()
        self._invite()

    def __call__(self) -> list[Connection]:
        if self._awaited:
            with phase("Waiting for SCOOP's workers"):
                self._wait()
            self._awaited = 0
        return [self._arrivals.get() for _ in range(self._arrivals.qsize())]

    def _invite(self) -> None:
        shared.setConst(**{f"fimevo_{secrets.token_hex(8)}": self._invitation})  # A name serves once.

    def _wait(self) -> None:
        for _ in range(_PATIENCE // _REMINDER):
            deadline = time.monotonic() + _REMINDER
            while time.monotonic() < deadline:
                if self._arrivals.qsize() >= self._awaited:
                    return
                time.sleep(0.01)
            self._invite()
        log.warning(
            "Only %d of SCOOP's %d other workers have reached %s:%d. The run goes on with those.",
            *(self._arrivals.qsize(), self._awaited, *self._invitation.address),
        )

    def _admit(self, listener: Listener) -> None:
        while True:
            with suppress(AuthenticationError, EOFError, ConnectionError):
                self._arrivals.put(_tuned(listener.accept()))


@dataclass(frozen=True)
class _Invitation:
    """Unpickling it accepts it: that is all that an idle worker does with one of SCOOP's constants."""

    address: tuple[str, int]
    key: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _accept, (self.address, self.key)


@cache
def _accept(address: tuple[str, int], key: bytes) -> None:
    """Serve on a thread, which leaves the worker free for the user's own futures."""
    if not scoop.IS_ORIGIN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it without a traceback.
        Thread(target=_join, args=(address, key), daemon=True).start()


def _join(address: tuple[str, int], key: bytes) -> None:
    try:
        connection = _tuned(Client(address, authkey=key))
    except (AuthenticationError, EOFError, OSError) as error:
        log.warning("A worker on %s cannot reach %s:%d: %s", socket.gethostname(), *address, error)
    else:
        serve(connection)


def _tuned(connection: Connection) -> Connection:
    with socket.fromfd(connection.fileno(), socket.AF_INET, socket.SOCK_STREAM) as line:
        line.setblocking(True)
        line.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _TCP_OPTIONS.items():
            if hasattr(socket, name):
                line.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
    return connection
