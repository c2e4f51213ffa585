"""Algorithms: `algorithm(problem, run)` returns the indices of k seeds."""

from fimevo.algorithms.cea import cea, rea
from fimevo.algorithms.greedy import greedy
from fimevo.support.registry import Registry

ALGORITHMS = Registry(
    "algorithm",
    ("problem", "run"),
    {
        "cea": cea,
        "rea": rea,
        "greedy": greedy,
    },
)
