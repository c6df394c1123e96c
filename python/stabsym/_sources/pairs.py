"""Lists of edges."""

import reprlib
from array import array
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from stabsym._limits import Limits
from stabsym._sources.source import PAIR, VERTEX, Source, with_ends
from stabsym._types import Node
from stabsym._waiting import LOG

TRIANGLE = 3


def is_missing(node: Node) -> bool:
    """Returns whether `node` is NaN, NaT or pandas' NA, none of which equals itself."""
    try:
        return bool(node != node)  # noqa: PLR0124
    except TypeError:
        return True


def vertex_for(node: Node, vertex_of: dict[Node, int]) -> int:
    """Returns the vertex of `node`, which gets the next number if it is new."""
    try:
        vertex = vertex_of.get(node)
    except TypeError:
        raise TypeError(f"the node {reprlib.repr(node)} is not hashable") from None
    if vertex is None:
        if is_missing(node):
            raise ValueError(f"{node!r} is a missing value and no node, as it differs from itself")
        vertex = vertex_of[node] = len(vertex_of)
    return vertex


def _check_pair(pair: object, place: int) -> None:
    is_collection = isinstance(pair, Collection) and not isinstance(pair, str | bytes | Mapping)
    if isinstance(pair, Collection) and is_collection and len(pair) == PAIR:
        return
    cause = f"edge {place} must be a pair of nodes, not {reprlib.repr(pair)}"
    if not is_collection:
        raise TypeError(cause)
    raise ValueError(
        f"{cause}; leave out an edge's weight or label, and give an adjacency matrix as a NumPy"
        " array, or lists of neighbours as a dict"
    )


def _may_list_neighbours(nodes: Sequence[Node], ends: Sequence[int]) -> bool:
    """Returns whether pair v could also be the neighbours of node v, in a union of cycles."""
    size = len(nodes)
    # In a triangle, both readings give the same graph.
    if size <= TRIANGLE or len(ends) != PAIR * size or set(nodes) != set(range(size)):
        return False

    def row(v: Node) -> set[Node]:
        return {nodes[end] for end in ends[PAIR * int(v) : PAIR * (int(v) + 1)]}

    return all(u != v and v in row(u) for v in range(size) for u in row(v))


def from_pairs(pairs: Iterable[Any], limits: Limits) -> Source:
    """Returns the graph with these edges, with its nodes in the order in which they appear."""
    vertex_of: dict[Node, int] = {}
    ends = array(VERTEX)
    for place, pair in enumerate(limits.watched(pairs)):
        if type(pair) is not tuple or len(pair) != PAIR:
            _check_pair(pair, place)
        try:
            for node in pair:
                ends.append(vertex_for(node, vertex_of))
        except TypeError as error:
            raise TypeError(f"edge {place}: {error}") from None
        except ValueError as error:
            raise ValueError(f"edge {place}: {error}") from None
    nodes = tuple(vertex_of)
    if _may_list_neighbours(nodes, ends):
        LOG.warning(
            "the pairs are read as edges, though they could be the neighbours of the nodes"
            " 0, 1, 2, …; give `dict(enumerate(lists))` for that"
        )
    return Source(nodes, with_ends(ends, limits), is_edge_list=True)
