"""One network in the forms in which people save it, kept beside the checkout."""

import re

import pytest

from fimevo.networks import read_network
from fimevo.support.errors import InputError


def read_folder(folder):
    (edges,), (nodes,) = folder.glob("edges.*"), folder.glob("nodes.*")
    return read_network(
        edges, nodes, group="group" if b"group" in nodes.read_bytes().lower() else None
    ), nodes


def test_every_form_gives_the_same_network(shared):
    clean, _ = read_folder(shared / "inputs" / "clean")
    assert (clean.n, clean.edge_count) == (12, 15)
    for folder in (shared / "inputs").glob("*/"):
        if not folder.name.startswith("refuse"):
            network, nodes = read_folder(folder)
            assert network.indptr.tolist() == clean.indptr.tolist(), folder
            assert network.indices.tolist() == clean.indices.tolist(), folder
            assert sorted(map(len, network.groups.values())) == [4, 8], folder
            assert {*network.ids, *network.groups} <= set(re.split(r"[\s,;]+", nodes.read_text("cp1252")))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("refuse-float-ids", r"ids don't match.*'1'.*'1\.0'"),
        ("refuse-short-row", r"edges\.csv, line 7 has one column"),
    ],
)
def test_the_faulty_forms_are_refused(shared, name, message):
    with pytest.raises(InputError, match=message):
        read_folder(shared / "inputs" / name)
