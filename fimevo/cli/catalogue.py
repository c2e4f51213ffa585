"""What `fimevo list` prints."""

import json

from fimevo.algorithms import ALGORITHMS
from fimevo.cli.display import console, printable, table
from fimevo.networks import DATASETS
from fimevo.operators.crossover import CROSSOVERS
from fimevo.operators.improvement import IMPROVEMENTS
from fimevo.operators.initialization import INITIALIZATIONS
from fimevo.operators.mutation import MUTATIONS
from fimevo.operators.survival import SURVIVALS
from fimevo.problems.objectives import OBJECTIVES
from fimevo.runs.settings import DEFAULTS
from fimevo.strategies.communities import DETECTORS
from fimevo.strategies.scorers import SCORERS
from fimevo.strategies.selectors import SELECTORS

REGISTRIES = {
    "algorithm": ALGORITHMS,
    "objective": OBJECTIVES,
    "communities": DETECTORS,
    "scorer": SCORERS,
    "selector": SELECTORS,
    "initialization": INITIALIZATIONS,
    "crossover": CROSSOVERS,
    "mutation": MUTATIONS,
    "survival": SURVIVALS,
    "improvement": IMPROVEMENTS,
}


def print_catalogue() -> None:
    rows = [
        ("" if place else key, name, (function.__doc__ or "").partition("\n")[0])
        for key, registry in REGISTRIES.items()
        for place, (name, function) in enumerate(registry.builtins.items())
    ]
    out = console()
    out.print(table(("Key", "Component", "What it is"), rows, labels=3))
    out.print("The first of each is the default. Name one of your own as module:function.\n")
    out.print(f"Models: ic, wc, lt\nData sets: {', '.join(DATASETS)}\n\nConfig keys, with their defaults:")
    keys = dict(DEFAULTS)
    for key, inner in DEFAULTS.items():
        if inner and isinstance(inner, dict):
            keys |= {f"{key}.{name}": value for name, value in keys.pop(key).items()}
    out.print(
        printable(
            " ".join(key if value is None else f"{key}={json.dumps(value)}" for key, value in keys.items())
        )
    )
