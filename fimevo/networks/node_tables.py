"""Joining a table of nodes to the edges: its id column, its attributes, and ids that fail to match."""

import math
import re
import unicodedata
from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace
from itertools import filterfalse
from typing import Any

import numpy as np

from fimevo.networks import headings
from fimevo.networks.column import Codes, Column
from fimevo.networks.draft import Draft
from fimevo.networks.groups import grouping_attributes
from fimevo.networks.source import ColumnChoice, Source
from fimevo.networks.tables import Table, uneven
from fimevo.networks.values import as_number, composed, counted, folded, is_missing, is_number, listing, shown
from fimevo.support.errors import InputError
from fimevo.support.progress import log

_GROUPED_DIGITS = re.compile(r"\d{1,3}([,'\s]\d{3})+")


def join_nodes(draft: Draft, edges_name: str, table: Table, source: Source) -> tuple[Draft, Source]:
    """The draft with the table's nodes first and their attributes, and the keys with columns named."""
    used = set(draft.ids)
    place = id_column(table, source.id_column, used)
    table = node_rows(table, place, used)
    ids = table.text(place)
    index = Codes.of(ids.values)
    if respelled := _accents_as_listed(draft.ids, index):
        draft = replace(draft, ids=[respelled.get(node, node) for node in draft.ids])
        used = set(draft.ids)
    renumbered = index.encode(draft.ids)
    everyone = list(index)
    _check_match(everyone[len(ids.values) :], ids.values, used, edges_name, table)
    names = _attribute_names(table, place)
    source = _with_named_columns(source, table, names, place)
    attributes = {name: _by_node(table.columns[i], ids, len(index)) for i, name in names.items()}
    for name, values in draft.attributes.items():
        own = dict(zip(renumbered.tolist(), values, strict=True))
        attributes.setdefault(name, [own.get(node) for node in range(len(index))])
    if len(ids.values) < len(ids) and source.group_mode != "overlap":
        grouping = grouping_attributes(attributes, source)
        for i in (i for i, name in names.items() if name in grouping):
            require_one_value(table, ids, i, "To put it in both groups, set group_mode to overlap")
    sources, targets = renumbered[draft.sources], renumbered[draft.targets]
    return replace(draft, ids=everyone, sources=sources, targets=targets, attributes=attributes), source


def id_column(table: Table, choice: ColumnChoice | None, used: Collection[Hashable]) -> int:
    """The column so named, or else the first that holds about as many of the ids in use as any."""
    if not len(table):
        raise InputError(f"{table.name} is empty: it has no nodes")
    if len(table.columns) < 2:
        raise InputError(
            f"{table.place(0)} has one column, but a node needs an id and a group: {shown(table.row(0)[0])}. "
            "If the delimiter is an unusual one, set nodes_delimiter"
        )
    if choice is not None:
        return table.find(choice)
    if (place := headings.id_column(table.header or [])) is not None:
        return place
    if table.header is None:
        return 0
    header = table.header
    # Row numbers match numeric ids by accident, so they are the last resort.
    places = sorted(range(len(header)), key=lambda i: headings.may_name_row_numbers(header[i]))
    if len(places) > 2 and (named := [i for i in places if headings.may_name_ids(header[i])]):
        places = named + [i for i in places if i not in named]
    matches = [sum(cell in used for cell in table.text(i).values) for i in places]
    return next(i for i, count in zip(places, matches, strict=True) if count >= 0.7 * max(matches))


def node_rows(table: Table, place: int, used: Collection[Hashable]) -> Table:
    """The table without a last row of totals. Every row has an id in that column."""
    ids, short = table.text(place), table.short
    if "" in ids:
        raise InputError(f"{table.place(int(ids.equals('').argmax()))} has no id")
    if folded(ids[-1]).rstrip(":") in ("total", "totals", "sum") and ids[-1] not in used and len(ids) > 1:
        log.warning("%s was skipped as a row of totals.", table.place(-1))
        return table.take(slice(-1))
    if short and len(short.cells) == 1 and short.cells[0] not in used and not short.cells[0].isalnum():
        raise uneven(table.name, short, len(table.columns), table.lines[0] - (table.header is not None))
    return table


def require_one_value(table: Table, ids: Column, place: int, advice: str) -> None:
    """Raise if the rows of one node disagree in that column."""
    column = table.columns[place]
    first: dict[str, int] = {}
    for row, (node, value) in enumerate(zip(ids, column, strict=True)):
        if not is_missing(value) and (earlier := column[first.setdefault(node, row)]) != value:
            raise InputError(
                f"the node {shown(node)} has {shown(earlier)} ({table.place(first[node])}) "
                f"and also {shown(value)} ({table.place(row)}). {advice}"
            )


def _attribute_names(table: Table, id_place: int) -> dict[int, str]:
    if table.header is None and len(table.columns) == 2:
        return {1 - id_place: "group"}
    nameless = table.header is not None and not table.header[0]  # pandas' index
    names = {i: name for i, name in enumerate(table.names) if i != id_place and (i or not nameless)}
    taken = list(names.values())
    return {i: name if taken.count(name) == 1 else f"{name} ({i + 1})" for i, name in names.items()}


def _with_named_columns(source: Source, table: Table, names: dict[int, str], id_place: int) -> Source:
    """The user may give a column's place, but attributes go by name."""

    def name_of(choice: ColumnChoice) -> ColumnChoice:
        if folded(choice) == folded(table.names[id_place]):
            raise InputError(
                f"the column {choice!r} of {table.name} holds the ids, so it cannot be the group"
            )
        if str(choice).isdigit() or table.names.count(str(choice)) > 1:
            return names.get(table.find(choice), choice)
        if table.header is None and folded(choice) not in names.values():
            table.find(choice)
        return choice

    return Source.parse(source.given() | {"group": list(map(name_of, source.group_choices())) or None})


def _by_node(column: Column, ids: Column, n: int) -> Sequence[Any]:
    """A node on several rows has a tuple of the values in which they differ."""
    values = np.fromiter((None if is_missing(v) else v for v in column.values), object)[column.codes]
    if len(ids.values) == len(ids):
        by_node = np.full(n, None)
        by_node[ids.codes] = values
        return by_node.tolist()
    found: list[dict[Any, None]] = [{} for _ in range(n)]
    for node, value in zip(ids.codes.tolist(), values, strict=True):
        if value is not None:
            found[node][value] = None
    return [tuple(each) if len(each) > 1 else next(iter(each), None) for each in found]


def _accents_as_listed(used: Collection[Any], listed: Collection[str]) -> dict[Hashable, str]:
    """The listed ids of those that differ only in how Unicode encodes an accent."""
    if not (unlisted := [node for node in filterfalse(str.isascii, used) if node not in listed]):
        return {}
    spellings = {composed(node): node for node in listed}
    return {node: twin for node in unlisted if (twin := spellings.get(composed(node)))}


def _check_match(
    unlisted: list[str], listed: list[str], used: Collection[Hashable], edges_name: str, table: Table
) -> None:
    """Ids that only the edges have are nodes without a group, unless they look like a mistake."""
    if not unlisted:
        return
    spellings = {_spelling(node): node for node in sorted(listed, key=lambda node: node not in used)}
    twins = [(node, twin) for node in unlisted if (twin := spellings.get(_spelling(node)))]
    # A listed twin with edges of its own may well be another node, unless a program reformatted a number.
    respelled = [(node, twin) for node, twin in twins if twin not in used or _is_formatted_number(node)]
    if respelled or len(unlisted) == len(used):
        ours, theirs = respelled[0] if respelled else (unlisted[0], listed[0])
        advice = "Write them alike in both" if respelled else "Check the files, or set id_column"
        raise InputError(
            f"the files' ids don't match: {edges_name} has {shown(ours)} "
            f"where {table.name} has {shown(theirs)}. {advice}"
        )
    log.warning(
        "%s lacks %s that %s has, left without a group: %s.%s",
        *(table.name, counted(len(unlisted), "id"), edges_name, listing(unlisted, 5)),
        f" Is {shown(twins[0][0])} meant to be {shown(twins[0][1])}?" if twins else "",
    )


def _is_formatted_number(node: str) -> bool:
    return not node.isdigit() and (is_number(node) or bool(_GROUPED_DIGITS.fullmatch(node)))


def _spelling(node: str) -> Hashable:
    """What stays of an id when a spreadsheet or a typist respells it."""
    if _GROUPED_DIGITS.fullmatch(node):
        node = re.sub(r"\D", "", node)
    if node.isascii() and node.isdigit():
        return node.lstrip("0") or "0"
    if math.isfinite(number := as_number(node)):
        return str(int(number)) if number.is_integer() else number
    letters = unicodedata.normalize("NFKD", folded(node))
    return "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf") and c not in "'\"")
