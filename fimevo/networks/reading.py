"""From the user's edge and node inputs, each a file or a pandas frame, to a draft."""

import os
from collections.abc import Callable, Collection
from typing import Any

from fimevo.networks.draft import Draft
from fimevo.networks.edge_tables import draft_edges, end_columns
from fimevo.networks.graph_files import declared_encoding, draft_graph_file, graph_format
from fimevo.networks.headers import head_edges, head_nodes, marked_ids
from fimevo.networks.node_tables import id_column, join_nodes
from fimevo.networks.source import Source
from fimevo.networks.tables import Layout, Table, file_table, frame_table, text_table
from fimevo.networks.values import as_text, is_instance
from fimevo.networks.workbooks import is_workbook
from fimevo.support.errors import InputError
from fimevo.support.progress import phase
from fimevo.support.text import decode, read_bytes

Opened = Callable[[Collection[str]], Table]


def draft_inputs(edges: Any, nodes: Any, source: Source) -> tuple[Draft, Source]:
    """The draft, and the keys that form its groups."""
    edges_layout, nodes_layout = _layout("edges", source), _layout("nodes", source)
    with phase("Reading the network", total=3) as advance:
        found, table = _read(edges, nodes, edges_layout, nodes_layout, source)
        advance(1)
        if isinstance(found, Table):
            found = head_edges(found, edges_layout, table)
        draft = found if isinstance(found, Draft) else draft_edges(found, source, table)
        advance(1)
        if table is not None:
            table = head_nodes(table, nodes_layout, draft.ids)
            name = found.name if isinstance(found, Table) else str(edges)
            draft, source = join_nodes(draft, name, table, source)
    if isinstance(found, Table) and found.in_memory and (table is None or table.in_memory):
        draft.ids = _own_ids(draft, found, table, source)
    return draft, source


def _layout(role: str, source: Source) -> Layout:
    ends = [source.source_column, source.target_column, source.weight]
    named = ends if role == "edges" else [source.id_column, *source.group_choices()]
    options = {key: getattr(source, f"{role}_{key}") for key in ("header", "delimiter", "sheet")}
    return Layout(role, [name for name in named if name is not None], encoding=source.encoding, **options)


def _read(
    edges: Any, nodes: Any, edges_layout: Layout, nodes_layout: Layout, source: Source
) -> tuple[Table | Draft, Table | None]:
    """Both inputs, read a second time if their ids show that some comments were rows."""
    # With a node table, id_column is one of its columns, not an attribute in a graph file.
    own = source if nodes is None else Source.parse(source.given() | {"id_column": None})
    opened = _open_edges(edges, edges_layout, own)
    open_nodes = None if nodes is None else _open(nodes, nodes_layout)
    table = open_nodes(()) if open_nodes else None
    if isinstance(opened, Draft):
        ids = marked_ids(None, table, set(opened.ids))
        return opened, open_nodes(ids) if open_nodes and ids else table
    found = opened(())
    if ids := marked_ids(found, table):
        return opened(ids), open_nodes(ids) if open_nodes else None
    return found, table


def _open_edges(edges: Any, layout: Layout, source: Source) -> Opened | Draft:
    if not isinstance(edges, str | os.PathLike):
        return _open(edges, layout)
    name, data = str(edges), read_bytes(edges)
    if is_workbook(data) or layout.sheet is not None:
        return file_table(data, name, layout)
    text = decode(data, name, source.encoding or declared_encoding(data))
    kind = graph_format(text, name)
    return draft_graph_file(text, name, kind, source) if kind else text_table(text, name, layout)


def _open(given: Any, layout: Layout) -> Opened:
    if is_instance(given, "pandas", "DataFrame"):
        return lambda ids: frame_table(given, layout.role)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{layout.role} must be a path or a pandas frame, not {type(given).__name__}")
    return file_table(read_bytes(given), str(given), layout)


def _own_ids(draft: Draft, edges: Table, nodes: Table | None, source: Source) -> list[Any]:
    """Frames are joined by their ids as text, but the user gets the objects back."""
    columns = [edges.columns[place] for place in end_columns(edges, source, nodes)] if len(edges) else []
    if nodes is not None:
        columns.append(nodes.columns[id_column(nodes, source.id_column, set(draft.ids))])
    objects = {as_text(value): value for column in columns for value in column.values}
    return [objects.get(str(node), node) for node in draft.ids]
