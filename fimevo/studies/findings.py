"""A study's records, arranged as its comparisons need them."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from fimevo.studies.design import Comparison, Design
from fimevo.studies.planning import Entry
from fimevo.studies.records import DONE, Record


@dataclass(frozen=True)
class Findings:
    design: Design
    entries: list[Entry]
    records: dict[str, Record]
    """By the name of the run."""

    def done(self, comparison: Comparison, problem: str, variant: str) -> dict[int, Record]:
        """The runs that have a result, by repeat."""
        records = self._cells[comparison.name, problem, variant]
        return {repeat: record for repeat, record in records.items() if record.status == DONE}

    def values(self, comparison: Comparison, problem: str, variant: str, measure: str) -> dict[int, float]:
        return {i: record.values[measure] for i, record in self.done(comparison, problem, variant).items()}

    def statuses(self, comparison: Comparison, problem: str, variant: str) -> set[str]:
        return {record.status for record in self._cells[comparison.name, problem, variant].values()}

    def remarks(self) -> Counter[tuple[str, str, str, str]]:
        """How many runs have each problem, variant, status and message, of those with a message."""
        runs = {entry.run: (entry, self.records[entry.run]) for entry in reversed(self.entries)}
        return Counter(
            (entry.problem, entry.variant, record.status, record.message)
            for entry, record in reversed(runs.values())
            if record.message
        )

    @cached_property
    def _cells(self) -> dict[tuple[str, str, str], dict[int, Record]]:
        cells: dict[tuple[str, str, str], dict[int, Record]] = defaultdict(dict)
        for entry in self.entries:
            cells[entry.comparison, entry.problem, entry.variant][entry.repeat] = self.records[entry.run]
        return cells
