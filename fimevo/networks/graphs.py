"""Drafts from other libraries' graphs and matrices."""

from collections import Counter
from typing import Any

import numpy as np

from fimevo.networks.draft import Draft
from fimevo.networks.limits import MAX_NODES, require_at_most
from fimevo.networks.source import Source
from fimevo.networks.values import by_attribute, find_name, shown
from fimevo.support.errors import InputError


def draft_networkx(graph: Any, source: Source) -> Draft:
    index = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    ends = np.array([(index[u], index[v]) for u, v, _ in edges], np.int32).reshape(-1, 2)
    attributes = by_attribute([record for _, record in graph.nodes(data=True)])
    draft = Draft(list(index), ends[:, 0], ends[:, 1], attributes)
    if source.weight is not None:
        values = by_attribute([record for _, _, record in edges])
        draft.weights = values[find_name("edge attribute", source.weight, values)]
    return _oriented(draft, graph.is_directed(), source)


def draft_igraph(graph: Any, source: Source) -> Draft:
    attributes = {name: graph.vs[name] for name in graph.vs.attributes()}
    ids = attributes.pop("name", range(graph.vcount()))
    if len(set(ids)) < len(ids):
        raise InputError(f"several vertices have the name {shown(Counter(ids).most_common(1)[0][0])}")
    ends = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2)
    draft = Draft(ids, ends[:, 0], ends[:, 1], attributes)
    if source.weight is not None:
        draft.weights = graph.es[find_name("edge attribute", source.weight, graph.es.attributes())]
    return _oriented(draft, graph.is_directed(), source)


def draft_matrix(matrix: Any, source: Source, weighted: bool) -> Draft:
    """Row u holds the arcs that leave u. A symmetric matrix is an undirected network."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
    if source.weight is not None:
        raise InputError("a matrix has no named weights: weight=True uses its values")
    require_at_most(MAX_NODES, matrix.shape[0], "nodes")
    matrix = matrix.tocsr().astype(np.float64)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if not weighted:
        matrix.data[:] = 1
    entries, directed = matrix.tocoo(), (matrix != matrix.T).nnz > 0
    keep = slice(None) if directed else entries.row <= entries.col
    draft = Draft(range(matrix.shape[0]), entries.row[keep], entries.col[keep], {})
    draft.weights = entries.data[keep] if weighted else None
    return _oriented(draft, directed, source)


def _oriented(draft: Draft, directed: bool, source: Source) -> Draft:
    draft.directed = directed if source.directed is None else source.directed
    draft.mutual = not directed
    return draft
