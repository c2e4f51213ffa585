"""A network as any reader finds it, and the one way from there to a checked `Network`."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fimevo.networks.column import Column
from fimevo.networks.groups import Attributes, form_groups
from fimevo.networks.limits import MAX_EDGES, MAX_NODES, require_at_most
from fimevo.networks.network import Floats, Network, Nodes
from fimevo.networks.source import Source
from fimevo.networks.values import as_number, counted, is_missing, shown
from fimevo.support.errors import InputError
from fimevo.support.memory import require_memory
from fimevo.support.progress import log

_BYTES_PER_ARC = 40


@dataclass
class Draft:
    """Edge i runs from node `sources[i]` to node `targets[i]`. Loops and repeats are still there."""

    ids: Sequence[Hashable]
    sources: NDArray[np.integer]
    targets: NDArray[np.integer]
    attributes: Attributes
    directed: bool = False
    weights: Sequence[Any] | Floats | None = None
    """As the user gave them, unchecked."""
    mutual: bool | NDArray[np.bool_] = False
    """Which edges run both ways even in a directed network."""
    place: Callable[[int], str] | None = None
    """Where in its file an edge stands."""

    def finish(self, source: Source, origin: Mapping[str, Any] | None = None) -> Network:
        """Check the draft, form its groups, and say what was read."""
        n, listed = len(self.ids), len(self.sources)
        if n == 0:
            raise InputError("the network is empty: it has no nodes")
        require_at_most(MAX_NODES, n, "nodes")
        require_at_most(MAX_EDGES, listed, "edges")
        require_memory(2 * listed * _BYTES_PER_ARC, f"a network of {listed:,} edges")
        groups = form_groups(self.attributes, source)
        proper = self.sources != self.targets
        arcs, weights = self._distinct_arcs(proper)
        indptr = np.searchsorted(arcs, np.arange(n + 1) * n).astype(np.int64)
        indices = (arcs % n).astype(np.int32)
        network = Network(self.ids, indptr, indices, self.directed, groups, weights, self.attributes, origin)
        kept = int(proper.sum()) + (int((proper & self.mutual).sum()) if self.directed else 0)
        _announce(network, loops=listed - int(proper.sum()), repeats=kept - network.edge_count)
        return network

    def _distinct_arcs(self, proper: NDArray[np.bool_]) -> tuple[NDArray[np.int64], Floats | None]:
        """The arcs as sorted keys `source * n + target`, and their weights."""
        n, u, v = np.int64(len(self.ids)), self.sources, self.targets
        back = proper & self.mutual if self.directed else proper
        arcs = np.concatenate([u[proper] * n + v[proper], v[back] * n + u[back]])
        if self.weights is None:
            arcs.sort()
            return arcs[np.diff(arcs, prepend=-1) != 0], None
        order = np.argsort(arcs)
        edges = np.concatenate([np.flatnonzero(proper), np.flatnonzero(back)])[order]
        weights = self._checked_weights(self.weights, proper)[edges]
        arcs = arcs[order]
        first = np.diff(arcs, prepend=-1) != 0
        if len(clashes := np.flatnonzero(~first[1:] & (weights[1:] != weights[:-1]))):
            raise self._clash(self.weights, *sorted(edges[clashes[0] : clashes[0] + 2]))
        return arcs[first], weights[first]

    def _checked_weights(self, given: Sequence[Any] | Floats, proper: NDArray[np.bool_]) -> Floats:
        weights = _numbers(given)
        if len(faults := np.flatnonzero(proper & ~((weights >= 0) & (weights <= 1)))):
            value = given[faults[0]]
            fault = "no weight" if is_missing(value) else f"the weight {shown(value)}"
            raise InputError(f"{self._name(faults[0])} has {fault}, but needs a number from 0 to 1")
        return weights

    def _clash(self, given: Sequence[Any] | Floats, one: int, other: int) -> InputError:
        opposite = self.sources[one] != self.sources[other] and not self.directed
        return InputError(
            f"{self._name(one)} has the weight {shown(given[one])}, "
            f"but {self._name(other)} has {shown(given[other])}. "
            + ("If each direction has its own, use --directed" if opposite else "Keep one of the two")
        )

    def _name(self, edge: int) -> str:
        u, v = (shown(self.ids[end[edge]]) for end in (self.sources, self.targets))
        return f"the edge from {u} to {v}" + (f" ({self.place(edge)})" if self.place else "")


def _numbers(values: Sequence[Any] | Floats) -> Floats:
    if isinstance(values, Column):
        return _numbers(values.values)[values.codes]
    return values if isinstance(values, np.ndarray) else np.fromiter(map(as_number, values), np.float64)


def _announce(network: Network, loops: int, repeats: int) -> None:
    """The one notice of what was read."""
    sizes = [f"{_printable(name)} {len(nodes):,}" for name, nodes in islice(network.groups.items(), 15)]
    log.info(
        "Read %s, %s and %s (%s). Dropped %s and %s; %s without a group.",
        counted(network.n, "node"),
        counted(network.edge_count, "directed edge" if network.directed else "undirected edge"),
        counted(len(network.groups), "group"),
        ", ".join(sizes + ["..."] * (len(sizes) < len(network.groups))),
        counted(loops, "loop"),
        counted(repeats, "repeat"),
        counted(network.n - _grouped(network.groups, network.n), "node"),
    )


def _printable(name: str) -> str:
    return f"{name}:" if name.isprintable() and len(name) <= 60 else f"{shown(name)}:"


def _grouped(groups: Mapping[str, Nodes], n: int) -> int:
    member = np.zeros(n, bool)
    for nodes in groups.values():
        member[nodes] = True
    return int(member.sum())
