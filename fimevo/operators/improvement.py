"""Improvement: `improvement(individual, context)` searches near an individual. The memetic loop uses it."""

from fimevo.operators.annealing import anneal
from fimevo.operators.mutation import unchanged
from fimevo.strategies.context import Context
from fimevo.support.registry import Registry

_WORK, _HEAT = 3e7, 0.1


def swap_search(individual: list[int], context: Context) -> tuple[list[int]]:
    """Annealed swaps, each an incremental update. The individual never gets worse."""
    individual[:] = anneal(context.problem._evaluator, individual, context, _WORK, _HEAT)
    return (individual,)


IMPROVEMENTS = Registry("improvement", ("individual", "context"), {"swaps": swap_search, "none": unchanged})
