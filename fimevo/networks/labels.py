"""Each node's labels, from the forms in which a Python user holds groups."""

from collections.abc import Hashable, Mapping, Sequence, Set
from typing import Any

from fimevo.networks.lookup import IdIndex
from fimevo.networks.values import is_collection, is_instance, shown
from fimevo.support.errors import InputError


def labels_by_node(groups: Any, ids: Sequence[Hashable]) -> list[Any]:
    """From a mapping either way round, a pandas Series indexed by node, or labels in node order."""
    if isinstance(groups, Mapping) or is_instance(groups, "pandas", "Series"):
        return _from_pairs(_as_pairs(groups, IdIndex(ids)), ids)
    if not is_collection(groups) or isinstance(groups, Set) or getattr(groups, "ndim", 1) != 1:
        raise InputError(
            f"groups must be an attribute's name, a list of names, a mapping or a label for each node, "
            f"not {shown(groups)}"
        )
    if len(groups) != len(ids):
        raise InputError(f"groups has {len(groups):,} labels for {len(ids):,} nodes")
    return list(groups)


def other_nodes(groups: Any, ids: Sequence[Hashable]) -> list[Hashable]:
    """The nodes that a mapping or a Series has beyond `ids`, provided that it has some of those too."""
    index = IdIndex(ids)
    nodes = dict.fromkeys(node for node, _ in _as_pairs(groups, index))
    others = [node for node in nodes if index.find(node) is None]
    return others if len(others) < len(nodes) else []


def _as_pairs(groups: Any, index: IdIndex) -> list[tuple[Any, Any]]:
    """(node, labels) pairs, whether the keys are nodes or group names."""
    if not isinstance(groups, Mapping) or not all(map(is_collection, groups.values())):
        return list(groups.items())
    members = [(node, name) for name, nodes in groups.items() for node in nodes]
    if any(index.find(key) is None for key in groups):
        # Where neither reading fits, blame the one that comes nearer.
        keys_known = any(index.find(key) is not None for key in groups)
        members_known = any(index.find(node) is not None for node, _ in members)
        return list(groups.items()) if keys_known and not members_known else members
    if members and all(index.find(node) is not None for node, _ in members):
        raise InputError(
            "groups could map nodes to labels or group names to nodes, as both sides are node ids. "
            "Give the groups names that are not ids"
        )
    return list(groups.items())


def _from_pairs(pairs: list[tuple[Any, Any]], ids: Sequence[Hashable]) -> list[Any]:
    index = IdIndex(ids)
    labels: list[list[Any]] = [[] for _ in ids]
    for node, label in pairs:
        labels[index.require(node, "groups")].extend(label if is_collection(label) else [label])
    return [found[0] if len(found) == 1 else found or None for found in labels]
