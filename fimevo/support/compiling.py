"""Compiled kernels, cached on disk."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from fimevo.support.progress import log

Kernel = Callable[..., Any]


def kernel(function: Kernel) -> Kernel:
    """Compile a function that threads may run side by side."""
    return _compiled(function, nogil=True)


def exclusive_kernel(function: Kernel) -> Kernel:
    """Compile a function that writes to shared scratch space, which the interpreter's lock then guards."""
    return _compiled(function)


def inlined(function: Kernel) -> Kernel:
    """Compile a function into the kernels that call it."""
    return numba.njit(function, inline="always", error_model="numpy")


def borrowing(function: Kernel) -> Kernel:
    """Compile an inner function that makes no arrays. Counting references would take half of its time."""
    options: dict[str, Any] = {"_nrt": False, "forceinline": True}
    return numba.njit(function, error_model="numpy", **options)


def _compiled(function: Kernel, **options: Any) -> Kernel:
    try:
        return numba.njit(function, cache=True, error_model="numpy", **options)
    except RuntimeError:  # No folder can be written to, not even the user's cache.
        return numba.njit(function, error_model="numpy", **options)


class _CompileNotice(event.Listener):
    given = False

    def on_start(self, event: Any) -> None:
        if not self.given and event.data["dispatcher"].py_func.__module__.startswith("fimevo."):
            self.given = True
            log.warning("Compiling the kernels. Later runs load them from disk and start sooner.")

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
