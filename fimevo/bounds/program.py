"""The linear program whose optimum no seed set's F can pass."""

import time
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from fimevo.bounds.offers import Offers
from fimevo.networks.network import Floats
from fimevo.problems.problem import Problem


class Program:
    """Maximise n·F over seats x, where a group's reach is `offers.reach.T @ x` less its double counting.

    The columns are x, each group's double counting and its shortfall from the target, and n·MF. Counting
    in people, not shares, keeps the numbers far above the solver's tolerances on any network.
    """

    def __init__(self, problem: Problem, offers: Offers) -> None:
        self.highs: Any = highspy.Highs()
        self.highs.silent()
        self.offers, q, self.n = len(offers.reach), len(problem.sizes), problem.network.n
        weight, nothing, identity = problem.settings.lambda_, np.zeros(q), sparse.eye_array(q)
        self.add_columns(offers.least, offers.most)
        twice = self.add_columns(nothing, np.inf)
        short = self.add_columns(nothing, np.inf, -(1 - weight) * self.n / q / problem.targets)
        least = self.add_columns(np.zeros(1), self.n, weight)
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        reach = {0: offers.reach.T, twice: -identity}
        self.add_rows({0: np.ones((1, self.offers))}, problem.k, problem.k)
        self.add_rows(reach | {short: identity}, problem.targets)
        self.add_rows(reach | {least: -problem.sizes[:, None] / self.n}, 0)
        self._first_plane = self.highs.getNumRow()

    def add_columns(self, least: Floats, most: Any, gain: Any = 0.0) -> int:
        """Returns the index of the first."""
        first, count = self.highs.getNumCol(), len(least)
        self.highs.addVars(count, least, np.full(count, most, float))
        self.highs.changeColsCost(count, np.arange(first, first + count), np.full(count, gain, float))
        return first

    def add_rows(self, blocks: dict[int, Any], least: Any, most: Any = np.inf) -> None:
        """Rows made of blocks, each under the index of its first column."""
        parts = {first: sparse.coo_array(block) for first, block in blocks.items()}
        values, rows, columns = np.hstack([(p.data, p.row, p.col + first) for first, p in parts.items()])
        shape = (parts.popitem()[1].shape[0], self.highs.getNumCol())
        matrix = sparse.csr_array((values, (rows.astype(int), columns.astype(int))), shape)
        limits = (np.full(shape[0], limit, float) for limit in (least, most))
        self.highs.addRows(shape[0], *limits, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)

    def add_planes(self, slopes: Floats, offsets: Floats, groups: Any) -> None:
        """Hold the double counting of `groups` above their planes."""
        own = sparse.eye_array(len(slopes), format="csr")[groups]
        self.add_rows({0: -slopes[groups], self.offers: own}, offsets[groups])

    def drop_slack_planes(self) -> None:
        """Drop the planes that the last optimum does not rest on."""
        duals = np.array(self.highs.getSolution().row_dual[self._first_plane :])
        idle = self._first_plane + np.flatnonzero(duals == 0)
        self.highs.deleteRows(len(idle), idle)

    def solve(self, deadline: float) -> tuple[float, Floats] | None:
        """The optimum as F, and its columns. None if the time ran out."""
        if (seconds := deadline - time.perf_counter()) <= 0:
            return None
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return self.highs.getObjectiveValue() / self.n, np.array(self.highs.getSolution().col_value)
