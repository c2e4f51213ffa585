"""A table of edges as a draft: which columns hold the ends, the weights and the direction."""

import math
import re
from collections.abc import Collection

import numpy as np

from fimevo.networks import headings
from fimevo.networks.column import Codes, Column
from fimevo.networks.draft import Draft
from fimevo.networks.source import ColumnChoice, Source
from fimevo.networks.tables import Table, uneven
from fimevo.networks.values import as_number, folded, listing, shown
from fimevo.support.errors import InputError
from fimevo.support.progress import log

_SAYS_DIRECTED = re.compile(r"\W*(directed|asym)\b", re.IGNORECASE)


def draft_edges(table: Table, source: Source, nodes: Table | None) -> Draft:
    """The ids are text, in order of appearance."""
    if not len(table):
        if table.header is None:
            raise InputError(f"{table.name} is empty: it has no edges")
        log.warning("%s has a header but no edges.", table.name)
        return Draft([], np.empty(0, np.int32), np.empty(0, np.int32), {}, bool(source.directed))
    _require_edge_list(table)
    sources, targets = (_ids(table, place) for place in end_columns(table, source, nodes))
    ids = Codes.of(sources.values)
    u, v = sources.codes, ids.encode(targets.values)[targets.codes]
    lines = Table(table.name, [], table.lines, in_memory=table.in_memory)  # So that the cells can be freed.
    draft = Draft(list(ids), u, v, {}, bool(source.directed), place=lines.place)
    if source.weight is not None:
        draft.weights = _weights(table, source.weight)
    _read_direction(draft, table, source)
    return draft


def _require_edge_list(table: Table) -> None:
    width, short = len(table.columns), table.short
    if width < 2:
        raise InputError(
            f"{table.place(0)} has one column, but an edge needs two: {shown(table.row(0)[0])}. "
            "If the delimiter is an unusual one, set edges_delimiter"
        )
    # Without a header, rows of uneven length are more likely an adjacency list.
    if short and (len(short.cells) == 1 or table.header is None):
        raise uneven(table.name, short, width, table.lines[0] - (table.header is not None))
    if width > 2 and len(table) in (width, width - 1) and _is_matrix(table):
        raise InputError(f"{table.name} looks like an adjacency matrix. It must list one edge a row")


def _is_matrix(table: Table) -> bool:
    if table.header is not None and table.header[1:] == list(table.text(0)):
        return True
    numbers = {as_number(cell) for column in table.columns[1:] for cell in column.values}
    return numbers <= {0, 1} or (len(table) > 5 and 0 in numbers and not any(map(math.isnan, numbers)))


def end_columns(table: Table, source: Source, nodes: Table | None) -> tuple[int, int]:
    """The places of the source and the target."""
    u, v = (None if c is None else table.find(c) for c in (source.source_column, source.target_column))
    if u is None or v is None:
        guess = headings.end_columns(table.header or []) or _likely_ends(table, source, nodes)
        if not {u, v} <= {None, *guess}:
            raise InputError("give both source_column and target_column")
        u = next(place for place in guess if place != v) if u is None else u
        v = next(place for place in guess if place != u) if v is None else v
    if u == v:
        raise InputError("source_column and target_column must differ")
    return u, v


def _likely_ends(table: Table, source: Source, nodes: Table | None) -> tuple[int, int]:
    places = list(range(len(table.columns)))
    listed = (
        {cell for place in range(len(nodes.columns)) for cell in nodes.text(place).values}
        if nodes and len(places) > 2
        else set()
    )
    if table.header is None or table.header == list(map(str, places)):
        if len(places) > 2 and _counts_rows(table.text(0)) and _holds_ids(table.text(2), listed):
            raise _which_columns(table)
        return 0, 1
    header = table.header
    if len(places) > 2 and source.weight is not None and folded(source.weight) in map(folded, header):
        places.remove(table.find(source.weight))
    for is_other in (
        lambda place: headings.may_name_row_numbers(header[place]) and _counts_rows(table.text(place)),
        lambda place: folded(header[place]) in ("", "weight"),
        lambda place: not _holds_ids(table.text(place), listed),
    ):
        if len(places) > 2:
            places = [place for place in places if not is_other(place)]
    if len(places) != 2:
        raise _which_columns(table)
    return places[0], places[1]


def _counts_rows(column: Column) -> bool:
    if len(column) < 3 or len(column.values) < len(column):
        return False
    return any(all(cell == str(i) for i, cell in enumerate(column, start)) for start in (0, 1))


def _holds_ids(column: Column, listed: Collection[str]) -> bool:
    return len(column.values) > 1 and 2 * sum(cell in listed for cell in column.values) > len(column.values)


def _which_columns(table: Table) -> InputError:
    return InputError(
        f"cannot tell which columns of {table.name} hold an edge's ends. "
        f"Set source_column and target_column to two of {listing(table.names, 15)}"
    )


def _ids(table: Table, place: int) -> Column:
    column = table.text(place)
    if "" in column:
        row = int(column.equals("").argmax())
        filled = sum(bool(cell) for cell in table.row(row))
        fault = (
            "one column" if filled == 1 and not table.in_memory else f"no id in column {table.names[place]!r}"
        )
        raise InputError(f"{table.place(row)} has {fault}, but an edge needs two ends")
    return column


def _weights(table: Table, name: ColumnChoice) -> Column:
    """A column, or a key of the dict with which networkx ends each line."""
    last = table.columns[-1]
    if table.header is not None or str(name).isdigit() or not last[0].startswith("{"):
        return table.columns[table.find(name)]
    entry = re.compile(rf"""[{{ ]['"]{re.escape(str(name))}['"]: *(?:np\.\w+\()?['"]?([^,'")}}]*)""")
    return last.map(lambda cell: found[1] if (found := entry.search(cell)) else "")


def _read_direction(draft: Draft, table: Table, source: Source) -> None:
    """Gephi gives each edge's direction in a column. A comment is too often wrong to be obeyed."""
    if source.directed is False:
        return
    for place, name in enumerate(table.header or []):
        if folded(name) == "type":
            kinds = table.text(place).map(folded)
            if "directed" in kinds and set(kinds.values) <= {"directed", "undirected", "mutual"}:
                draft.directed, draft.mutual = True, ~kinds.equals("directed")
    if not draft.directed and any(_SAYS_DIRECTED.match(" ".join(row.cells)) for row in table.comments):
        log.warning("A comment in %s calls it directed. To read it so, use --directed.", table.name)
