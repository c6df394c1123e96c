"""The graphs of NetworkX, igraph, rustworkx and Sage."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from stabsym._limits import Limits
from stabsym._sources.source import Source, is_instance, numbered, with_edges
from stabsym._types import Node

#: igraph lists its edges at once far faster than one by one, but no limit can stop it meanwhile.
MOST_EDGES_AT_ONCE = 500_000


def _attributes(payloads: Iterable[object], name: str | None, limits: Limits) -> list[object]:
    """Returns the item or the attribute `name` of the object that is stored at each node."""
    if name is None:
        return []
    return [
        data.get(name) if isinstance(data, Mapping) else _field(data, name)
        for data in limits.watched(payloads)
    ]


def _field(data: object, name: str) -> object:
    # Partitions and modular forms, say, have a method `weight`.
    value = getattr(data, name, None)
    return None if callable(value) else value


def from_networkx(graph: Any, attribute: str | None, limits: Limits) -> Source:
    """Returns a NetworkX graph with its own nodes."""
    vertex_of = numbered(graph, limits)
    return Source(
        tuple(vertex_of),
        with_edges(graph.edges(), vertex_of, limits),
        _attributes(graph.nodes.values(), attribute, limits),
        is_directed=graph.is_directed(),
    )


def from_igraph(graph: Any, attribute: str | None, limits: Limits) -> Source:
    """Returns an igraph graph with its names as nodes if they are distinct, or else its indices."""
    known = graph.vs.attributes()
    nodes: Sequence[Node] = range(graph.vcount())
    if "name" in known and len(set(graph.vs["name"]) - {None}) == graph.vcount():
        nodes = tuple(graph.vs["name"])
    is_small = graph.ecount() <= MOST_EDGES_AT_ONCE
    edges = graph.get_edgelist() if is_small else (edge.tuple for edge in graph.es)
    return Source(
        nodes,
        with_edges(edges, None, limits),
        graph.vs[attribute] if attribute in known else (),
        is_directed=graph.is_directed(),
    )


def from_rustworkx(graph: Any, attribute: str | None, limits: Limits) -> Source:
    """Returns a rustworkx graph with its indices as nodes. Removed nodes leave gaps in those."""
    vertex_of = numbered(graph.node_indices(), limits)
    return Source(
        tuple(vertex_of),
        with_edges(graph.edge_list(), vertex_of, limits),
        _attributes((graph[index] for index in vertex_of), attribute, limits),
        is_directed=is_instance(graph, "rustworkx", "PyDiGraph"),
    )


def from_sage(graph: Any, attribute: str | None, limits: Limits) -> Source:
    """Returns a Sage graph with its own vertices. `set_vertex` stores their attributes."""
    vertex_of = numbered(graph.vertex_iterator(), limits)
    return Source(
        tuple(vertex_of),
        with_edges(graph.edge_iterator(labels=False), vertex_of, limits),
        _attributes(map(graph.get_vertex, vertex_of), attribute, limits),
        is_directed=graph.is_directed(),
    )
