"""The nodes and edges of each kind of graph that Python programs hold.

Iterating over a graph gives its nodes in most libraries, and nodes can be pairs. So an iterable
counts as a list of edges only if nothing shows it to be something else.
"""

import itertools
import re
import sys
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from stabsym._limits import Limits
from stabsym._sources import frames, libraries, matrices, neighbours
from stabsym._sources.pairs import from_pairs
from stabsym._sources.source import PAIR, Source, is_instance
from stabsym._types import GraphLike
from stabsym._waiting import LOG

__all__ = ["PAIR", "Source", "is_frame", "source_of"]

#: The members by which graphs and posets of other libraries are known, in lower case and without
#: underscores.
GRAPH_MEMBER = re.compile(
    r"(get|iter|numberof|num|all|out)?(nodes|vertices|edges|arcs|links|neighbou?rs|successors)"
    r"|(add|has)(node|vertex|edge)|(node|vertex|edge)(count|list|set|index|iterator)"
    r"|adj(acent|acency)?(list|matrix)?|vcount|hassediagram"
)
VIEWS = "networkx.classes.reportviews"
KINDS = (
    "a NetworkX, igraph, rustworkx or Sage graph, a SciPy or NumPy matrix, a pandas frame,"
    " a mapping of neighbours, a list of pairs or a path"
)


def is_frame(graph: object) -> bool:
    """Returns whether `graph` is a pandas DataFrame."""
    return is_instance(graph, "pandas", "DataFrame")


def _graph_members(graph: object) -> list[str]:
    """Returns the names of the members that make `graph` look like a graph."""
    public = (name for name in dir(graph) if not name.startswith("_"))
    return [name for name in public if GRAPH_MEMBER.fullmatch(name.replace("_", "").lower())]


def _only_lists_its_edges(graph: Any, members: list[str], limits: Limits) -> bool:
    """Returns whether `graph` holds edges but no nodes, and iterating gives just those edges."""
    stores = [name for name in members if name != "add_edge"]
    if len(stores) != 1 or not any(word in stores[0] for word in ("edge", "arc", "link")):
        return False
    edges = getattr(graph, stores[0])
    if not isinstance(edges, Collection) or iter(graph) is graph:
        return False
    both = itertools.zip_longest(graph, edges, fillvalue=object())
    return all(given is held for given, held in limits.watched(both))


def _from_iterable(graph: Any, limits: Limits) -> Source:
    """Returns the graph in an object of no known class, unless that may hold it in another way."""
    kind = type(graph).__name__
    if is_instance(graph, "pandas", "Series"):
        if graph.index.name is not None and not all(isinstance(pair, tuple) for pair in graph):
            LOG.warning("the Series is read as edges; give `series.to_dict()` for neighbours")
        return from_pairs(graph, limits)
    # The frames of polars and Arrow iterate over their columns.
    if isinstance(getattr(graph, "columns", None), Collection):
        raise TypeError(f"a {kind} is no pandas frame; give one, or `zip` its two columns of ends")
    is_mapping = isinstance(graph, Mapping)
    members = _graph_members(graph)
    if members and not (
        neighbours.lists_a_key(graph, limits)
        if is_mapping
        else _only_lists_its_edges(graph, members, limits)
    ):
        raise TypeError(
            f"a {kind} has `{members[0]}`, so it looks like a graph, but of a kind that stabsym"
            " cannot read; give a dict of each node's neighbours, or a list of pairs"
        )
    if is_mapping:
        return neighbours.from_mapping(graph, limits)
    # The entries of a tensor are objects that differ from each other, whatever their values.
    if hasattr(graph, "__array__") and tuple(getattr(graph, "shape", ()))[1:] == (PAIR,):
        return matrices.from_rows_of_pairs(graph.__array__(), limits)
    return from_pairs(graph, limits)


def source_of(
    graph: GraphLike, attribute: str | None, columns: tuple[object, object] | None, limits: Limits
) -> Source:
    """Numbers the nodes of `graph`, and collects their `attribute` where they can have one."""
    if type(graph) in (list, tuple, set):
        return from_pairs(graph, limits)
    if is_instance(graph, "networkx", "Graph"):
        return libraries.from_networkx(graph, attribute, limits)
    if is_instance(graph, "igraph", "Graph"):
        return libraries.from_igraph(graph, attribute, limits)
    if is_instance(graph, "rustworkx", "PyGraph", "PyDiGraph"):
        return libraries.from_rustworkx(graph, attribute, limits)
    if is_instance(graph, "sage.graphs.generic_graph", "GenericGraph"):
        return libraries.from_sage(graph, attribute, limits)
    if is_instance(graph, "numpy", "ndarray"):
        return matrices.from_array(graph, limits)
    sparse = sys.modules.get("scipy.sparse")
    if sparse is not None and sparse.issparse(graph):
        return matrices.from_sparse(graph, limits)
    if is_frame(graph):
        return frames.from_frame(graph, columns, limits)
    # NetworkX's views of edges, of neighbours and of nodes are all mappings.
    if is_instance(graph, VIEWS, "OutEdgeView", "OutEdgeDataView"):
        return from_pairs(graph, limits)
    if is_instance(graph, "networkx.classes.coreviews", "AdjacencyView", "UnionAdjacency"):
        return neighbours.from_neighbours(graph, limits)
    is_about_nodes = is_instance(graph, VIEWS, "NodeView", "NodeDataView", "DiDegreeView")
    is_about_nodes |= is_instance(graph, "networkx.classes.coreviews", "AtlasView")
    if is_about_nodes or not isinstance(graph, Iterable):
        raise TypeError(f"the graph must be {KINDS}, not {type(graph).__name__}")
    return _from_iterable(graph, limits)
