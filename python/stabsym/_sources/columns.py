"""What the names of a table's columns say about them."""

import re
from collections.abc import Sequence

#: The names of an edge's two ends, the surest first.
ENDS = (
    ({"source"}, {"target"}),
    ({"from"}, {"to"}),
    ({"source", "src", "from", "origin"}, {"target", "tgt", "dst", "dest", "destination", "to"}),
    ({"tail"}, {"head"}),
    ({"u"}, {"v"}),
    ({"i"}, {"j"}),
    ({"row"}, {"col", "column"}),
)
#: Words that can be added to such a name, as in `FromNodeId`.
NOUNS = re.compile("vertex|node|name|id")
#: The names of a column that numbers the rows.
ROW_NUMBERS = re.compile(r"(row|edge|pair)?(id|idx|index|no|nr)?|unnamed\d+|level\d")
#: Parts of the name of a quantity, which is no node.
MEASURES = re.compile("^w$|weight|cost|length|dist|score|value|count|time|date|rating|capacity")


def _plain(name: object) -> str:
    return re.sub(r"[\W_]", "", str(name).lower())


def _role(name: object) -> str:
    return NOUNS.sub("", _plain(name))


def named_ends(names: Sequence[object]) -> tuple[int, int] | None:
    """Returns the places of the two columns that are named like the ends of an edge.

    An exact name counts before one in another case, and that before a longer one. So an attribute
    `Source` or `source_name` does not displace `source`.
    """
    for first_names, second_names in ENDS:
        for spell in (str, _plain, _role):
            spelled = [spell(name) for name in names]
            firsts = [place for place, name in enumerate(spelled) if name in first_names]
            seconds = [place for place, name in enumerate(spelled) if name in second_names]
            if len(firsts) == len(seconds) == 1:
                return firsts[0], seconds[0]
    return None


def twins(names: Sequence[object]) -> tuple[int, int] | None:
    """Returns the places of the only two columns whose names differ as `gene1` and `gene2` do."""
    plain = [_plain(name) for name in names]
    found = [
        (place, plain.index(name[:-1] + second))
        for place, name in enumerate(plain)
        for first, second, third in ("123", "abc")
        if len(name) > 1 and name[-1] == first and not is_measure(name)
        if name[:-1] + second in plain and name[:-1] + third not in plain
    ]
    return found[0] if len(found) == 1 else None


def is_row_number(name: object) -> bool:
    """Returns whether a column is named like one that numbers the rows."""
    return ROW_NUMBERS.fullmatch(_plain(name)) is not None


def is_measure(name: object) -> bool:
    """Returns whether a column is named like a quantity."""
    return MEASURES.search(_plain(name)) is not None


def are_two_kinds_of_id(first: object, second: object) -> bool:
    """Returns whether two names are like `user_id` and `movie_id`."""
    are_ids = _plain(first).endswith("id") and _plain(second).endswith("id")
    return are_ids and _role(first).strip("12") != _role(second).strip("12")
