"""How much sooner a study ends on two workers than on one, at one thread each.

    python benchmarks/studies.py [STUDY.toml] [--repeats N] [--rounds N]

It times the whole command, from start to report, and checks that both give the same runs.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ABLATION = Path(__file__).parent.parent / "examples" / "ablation.toml"
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


def timed(study: Path, repeats: int, workers: int) -> tuple[float, list[dict[str, str]]]:
    """The seconds that the study takes in a new folder, and its runs less their times."""
    with tempfile.TemporaryDirectory() as folder:
        options = [f"--out={folder}", f"--repeats={repeats}", f"--workers={workers}"]
        command, start = [sys.executable, "-m", "fimevo", "study", str(study), *options], time.perf_counter()
        ended = subprocess.run(command, env=os.environ | ONE_THREAD, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if ended.returncode:
            sys.exit(ended.stderr)
        with Path(folder, "runs.csv").open(encoding="utf-8") as file:
            return seconds, [row | {"seconds": ""} for row in csv.DictReader(file)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("study", nargs="?", type=Path, default=ABLATION)
    parser.add_argument("--repeats", type=int, default=30, help="of each variant (default: 30)")
    parser.add_argument("--rounds", type=int, default=3, help="pairs of timings (default: 3)")
    arguments = parser.parse_args()

    timed(arguments.study, 1, 1)  # Compiles the kernels, if they are not on disk.
    ratios = []
    for _ in range(arguments.rounds):
        (one, serial), (two, parallel) = (timed(arguments.study, arguments.repeats, n) for n in (1, 2))
        if serial != parallel:
            sys.exit("The runs on two workers differ from those on one.")
        ratios.append(one / two)
        print(f"{len(serial):,} runs: {one:.1f} s on one worker, {two:.1f} s on two: {one / two:.2f} times")
    print(f"Median speed-up: {median(ratios):.2f}, with identical results.")


if __name__ == "__main__":
    main()
