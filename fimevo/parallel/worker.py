"""A worker's side of its connection to the leader: one answer to each request."""

import os
import pickle
import sys
from collections.abc import Callable, Collection
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, NoReturn

from fimevo.parallel.packing import pack, portable
from fimevo.parallel.roles import Batch, run_batch
from fimevo.support.errors import InputError
from fimevo.support.registry import describe
from fimevo.support.threads import keep_to_one_thread


class Worker:
    """The requests that a leader can make, by their names. Functions are known by a key."""

    def __init__(self) -> None:
        self._functions: dict[int, Callable[..., Any]] = {}

    def keep(self, keys: Collection[int]) -> None:
        self._functions = {key: function for key, function in self._functions.items() if key in keys}

    def learn(self, key: int, function: Callable[..., Any]) -> None:
        from fimevo.problems.objectives import Evaluator

        self._functions[key] = function
        if isinstance(function, Evaluator):
            function.coverage.reach([0])  # Loads the kernel now, and not in the first generation.

    def run(self, key: int, batch: Batch) -> list[Any]:
        return run_batch(self._functions[key], batch)


def serve(connection: Connection) -> NoReturn:
    """Answer until the leader hangs up, and end with it."""
    keep_to_one_thread()
    worker = Worker()
    with suppress(EOFError, OSError):
        while True:
            connection.send_bytes(_answer(worker, connection.recv_bytes()))
    os._exit(0)


def _answer(worker: Worker, request: bytes) -> bytes:
    """An outcome and an error, of which one is None."""
    try:
        name, *arguments = _unpack(request)
        outcome = getattr(worker, name)(*arguments)
        sys.stdout.flush()  # A worker is ended without notice.
        return pack((outcome, None))
    except BaseException as error:
        return pack((None, portable(error)))


def _unpack(request: bytes) -> Any:
    try:
        return pickle.loads(request)
    except (ImportError, AttributeError) as error:
        raise InputError(f"a worker lacks code that it needs: {describe(error)}") from error
