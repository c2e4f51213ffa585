"""Crossover: `crossover(a, b, context)` returns two children, and may change the parents to make them."""

from fimevo.operators.repair import repair
from fimevo.strategies.context import Context
from fimevo.support.registry import Registry


def uniform_crossover(a: list[int], b: list[int], context: Context) -> tuple[list[int], list[int]]:
    """Algorithm 3: swap the nodes in each seat at the rate cr, then repair."""
    required = context.problem.required
    for seat in (context.rng.random(len(a)) < context.settings.cr).nonzero()[0].tolist():
        if a[seat] not in required and b[seat] not in required:
            a[seat], b[seat] = b[seat], a[seat]
    return repair(a, context), repair(b, context)


def no_crossover(a: list[int], b: list[int], context: Context) -> tuple[list[int], list[int]]:
    """Leave both as they are."""
    return a, b


CROSSOVERS = Registry(
    "crossover", ("a", "b", "context"), {"uniform": uniform_crossover, "none": no_crossover}
)
