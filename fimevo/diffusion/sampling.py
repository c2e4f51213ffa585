"""Choosing how to sample the worlds that a search runs on."""

from contextlib import suppress

from scipy import sparse

from fimevo.diffusion.budget import OverBudgetError
from fimevo.diffusion.cascade import Cascade
from fimevo.diffusion.coverage import ENTRY_BYTES, Coverage
from fimevo.diffusion.reverse_sets import pilot, reverse_sets
from fimevo.diffusion.shared_worlds import shared_worlds
from fimevo.support.errors import InputError
from fimevo.support.memory import GB, require_memory

# Steps that each kind of sample may take: some seconds of one core.
_SHARED_WORK, _REVERSE_WORK = 4e9, 4e8
_MARGIN = 0.8
_SMALL = 600
"""Nodes, below which even the worst case is cheap and a pilot would be a waste."""


def sample_worlds(
    cascade: Cascade, membership: sparse.csr_array, worlds: int, key: int, memory: float
) -> Coverage:
    """Shared worlds if all fit in `memory` GB and in reasonable time, or else as many reverse sets as do."""
    n, arcs, width = cascade.n, cascade.matrix.nnz, -(-worlds // 64)
    limit = int(memory * GB / (2 * ENTRY_BYTES))  # Entries are held twice while they are put in order.
    masks = arcs * width // 3  # The arcs' live masks, in entries.

    def affordable(nodes_reached: float) -> bool:
        entries = n * width * min(n, 1 + 64 * (nodes_reached - 1))
        require_memory(2 * ENTRY_BYTES * min(entries, limit), "the sample of worlds (lower the key memory)")
        return entries + masks <= limit and entries * (1 + arcs / n) <= _SHARED_WORK

    if n < _SMALL and affordable(n):
        return shared_worlds(cascade, membership, worlds, key, limit)
    backward = cascade.backward()
    cost = pilot(backward, key)
    if affordable(cost.nodes):
        with suppress(OverBudgetError):
            return shared_worlds(cascade, membership, worlds, key, limit - masks)

    # A root's sets share its entries, and a word has an entry per node at most.
    entries_per_set = min(cost.nodes - 1 + 1 / 64, n / 64)
    sets = min(_MARGIN * limit / entries_per_set, _REVERSE_WORK / cost.work, n * worlds)
    sets = min(sets, max(_MARGIN * limit / cost.nodes, (_MARGIN * limit - n) / entries_per_set))
    while sets >= 1:
        with suppress(OverBudgetError):
            return reverse_sets(backward, membership, sets, worlds, key, limit)
        sets /= 2
    raise InputError(
        f"memory = {memory:g} GB cannot hold one cascade for each group of this network: raise it"
    )
