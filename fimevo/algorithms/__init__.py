"""Algorithms: `algorithm(problem, run)` returns the indices of k seeds."""

from fimevo.algorithms.cea import cea, rea
from fimevo.algorithms.crosswalk import crosswalk
from fimevo.algorithms.dc import dc, dc_maximin
from fimevo.algorithms.fairemb import fairemb
from fimevo.algorithms.floors import degree, random
from fimevo.algorithms.greedy import greedy
from fimevo.algorithms.memetic import memetic
from fimevo.algorithms.setsogwo import setsogwo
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
