"""A cover that seeds can also leave, so that a swap is an update and not a recount."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fimevo.diffusion.bits import ZERO
from fimevo.diffusion.coverage import Coverage, Sets, count_new, tally
from fimevo.networks.network import Floats
from fimevo.support.compiling import kernel


class CountingCover:
    """How many of the seeds reach each cell, in binary: one word for each digit of 64 cells."""

    def __init__(self, coverage: Coverage, seeds: Sequence[int]) -> None:
        words, digits = coverage.bounds[-1], len(seeds).bit_length()
        self._sets = coverage.sets
        self._state = (np.zeros((words, digits), np.uint64), np.zeros(words, np.uint64))
        self._counts = np.zeros((2, len(coverage.bounds) - 1), np.int64)
        self._columns, self._weights = coverage.columns, coverage.weights.T.tocsr()
        for node in seeds:
            self.exchange(-1, node, np.empty(0, np.int64))

    def reach(self) -> Floats:
        return self._weights @ self._counts[0]

    def exchange(self, leaving: int, joining: int, candidates: NDArray[np.int64]) -> Floats:
        """Swap two nodes, either of which may be −1 for none. Returns the reach with each candidate added."""
        reaches = np.empty((len(candidates), self._columns))
        _exchange(*self._sets, *self._state, self._counts, leaving, joining, candidates, reaches)
        return reaches


@kernel
def _exchange(
    starts: Any,
    words: Any,
    masks: Any,
    stratum: Any,
    term_strata: Any,
    term_columns: Any,
    term_weights: Any,
    digits: Any,
    covered: Any,
    counts: Any,
    leaving: int,
    joining: int,
    candidates: Any,
    reaches: Any,
) -> None:
    sets = Sets(starts, words, masks, stratum, term_strata, term_columns, term_weights)
    held, added = counts[0], counts[1]
    if joining != leaving and leaving >= 0:
        _count(sets, digits, covered, leaving, ~ZERO)
        added[:] = 0
        count_new(sets, covered, leaving, added)
        held -= added
    if joining != leaving and joining >= 0:
        count_new(sets, covered, joining, held)
        _count(sets, digits, covered, joining, ZERO)
    for row, node in enumerate(candidates):
        for s in range(len(held)):
            added[s] = held[s]
        count_new(sets, covered, node, added)
        tally(sets, added, reaches[row])


@kernel
def _count(sets: Sets, digits: Any, covered: Any, node: int, down: Any) -> None:
    """Add one to the counts of the node's cells, or with `down` all ones subtract it."""
    for i in range(sets.starts[node], sets.starts[node + 1]):
        word, carry, nonzero = sets.words[i], sets.masks[i], ZERO
        for place in range(digits.shape[1]):
            digit = digits[word, place]
            digits[word, place] = digit ^ carry
            nonzero |= digit ^ carry
            carry &= digit ^ down
        covered[word] = nonzero
