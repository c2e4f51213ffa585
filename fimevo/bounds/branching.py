"""Tightening the relaxation by branch and bound, on whole seats for each group and on whole nodes."""

import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from fimevo.bounds.offers import Offers
from fimevo.bounds.overlaps import Overlaps
from fimevo.bounds.program import Program

_MOST_OVERLAPS = 3000


def branch(
    program: Program,
    offers: Offers,
    overlaps: Overlaps,
    floor: float,
    tolerance: float,
    deadline: float,
    report: Callable[[float], None],
) -> None:
    """Report bounds on the seed sets that score above `floor`. `program` must be at its optimum."""
    highs, count = program.highs, program.offers
    room = highs.getObjectiveValue() - floor * program.n
    # A node whose reduced cost exceeds the gap is in no better seed set.
    useful = (np.array(highs.getSolution().col_dual[:count]) >= -room) | (offers.least > 0)
    program.drop_slack_planes()
    highs.changeColsBounds(count, np.arange(count), offers.least, offers.most * useful)
    _count_overlaps(program, overlaps, useful)

    kinds = sparse.csr_array((np.ones(count), (offers.kinds, np.arange(count))))
    first = program.add_columns(np.zeros(kinds.shape[0]), np.inf)
    program.add_rows({0: kinds, first: -sparse.eye_array(kinds.shape[0])}, 0, 0)
    # Seats first: they are few, and close most of the gap.
    for whole in (first + np.arange(kinds.shape[0]), np.arange(count)):
        highs.changeColsIntegrality(len(whole), whole, np.full(len(whole), highspy.HighsVarType.kInteger))
        if _search(program, tolerance, deadline, report) <= floor + tolerance:
            return


def _search(program: Program, tolerance: float, deadline: float, report: Callable[[float], None]) -> float:
    """HiGHS's branch and bound. Its dual bound holds at every moment."""
    if (seconds := deadline - time.perf_counter()) <= 0:
        return np.inf
    solver: Any = highspy.Highs()  # A new one, whose clock starts now.
    solver.silent()
    solver.passModel(program.highs.getModel())
    for option, value in {
        "mip_rel_gap": 0.0,
        "mip_abs_gap": tolerance * program.n,
        "time_limit": seconds,
    }.items():
        solver.setOptionValue(option, value)
    solver.cbMipInterrupt += lambda event: None  # Lets Python notice Ctrl-C.
    solver.run()
    ended_well = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit)
    bound = solver.getInfo().mip_dual_bound / program.n
    if solver.getModelStatus() not in ended_well or not np.isfinite(bound):
        return np.inf
    report(bound)
    return bound


def _count_overlaps(program: Program, overlaps: Overlaps, useful: Any) -> None:
    """Give the heaviest overlaps a column each. Planes cannot follow the search into its branches."""
    overlaps = overlaps.among(useful)
    heaviest = np.argsort(-overlaps.weights.sum(axis=1), kind="stable")[:_MOST_OVERLAPS]
    first, q = program.add_columns(np.zeros(len(heaviest)), np.inf), overlaps.weights.shape[1]
    program.add_rows({0: -overlaps.members[heaviest], first: sparse.eye_array(len(heaviest))}, -1)
    program.add_rows({program.offers: sparse.eye_array(q), first: -overlaps.weights[heaviest].T}, 0)
