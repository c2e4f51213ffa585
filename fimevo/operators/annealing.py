"""Annealed swaps: free a seat, weigh a few nodes for it, and draw one with a preference that hardens."""

import time
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fimevo.diffusion.counting import NOBODY, CountingCover
from fimevo.diffusion.coverage import Coverage
from fimevo.problems.objectives import Evaluator, Objective, OwnObjective
from fimevo.strategies.context import Context

_BATCH = 32
_COLD = 1e-4
_LEAST_SWEEPS = 10
# Work is counted in entries read, a nanosecond or so each. These are what a step and a call to Python cost.
_STEP_WORK, _CALL_WORK = 1.5e4, 1e4
_SEED_PASSES = 8


def anneal(
    evaluator: Evaluator, seeds: Sequence[int], context: Context, work: float, heat: float
) -> list[int]:
    """The best seeds met. `heat` is the first temperature, in units of what a seat is worth."""
    coverage, objective, rng, settings = (
        evaluator.coverage,
        evaluator.objective,
        context.rng,
        context.settings.memetic,
    )
    pool: NDArray[np.integer] = context.problem._pool(settings.pool)
    work *= settings.work
    seats = [seat for seat, node in enumerate(seeds) if node not in context.problem.required]
    nodes = np.union1d(pool, seeds)
    if not seats or len(nodes) == len(seeds):
        return list(seeds)
    if len(nodes) < len(coverage.starts) / 2:
        coverage, current, pool = (
            coverage.among(nodes),
            np.searchsorted(nodes, seeds),
            np.searchsorted(nodes, pool),
        )
    else:
        nodes, current = np.arange(len(coverage.starts) - 1), np.array(seeds)

    cover, held = CountingCover(coverage, current.tolist()), np.isin(np.arange(len(nodes)), current)
    best, best_value = current.copy(), objective(coverage.reach(current.tolist()))
    unit = _worth_of_a_seat(cover, objective, current[seats].tolist())
    for temperature in unit * np.geomspace(
        heat, _COLD, _sweeps(coverage, objective, current[seats], pool, work)
    ):
        offers = pool[rng.integers(len(pool), size=(len(seats), _BATCH))].astype(np.int64)
        # With Gumbel noise, the largest is a draw from the Boltzmann distribution.
        noise = temperature * rng.gumbel(size=offers.shape)
        for seat, candidates, jitter in zip(seats, offers, noise, strict=True):
            seed = candidates[0] = int(current[seat])
            candidates[held[candidates]] = seed
            values = objective.each(cover.try_swaps(seed, candidates))
            if (node := int(candidates[choice := (values + jitter).argmax()])) != seed:
                cover.remove(seed)
                cover.add(node)
                current[seat], held[seed], held[node] = node, False, True
                if values[choice] > best_value:
                    best, best_value = current.copy(), values[choice]
        if time.perf_counter() > context._deadline:
            break
    return nodes[best].tolist()


def _sweeps(
    coverage: Coverage,
    objective: Objective,
    seeds: NDArray[np.integer],
    pool: NDArray[np.integer],
    work: float,
) -> int:
    """How often `work` lets every seat be refilled. A small pool is soon exhausted."""
    entries = np.diff(coverage.starts)
    candidate = entries[pool].mean() + coverage.weights.nnz + _CALL_WORK * isinstance(objective, OwnObjective)
    sweep = (_STEP_WORK + _BATCH * candidate + _SEED_PASSES * entries[seeds].mean()) * len(seeds)
    return max(_LEAST_SWEEPS, min(int(work / sweep), 2 * len(pool)))


def _worth_of_a_seat(cover: CountingCover, objective: Objective, seeds: list[int]) -> float:
    """The median loss from one seed less, among the seeds that matter."""
    pairs = (objective.each(cover.try_swaps(seed, np.array([seed, NOBODY]))) for seed in seeds)
    return float(np.median([abs(kept - left) for kept, left in pairs if kept != left] or [1e-9]))
