"""Algorithms: `algorithm(problem, run)` returns the indices of k seeds."""

from collections.abc import Callable

from fimevo.algorithms.cea import cea, rea
from fimevo.algorithms.crosswalk import crosswalk, refuse_crosswalk
from fimevo.algorithms.dc import dc, dc_maximin
from fimevo.algorithms.fairemb import fairemb, refuse_fairemb
from fimevo.algorithms.floors import degree, random
from fimevo.algorithms.greedy import greedy
from fimevo.algorithms.memetic import memetic
from fimevo.algorithms.setsogwo import setsogwo
from fimevo.algorithms.settings import AlgorithmSettings
from fimevo.networks import Network
from fimevo.support.registry import Registry

ALGORITHMS = Registry(
    "algorithm",
    ("problem", "run"),
    {
        "cea": cea,
        "rea": rea,
        "memetic": memetic,
        "greedy": greedy,
        "dc": dc,
        "dc-maximin": dc_maximin,
        "fairemb": fairemb,
        "crosswalk": crosswalk,
        "setsogwo": setsogwo,
        "degree": degree,
        "random": random,
    },
)

REFUSALS: dict[object, Callable[[Network, AlgorithmSettings], None]] = {
    fairemb: refuse_fairemb,
    crosswalk: refuse_crosswalk,
}
"""What these algorithms cannot work on. It is checked first, before any worlds are sampled."""
