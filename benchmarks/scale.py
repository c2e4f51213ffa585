"""`fimevo solve` on large networks, from CSV to scored result with k = 100: wall time and peak memory.

With `--imm PYTHON`, an interpreter that has pynetim, IMM (ε = 0.5, blind to fairness) runs beside it.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from generate import write_csv

IMM = """
import sys
import numpy as np
from pynetim import IMGraph, IMMAlgorithm

edges = np.loadtxt(sys.argv[1], dtype=np.int64, delimiter=",", skiprows=1)
arcs = np.vstack([edges, edges[:, ::-1]])
weights = 0.01 if sys.argv[2] == "ic" else (1 / np.bincount(arcs[:, 1])[arcs[:, 1]]).tolist()
graph = IMGraph(list(zip(*arcs.T.tolist())), weights=weights, renumber=False)
print(*IMMAlgorithm(graph, model="IC", epsilon=0.5).run(k=100), sep="\\n")
"""


def measured(*command: object) -> tuple[str, str]:
    """A command's output, and its seconds and gigabytes as table cells."""
    start = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command[0]} failed")
    return output, f"{time.perf_counter() - start:.0f} | {usage.ru_maxrss * 1024 / 1e9:.1f}"


def run(folder: Path, model: str, algorithm: str, imm: str | None) -> str:
    fimevo = (sys.executable, "-m", "fimevo")
    files = ("--edges", folder / "edges.csv", "--nodes", folder / "nodes.csv")
    options = (*files, "-k", 100, "--model", model, "--random-seed", 1, "--json")
    if algorithm == "imm":
        seeds, cost = measured(imm, "-c", IMM, folder / "edges.csv", model)
        with tempfile.NamedTemporaryFile("w") as file:
            print(seeds, file=file, flush=True)
            output, _ = measured(*fimevo, "evaluate", *options, "--seeds", file.name)
    else:
        output, cost = measured(
            *fimevo, "solve", *options, "--algorithm", algorithm, "--communities", "fast-leiden"
        )
    result = json.loads(output)
    spread = f"{result['spread']:,.1f} ± {result['errors']['spread']:.1f}"
    return (
        f"| {result['network']['nodes']:,} | {model} | {algorithm} | {cost} | {result['f']:.6f} | {spread} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "networks", nargs="*", default=["100000", "1000000"], help="sizes, or folders of CSV pairs"
    )
    parser.add_argument("--models", nargs="+", default=["ic", "wc"])
    parser.add_argument("--algorithms", nargs="*", default=["cea", "memetic", "greedy", "degree"])
    parser.add_argument("--imm", metavar="PYTHON")
    options = parser.parse_args()
    print(f"| Nodes | Model | Algorithm | Seconds | GB | F | Spread |\n| ---: | --- | --- |{' ---: |' * 4}")
    for network in options.networks:
        with tempfile.TemporaryDirectory() as temporary:
            folder = write_csv(int(network), temporary)[0].parent if network.isdecimal() else Path(network)
            for model in options.models:
                for algorithm in options.algorithms + ["imm"] * bool(options.imm):
                    print(run(folder, model, algorithm, options.imm), flush=True)


if __name__ == "__main__":
    main()
