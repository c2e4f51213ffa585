"""The names that people and programs give to columns."""

import re
from collections.abc import Sequence

_PLAIN_ENDS = [("source", "target"), ("from", "to")]
_OTHER_ENDS = [
    *[("src", other) for other in ("dst", "dest", "tgt", "trg", "target")],
    *[("sender", other) for other in ("receiver", "recipient")],
    *[(f"{stem}1", f"{stem}2") for stem in ("", "v", "vertex", "user", "person", "name", "actor")],
    *[(f"{stem}a", f"{stem}b") for stem in ("user", "person")],
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("start", "end"),
    ("ego", "alter"),
    ("u", "v"),
]
_IDS = ("id", "nodeid", "node", "nodes", "vertexid", "vertex")
_LOOSE_IDS = re.compile(
    r"(node|user|person|member|participant|student|actor|seed)s?(id|name)?|ids|name|label"
)
_ROW_NUMBERS = re.compile(r"|unnamed\d+|index|row|no|nr|(edge|row)?id")


def end_columns(names: Sequence[str], *, plain: bool = False) -> tuple[int, int] | None:
    """Where the source and the target are. `plain` keeps to names that are hardly ever ids."""
    # FromNodeId is `from` and node_1 is `1`, but a bare 1 is an id.
    keys = ["" if key.isdigit() else re.sub("node|id", "", key) for key in map(_key, names)]
    for source, target in _PLAIN_ENDS if plain else _PLAIN_ENDS + _OTHER_ENDS:
        if source in keys and target in keys:
            return keys.index(source), keys.index(target)
    return None


def id_column(names: Sequence[str]) -> int | None:
    keys = list(map(_key, names))
    return next((keys.index(name) for name in _IDS if name in keys), None)


def may_name_ids(name: str) -> bool:
    return _key(name) in _IDS or bool(_LOOSE_IDS.fullmatch(_key(name)))


def may_name_row_numbers(name: str) -> bool:
    return bool(_ROW_NUMBERS.fullmatch(_key(name)))


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())
