"""DCV targets: what each group would reach alone, with its share of the seeds."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fimevo.diffusion.cascade import Cascade
from fimevo.diffusion.coverage import Cover, Coverage
from fimevo.diffusion.greedy import lazy_greedy
from fimevo.diffusion.sampling import sample_worlds
from fimevo.diffusion.shared_worlds import stratified_spread
from fimevo.diffusion.simulation import simulate
from fimevo.networks.network import Floats, Network, Nodes
from fimevo.problems.settings import ProblemSettings
from fimevo.support.errors import InputError, unknown
from fimevo.support.progress import phase
from fimevo.support.randomness import draw_seed, stream

# Noise in a target shifts every score, so targets get more worlds than a result does.
_WORLDS, _EFFORT, _PRECISION = 100_000, 1e7, 0.002
_STRATIFIED_WORLDS, _SMALL = 8192, 20_000
_TIE, _MOST_TIES = 0.005, 3


def greedy_targets(network: Network, cascade: Cascade, settings: ProblemSettings) -> Floats:
    """For each group, the spread of ⌈k·size/n⌉ greedy seeds inside its own subgraph."""
    rng, targets = stream(settings.world_seed, "targets"), []

    def target(members: Nodes) -> float:
        alone, seats = cascade.within(members), -(-settings.k * len(members) // network.n)
        keys, one_group = (draw_seed(rng), draw_seed(rng)), sparse.csr_array(np.ones((alone.n, 1)))
        if alone.matrix.nnz == 0 or seats == alone.n:
            return seats
        coverage = sample_worlds(alone, one_group, settings.worlds, keys[0], settings.memory)
        seeds = _greedy_seeds(coverage, seats, np.diff(alone.matrix.indptr))
        if _is_sparse(alone):
            return stratified_spread(alone, seeds, _STRATIFIED_WORLDS, keys[1])
        return simulate(alone, one_group, seeds, _WORLDS, keys[1], _EFFORT, _PRECISION).reach[-1]

    with phase("Finding the groups' targets", len(network.groups)) as advance:
        for members in network.groups.values():
            targets.append(target(members))
            advance(1)
    return np.array(targets, float)


def _is_sparse(cascade: Cascade) -> bool:
    """Whether the stratified worlds fit in little memory, and most nodes reach few others."""
    return cascade.n + cascade.matrix.nnz < _SMALL and cascade.matrix.sum() < cascade.n / 4


def _greedy_seeds(coverage: Coverage, seats: int, degree: NDArray[np.integer]) -> list[int]:
    """Greedy seeds. A tie for the first can decide a small group's target, so each side of it is tried."""
    alone, nodes = Cover(coverage).spread_gains(), np.arange(len(degree), dtype=np.int32)
    firsts = np.lexsort((-degree, -alone))[:_MOST_TIES]
    tied = firsts[alone[firsts] >= (1 - _TIE) * alone.max()].tolist()
    tries = (lazy_greedy(coverage, seats, np.delete(nodes, first), degree, [first]) for first in tied)
    return max(tries, key=lambda seeds: coverage.reach(seeds)[-1])


def given_targets(network: Network, targets: Mapping[str, float]) -> Floats:
    for name in targets:
        if name not in network.groups:
            raise InputError(f"targets: {unknown('group', name, network.groups)}")
    if missing := [name for name in network.groups if name not in targets]:
        raise InputError(f"targets has no value for the group {missing[0]!r}")
    return np.array([targets[name] for name in network.groups], float)
