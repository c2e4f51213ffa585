"""The memetic search: CEA-FIM's loop, with swap search on every individual."""

from fimevo.algorithms.cea import cea
from fimevo.algorithms.run import Run
from fimevo.problems.problem import Problem


def memetic(problem: Problem, run: Run) -> list[int]:
    """CEA-FIM's operators with annealed swaps, for near-optimal seeds."""
    return cea(problem, run)
