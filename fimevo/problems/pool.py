"""The nodes worth trying, where there are too many to try all."""

import numpy as np

from fimevo.diffusion.coverage import Cover, Coverage
from fimevo.networks.network import Floats, Nodes

_CHUNK_CELLS = 2**22


def promising_nodes(coverage: Coverage, free: Nodes, sizes: Floats, count: int) -> Nodes:
    """About `count` free nodes that reach the most of some group, or of all. A larger group names more."""
    if len(free) <= count:
        return free
    cover, shares = Cover(coverage), np.sqrt(np.append(sizes, len(coverage.starts)))
    quotas = np.ceil(count * shares / shares.sum()).astype(int)
    kept, gains = free[:0], np.empty((0, coverage.columns))
    for chunk in np.array_split(free, -(-len(free) * coverage.columns // _CHUNK_CELLS)):
        nodes, gains = np.concatenate([kept, chunk]), np.concatenate([gains, cover.gains(chunk)])
        # The total breaks ties, which are many where a group is rarely reached.
        ranked = (np.argsort(-column - 1e-9 * gains[:, -1], kind="stable") for column in gains.T)
        best = np.unique(np.concatenate([order[:quota] for order, quota in zip(ranked, quotas, strict=True)]))
        kept, gains = nodes[best], gains[best]
    return kept
