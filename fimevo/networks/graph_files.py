"""GraphML, GEXF and GML, read by networkx."""

import io
import re
import warnings
from collections import Counter
from typing import Any

from fimevo.networks.draft import Draft
from fimevo.networks.graphs import draft_networkx
from fimevo.networks.source import Source
from fimevo.networks.values import as_text, find_name, shown
from fimevo.support.errors import InputError
from fimevo.support.memory import require_memory

_HEAD = 10_000
_MEMORY_PER_CHARACTER = 25
_XML = re.compile(r"\s*<(?:[?!]|graphml|gexf)")
_XML_NODE = re.compile(r"""<!--.*?-->|<!\[CDATA\[.*?]]>|<node\b[^<>]*?\sid=(["'])(.*?)\1""", re.DOTALL)
_GML = re.compile(r"^[ \t]*(?:Creator \"[^\"\n]*\" +)?graph\s{0,99}\[", re.MULTILINE)
_OTHER_FORMATS = {
    "Pajek": r"\s*\*(vertices|network)\b",
    "Matrix Market": r"%%MatrixMarket",
    "JSON": r'\s*(\[\s*[\[{]|\{\s*"[^"\n]*"\s*:)',
    "DOT": r"\s*(strict )?(di)?graph\b[^\n,;]*\{",
    "GDF": r"nodedef>",
    "HTML": r"\s*<(!doctype html|html)",
}


def declared_encoding(data: bytes) -> str | None:
    found = re.match(rb"<\?xml[^>]*encoding=[\"']([\w.-]+)", data[:200])
    return found[1].decode() if found else None


def graph_format(text: str, name: str) -> str | None:
    """The format that the content shows, whatever the file is called, or None for a table."""
    head = text[:_HEAD]
    for other, pattern in _OTHER_FORMATS.items():
        if re.match(pattern, head, re.IGNORECASE):
            raise InputError(f"{name} looks like {other}. Save it as a table, GraphML, GEXF or GML")
    if _XML.match(head):
        return "GEXF" if "<gexf" in head else "GraphML"
    return "GML" if _GML.search(head) else None


def draft_graph_file(text: str, name: str, kind: str, source: Source) -> Draft:
    require_memory(_MEMORY_PER_CHARACTER * len(text), f"reading {name}")
    if "<!ENTITY" in text:
        raise InputError(f"{name} declares XML entities, which can expand without limit")
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = _parse(text, kind)
    except Exception as error:  # networkx checks little, and fails on a faulty file in many ways.
        raise InputError(f"{name} is not valid {kind}: {str(error)[:200]}") from error
    draft = draft_networkx(graph, source)
    draft.place = lambda edge: name
    draft.ids = _ids(draft, name, kind, source)
    return draft


def _parse(text: str, kind: str) -> Any:
    import networkx as nx

    if kind == "GML":
        # Unless the graph says that it has repeats, networkx refuses them.
        return nx.parse_gml(_GML.sub(r"\g<0> multigraph 1 ", text, count=1), label=None)
    xml = io.BytesIO(re.sub(r"\A\s*<\?xml[^>]*>", "", text).encode())  # Its encoding no longer holds.
    graph = nx.read_gexf(xml) if kind == "GEXF" else nx.read_graphml(xml, _present, force_multigraph=True)
    _require_distinct_nodes(text)
    for key, records in (("node_default", graph.nodes(data=True)), ("edge_default", graph.edges(data=True))):
        for *_, record in records:
            record.update(graph.graph.get(key, {}) | record)
    return graph


def _present(node: str | None) -> str:
    """networkx would make a node called None."""
    if node is None:
        raise ValueError("a node has no id, or an edge lacks an end")
    return node


def _require_distinct_nodes(xml: str) -> None:
    """networkx would keep the attributes of the last."""
    seen = set()
    for found in _XML_NODE.finditer(xml):
        if found[2] in seen:
            line = xml.count("\n", 0, found.start()) + 1
            raise ValueError(f"line {line} repeats the node {shown(found[2])}")
        if found[2]:
            seen.add(found[2])


def _ids(draft: Draft, name: str, kind: str, source: Source) -> list[str]:
    """GML's ids are only numbers, so networkx keeps the real ones in `label`, and igraph in `name`."""
    attributes = dict(draft.attributes)
    if source.id_column is not None and source.id_column != "id":
        ids = attributes.pop(find_name("attribute", source.id_column, attributes))
    else:
        keys = ("label", "name") if kind == "GML" and source.id_column is None else ()
        key = next(
            (k for k in keys if len(set(map(as_text, attributes.get(k, ()))) - {""}) == len(draft.ids)), ""
        )
        ids = attributes.pop(key, draft.ids)
    texts = [node if isinstance(node, str) else as_text(node) for node in ids]
    if len(set(texts)) < len(texts):
        raise InputError(f"several nodes of {name} have the id {shown(Counter(texts).most_common(1)[0][0])}")
    if attributes.get("label") == texts:  # GEXF gives every node a label, by default its id.
        del attributes["label"]
    draft.attributes = attributes
    return texts
