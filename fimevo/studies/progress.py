"""What a study says while it runs."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from fimevo.support.progress import log

_LAYOUT = "{n_fmt} of {total_fmt} runs {bar} {elapsed}, about {remaining} left"
_LOGGED_SECONDS = 20


@contextmanager
def run_counter(total: int) -> Iterator[Callable[[], object]]:
    """Yield the function that counts a run: on a terminal in a bar, and elsewhere in a line now and then."""
    if total and sys.stderr and sys.stderr.isatty():
        # Runs differ widely in length, so the estimate rests on all of them and not on the latest.
        with tqdm(total=total, smoothing=0, miniters=1, bar_format=_LAYOUT) as bar:
            yield bar.update
        return
    count, start, logged = 0, time.monotonic(), 0.0

    def advance() -> None:
        nonlocal count, logged
        count, elapsed = count + 1, time.monotonic() - start
        if elapsed - logged > _LOGGED_SECONDS:
            logged = elapsed
            log.info(tqdm.format_meter(count, total, elapsed, bar_format=_LAYOUT.replace(" {bar}", " in")))

    yield advance


@contextmanager
def notices_once() -> Iterator[None]:
    """Drop a notice that an earlier run has given."""
    given: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        new = record.getMessage() not in given
        given.add(record.getMessage())
        return new

    log.addFilter(is_new)
    try:
        yield
    finally:
        log.removeFilter(is_new)
