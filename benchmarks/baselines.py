"""Seconds per run of each baseline on the paper's cases, and their ratio to CEA-FIM's, as Markdown.

A time is the median over the runs, from a problem whose worlds and targets are ready to its seeds.
One short run comes first, so imports and compiling are left out.
"""

import argparse
import logging
from statistics import median

import fimevo
from fimevo.networks import DATASETS

BASELINES = ("greedy", "dc", "dc-maximin", "setsogwo", "fairemb", "crosswalk")
WARM_UP = {
    "generations": 1,
    "dc": {"steps": 2},
    "fairemb": {"autoencoder_epochs": 1, "discriminator_epochs": 1, "adversarial_epochs": 1},
    "crosswalk": {"walks": 1, "proximity_walks": 1},
}


def seconds(problem: fimevo.Problem, algorithm: str, runs: int) -> float:
    fimevo.solve(problem, algorithm, rng=0, **WARM_UP)
    timings = [fimevo.solve(problem, algorithm, rng=run + 1).timings for run in range(runs)]
    return median(timing["search"] + timing["strategies"] for timing in timings)


def cell(problem: fimevo.Problem, algorithm: str, runs: int, cea: float) -> str:
    if algorithm == "fairemb" and len(problem.sizes) != 2:
        return "–"
    taken = seconds(problem, algorithm, runs)
    return f"{taken:.3g} ({taken / cea:.3g}×)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=DATASETS, default=DATASETS)
    parser.add_argument("--algorithms", nargs="+", choices=BASELINES, default=BASELINES)
    parser.add_argument("--runs", type=int, default=1)
    parser.add_argument("--cascade", action="store_true", help="p = 0.01 and no hop limit")
    parser.add_argument("--download", action="store_true", help="fetch the data sets that are missing")
    options = parser.parse_args()
    logging.getLogger("fimevo").setLevel(logging.WARNING)

    protocol = {} if options.cascade else {"hops": 1, "p": 0.0199}
    print(f"| Case | cea | {' | '.join(options.algorithms)} |")
    print(f"| --- |{' ---: |' * (1 + len(options.algorithms))}")
    for case in options.cases:
        problem = fimevo.Problem(fimevo.load_dataset(case, download=options.download), **protocol)
        cea = seconds(problem, "cea", options.runs)
        cells = [cell(problem, algorithm, options.runs, cea) for algorithm in options.algorithms]
        print(f"| {case} | {cea:.3g} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
