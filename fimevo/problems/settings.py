"""The config keys of a problem."""

from typing import Annotated, Any, Literal

from msgspec import Meta

from fimevo.support.settings import Component, Positive, Settings, Share, Whole


class ProblemSettings(Settings, frozen=True, kw_only=True):
    k: Annotated[int, Meta(ge=1, description="a whole number from 1 to the number of nodes")] = 40
    model: Literal["ic", "wc", "lt"] = "ic"
    p: Share = 0.01
    hops: Whole | None = None

    objective: Component = "f"
    lambda_: Share = 0.5
    alpha: Annotated[float, Meta(ge=-20, lt=1, description="a number from -20 to below 1")] = 0.0
    targets: dict[str, Positive] | None = None

    candidates: Any = None
    required: Any = None
    forbidden: Any = None

    worlds: Annotated[int, Meta(ge=1, le=10**7, description="a whole number from 1 to 10,000,000")] = 1000
    world_seed: Whole = 0
    fresh_worlds: (
        Annotated[int, Meta(ge=2, le=10**9, description="a whole number from 2 to a billion")] | None
    ) = None
    memory: Positive = 1.0
