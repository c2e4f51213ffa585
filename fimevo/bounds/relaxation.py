"""The linear relaxation, by cutting planes."""

from collections.abc import Callable

import numpy as np

from fimevo.bounds.overlaps import Overlaps
from fimevo.bounds.program import Program
from fimevo.networks.network import Floats

_DRIFT = 0.04
_PRUNE_EVERY = 50
_VIOLATION = 1e-4  # people


def relax(
    program: Program,
    overlaps: Overlaps,
    centre: Floats,
    tolerance: float,
    deadline: float,
    report: Callable[[float], None],
) -> bool:
    """Report ever lower bounds, each valid. True if they settled within `tolerance` in time.

    The optimum of a few planes jumps from corner to corner, where a plane says little about the region that
    matters. So planes are taken at a centre that drifts slowly after it.
    """
    bounds = []
    while solution := program.solve(deadline):
        bounds.append(solution[0])
        report(solution[0])
        x, counted = np.split(solution[1], [program.offers])
        if len(bounds) % _PRUNE_EVERY == 0:
            if bounds[-_PRUNE_EVERY] - bounds[-1] < tolerance:
                return True
            program.drop_slack_planes()
        centre = centre + _DRIFT * (x - centre)
        for point in (centre, x):
            slopes, offsets = overlaps.tangent(point)
            if len(groups := np.flatnonzero(slopes @ x + offsets > counted[: len(offsets)] + _VIOLATION)):
                program.add_planes(slopes, offsets, groups)
                break
        else:
            return True
    return False
