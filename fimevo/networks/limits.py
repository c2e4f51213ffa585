"""Limits on size, far above real use, past which input is refused before any long work."""

from fimevo.support.errors import InputError

MAX_NODES = 100_000_000
MAX_EDGES = 1_000_000_000
MAX_GROUPS = 10_000
MAX_COLUMNS = 10_000


def require_at_most(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise InputError(f"too many {what}: {count:,}, and the limit is {limit:,}")
