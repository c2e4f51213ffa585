"""The individual. It is not made by `deap.creator`, so any process can unpickle it."""

from collections.abc import Iterable
from copy import deepcopy
from typing import Any

from deap import base


class Fitness(base.Fitness):
    weights = (1.0,)


class Individual(list[int]):
    """The indices of k distinct nodes, with a DEAP fitness."""

    def __init__(self, nodes: Iterable[int] = ()) -> None:
        super().__init__(nodes)
        self.fitness = Fitness()

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> "Individual":
        """As `deepcopy` would do it, without visiting each node."""
        twin = type(self)(self)
        twin.fitness = type(self.fitness)()
        twin.fitness.wvalues = self.fitness.wvalues
        vars(twin).update(
            {name: deepcopy(value, memo) for name, value in vars(self).items() if name != "fitness"}
        )
        return twin
