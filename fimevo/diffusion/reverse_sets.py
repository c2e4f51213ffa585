"""Coverage on reverse-reachable sets (Borgs et al. 2014), sampled by group: for any size of network."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from fimevo.diffusion.bits import grown, mix
from fimevo.diffusion.budget import Part, collect
from fimevo.diffusion.cascade import Arcs
from fimevo.diffusion.coverage import Coverage
from fimevo.diffusion.traversal import explore
from fimevo.networks.network import Nodes
from fimevo.support.compiling import kernel

_JOBS = 100
_PILOT_SETS, _PILOT_WORK = 2**16, 2e7


class Cost(NamedTuple):
    """Means per set."""

    nodes: float
    work: float


def pilot(backward: Arcs, key: int) -> Cost:
    """What a set costs, from a few of them."""
    n = len(backward.indptr) - 1
    roots = np.random.default_rng(key).permutation(n).astype(np.int32)
    sets, nodes, work = 0, 0, 0
    while sets < min(_PILOT_SETS, 16 * n) and work < _PILOT_WORK:
        count = max(8, sets)
        (_, _, masks), steps = _sample(backward, np.roll(roots, -sets)[:count], count, 0, count, key + sets)
        sets, nodes, work = sets + count, nodes + int(np.bitwise_count(masks).sum()), work + steps
    return Cost(nodes / sets, work / sets)


def reverse_sets(
    backward: Arcs, membership: sparse.csr_array, sets: float, worlds: int, key: int, limit: int
) -> Coverage:
    """About `sets` sets in all, and at most `worlds` for a node. A set is a cell: its nodes cover it."""
    rng, n = np.random.default_rng(key), membership.shape[0]
    strata, columns = _strata(membership)
    sizes = np.array([len(roots) for roots in strata])
    # Half of the sets go evenly to the strata, so that a small group is measured as well as a large one.
    counts = np.clip(sets * (sizes / sizes.sum() + 1 / len(sizes)) / 2, 1, sizes * worlds).astype(np.int64)
    counts = np.where(counts > sizes, counts - counts % sizes, counts)
    bounds = np.concatenate([[0], np.cumsum(-(-counts // 64))])
    step = 64 * -(-int(bounds[-1]) // _JOBS)
    jobs = [
        (roots, count, *span, stream)
        for roots, count, stream in zip(
            map(rng.permutation, strata), counts, rng.integers(2**62, size=len(sizes)), strict=True
        )
        for span in pairwise([*range(0, int(count), step), int(count)])
    ]
    parts = collect(lambda job: _sample(backward, *job)[0], jobs, limit)
    weights = sparse.coo_array(sparse.diags_array(sizes / counts) @ columns)
    return Coverage(*_by_node(parts, n), bounds, weights, float(counts.sum() / sizes.sum()), False)


def _strata(membership: sparse.csr_array) -> tuple[list[Nodes], sparse.csr_array]:
    """The nodes to draw roots from, and the columns that each lot counts in."""
    by_group, memberships = membership.tocsc(), np.diff(membership.indptr)
    strata, q = np.split(by_group.indices, by_group.indptr[1:-1]), membership.shape[1]
    overlapping = memberships.max() > 1
    # The total spread is the groups and the rest, or where groups overlap a sample of its own.
    strata.append(np.flatnonzero(overlapping | (memberships == 0)))
    columns = sparse.eye_array(q + 1, format="lil")
    columns[:q, [q]] = float(not overlapping)
    kept = [s for s, roots in enumerate(strata) if len(roots)]
    return [strata[s].astype(np.int32) for s in kept], columns.tocsr()[kept]


def _by_node(parts: list[Part], n: int) -> Part:
    """Turn nodes by word into words by node, freeing each part as it goes."""
    starts = np.zeros(n + 1, np.int64)
    for _, nodes, _ in parts:
        starts[1:] += np.bincount(nodes, minlength=n)
    starts = np.cumsum(starts)
    words, masks = np.empty(starts[-1], np.uint32), np.empty(starts[-1], np.uint64)
    free, word = starts.copy(), 0
    while parts:
        word = _scatter(*parts.pop(0), word, free, words, masks)
    return starts, words, masks


@kernel
def _scatter(sizes: Any, nodes: Any, bits: Any, word: int, free: Any, words: Any, masks: Any) -> int:
    first = 0
    for size in sizes:
        for i in range(first, first + size):
            words[free[nodes[i]]], masks[free[nodes[i]]] = word, bits[i]
            free[nodes[i]] += 1
        first, word = first + size, word + 1
    return word


@kernel
def _sample(backward: Arcs, roots: Any, count: int, first: int, last: int, key: int) -> tuple[Part, int]:
    """Sets `first` to `last` of the `count` that are spread evenly over `roots`, as nodes by word."""
    n, total, work = len(backward.indptr) - 1, 0, 0
    stride = len(roots) / count
    queue, touched, seen = np.empty(n, np.int32), np.empty(n, np.int32), np.zeros(n, np.uint64)
    sizes, nodes, masks = (
        np.zeros((last - first + 63) // 64, np.int64),
        np.empty(0, np.int32),
        np.empty(0, np.uint64),
    )
    for word in range(len(sizes)):
        found = 0
        for number in range(first + 64 * word, min(first + 64 * word + 64, last)):
            world, root = mix(mix(key, 2), number), roots[int((number + 0.5) * stride)]
            found, steps = explore(backward, world, root, number % 64, queue, seen, touched, found)
            work += steps
        nodes, masks = grown(nodes, total + found), grown(masks, total + found)
        for i in range(found):
            nodes[total + i], masks[total + i] = touched[i], seen[touched[i]]
            seen[touched[i]] = 0
        sizes[word] = found
        total += found
    return (sizes, nodes[:total].copy(), masks[:total].copy()), work
