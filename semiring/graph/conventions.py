"""What the usual programs mean by the names and values of columns. Names go by their `key`."""

from __future__ import annotations

import re


def key(name: object) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("tail", "head"),
    ("init", "term"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("vertex1", "vertex2"),
    ("anode", "bnode"),
    ("inode", "jnode"),
    ("fnode", "tnode"),
    ("start", "end"),
)
LETTER_ENDS = (("u", "v"), ("a", "b"), ("i", "j"))  # these could as well be vertices
MEASURES = {
    "cost": ("cost", "distance", "dist", "length", "time", "traveltime", "freeflowtime", "km"),
    "capacity": ("capacity", "cap", "flow", "bandwidth", "width", "linkspeedraw"),
    "weight": ("weight", "value"),
}
# Words in the name of a column that measures something, though it may not be the weight.
QUANTITIES = {word for words in MEASURES.values() for word in words} | set(
    "duration delay latency hours minutes min mins seconds secs days miles meters metres "  # noqa: SIM905
    "price fare toll amount count score probability prob rate".split()
)
MOMENTS = re.compile(r"depart|arriv|^(dep|arr|start|end|when)(time)?$|stamp|clock")
PRECEDING = re.compile(r"predecessors?|preds?|dependson|dependencies|prerequisites?|after|requires")
CONNECTED = "connected"  # a column of 0 and 1, which is how a Boolean matrix is written
EMPTY_WORDS = {"ε", "ϵ", "<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"}
IDENTIFIERS = ("", "link", "edge", "key", "index", "no", "unnamed0")
TOTALS = re.compile(
    r"(grand|sub)?(totals?|totale|sum|summe|gesamt|all|count|mean|average)|[合总總][计計]"
)

# Which ways an edge goes.
FORWARD, BACKWARD = 1, 2
BOTH = FORWARD | BACKWARD


def _words(forward: str, both: str, backward: str = "") -> dict[str, int]:
    listed = (forward, FORWARD), (both, BOTH), (backward, BACKWARD)
    return {word: ways for words, ways in listed for word in words.split()}


def _flags(names: str, *vocabularies: dict[str, int]) -> dict[str, tuple[dict[str, int], ...]]:
    return {prefix + name: vocabularies for name in names.split() for prefix in ("", "is")}


_YES, _NO = "1 true yes y t", "0 false no n f"
_SAID = _words(
    "directed forward forwards oneway ab ft -> →",
    "undirected mutual both twoway bidirectional <-> -- ↔",
    "backward backwards reverse reversed ba tf <- ←",
)
_ONE_WAY, _TWO_WAY = _words(_YES, _NO), _words(_NO, _YES)
_SIGNED = _words("1", "0", "-1")  # AequilibraE and TransCAD
_LETTERS = _words("f", "b", "t")  # Geofabrik and HERE: from the first end, both, or to it

# For each name of a column, its vocabularies. The one that knows most of its values holds.
DIRECTIONS: dict[str, tuple[dict[str, int], ...]] = {
    "type": (_words("directed", "undirected mutual"),),
    **_flags("directed", _ONE_WAY | _SAID),
    **_flags("undirected bidirectional bidirected bidir twoway bothways bothdirections", _TWO_WAY),
    **_flags("oneway", _ONE_WAY | _SIGNED | _SAID, _LETTERS),
    **dict.fromkeys(("direction", "dir", "dirtravel"), (_SIGNED | _SAID, _LETTERS)),
}
# Each of these names and values could mean something else too.
DOUBTFUL = {"oneway": ({"t", "f"}, {"f"}), "direction": ({"0", "1"}, {"0"}), "dir": ({"0", "1"},)}
BLANK_IS_BOTH = LISTED_BOTH_WAYS = ("oneway", "isoneway")  # as in OpenStreetMap, and in OSMnx
SPEAKS_OF_DIRECTION = re.compile(
    r"direct(ed|ion)|oneway|twoway|bothways|^dir(flag|travel)?$|^reverse"
)
OF_THE_DRAWING = ("reversed", "dirflag")  # beside another such column, in OSMnx and GMNS

# The names of a column for the way there and of its twin for the way back.
WAYS_BACK = (
    ("{}", "reverse{}"),
    ("{}", "{}reverse"),
    ("{}", "rev{}"),
    ("{}ab", "{}ba"),
    ("ab{}", "ba{}"),
    ("{}forward", "{}backward"),
    ("forward{}", "backward{}"),
)
NEGATIVE_IS_NONE = "cost"  # in pgRouting, where it has such a twin
PGROUTING_IDS = {"id", "gid"}
