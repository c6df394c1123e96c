"""Mappings from each node to its neighbours, and the other mappings that resemble them."""

import numbers
import reprlib
from array import array
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from stabsym._limits import Limits
from stabsym._sources.columns import named_ends
from stabsym._sources.pairs import from_pairs, vertex_for
from stabsym._sources.source import PAIR, VERTEX, Source, with_ends
from stabsym._types import Node
from stabsym._waiting import LOG

#: The keys under which a document such as node-link data holds its edges.
DOCUMENT_KEYS = ("edges", "links", "adjacency", "elements")
#: A mapping with more keys is no table of columns.
MOST_COLUMNS = 20

Rows: TypeAlias = Mapping[Node, Any]


def _is_pair(node: object) -> bool:
    return isinstance(node, tuple | frozenset) and len(node) == PAIR


def _lists_nodes(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _has_edges_as_keys(rows: Rows, limits: Limits) -> bool:
    """Returns whether the keys are pairs, and the values show no sign that nodes are pairs too."""
    has_data = False
    for key, value in limits.watched(rows.items()):
        if not _is_pair(key) or (_lists_nodes(value) and any(map(_is_pair, value))):
            return False
        # An empty list is an isolated node's, but an empty dict may be an edge's attributes.
        is_isolated = _lists_nodes(value) and not isinstance(value, Mapping) and len(value) == 0
        has_data = has_data or not is_isolated
    return has_data


def _is_matrix_row(row: Any, size: int) -> bool:
    if not _lists_nodes(row) or len(row) != size:
        return False
    if isinstance(row, Mapping):
        return all(isinstance(entry, numbers.Real) for entry in row.values())
    return size > PAIR and all(isinstance(entry, numbers.Real) and entry in (0, 1) for entry in row)


def _refuse_other_layouts(rows: Rows) -> None:
    """Raises for a mapping that holds a graph in another way."""

    def is_listed(key: Node) -> bool:
        return any(isinstance(node, str) and node == key for node in _all_listed(rows))

    for key in DOCUMENT_KEYS:
        if key in rows and not is_listed(key):
            raise TypeError(
                f"a mapping with the key {key!r} describes a graph, and lists no neighbours;"
                " give its pairs of nodes, or `networkx.node_link_graph(data)`"
            )
    keys = [key for key in rows if isinstance(key, str)]
    ends = named_ends(keys) if len(keys) == len(rows) <= MOST_COLUMNS else None
    is_table = ends and len({len(_row(rows, key)) for key in keys}) == 1
    if ends and is_table and not any(map(is_listed, keys)):
        first, second = (keys[place] for place in ends)
        raise TypeError(
            f"{first!r} and {second!r} look like columns, and not like nodes; give"
            f" `zip(data[{first!r}], data[{second!r}])`, or a list of pairs"
        )
    if all(_is_matrix_row(row, len(rows)) for row in rows.values()):
        entries = (row.values() if isinstance(row, Mapping) else row for row in rows.values())
        if any(entry == 0 for row in entries for entry in row):
            raise ValueError(
                "the mapping holds the rows of a matrix, zeros included;"
                " give `pandas.DataFrame(rows, index=list(rows))`, or only each node's neighbours"
            )


def _all_listed(rows: Rows) -> Iterable[Node]:
    return (node for row in rows.values() if _lists_nodes(row) for node in row)


def _check_unlisted(rows: Rows, unlisted: Collection[Node], *, is_any_listed: bool) -> None:
    """Looks at the neighbours that are no keys, for signs that they are no nodes."""
    for node in unlisted:
        if _is_pair(node) and isinstance(node, tuple) and (node[0] in rows or node[1] in rows):
            raise ValueError(
                f"the neighbour {node!r} is no key, and looks like an edge, or a node with a"
                " weight; list the neighbours alone"
            )
    has_attributes = all(isinstance(row, Mapping) for row in rows.values())
    if unlisted and not is_any_listed and has_attributes:
        LOG.warning(
            "%r is taken for a node, though it may be an attribute: no neighbour is a key",
            next(iter(unlisted)),
        )


def from_neighbours(rows: Rows, limits: Limits) -> Source:
    """Returns the graph whose nodes are the keys, and then the neighbours that are no keys."""
    vertex_of: dict[Node, int] = {}
    for node in limits.watched(rows):
        vertex_for(node, vertex_of)
    ends = array(VERTEX)
    is_any_listed = False
    size = len(rows)
    arcs = ((u, node, other) for u, node in enumerate(rows) for other in _row(rows, node))
    for u, node, other in limits.watched(arcs):
        try:
            v = vertex_for(other, vertex_of)
        except (TypeError, ValueError) as error:
            raise type(error)(f"the neighbours of {node!r}: {error}") from None
        is_any_listed = is_any_listed or v < size
        ends.extend((u, v))
    nodes = tuple(vertex_of)
    _check_unlisted(rows, nodes[size:], is_any_listed=is_any_listed)
    return Source(nodes, with_ends(ends, limits), is_directed=True)


def _row(rows: Rows, node: Node) -> Any:
    row = rows[node]
    if not _lists_nodes(row):
        raise TypeError(
            f"the neighbours of {node!r} must be a collection of nodes, not {reprlib.repr(row)}"
        )
    return row


def lists_a_key(mapping: Rows, limits: Limits) -> bool:
    """Returns whether some value holds a key, which shows that the values are neighbours."""
    rows = (row for row in mapping.values() if _lists_nodes(row) and isinstance(row, Collection))
    listed = (node for row in rows for node in row if isinstance(node, Hashable))
    return any(node in mapping for node in limits.watched(listed))


def from_mapping(mapping: Rows, limits: Limits) -> Source:
    """Returns the graph in a mapping whose kind does not say what its keys are."""
    # An iterator of neighbours can be read only once.
    rows = {
        key: list(row) if _lists_nodes(row) and not isinstance(row, Collection) else row
        for key, row in limits.watched(mapping.items())
    }
    if not _has_edges_as_keys(rows, limits):
        _refuse_other_layouts(rows)
        return from_neighbours(rows, limits)
    key = next(iter(rows))
    if isinstance(mapping, dict):
        raise TypeError(
            f"the keys of this dict, such as {key!r}, could be edges or nodes; give"
            " `list(mapping)` for edges, or a list of neighbours for each node"
        )
    if all(map(_lists_nodes, rows.values())):
        LOG.warning("the keys of the mapping, such as %r, are taken for edges, not for nodes", key)
    return from_pairs(rows, limits)
