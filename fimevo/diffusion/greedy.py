"""Greedy seeds for total spread (Kempe et al. 2003), with lazy evaluation (Leskovec et al. 2007)."""

import heapq
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fimevo.diffusion.coverage import Cover, Coverage
from fimevo.networks.network import Nodes
from fimevo.support.progress import phase

_RIVALS, _RIVALS_PER_SEAT = 20, 2


def lazy_greedy(
    coverage: Coverage, k: int, free: Nodes, degree: NDArray[np.integer], required: Sequence[int] = ()
) -> list[int]:
    """Add to `required` the free node of the largest gain until there are k. Degree breaks ties."""
    seeds, cover = list(required), Cover(coverage, required)
    free = free[np.argsort(-degree[free], kind="stable")]
    # Gains only shrink, so an old one is an upper bound, and a current one on top is the largest.
    queue = [(-gain, rank, len(seeds)) for rank, gain in enumerate(cover.spread_gains()[free].tolist())]
    heapq.heapify(queue)
    with phase("Choosing greedy seeds", k - len(seeds)) as advance:
        while len(seeds) < k:
            _, rank, computed_at = queue[0]
            node = int(free[rank])
            if computed_at < len(seeds):
                heapq.heapreplace(queue, (-cover.spread_gain(node), rank, len(seeds)))
                continue
            heapq.heappop(queue)
            seeds.append(node)
            cover.add(node)
            advance(1)
    return seeds


def contenders(coverage: Coverage, seeds: Sequence[int], free: Nodes) -> Nodes:
    """Greedy's seeds, and those that a less noisy sample might prefer: the best alone and the best next."""
    gains = (Cover(coverage, held).spread_gains()[free] for held in ((), seeds))
    best = [
        free[np.argsort(-gain, kind="stable")[: _RIVALS_PER_SEAT * len(seeds) + _RIVALS]] for gain in gains
    ]
    return np.unique(np.concatenate([seeds, *best])).astype(np.int32)
