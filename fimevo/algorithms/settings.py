"""The config keys of an algorithm. One with settings of its own has a table of its name."""

from typing import Annotated

from msgspec import Meta

from fimevo.support.settings import Component, Positive, Settings, Whole

Population = Annotated[int, Meta(ge=1, le=10**6, description="a whole number from 1 to a million")]


class AlgorithmSettings(Settings, frozen=True, kw_only=True):
    algorithm: Component = "cea"
    population: Population = 10
    generations: Whole = 150
    time_limit: Positive | None = None
