"""Coverage for a few nodes of a large network, on far more worlds than all nodes can have."""

from typing import Any

import numpy as np
from scipy import sparse

from fimevo.diffusion.bits import grown, mix
from fimevo.diffusion.budget import OverBudgetError, collect
from fimevo.diffusion.cascade import Arcs, Cascade
from fimevo.diffusion.coverage import Cover, Coverage
from fimevo.diffusion.shared_worlds import strata_by_groups
from fimevo.diffusion.traversal import explore
from fimevo.networks.network import Nodes
from fimevo.support.compiling import kernel
from fimevo.support.memory import GB

_CELLS, _BYTES_PER_CELL = 8e6, 100
_LEAST_WORLDS, _MOST_WORLDS = 512, 16_384
_JOBS = 16


def focus(
    cascade: Cascade, membership: sparse.csr_array, coarse: Coverage, nodes: Nodes, key: int, memory: float
) -> Coverage:
    """A coverage in which only `nodes` (ascending) reach anything, or `coarse` if that is about as good."""
    if coarse.stratified:
        return coarse
    cells = min(_CELLS, memory * GB / _BYTES_PER_CELL)
    width = int(min(cells / max(Cover(coarse).gains(nodes)[:, -1].sum(), len(nodes)), _MOST_WORLDS) // 64)
    if 64 * width < max(_LEAST_WORLDS, 2 * coarse.worlds):
        return coarse
    arcs, jobs = cascade.forward, np.array_split(nodes, _JOBS)
    try:
        parts = collect(lambda sources: _follow(arcs, sources, width, key), jobs, int(2 * cells))
    except OverBudgetError:
        return coarse
    sizes, places, masks = map(np.concatenate, zip(*parts, strict=True))

    # Only the words that are touched get a number, in the order of their strata.
    kinds, weights = strata_by_groups(membership, 64 * width)
    stride = cascade.n * width
    touched, words = np.unique(kinds[places // width] * np.int64(stride) + places, return_inverse=True)
    bounds = np.searchsorted(touched, np.arange(kinds.max() + 2) * stride)
    starts = np.zeros(cascade.n + 1, np.int64)
    starts[nodes + 1] = sizes
    rows = sparse.csr_array((masks, words, np.cumsum(starts)))
    rows.sort_indices()
    return Coverage(
        np.cumsum(starts), rows.indices.astype(np.uint32), rows.data, bounds, weights, 64 * width, False
    )


@kernel
def _follow(arcs: Arcs, sources: Any, width: int, key: int) -> tuple[Any, Any, Any]:
    """Each source's cascades in 64·width worlds. Node v's j-th word is at the place v·width + j."""
    n, total = len(arcs.indptr) - 1, 0
    queue, touched, seen = np.empty(n, np.int32), np.empty(n, np.int32), np.zeros(n, np.uint64)
    sizes, places, masks = np.zeros(len(sources), np.int64), np.empty(0, np.int64), np.empty(0, np.uint64)
    for row, source in enumerate(sources):
        for j in range(width):
            found = 0
            for bit in range(64):
                found, _ = explore(
                    arcs, mix(mix(key, 3), 64 * j + bit), source, bit, queue, seen, touched, found
                )
            places, masks = grown(places, total + found), grown(masks, total + found)
            for i in range(found):
                places[total + i], masks[total + i] = touched[i] * width + j, seen[touched[i]]
                seen[touched[i]] = 0
            sizes[row] += found
            total += found
    return sizes, places[:total].copy(), masks[:total].copy()
