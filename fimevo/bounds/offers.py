"""What the bound's program may put in a seat."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fimevo.diffusion.coverage import Cover
from fimevo.networks.network import Floats, Nodes
from fimevo.problems.problem import Problem

_POOL, _CHUNK = 1000, 4096


class Offers(NamedTuple):
    """The promising nodes, and then one stand-in for all the others of each kind.

    A node's kind is the group that it reaches most. A stand-in reaches each group as well as the best of
    its nodes and overlaps with nobody, so it is at least as good as any of them.
    """

    nodes: Nodes
    reach: Floats
    kinds: NDArray[np.intp]
    least: Floats
    most: Floats


def make_offers(problem: Problem, seeds: Sequence[int]) -> Offers:
    cover, q = Cover(problem._coverage), len(problem.sizes)
    nodes = np.union1d(problem._pool(_POOL), seeds).astype(np.int32)
    others, best, counts = np.setdiff1d(problem.free, nodes), np.zeros((q, q)), np.zeros(q)
    for first in range(0, len(others), _CHUNK):
        reach = cover.gains(others[first : first + _CHUNK])[:, :-1]
        np.maximum.at(best, reach.argmax(axis=1), reach)
        counts += np.bincount(reach.argmax(axis=1), minlength=q)
    reach = np.vstack([cover.gains(nodes)[:, :-1], best[counts > 0]])
    most = np.concatenate([np.ones(len(nodes)), counts[counts > 0]])
    least = np.zeros(len(most))
    least[np.searchsorted(nodes, problem.required)] = 1
    return Offers(nodes, reach, reach.argmax(axis=1), least, most)
