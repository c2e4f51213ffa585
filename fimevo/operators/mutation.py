"""Mutation: `mutation(individual, context)` returns the mutant in a 1-tuple, as DEAP has it."""

from fimevo.strategies.context import Context
from fimevo.support.registry import Registry


def reselect_mutation(individual: list[int], context: Context) -> tuple[list[int]]:
    """Algorithm 4: at the rate mu, give each seat to a node that the selector draws."""
    required = context.problem.required
    for seat in (context.rng.random(len(individual)) < context.settings.mu).nonzero()[0].tolist():
        if individual[seat] not in required and (node := context.select(individual, seat)) is not None:
            individual[seat] = node
    return (individual,)


def unchanged(individual: list[int], context: Context) -> tuple[list[int]]:
    """Leave it as it is."""
    return (individual,)


MUTATIONS = Registry(
    "mutation", ("individual", "context"), {"reselect": reselect_mutation, "none": unchanged}
)
