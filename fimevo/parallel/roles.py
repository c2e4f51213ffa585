"""Whether this code leads workers, or is itself part of a task. Tasks hand out no work of their own."""

import multiprocessing
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Batch = Sequence[tuple[Any, ...]]
"""The arguments of several calls."""

_in_task = ContextVar("in_task", default=False)
_SCOOP_ROOT = (-1, 0)


@contextmanager
def as_task() -> Iterator[None]:
    token = _in_task.set(True)
    try:
        yield
    finally:
        _in_task.reset(token)


def run_batch(function: Callable[..., Any], batch: Batch) -> list[Any]:
    with as_task():
        return [function(*arguments) for arguments in batch]


def in_task() -> bool:
    """Whether this is one of our tasks, or one that the user gave to SCOOP or to `multiprocessing`."""
    if _in_task.get() or multiprocessing.current_process().daemon:
        return True
    if (scoop := _running_scoop()) is None:
        return False
    return not scoop.IS_ORIGIN or scoop._control.current.parentId != _SCOOP_ROOT


def is_launched_script() -> bool:
    """Whether this is the script that SCOOP's launcher runs. Its sockets belong to the main thread."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    return _running_scoop() is not None and on_main_thread and not in_task()


def leads_scoop() -> bool:
    """Whether SCOOP has other workers for this code to use."""
    return is_launched_script() and _running_scoop().SIZE != 1


def _running_scoop() -> Any:
    scoop = sys.modules.get("scoop")  # Its launcher has imported it, so there is no need to.
    return scoop if getattr(scoop, "IS_RUNNING", False) else None
