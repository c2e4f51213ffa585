"""Repair, the second half of Algorithm 3."""

from fimevo.strategies.context import Context


def repair(individual: list[int], context: Context) -> list[int]:
    """Drop repeated nodes, then let the selector add others until there are k. In place."""
    individual[:] = dict.fromkeys(individual)
    while len(individual) < context.problem.k:
        node = context.select(individual, len(individual))
        assert node is not None  # The constraints leave k nodes.
        individual.append(node)
    return individual
