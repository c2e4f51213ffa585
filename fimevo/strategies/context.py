"""What every selector and operator is given."""

import time
from collections.abc import Callable, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from fimevo.networks.network import Floats, Nodes
from fimevo.problems.problem import Problem
from fimevo.strategies.communities import DETECTORS
from fimevo.strategies.partitions import as_labels, given_partition, is_partition
from fimevo.strategies.roulette import Roulette
from fimevo.strategies.scorers import SCORERS, as_scores
from fimevo.strategies.selectors import SELECTORS
from fimevo.strategies.settings import ToolboxSettings
from fimevo.support.errors import InputError
from fimevo.support.progress import phase
from fimevo.support.randomness import stream
from fimevo.support.registry import blame, is_builtin


class Context:
    """The problem, the random generator, the settings and the strategies of one toolbox.

    Communities and scores are computed on first use, so a method that needs neither pays for neither.
    """

    problem: Problem
    rng: np.random.Generator
    settings: ToolboxSettings

    def __init__(self, problem: Problem, settings: ToolboxSettings, random_seed: int) -> None:
        self.problem, self.settings, self.rng = problem, settings, stream(random_seed, "search")
        self._random_seed = random_seed
        self._scorer, self._selector = SCORERS.resolve(settings.scorer), SELECTORS.resolve(settings.selector)
        self._own_selector = not is_builtin(self._selector)
        self._deadline = np.inf
        # Seconds that communities and scores took here, and would have taken had no other run shared them.
        self._seconds_spent = self._seconds_due = 0.0
        if is_partition(settings.communities):
            self.communities = given_partition(settings.communities, problem.network)
        else:
            self._detector = DETECTORS.resolve(settings.communities)

    @cached_property
    def communities(self) -> Nodes:
        """Each node's community, numbered from 0."""
        network = self.problem.network
        return self._computed(DETECTORS.kind, self._detector, lambda found: as_labels(found, network))

    @cached_property
    def scores(self) -> Floats:
        """Each node's score."""
        return self._computed(
            SCORERS.kind, self._scorer, lambda found: as_scores(found, self.problem.network.n)
        )

    def select(self, individual: Sequence[int], seat: int) -> int | None:
        """The selector's node for `seat`, which is `len(individual)` for a new one. None if none is free."""
        if not self._own_selector:
            return self._selector(individual, seat, self)
        with blame(SELECTORS.kind, self._selector):
            node = self._selector(tuple(individual), seat, self)
            if node is None and np.isin(self.problem.free, individual).all():
                return None
            allowed = self.problem._constraints.allowed
            if not isinstance(node, Integral) or not 0 <= int(node) < len(allowed) or not allowed[int(node)]:
                raise InputError(
                    f"it returned {node!r:.80}, which is not the index of a node that may be a seed"
                )
            if node in individual:
                raise InputError(f"it returned {node}, which the individual has already")
        return int(node)

    @cached_property
    def _roulette(self) -> Roulette:
        return Roulette(self.problem, self.communities, self.scores)

    def _computed(self, kind: str, function: Callable[..., Any], check: Callable[[Any], Any]) -> Any:
        def compute() -> Any:
            with blame(kind, function), phase(f"Running the {kind}", slow=self.problem.network.n > 20_000):
                return check(function(self.problem, stream(self._random_seed, kind)))

        start, memo, key = time.perf_counter(), self.problem._memo, (function, self._random_seed)
        # A user's function may depend on any setting, so only the built-in ones are shared.
        value = memo.get(key, compute) if is_builtin(function) else compute()
        spent = time.perf_counter() - start
        self._seconds_spent += spent
        self._seconds_due += memo.seconds[key] if is_builtin(function) else spent
        value.flags.writeable = False
        return value
