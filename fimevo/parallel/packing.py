"""Pickling for a worker that cannot read the user's files."""

import os
import pickle
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import Any

from fimevo.support.errors import InputError
from fimevo.support.registry import describe


def pack(value: object, modules: Sequence[ModuleType] = ()) -> bytes:
    """`value` with the code that it needs from `__main__` and from `modules`, and not just its name."""
    import cloudpickle

    if modules:
        added = [each for each in modules if each.__name__ not in cloudpickle.list_registry_pickle_by_value()]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            with suppress(Exception):  # Such as a lock among its globals: the worker has to import it.
                return cloudpickle.dumps(value)
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
    try:
        return cloudpickle.dumps(value)
    except (pickle.PickleError, TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"workers exchange only what can be pickled: {describe(error)}") from error


def essentials(function: object, calls: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
    """An evaluator reads only an individual's nodes, and a plain list pickles several times as fast."""
    from fimevo.problems.objectives import Evaluator

    if not isinstance(function, Evaluator):
        return calls
    return [tuple(list(item) if isinstance(item, list) else item for item in call) for call in calls]


def users_modules() -> list[ModuleType]:
    """The modules and packages that were imported from the working folder or from beside the script."""
    script = getattr(sys.modules["__main__"], "__file__", None) or "."
    folders = {Path.cwd(), Path(script).absolute().parent}
    found = []
    for name, module in list(sys.modules.items()):
        if "." in name or name in ("fimevo", "__main__") or type(module) is not ModuleType:
            continue
        places = vars(module).get("__path__") or [vars(module).get("__file__") or os.devnull]
        local = (Path(place) for place in places if Path(place).absolute().parent in folders)
        if module.__name__ == name and any(place.suffix in ("", ".py") for place in local):
            found.append(module)
    return found


def portable(error: BaseException) -> BaseException:
    """The error with its traceback as a note, or a stand-in if it would not survive pickling."""
    trace = "".join(traceback.format_exception(error))
    try:
        pickle.loads(pack(error))
    except Exception:
        error = RuntimeError(describe(error))
    error.add_note(f"\nOn a worker, process {os.getpid()}:\n{trace}")
    return error
