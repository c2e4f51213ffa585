"""Running compiled jobs on several cores, with the results of one."""

import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

_WORTH_A_THREAD = 0.005  # seconds
_MOST_THREADS = 8  # Each holds scratch arrays as long as the network.


def thread_count() -> int:
    """The cores that this process may use, or fewer if the usual variables say so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limits = (os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"))
    return max(1, min(cores, _MOST_THREADS, *(int(limit) for limit in limits if limit.isdecimal())))


def threaded(function: Callable[[Job], Outcome], jobs: Iterable[Job]) -> Iterator[Outcome]:
    """A lazy `map`, in order, that moves to threads once a job proves long enough."""
    jobs, threads = iter(jobs), thread_count()
    for job in jobs:
        start = time.perf_counter()
        outcome = function(job)
        long = time.perf_counter() - start > _WORTH_A_THREAD
        yield outcome
        if long and threads > 1:
            break
    running: deque[Future[Outcome]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for job in jobs:
            running.append(pool.submit(function, job))
            if len(running) >= threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
