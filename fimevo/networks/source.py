"""The config keys that say where a network comes from and how to read it."""

from pathlib import Path
from typing import Any, Literal

import msgspec

from fimevo.support.settings import Settings

ColumnChoice = str | int
"""A column's name, or its place counting from 1."""


class Source(Settings, frozen=True, kw_only=True):
    """A data set, files, or with neither the built-in network. A key left as None is worked out."""

    dataset: str | None = None
    download: bool = False
    edges: str | None = None
    nodes: str | None = None
    directed: bool | None = None
    weight: ColumnChoice | None = None

    group: ColumnChoice | list[ColumnChoice] | None = None
    group_mode: Literal["intersect", "overlap"] = "intersect"
    group_separator: str | None = None
    group_bounds: list[float] | dict[str, list[float]] | None = None

    source_column: ColumnChoice | None = None
    target_column: ColumnChoice | None = None
    id_column: ColumnChoice | None = None
    encoding: str | None = None
    edges_delimiter: str | None = None
    nodes_delimiter: str | None = None
    edges_header: bool | None = None
    nodes_header: bool | None = None
    edges_sheet: str | None = None
    nodes_sheet: str | None = None

    def given(self) -> dict[str, Any]:
        """The keys that are not at their defaults."""
        defaults = Source().to_config()
        return {key: value for key, value in self.to_config().items() if value != defaults[key]}

    def origin(self) -> dict[str, Any]:
        """The keys that load the same network from any folder, and download nothing unasked."""
        files = {key: str(Path(path).expanduser().absolute()) for key, path in self.files().items()}
        return msgspec.structs.replace(self, download=False, **files).given()

    def group_choices(self) -> list[ColumnChoice]:
        return [] if self.group is None else self.group if isinstance(self.group, list) else [self.group]

    def files(self) -> dict[str, str]:
        return {key: path for key in ("edges", "nodes") if (path := getattr(self, key)) is not None}


GROUP_KEYS = ("group", "group_mode", "group_separator", "group_bounds")
