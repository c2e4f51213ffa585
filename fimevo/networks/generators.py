"""The built-in network."""

import numpy as np

from fimevo.networks.draft import Draft

_SIZES = {"A": 300, "B": 125, "C": 75}
_EDGE_PROBABILITIES = np.array([[0.025, 0.001, 0.0005], [0.001, 0.025, 0.0005], [0.0005, 0.0005, 0.025]])


def draft_synth3() -> Draft:
    """A network by the paper's Synth3 recipe: 500 nodes in three groups that seldom meet."""
    labels = [name for name, size in _SIZES.items() for _ in range(size)]
    block = np.repeat(np.arange(len(_SIZES)), list(_SIZES.values()))
    u, v = np.triu_indices(len(labels), 1)
    linked = np.random.default_rng(0).random(len(u)) < _EDGE_PROBABILITIES[block[u], block[v]]
    return Draft([str(node) for node in range(len(labels))], u[linked], v[linked], {"group": labels})
