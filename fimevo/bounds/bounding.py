"""The bound from start to end: relax, then branch, for as long as time allows."""

import time
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from fimevo.bounds.branching import branch
from fimevo.bounds.offers import make_offers
from fimevo.bounds.overlaps import find_overlaps
from fimevo.bounds.program import Program
from fimevo.bounds.relaxation import relax
from fimevo.problems import objectives
from fimevo.problems.problem import Problem
from fimevo.support.errors import NotApplicableError
from fimevo.support.memory import GB
from fimevo.support.progress import phase
from fimevo.support.registry import label

_PRECISION = 1e-3
"""Of k/n, the MF of seeds that pass nothing on. A smaller gain is not pursued."""
_SOLVER_ERROR = 1e-6  # people


def require_boundable(problem: Problem) -> None:
    if (function := problem._objective_function) is not objectives.f:
        raise NotApplicableError(
            f"the bound is on F, and says nothing about the objective {label(function).rpartition(':')[2]}. "
            "Use the objective f: lambda = 1 is MF alone, and lambda = 0 is DCV alone"
        )


def upper_bound(problem: Problem, seeds: Sequence[int], seconds: float) -> tuple[float, float]:
    """The bound, and how far `seeds` score below it. Both hold whenever it stops, Ctrl-C included."""
    (floor,), n = problem._evaluator(seeds), problem.network.n
    start, bounds = time.perf_counter(), [problem.settings.lambda_]
    tolerance, memory = _PRECISION * problem.k / n, problem.settings.memory * GB
    with suppress(KeyboardInterrupt), phase("Bounding F", slow=True):
        offers = make_offers(problem, seeds)
        overlaps = find_overlaps(problem._coverage.among(offers.nodes), memory, start + seconds / 4)
        overlaps.members.resize(overlaps.members.shape[0], len(offers.reach))
        program, centre = Program(problem, offers), np.zeros(len(offers.reach))
        centre[np.searchsorted(offers.nodes, seeds)] = 1
        settled = relax(program, overlaps, centre, tolerance / 2, start + seconds, bounds.append)
        if settled and min(bounds) > floor + tolerance:
            branch(program, offers, overlaps, floor, tolerance, start + seconds, bounds.append)
    bound = max(min(bounds) + _SOLVER_ERROR / n, floor)
    return bound, bound - floor
