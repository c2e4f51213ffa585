"""A large network that looks social: `python benchmarks/generate.py NODES FOLDER` writes it as CSV.

It is a configuration model in layers. Each node gets a heavy-tailed number of edge ends, and each end
is paired at random within the node's community, within its group, or with anyone.
"""

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fimevo.networks import Network, Source
from fimevo.networks.draft import Draft
from fimevo.support.files import PathLike
from fimevo.support.randomness import RngLike

Integers = NDArray[np.integer]

GROUP_SHARES = {"A": 0.62, "B": 0.26, "C": 0.09, "D": 0.03}
_ENDS_PER_NODE = 10.05  # Loops and repeats take a few, which leaves about 4.9 edges a node.
_DEGREE_SIGMA = 1.1
_COMMUNITY_SIZES = (50, 3000)
_LIVING_ELSEWHERE = 0.3
_IN_COMMUNITY, _IN_GROUP = 0.75, 0.15


def social(n: int, rng: RngLike = 0) -> Network:
    """About 4.9 edges a node, with hubs, communities, and four unequal groups that keep to themselves."""
    rng = np.random.default_rng(rng)
    last_ranks = np.cumsum(list(GROUP_SHARES.values()))[:-1] * n
    group = np.searchsorted(last_ranks, rng.permutation(n), side="right")
    community = _communities(group, rng)
    activity = rng.lognormal(0, _DEGREE_SIGMA, n)
    degree = 1 + rng.poisson((_ENDS_PER_NODE - 1) * activity / activity.mean())
    ends = rng.permutation(np.repeat(np.arange(n, dtype=np.int32), degree))
    # The ends are in random order, so slices of them are random samples.
    cuts = (len(ends) * np.cumsum([_IN_COMMUNITY, _IN_GROUP])).astype(int)
    pools = (community, group, np.zeros(n, int))
    edges = np.concatenate([_pairs(*layer) for layer in zip(np.split(ends, cuts), pools, strict=True)])
    labels = np.array(list(GROUP_SHARES), object)[group].tolist()
    return Draft(list(map(str, range(n))), edges[:, 0], edges[:, 1], {"group": labels}).finish(Source())


def _communities(group: Integers, rng: np.random.Generator) -> Integers:
    """Line the nodes up by group, move some anywhere, and cut the line into pieces of unequal length."""
    n = len(group)
    address = np.argsort(np.argsort(group, kind="stable"))
    moved = rng.random(n) < _LIVING_ELSEWHERE
    address[moved] = rng.permutation(address[moved])
    smallest, largest = _COMMUNITY_SIZES
    sizes = smallest * (largest / smallest) ** rng.random(1 + n // smallest)
    return np.searchsorted(np.cumsum(sizes), address)


def _pairs(ends: Integers, pool: Integers) -> Integers:
    """Pair the shuffled ends within each node's pool. An odd one out joins the next pool."""
    narrow = pool.astype(np.min_scalar_type(pool.max()))  # numpy sorts 16 bits in linear time.
    ends = ends[np.argsort(narrow[ends], kind="stable")]
    return ends[: len(ends) // 2 * 2].reshape(-1, 2)


def write_csv(n: int, folder: PathLike) -> tuple[Path, Path]:
    """Write `social(n)` into `folder`, and return the paths of the edge file and the node file."""
    import pyarrow as pa
    from pyarrow import csv

    network = social(n)
    once = network.sources < network.indices
    tables: dict[Path, dict[str, object]] = {
        Path(folder, "edges.csv"): {"source": network.sources[once], "target": network.indices[once]},
        Path(folder, "nodes.csv"): {"id": network.ids, "group": network.attributes["group"]},
    }
    Path(folder).mkdir(parents=True, exist_ok=True)
    for path, columns in tables.items():
        with path.open("wb") as file:
            file.write(f"{','.join(columns)}\n".encode())
            options = csv.WriteOptions(include_header=False, quoting_style="none")
            csv.write_csv(pa.table(columns), file, options)
    edges_path, nodes_path = tables
    return edges_path, nodes_path


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("nodes", type=int)
    parser.add_argument("folder")
    arguments = parser.parse_args()
    print(*write_csv(arguments.nodes, arguments.folder), sep="\n")
