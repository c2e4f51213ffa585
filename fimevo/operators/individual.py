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
        twin = type(self).__new__(type(self))
        twin.extend(self)
        for name, value in vars(self).items():
            setattr(twin, name, value.__deepcopy__(memo) if name == "fitness" else deepcopy(value, memo))
        return twin
