"""The measures of a reach vector, which has a column a group, and last the whole network."""

from typing import NamedTuple

import numpy as np

from fimevo.networks.network import Floats
from fimevo.support.compiling import inlined, kernel

LEAST_SHARE = 1e-6
"""Welfare counts a smaller share as this, so that it stays finite."""


@inlined
def maximin_fairness(reach: Floats, sizes: Floats) -> float:
    """MF, equation 1: the share reached of the worst-off group."""
    least = np.inf
    for group in range(len(sizes)):
        least = min(least, reach[group] / sizes[group])
    return least


@inlined
def diversity_constraint_violation(reach: Floats, targets: Floats) -> float:
    """DCV, equation 2: the mean share of its target that a group misses."""
    missed = 0.0
    for group in range(len(targets)):
        missed += max(1 - reach[group] / targets[group], 0.0)
    return missed / len(targets)


@inlined
def isoelastic_welfare(reach: Floats, sizes: Floats, alpha: float) -> float:
    """Rahmattalabi et al. 2021. The lower α, the more the worst-off count."""
    welfare = 0.0
    for group in range(len(sizes)):
        share = max(reach[group] / sizes[group], LEAST_SHARE)
        welfare += sizes[group] * (share**alpha / alpha if alpha else np.log(share))
    return welfare


class Blend(NamedTuple):
    """Weights of the measures, DCV's subtracted. Each built-in objective is one, so one kernel serves all."""

    mf: float = 0.0
    dcv: float = 0.0
    spread: float = 0.0
    welfare: float = 0.0
    alpha: float = 0.0


@inlined
def blended(reach: Floats, sizes: Floats, targets: Floats, blend: Floats) -> float:
    """The value of `reach` under a `Blend` given as an array."""
    value = blend[0] * maximin_fairness(reach, sizes) - blend[1] * diversity_constraint_violation(
        reach, targets
    )
    if blend[3]:
        value += blend[3] * isoelastic_welfare(reach, sizes, blend[4])
    return value + blend[2] * reach[-1]


@kernel
def blend_value(reach: Floats, sizes: Floats, targets: Floats, blend: Floats) -> float:
    return blended(reach, sizes, targets, blend)


@kernel
def blend_values(reaches: Floats, sizes: Floats, targets: Floats, blend: Floats) -> Floats:
    values = np.empty(len(reaches))
    for row in range(len(reaches)):
        values[row] = blend_value(reaches[row], sizes, targets, blend)
    return values
