"""One evaluation and one whole solve, against CyNetDiff's 1,000 simulations of the same seeds.

Both run on one thread, in this process. Nothing is memoised: each solve starts from a new problem, and
evaluations cycle through the different seed sets of a last generation.
"""

import os

os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import time
from statistics import median

import networkx as nx
from cynetdiff.utils import networkx_to_ic_model, networkx_to_lt_model

import fimevo
from fimevo.networks import DATASETS

EVALUATIONS = 1510
ROWS = [
    *((case, "ic", 0.01) for case in DATASETS),
    ("rice", "ic", 0.1),
    *(
        (case, model, 0.01)
        for model in ("wc", "lt")
        for case in ("rice", "twitter", "synth1-region", "synth2", "synth3")
    ),
]


def peer_model(network: fimevo.Network, model: str, p: float):
    graph = nx.empty_graph(network.n, nx.DiGraph)
    graph.add_edges_from(zip(network.sources.tolist(), network.indices.tolist(), strict=True))
    chances = {(u, v): p if model == "ic" else 1 / graph.in_degree(v) for u, v in graph.edges}
    nx.set_edge_attributes(graph, chances, "influence" if model == "lt" else "activation_prob")
    return (networkx_to_lt_model if model == "lt" else networkx_to_ic_model)(graph, rng=1)[0]


def simulate(peer, seeds: list[int]) -> float:
    peer.set_seeds(seeds)
    total = 0
    for _ in range(1000):
        peer.reset_model()
        peer.advance_until_completion()
        total += peer.get_num_activated_nodes()
    return total / 1000


def seconds_each(function, items: list) -> float:
    start = time.perf_counter()
    for item in items:
        function(item)
    return (time.perf_counter() - start) / len(items)


def row(network: fimevo.Network, model: str, p: float, rounds: int) -> str:
    peer, measured = peer_model(network, model, p), []
    for rng in range(rounds):
        start, last = time.perf_counter(), {}
        problem = fimevo.Problem(network, model=model, p=p)
        result = fimevo.solve(
            problem, rng=rng, callback=lambda run, last=last: last.update(seeds=run.population)
        )
        solve = time.perf_counter() - start
        ours = seconds_each(fimevo.make_toolbox(problem).evaluate, last["seeds"] * 50)
        theirs = seconds_each(lambda seeds: simulate(peer, list(seeds)), last["seeds"][:3])
        measured.append(
            (theirs, ours, theirs / ours, result.timings["prepare"], solve, EVALUATIONS * theirs / solve)
        )
    if abs(simulate(peer, list(last["seeds"][0])) / problem.reach(last["seeds"][0]).sum() - 1) > 0.05:
        raise AssertionError("the two do not measure the same thing")
    theirs, ours, ratio, prepare, solve, solve_ratio = map(median, zip(*measured, strict=True))
    evaluation = f"{theirs * 1e3:.1f} | {ours * 1e6:.1f} | {ratio:,.0f}×"
    return f"{evaluation} | {prepare:.2f} | {solve:.2f} | {solve_ratio:.0f}×"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--models", nargs="+", default=["ic", "wc", "lt"])
    parser.add_argument("--download", action="store_true", help="fetch the data sets that are missing")
    options = parser.parse_args()
    fimevo.solve_config(generations=1)  # Loads the libraries and the kernels.
    print(
        "| Case | Model | CyNetDiff, ms | Evaluate, µs | Faster | Preparation, s | Whole solve, s | Faster |"
    )
    print(f"| --- | --- |{' ---: |' * 6}")
    for case, model, p in ROWS:
        if model in options.models:
            network, name = (
                fimevo.load_dataset(case, download=options.download),
                f"p = {p}" if model == "ic" else model,
            )
            print(f"| {case} | {name} | {row(network, model, p, options.rounds)} |", flush=True)


if __name__ == "__main__":
    main()
