"""The search on two workers against one, at one thread each: `python benchmarks/distribution.py`.

SCOOP listens on every interface, so run this on a trusted network, or in a network namespace.
The pool and SCOOP are each timed in turns with a serial search in the same process.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from generate import social

import fimevo

# Name: nodes, the problem's keys, the search's keys.
CASES = {
    "large network, 5,000 worlds": (100_000, {"k": 100, "worlds": 5000, "memory": 5}, {"generations": 50}),
    "large network": (100_000, {"k": 100, "p": 0.01}, {"population": 10, "generations": 150}),
    "large network and population": (100_000, {"k": 100, "p": 0.01}, {"population": 200, "generations": 8}),
    "large population, cheap evaluations": (
        20_000,
        {"k": 40, "p": 0.05},
        {"population": 200, "generations": 20},
    ),
    "small network": (500, {"k": 40, "p": 0.01}, {"population": 10, "generations": 150}),
}
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
SCOOP = ["-m", "scoop", "--quiet", "--hosts", "127.0.0.1", "--external-hostname", "127.0.0.1", "-n"]


def measure(case: str, workers: int, repeats: int) -> dict[str, float]:
    """Median seconds. Under SCOOP, `workers` is 1 and the launcher's are used."""
    nodes, problem_keys, search_keys = CASES[case]
    problem = fimevo.Problem(social(nodes, 0), fresh_worlds=100, **problem_keys)
    keys = {"rng": 1, "communities": "fast-leiden", **search_keys}
    seconds = []

    def serial(function, items):
        start = time.perf_counter()
        outcomes = list(map(function, items))
        seconds.append(time.perf_counter() - start)
        return outcomes

    pairs = [
        (fimevo.solve(problem, map=serial, **keys), fimevo.solve(problem, workers=workers, **keys))
        for _ in range(repeats)
    ]
    if any((one.seeds, one.history) != (two.seeds, two.history) for one, two in pairs):
        raise AssertionError("the workers changed the result")
    return {
        "evaluation": sum(seconds) / sum(row["nevals"] for one, _ in pairs for row in one.history),
        "share": sum(seconds) / sum(one.timings["search"] for one, _ in pairs),
        "serial": median(one.timings["search"] for one, _ in pairs),
        "distributed": median(two.timings["search"] for _, two in pairs),
        "speed-up": median(one.timings["search"] / two.timings["search"] for one, two in pairs),
        "start": pairs[0][1].timings["prepare"],
    }


def launch(case: str, backend: str, workers: int, repeats: int) -> dict[str, float]:
    launcher, pool = ([*SCOOP, str(workers)], 1) if backend == "SCOOP" else ([], workers)
    options = ["--measure", "--case", case, "--workers", str(pool), "--repeats", str(repeats)]
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, *launcher, str(Path(__file__).absolute()), *options]
        output = subprocess.check_output(command, cwd=folder, env=os.environ | ONE_THREAD, text=True)
    if not output.startswith("{"):  # The launcher hides a failure, but for its traceback.
        sys.exit(output)
    return json.loads(output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", choices=CASES, action="append")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--measure", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        print(json.dumps(measure(options.case[0], options.workers, options.repeats)))
        return
    print("| Case | Workers | An evaluation | Its share | Serial | Distributed | Speed-up | Start |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: | ---: |")
    for case in options.case or CASES:
        for backend in ("pool", "SCOOP"):
            row = launch(case, backend, options.workers, options.repeats)
            print(
                f"| {case} | {options.workers}, {backend} | {1e3 * row['evaluation']:.3f} ms",
                f"| {row['share']:.0%}",
                f"| {row['serial']:.2f} s | {row['distributed']:.2f} s | {row['speed-up']:.2f}×",
                f"| {row['start']:.1f} s |",
                flush=True,
            )


if __name__ == "__main__":
    main()
