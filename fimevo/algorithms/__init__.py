"""Algorithms: `algorithm(problem, run)` returns the indices of k seeds."""

from fimevo.algorithms.cea import cea, rea
from fimevo.algorithms.greedy import greedy
from fimevo.algorithms.memetic import memetic
from fimevo.support.registry import Registry

ALGORITHMS = Registry(
    "algorithm",
    ("problem", "run"),
    {
        "cea": cea,
        "rea": rea,
        "memetic": memetic,
        "greedy": greedy,
    },
)
