"""A file that holds the best seeds so far, for a run that may be ended from outside."""

from fimevo.algorithms.run import Run
from fimevo.problems.problem import Problem
from fimevo.support.files import PathLike, write_file


class Checkpoint:
    """A callback that writes the ids, one a line, whenever the best has changed."""

    def __init__(self, path: PathLike, problem: Problem) -> None:
        self._path, self._problem = path, problem
        self._written: list[int] = []

    def __call__(self, run: Run) -> None:
        self.write(run.hall_of_fame[0])

    def write(self, seeds: list[int]) -> None:
        if seeds != self._written:
            write_file(self._path, "".join(f"{node}\n" for node in self._problem._ids(seeds)))
            self._written = list(seeds)
