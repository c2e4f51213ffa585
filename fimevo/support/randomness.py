"""One random seed, and the independent streams that follow from it."""

import random
import secrets
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from fimevo.support.errors import InputError

RngLike = int | np.integer | np.random.Generator | np.random.SeedSequence | np.random.BitGenerator | None


def random_seed_of(rng: RngLike) -> int:
    """The whole number that stands for `rng` in a config, so that any run can be repeated."""
    if rng is None:
        return secrets.randbits(32)
    if isinstance(rng, np.random.Generator | np.random.SeedSequence | np.random.BitGenerator):
        return draw_seed(np.random.default_rng(rng))
    if isinstance(rng, int | np.integer) and rng >= 0:
        return int(rng)
    raise InputError(f"rng must be a whole number from 0 or a numpy Generator, not {rng!r}")


def stream(random_seed: int, purpose: str) -> np.random.Generator:
    """A generator for one purpose, which no draw made for another can shift."""
    return np.random.default_rng([zlib.crc32(purpose.encode()), random_seed])


def draw_seed(rng: np.random.Generator) -> int:
    """A seed that any library accepts."""
    return int(rng.integers(2**31 - 1))


@contextmanager
def seeded_global_random(rng: np.random.Generator) -> Iterator[None]:
    """Seed the global `random`, from which DEAP's own operators draw, and put it back afterwards."""
    state = random.getstate()
    random.seed(draw_seed(rng))
    try:
        yield
    finally:
        random.setstate(state)
