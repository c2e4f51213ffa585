"""The paper's community-based node selection, equations 5 to 10, as two roulette wheels."""

from collections.abc import Sequence
from struct import pack
from typing import Any

import numpy as np
from scipy import sparse

from fimevo.networks.network import Floats, Nodes
from fimevo.problems.problem import Problem
from fimevo.support.compiling import inlined, kernel

_CLOSED = -1.0
"""The weight of what may not be drawn, even when all other weights are zero."""


class Roulette:
    """Draws for one seat of an individual. A seat past the end is a new one."""

    def __init__(self, problem: Problem, communities: Nodes, scores: Floats) -> None:
        n, free, count = problem.network.n, problem.free, communities.max() + 1
        # The nodes that may be drawn, by community, and within one from the best score down.
        self._ranked = free[np.lexsort((-scores[free], communities[free]))]
        places = np.full(n, -1, np.int32)
        places[self._ranked] = np.arange(len(free))
        starts = np.searchsorted(communities[self._ranked], np.arange(count + 1))
        holds = sparse.csr_array((np.ones(n), (communities, np.arange(n))), (count, n)) @ problem._membership
        sizes = np.bincount(communities).astype(float)
        self._community_wheel = (
            communities,
            places,
            starts,
            sizes,
            holds.indptr,
            holds.indices,
            holds.data,
            problem.sizes,
        )
        self._node_wheel = (places, starts, self._ranked, scores[self._ranked])

    def community_scores(self, individual: Sequence[int], seat: int) -> Floats:
        """SC of each community, and −1 for those with no free node."""
        return _community_scores(_packed(individual), seat, *self._community_wheel)

    def draw_community(self, individual: Sequence[int], seat: int, chance: float) -> int | None:
        """Equation 8, with `chance` uniform from 0 to 1."""
        community = _spin(self.community_scores(individual, seat), chance)
        return None if community < 0 else community

    def draw_node(self, individual: Sequence[int], community: int, chance: float) -> int:
        """Equation 10, among the nodes that the individual lacks."""
        return _draw_node(_packed(individual), community, chance, *self._node_wheel)

    def best_node(self, individual: Sequence[int], community: int) -> int:
        """The community's highest-scoring node that the individual lacks."""
        return self.draw_node(individual, community, 0.0)


def _packed(individual: Sequence[int]) -> bytes:
    return pack(f"{len(individual)}i", *individual)


@kernel
def _community_scores(
    packed: Any,
    seat: int,
    communities: Any,
    places: Any,
    starts: Any,
    sizes: Any,
    indptr: Any,
    groups: Any,
    counts: Any,
    group_sizes: Any,
) -> Floats:
    held, selected = np.zeros(len(sizes), np.int32), np.zeros(len(sizes), np.bool_)
    urgency = np.zeros(len(group_sizes))
    for place, node in enumerate(_unpacked(packed, len(places))):
        community = communities[node]
        held[community] += places[node] >= 0
        if place != seat and not selected[community]:
            selected[community] = True
            for i in range(indptr[community], indptr[community + 1]):
                urgency[groups[i]] += counts[i]  # CA, equation 7
    for group in range(len(urgency)):
        urgency[group] = np.exp(-urgency[group] / group_sizes[group])  # u, equation 6
    scores = np.zeros(len(sizes))
    for community in range(len(sizes)):
        for i in range(indptr[community], indptr[community + 1]):
            scores[community] += sizes[community] * urgency[groups[i]]  # SC, equation 5
        if held[community] >= starts[community + 1] - starts[community]:
            scores[community] = _CLOSED
    return scores


@kernel
def _draw_node(
    packed: Any, community: int, chance: float, places: Any, starts: Any, ranked: Any, scores: Any
) -> int:
    first, last = starts[community], starts[community + 1]
    weights = scores[first:last].copy()
    for node in _unpacked(packed, len(places)):
        if first <= places[node] < last:
            weights[places[node] - first] = _CLOSED
    return ranked[first + _spin(weights, chance)]


@inlined
def _unpacked(packed: Any, n: int) -> Any:
    nodes = np.frombuffer(packed, np.int32)
    for node in nodes:
        if not 0 <= node < n:
            raise IndexError("an individual holds a number that is not a node index")
    return nodes


@kernel
def _spin(weights: Floats, chance: float) -> int:
    """An index in proportion to its weight, uniformly if all that are open weigh 0, or −1 if none is."""
    total, open_count = 0.0, 0
    for i in range(len(weights)):
        if weights[i] != _CLOSED:
            total, open_count = total + weights[i], open_count + 1
    left, chosen = chance * (total or open_count), -1
    for i, weight in enumerate(weights):
        if weight > 0 or (weight == 0 and total == 0):
            left, chosen = left - (weight or 1.0), i
            if left < 0:
                break
    return chosen
