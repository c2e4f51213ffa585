"""Plain simulation on independent worlds, for every figure that is reported."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from fimevo.diffusion.bits import ONE, mix
from fimevo.diffusion.cascade import Arcs, Cascade
from fimevo.diffusion.traversal import traverse
from fimevo.networks.network import Floats
from fimevo.support.compiling import kernel
from fimevo.support.progress import phase
from fimevo.support.threads import threaded

_BATCHES = 250
_MOST_EFFORTS = 20


@dataclass(frozen=True)
class Simulation:
    """Nodes reached in independent batches of worlds: a column a group, and last the whole network."""

    totals: NDArray[np.int64]
    batch_sizes: NDArray[np.int64]

    @property
    def worlds(self) -> int:
        return int(self.batch_sizes.sum())

    @property
    def reach(self) -> Floats:
        return self.totals.sum(axis=0) / self.worlds

    def error(self, weights: Floats | None = None) -> Any:
        """The standard error of each column's reach, or of their sum with these weights."""
        deviations = (self.totals - np.outer(self.batch_sizes, self.reach)) / self.batch_sizes[:, None] ** 0.5
        squares = (deviations if weights is None else deviations @ weights) ** 2
        return np.sqrt(squares.sum(axis=0) / (len(self.totals) - 1) / self.worlds)

    def precise_to(self, share: float) -> bool:
        return bool(np.all(self.error() <= share * self.reach))


def simulate(
    cascade: Cascade,
    membership: sparse.csr_array,
    seeds: Sequence[int],
    worlds: int,
    key: int,
    effort: float = np.inf,
    precision: float = 0.01,
) -> Simulation:
    """Run the cascade in `worlds` worlds. One `key` gives the same worlds, whatever the seeds.

    Past `effort` steps it stops once every relative error is within `precision`, and far past it regardless.
    """
    arguments = (cascade.forward, membership.indptr, membership.indices, np.array(seeds, np.int32), key)
    batches, columns, spent = min(_BATCHES, worlds), membership.shape[1] + 1, 0
    simulation = Simulation(np.zeros((batches, columns), np.int64), np.zeros(batches, np.int64))

    def block(first: int) -> tuple[NDArray[np.int64], int]:
        counts = np.zeros((min(batches, worlds - first), columns), np.int64)
        return counts, _count_reached(*arguments, first, counts)

    with phase("Simulating", worlds) as advance:
        for counts, work in threaded(block, range(0, worlds, batches)):
            simulation.totals[: len(counts)] += counts
            simulation.batch_sizes[: len(counts)] += 1
            advance(len(counts))
            spent += work
            if spent > effort and (spent > _MOST_EFFORTS * effort or simulation.precise_to(precision)):
                break
    return simulation


@kernel
def _count_reached(
    arcs: Arcs, starts: Any, groups: Any, seeds: Any, key: int, first: int, counts: Any
) -> int:
    n, work = len(starts) - 1, 0
    queue, seen = np.empty(n, np.int32), np.zeros(n, np.uint64)
    for row in range(len(counts)):
        for i, node in enumerate(seeds):
            queue[i], seen[node] = node, ONE
        size, steps = traverse(arcs, mix(mix(key, 0), first + row), queue, len(seeds), seen, ONE)
        for i in range(size):
            seen[queue[i]] = 0
            for j in range(starts[queue[i]], starts[queue[i] + 1]):
                counts[row, groups[j]] += 1
        counts[row, -1] = size
        work += steps
    return work
