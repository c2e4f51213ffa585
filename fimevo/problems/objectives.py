"""What a search maximises."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from fimevo.diffusion.coverage import Coverage
from fimevo.networks.network import Floats
from fimevo.problems.measures import Blend, blend_value, blend_values
from fimevo.problems.settings import ProblemSettings
from fimevo.support.errors import InputError
from fimevo.support.registry import Registry, blame, is_builtin

if TYPE_CHECKING:
    from fimevo.problems.problem import Problem


def f(settings: ProblemSettings) -> Blend:
    """The paper's F = λ·MF − (1−λ)·DCV, equation 4."""
    return Blend(mf=settings.lambda_, dcv=1 - settings.lambda_)


def mf(settings: ProblemSettings) -> Blend:
    """Maximin fairness alone."""
    return Blend(mf=1)


def dcv(settings: ProblemSettings) -> Blend:
    """The least violation of the targets: −DCV."""
    return Blend(dcv=1)


def spread(settings: ProblemSettings) -> Blend:
    """The number of nodes reached, whatever their group."""
    return Blend(spread=1)


def welfare(settings: ProblemSettings) -> Blend:
    """Isoelastic welfare, Σ size·share^α/α."""
    return Blend(welfare=1, alpha=settings.alpha)


OBJECTIVES = Registry(
    "objective", ("reach", "problem"), {o.__name__: o for o in (f, mf, dcv, spread, welfare)}
)


class BlendObjective:
    """A built-in objective, as a function of a reach vector."""

    def __init__(self, blend: Blend, sizes: Floats, targets: Floats) -> None:
        self.blend = blend
        self.terms = (sizes, targets, np.array(blend, float))

    def __call__(self, reach: Floats) -> float:
        return blend_value(reach, *self.terms)

    def each(self, reaches: Floats) -> Floats:
        return blend_values(reaches, *self.terms)


@dataclass(frozen=True)
class OwnObjective:
    """A user's objective, as a function of a reach vector."""

    function: Callable[[Floats, "Problem"], Any]
    problem: "Problem"

    def __call__(self, reach: Floats) -> float:
        with blame("objective", self.function):
            value = self.function(reach[:-1].copy(), self.problem)
            if not isinstance(value, Real) or not math.isfinite(value):
                raise InputError(f"it returned {value!r:.80}, not a finite number")
        return float(value)

    def each(self, reaches: Floats) -> Floats:
        return np.array([self(reach) for reach in reaches])


Objective = BlendObjective | OwnObjective


def make_objective(function: Callable[..., Any], problem: "Problem") -> Objective:
    if is_builtin(function):
        return BlendObjective(function(problem.settings), problem.sizes, problem.targets)
    return OwnObjective(function, problem)


@dataclass(frozen=True)
class Evaluator:
    """An objective on fixed worlds: all that a worker needs."""

    coverage: Coverage
    objective: Objective

    def __call__(self, individual: Sequence[int]) -> tuple[float]:
        return (self.objective(self.coverage.reach(individual)),)
