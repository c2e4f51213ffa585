"""Whether this code leads workers, or is itself part of a task. Tasks hand out no work of their own."""

import sys
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any

Batch = Sequence[tuple[Any, ...]]
"""The arguments of several calls."""

_in_task = ContextVar("in_task", default=False)
_SCOOP_ROOT = (-1, 0)


def run_batch(function: Callable[..., Any], batch: Batch) -> list[Any]:
    token = _in_task.set(True)
    try:
        return [function(*arguments) for arguments in batch]
    finally:
        _in_task.reset(token)


def in_task() -> bool:
    """Whether this is one of our tasks, or a future that the user gave to SCOOP."""
    if _in_task.get():
        return True
    if (scoop := _running_scoop()) is None:
        return False
    return not scoop.IS_ORIGIN or scoop._control.current.parentId != _SCOOP_ROOT


def is_launched_script() -> bool:
    """Whether SCOOP's launcher started this process, to run the script."""
    return _running_scoop() is not None and not in_task()


def leads_scoop() -> bool:
    """Whether SCOOP has other workers for this code to use."""
    return is_launched_script() and _running_scoop().SIZE != 1


def _running_scoop() -> Any:
    scoop = sys.modules.get("scoop")  # Its launcher has imported it, so there is no need to.
    return scoop if getattr(scoop, "IS_RUNNING", False) else None
