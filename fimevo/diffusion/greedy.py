"""Greedy seeds for total spread (Kempe et al. 2003), with lazy evaluation (Leskovec et al. 2007)."""

import heapq
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fimevo.diffusion.coverage import Cover, Coverage
from fimevo.networks.network import Nodes
from fimevo.support.progress import phase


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
