import runpy
from pathlib import Path

import igraph
import numpy as np
import pytest

from fimevo.networks import read_network

GENERATE = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "generate.py"))
social, write_csv = GENERATE["social"], GENERATE["write_csv"]


def test_the_generated_network_looks_social():
    network = social(20_000, 1)
    assert network.edge_count / network.n == pytest.approx(4.9, abs=0.1)
    assert network.out_degree.max() > 20 * np.median(network.out_degree)
    assert [len(nodes) for nodes in network.groups.values()] == [12_400, 5_200, 1_800, 600]
    group = np.array(network.attributes["group"])
    by_chance = sum((len(nodes) / network.n) ** 2 for nodes in network.groups.values())
    assert np.mean(group[network.sources] == group[network.indices]) > by_chance + 0.15
    graph = igraph.Graph(np.c_[network.sources, network.indices].tolist()).simplify()
    assert graph.community_multilevel().modularity > 0.6


def test_the_random_seed_fixes_the_network():
    assert social(500, 1).fingerprint == social(500, 1).fingerprint != social(500, 2).fingerprint


def test_a_large_pair_of_files_reads_back_as_the_same_network(tmp_path):
    assert read_network(*write_csv(40_000, tmp_path)).fingerprint == social(40_000).fingerprint
