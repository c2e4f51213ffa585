"""The network, and every way to get one: files, data sets, other libraries' graphs, a generator."""

from fimevo.networks.datasets import DATASETS
from fimevo.networks.loading import as_network, load_dataset, load_network, read_network
from fimevo.networks.lookup import node_indices
from fimevo.networks.network import Network
from fimevo.networks.partitions import read_partition
from fimevo.networks.selections import read_ids, select_nodes
from fimevo.networks.source import Source

__all__ = [
    "DATASETS",
    "Network",
    "Source",
    "as_network",
    "load_dataset",
    "load_network",
    "node_indices",
    "read_ids",
    "read_network",
    "read_partition",
    "select_nodes",
]
