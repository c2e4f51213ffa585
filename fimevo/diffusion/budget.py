"""Keeping a sample of worlds within its memory."""

from collections.abc import Callable, Sequence
from typing import Any

from fimevo.support.progress import phase
from fimevo.support.threads import threaded

Part = tuple[Any, Any, Any]
"""Row sizes, and the index and mask of each entry."""


class OverBudgetError(Exception):
    """The sample outgrew its estimate, as it can when rare cascades are huge."""


def collect(function: Callable[[Any], Part], jobs: Sequence[Any], limit: int) -> list[Part]:
    """Run the jobs, and give up as soon as they hold more than `limit` entries."""
    parts, entries = [], 0
    with phase("Sampling worlds", len(jobs)) as advance:
        for part in threaded(function, jobs):
            parts.append(part)
            if (entries := entries + len(part[2])) > limit:
                raise OverBudgetError
            advance(1)
    return parts
