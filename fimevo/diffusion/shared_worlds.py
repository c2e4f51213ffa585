"""Coverage on stratified worlds that all nodes share: the least noise, where they fit."""

from typing import Any

import numpy as np
from scipy import sparse

from fimevo.diffusion.bits import ONE, ZERO, grown, mix, uniform
from fimevo.diffusion.budget import Part, collect
from fimevo.diffusion.cascade import INDEPENDENT, Arcs, Cascade
from fimevo.diffusion.coverage import Coverage
from fimevo.networks.network import Nodes
from fimevo.support.compiling import kernel

_JOBS, _MASKS_PER_JOB = 32, 20_000


def shared_worlds(
    cascade: Cascade, membership: sparse.csr_array, worlds: int, key: int, limit: int
) -> Coverage:
    """Follow every node's cascade through `worlds` worlds, 64 at a time."""
    arcs, width = cascade.forward, -(-worlds // 64)
    live = live_arcs(arcs, worlds, key)
    kinds, weights = strata_by_groups(membership, worlds)
    order = np.argsort(kinds, kind="stable")
    first_word = np.argsort(order) * width
    jobs = np.array_split(np.arange(cascade.n), min(_JOBS, 1 + live.size // _MASKS_PER_JOB, cascade.n))
    parts = collect(lambda nodes: _ascending(*_follow(arcs, live, worlds, nodes, first_word)), jobs, limit)
    sizes, words, masks = map(np.concatenate, zip(*parts, strict=True))
    bounds = np.searchsorted(kinds[order], np.arange(kinds.max() + 2))
    return Coverage(
        np.concatenate([[0], np.cumsum(sizes)]), words, masks, bounds * width, weights, worlds, True
    )


def stratified_spread(cascade: Cascade, seeds: list[int], worlds: int, key: int) -> float:
    """The spread of one seed set. Where few cascades pass one hop, it errs far less than plain simulation."""
    arcs, width = cascade.forward, -(-worlds // 64)
    first_word, covered = np.arange(cascade.n) * width, np.zeros(cascade.n * width, np.uint64)
    _, words, masks = _follow(arcs, live_arcs(arcs, worlds, key), worlds, np.array(seeds), first_word)
    np.bitwise_or.at(covered, words, masks)
    return float(np.bitwise_count(covered).sum() / worlds)


def _ascending(sizes: Any, words: Any, masks: Any) -> Part:
    """Each row in the order of its words, so that every later pass reads memory forwards."""
    starts = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int32)
    rows = sparse.csr_array((masks, words.view(np.int32), starts))
    rows.sort_indices()
    return sizes, rows.indices.astype(np.uint32), rows.data


def strata_by_groups(membership: sparse.csr_array, worlds: int) -> tuple[Nodes, sparse.coo_array]:
    """Each node's stratum, shared with those in the same groups, and the weights of the strata."""
    kinds, by_group = np.zeros(membership.shape[0], np.int64), membership.tocsc()
    used = 1
    for members in np.split(by_group.indices, by_group.indptr[1:-1]):
        kinds[members] = used + np.unique(kinds[members], return_inverse=True)[1]
        used += len(members)
    _, examples, kinds = np.unique(kinds, return_index=True, return_inverse=True)
    own, strata, q = membership[examples].tocoo(), np.arange(len(examples)), membership.shape[1]
    rows, columns = np.append(own.row, strata), np.append(own.col, np.full(len(strata), q))
    return kinds.astype(np.int32), sparse.coo_array((np.full(len(rows), 1 / worlds), (rows, columns)))


@kernel
def live_arcs(arcs: Arcs, worlds: int, key: int) -> Any:
    """Bit w of `[j, arc]` tells if the arc is live in world 64j + w.

    An arc is live in its exact share of the worlds, up to random rounding, so one hop carries no noise.
    """
    live = np.zeros(((worlds + 63) // 64, len(arcs.heads)), np.uint64)
    for arc in range(len(arcs.heads)):
        # Arcs that exclude each other take different stretches of one shuffle, their head's.
        stream = mix(mix(key, 1), arc if arcs.rule == INDEPENDENT else arcs.heads[arc])
        start = uniform(stream, 0) + (0.0 if arcs.rule == INDEPENDENT else arcs.offset[arc] * worlds)
        for place in range(int(start), min(int(start + arcs.probability[arc] * worlds), worlds)):
            world = _shuffled(place, worlds, stream)
            live[world // 64, arc] |= ONE << np.uint64(world % 64)
    return live


@kernel
def _shuffled(place: int, size: int, key: Any) -> int:
    """Item `place` of a random permutation of `range(size)`: a Feistel cipher, repeated until in range."""
    half = 4
    while 1 << 2 * half < size:
        half += 1
    low = (1 << half) - 1
    while True:
        left, right = place >> half, place & low
        for turn in range(1, 5):
            left, right = right, left ^ int(uniform(key, (turn << half) + right) * (low + 1))
        place = left << half | right
        if place < size:
            return place


@kernel
def _follow(arcs: Arcs, live: Any, worlds: int, sources: Any, first_word: Any) -> tuple[Any, Any, Any]:
    """Breadth-first search from each source, with a bit for each world."""
    n, indptr, heads = len(first_word), arcs.indptr, arcs.heads
    reached, arriving, leaving = np.zeros(n, np.uint64), np.zeros(n, np.uint64), np.empty(n, np.uint64)
    touched, level, following = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    sizes, words, masks = np.zeros(len(sources), np.int64), np.empty(0, np.uint32), np.empty(0, np.uint64)
    total = 0
    for row, source in enumerate(sources):
        for j in range(len(live)):
            reached[source] = leaving[0] = ~ZERO >> np.uint64(max(0, 64 * (j + 1) - worlds))
            touched[0] = level[0] = source
            count = width = 1
            for _ in range(arcs.hops):
                found = 0
                for i in range(width):
                    here = leaving[i]
                    for arc in range(np.uint64(indptr[level[i]]), np.uint64(indptr[level[i] + 1])):
                        head = np.uint32(heads[arc])
                        new = here & live[j, arc] & ~reached[head]
                        if new:
                            if not reached[head]:
                                touched[count] = head
                                count += 1
                            if not arriving[head]:
                                following[found] = head
                                found += 1
                            reached[head] |= new
                            arriving[head] |= new
                for i in range(found):
                    level[i], leaving[i] = following[i], arriving[following[i]]
                    arriving[level[i]] = 0
                width = found
                if width == 0:
                    break
            words, masks = grown(words, total + count), grown(masks, total + count)
            for i in range(count):
                words[total + i], masks[total + i] = first_word[touched[i]] + j, reached[touched[i]]
                reached[touched[i]] = 0
            sizes[row] += count
            total += count
    return sizes, words[:total].copy(), masks[:total].copy()
