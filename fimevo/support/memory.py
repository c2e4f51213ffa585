"""Refusing an allocation that cannot fit, before the system ends the process for it."""

from pathlib import Path

from fimevo.support.errors import InputError

GB = 10**9
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def require_memory(size: float, purpose: str) -> None:
    """Raise unless about `size` more bytes are free. `purpose` completes "... needs about 3 GB"."""
    if size > GB / 20 and size > (free := _free_memory()):
        raise InputError(f"{purpose} needs about {size / GB:,.1f} GB, and only {free / GB:,.1f} GB are free")


def _free_memory() -> int:
    import psutil

    free = psutil.virtual_memory().available
    try:
        return min(free, int(_CONTAINER_LIMIT.read_text()) - psutil.Process().memory_info().rss)
    except (OSError, ValueError):
        return free
