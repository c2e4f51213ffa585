"""A cover that seeds can also leave, so that a swap is an update and not a recount."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fimevo.diffusion.bits import ZERO, popcount
from fimevo.diffusion.coverage import Coverage, Sets, count_new, tally
from fimevo.networks.network import Floats
from fimevo.support.compiling import kernel

NOBODY = -1


class CountingCover:
    """How many of the seeds reach each cell, in binary: one word for each digit of 64 cells."""

    def __init__(self, coverage: Coverage, seeds: Sequence[int]) -> None:
        words, self._sets, self._columns = coverage.bounds[-1], coverage.sets, coverage.columns
        self._digits = np.zeros((words, len(seeds).bit_length()), np.uint64)
        # The cells that any seed reaches, those that only one does, and the count of the first by stratum.
        self._state = (*np.zeros((2, words), np.uint64), np.zeros(len(coverage.bounds) - 1, np.int64))
        for node in seeds:
            self.add(node)

    def add(self, node: int) -> None:
        _count(*self._sets[:4], *self._state, self._digits, node, False)

    def remove(self, node: int) -> None:
        _count(*self._sets[:4], *self._state, self._digits, node, True)

    def try_swaps(self, seed: int, candidates: NDArray[np.int64]) -> Floats:
        """The reach with each candidate in the place of `seed`, a row each. A candidate may be `NOBODY`."""
        reaches = np.empty((len(candidates), self._columns))
        _try_swaps(*self._sets, *self._state, seed, candidates, reaches)
        return reaches


@kernel
def _try_swaps(
    starts: Any,
    words: Any,
    masks: Any,
    stratum: Any,
    term_strata: Any,
    term_columns: Any,
    term_weights: Any,
    covered: Any,
    once: Any,
    held: Any,
    seed: int,
    candidates: Any,
    reaches: Any,
) -> None:
    sets = Sets(starts, words, masks, stratum, term_strata, term_columns, term_weights)
    own = range(np.uint64(starts[seed]), np.uint64(starts[seed + 1]))
    for i in own:
        covered[words[i]] &= ~(masks[i] & once[words[i]])
    lost, counts = np.zeros_like(held), np.zeros_like(held)
    count_new(sets, covered, seed, lost)
    for row, node in enumerate(candidates):
        for s in range(len(held)):
            counts[s] = held[s] if node == seed else held[s] - lost[s]
        if node != seed and node != NOBODY:
            count_new(sets, covered, node, counts)
        tally(sets, counts, reaches[row])
    for i in own:
        covered[words[i]] |= masks[i]


@kernel
def _count(
    starts: Any,
    words: Any,
    masks: Any,
    stratum: Any,
    covered: Any,
    once: Any,
    held: Any,
    digits: Any,
    node: int,
    down: bool,
) -> None:
    """Add one to the count of each of the node's cells, or subtract it."""
    borrow = ~ZERO if down else ZERO
    for i in range(starts[node], starts[node + 1]):
        word, carry, several = words[i], masks[i], ZERO
        for place in range(digits.shape[1]):
            digit = digits[word, place]
            digits[word, place] = digit ^ carry
            several |= digit ^ carry if place else ZERO
            carry &= digit ^ borrow
        held[stratum[word]] += popcount(several | digits[word, 0]) - popcount(covered[word])
        covered[word], once[word] = several | digits[word, 0], digits[word, 0] & ~several
