"""How seeds score on fresh worlds."""

from collections.abc import Sequence
from typing import Any

import msgspec
import numpy as np

from fimevo.diffusion.simulation import Simulation, simulate
from fimevo.problems.measures import Blend
from fimevo.problems.objectives import BlendObjective
from fimevo.problems.problem import Problem
from fimevo.support.randomness import draw_seed, stream

FRESH_WORLDS, PRECISION = 10_000, 0.01
_EFFORT, _LARGE = 5e7, 200_000  # steps, and arcs


class GroupScore(msgspec.Struct, frozen=True):
    """The expected number of a group's nodes that the seeds reach, with its standard error."""

    size: int
    reach: float
    target: float
    error: float


class Scores(msgspec.Struct, kw_only=True):
    groups: dict[str, GroupScore]
    spread: float
    mf: float
    dcv: float
    f: float
    pof: float
    objective: float
    errors: dict[str, float]
    """Standard errors of `spread`, `mf`, `dcv`, `f` and `pof`."""
    fresh_worlds: int


def score(problem: Problem, seeds: Sequence[int], random_seed: int) -> Scores:
    """Score `seeds` on worlds that no search has seen. The random seed alone decides them."""
    run, yardstick = fresh_simulation(problem, seeds, random_seed), tuple(problem._yardstick)
    key = ("yardstick", problem._sample, problem.settings.fresh_worlds, yardstick, random_seed)
    greedy = problem._memo.get(key, lambda: fresh_simulation(problem, yardstick, random_seed))
    reach, errors, sizes, targets = run.reach, run.error(), problem.sizes, problem.targets
    mf, dcv = (BlendObjective(blend, sizes, targets)(reach) for blend in (Blend(mf=1), Blend(dcv=-1)))
    weight, pof = problem.settings.lambda_, greedy.reach[-1] / reach[-1]

    # MF and DCV are piecewise linear, so their errors follow from the slopes of the piece that holds.
    mf_slope = np.append((np.arange(len(sizes)) == np.argmin(reach[:-1] / sizes)) / sizes, 0)
    dcv_slope = np.append((reach[:-1] < targets) / -targets / len(targets), 0)
    slopes = {"mf": mf_slope, "dcv": dcv_slope, "f": weight * mf_slope - (1 - weight) * dcv_slope}
    columns = zip(
        problem.network.groups, sizes, reach.tolist(), targets.tolist(), errors.tolist(), strict=False
    )
    return Scores(
        groups={name: GroupScore(int(size), *values) for name, size, *values in columns},
        spread=float(reach[-1]),
        mf=mf,
        dcv=dcv,
        f=weight * mf - (1 - weight) * dcv,
        pof=float(pof),
        objective=problem._objective(reach),
        errors={"spread": float(errors[-1])}
        | {name: float(run.error(slope)) for name, slope in slopes.items()}
        | {"pof": _ratio_error(greedy, run)},
        fresh_worlds=run.worlds,
    )


def fresh_simulation(problem: Problem, seeds: Sequence[int], random_seed: int) -> Simulation:
    key, worlds = draw_seed(stream(random_seed, "fresh worlds")), problem.settings.fresh_worlds
    effort = np.inf if worlds or len(problem.network.indices) < _LARGE else _EFFORT
    return simulate(
        problem._cascade, problem._membership, seeds, worlds or FRESH_WORLDS, key, effort, PRECISION
    )


def _ratio_error(above: Simulation, below: Simulation) -> float:
    """The standard error of a ratio of spreads, which errs less where both ran on the same worlds."""
    slopes: Any = np.array([1, -above.reach[-1] / below.reach[-1]]) / below.reach[-1]
    if above.worlds != below.worlds:
        return float(np.hypot(*(slopes * [above.error()[-1], below.error()[-1]])))
    paired = Simulation(np.column_stack([above.totals[:, -1], below.totals[:, -1]]), above.batch_sizes)
    return float(paired.error(slopes))
