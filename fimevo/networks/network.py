"""The immutable network: arcs as CSR arrays, the users' ids, and the groups."""

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Nodes = NDArray[np.int32]
Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Nodes 0 to n−1. Node u has arcs to `indices[indptr[u]:indptr[u + 1]]`, in ascending order.

    There are no loops and no repeats, and an undirected edge is two arcs.
    """

    ids: Sequence[Hashable]
    """The user's id of each node."""
    indptr: NDArray[np.int64]
    indices: Nodes
    directed: bool
    groups: Mapping[str, Nodes]
    """Each group's nodes, ascending. No group is empty. A node may be in several, or in none."""
    weights: Floats | None = None
    """A number from 0 to 1 for each arc, if the user named a weight."""
    attributes: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    """Each node attribute's values by node, with None where there is none."""
    origin: Mapping[str, Any] | None = None
    """The config keys that load this network again, or None if it came from memory."""

    def __repr__(self) -> str:
        return f"<Network: {self.n:,} nodes, {self.edge_count:,} edges, {len(self.groups):,} groups>"

    @property
    def n(self) -> int:
        return len(self.ids)

    @property
    def edge_count(self) -> int:
        """Distinct edges, or arcs if directed."""
        return len(self.indices) if self.directed else len(self.indices) // 2

    @property
    def out_degree(self) -> NDArray[np.int64]:
        return np.diff(self.indptr)

    @property
    def sources(self) -> Nodes:
        """The node that each arc leaves."""
        return np.repeat(np.arange(self.n, dtype=np.int32), self.out_degree)

    @property
    def overlapping(self) -> bool:
        """Whether any node is in more than one group."""
        return bool(np.bincount(np.concatenate(list(self.groups.values()))).max() > 1)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of all that a result depends on, to notice changed data."""
        text = repr((self.directed, list(map(str, self.ids)), [(g, len(v)) for g, v in self.groups.items()]))
        digest = hashlib.sha256(text.encode(errors="backslashreplace"))
        for array in (self.indptr, self.indices, self.weights, *self.groups.values()):
            if array is not None:
                digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()[:16]
