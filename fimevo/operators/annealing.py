"""Annealed swaps: free a seat, weigh a few nodes for it, and draw one with a preference that hardens."""

import time
from collections.abc import Sequence

import numpy as np

from fimevo.diffusion.counting import CountingCover
from fimevo.diffusion.coverage import Coverage
from fimevo.networks.network import Nodes
from fimevo.problems.objectives import Objective, OwnObjective
from fimevo.strategies.context import Context

_BATCH = 32
_COLD = 1e-4
_LEAST_SWEEPS = 15
# Work is counted in entries read, a nanosecond or so each. These are what a step and a call to Python cost.
_STEP_WORK, _CALL_WORK = 2e4, 1e4


def anneal(
    coverage: Coverage, seeds: Sequence[int], pool: Nodes, context: Context, work: float, heat: float
) -> list[int]:
    """The best seeds met on `coverage`. `heat` is the first temperature, in units of what a seat is worth."""
    objective, rng = context.problem._objective, context.rng
    seats = [seat for seat, node in enumerate(seeds) if node not in context.problem.required]
    nodes = np.union1d(pool, seeds)
    if not seats or len(nodes) == len(seeds):
        return list(seeds)
    if len(nodes) < len(coverage.starts) / 2:
        coverage, current, pool = coverage.among(nodes), np.searchsorted(nodes, seeds), np.searchsorted(nodes, pool)
    else:
        nodes, current = np.arange(len(coverage.starts) - 1), np.array(seeds)

    cover, held = CountingCover(coverage, current.tolist()), np.isin(np.arange(len(nodes)), current)
    best, best_value = current.copy(), objective(cover.reach())
    sweeps = _sweeps(coverage, objective, pool, len(seats), work)
    unit, joining = _worth_of_a_seat(cover, objective, current[seats].tolist()), -1
    for temperature in unit * np.geomspace(heat, _COLD, sweeps):
        offers = pool[rng.integers(len(pool), size=(len(seats), _BATCH))].astype(np.int64)
        # With Gumbel noise, the largest is a draw from the Boltzmann distribution.
        noise = temperature * rng.gumbel(size=offers.shape)
        for seat, candidates, jitter in zip(seats, offers, noise, strict=True):
            leaving = candidates[0] = int(current[seat])
            taken = held[candidates]
            taken[0], candidates[taken] = False, leaving
            values = objective.each(cover.exchange(leaving, joining, candidates))
            choice = (values + jitter).argmax()
            joining = current[seat] = int(candidates[choice])
            held[leaving], held[joining] = False, True
            if values[choice] > best_value:
                best, best_value = current.copy(), values[choice]
        if time.perf_counter() > context._deadline:
            break
    return nodes[best].tolist()


def _sweeps(coverage: Coverage, objective: Objective, pool: Nodes, seats: int, work: float) -> int:
    """How often `work` lets every seat be refilled. A small pool is soon exhausted."""
    per_candidate = np.diff(coverage.starts)[pool].mean() + coverage.weights.nnz
    per_candidate += _CALL_WORK * isinstance(objective, OwnObjective)
    return max(_LEAST_SWEEPS, min(int(work / seats / (_STEP_WORK + _BATCH * per_candidate)), 2 * len(pool)))


def _worth_of_a_seat(cover: CountingCover, objective: Objective, seeds: list[int]) -> float:
    """The median loss from one seed less, among the seeds that matter."""
    value, losses, nobody = objective(cover.reach()), [], np.empty(0, np.int64)
    for node in seeds:
        cover.exchange(node, -1, nobody)
        losses.append(abs(value - objective(cover.reach())))
        cover.exchange(-1, node, nobody)
    return float(np.median([loss for loss in losses if loss] or [1e-9]))
