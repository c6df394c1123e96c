"""From anything that the calls take as a graph to the solver's own."""

from __future__ import annotations

import os

from stabsym import _native, _weights
from stabsym._graph import Graph, Handle
from stabsym._numbers import whole_or_float
from stabsym._sources import PAIR, source_of
from stabsym._types import FilePath, GraphLike, Weight
from stabsym._waiting import LOG, finish

#: The attribute that holds the weights unless the caller names another.
USUAL_ATTRIBUTE = "weight"


def _is_path(graph: object) -> bool:
    return isinstance(graph, str | bytes | os.PathLike)


def _from_file(path: FilePath, weight: Weight, reading: _native.Reading) -> Handle:
    if isinstance(weight, str) and weight != USUAL_ATTRIBUTE:
        reading["weight_attribute"] = weight
    elif weight is not ... and not isinstance(weight, str):
        reading["weight_attribute"] = ""
    try:
        native = finish(lambda: _native.read(os.fsdecode(path), reading))
    except ValueError as error:
        if "`--" not in str(error):
            raise
        raise ValueError(f"{error} (these flags are keywords of `stabsym.read`)") from None
    for warning in native.warnings():
        LOG.warning("%s", warning)
    handle = Handle(native, tuple(native.ids()), whole_or_float)
    return _reweighted(handle, ... if weight is None else weight)


def _reweighted(handle: Handle, weight: Weight) -> Handle:
    """Applies `weight` to a graph that has its own weights, and no other attributes."""
    if weight is ... or isinstance(weight, str):
        return handle
    given: object = [1] * len(handle.nodes) if weight is None else weight
    weights = _weights.collected(given)
    if weight is not None:
        weights = _weights.in_order(handle.nodes, weights)
    return _weights.weighted(handle, list(weights))


def _from_object(graph: GraphLike, weight: Weight) -> Handle:
    name = USUAL_ATTRIBUTE if weight is ... else weight if isinstance(weight, str) else None
    source = source_of(graph, name)
    nodes = source.nodes
    weights = None
    if name is not None:
        if weight is not ... or any(value is not None for value in source.attributes):
            weights = _weights.from_attribute(nodes, source.attributes, name)
    elif weight is not None:
        given = _weights.collected(weight)
        if source.is_edge_list:
            nodes, given = _weights.with_isolated_nodes(nodes, given)
        weights = _weights.in_order(nodes, given)
    handle = Handle(source.build(len(nodes)), nodes, whole_or_float)
    return handle if weights is None else _weights.weighted(handle, weights)


def _two_columns(columns: object) -> tuple[str, str]:
    if not isinstance(columns, tuple | list) or len(columns) != PAIR:
        raise TypeError(f"columns must be two names or numbers, not {columns!r}")
    return str(columns[0]), str(columns[1])


def read(
    graph: GraphLike,
    *,
    weight: Weight = ...,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    columns: tuple[str | int, str | int] | None = None,
    weights: FilePath | None = None,
) -> Graph:
    """Reads a file or converts a graph, once for any number of calls.

    Directions and edge weights are ignored, and repeated edges merge.

    >>> graph = read([("a", "b"), ("b", "a")], weight={"a": 2, "b": 3, "c": 1})
    >>> graph.nodes, graph.edges
    (('a', 'b', 'c'), (('a', 'b'),))

    Args:
        graph: A NetworkX or igraph graph; a square SciPy or NumPy matrix, in which every entry
            but 0 is an edge; pairs of nodes; the path of a file in any format that the command
            reads; or a `Graph`.
        weight: The name of a node attribute, a mapping from nodes to numbers, a sequence in the
            order of the nodes, or `None` for a weight of 1 on each. If it is left out, the graph
            keeps its own weights: those in its file, or its attribute "weight".
        format: The file's format, such as "csv". It is usually told from the content.
        header: Whether the first row of a table is a header, and not an edge.
        delimiter: The character between the cells of a table.
        columns: The columns of an edge's two ends, by name or by number from 1.
        weights: A file with rows of an id and a weight. `weight` may name its column.

    Raises:
        TypeError: The graph or a weight is of a type that cannot be used.
        ValueError: Its content cannot be used. For a file, the message has the line.
        OSError: The file cannot be opened.
    """
    if _is_path(graph):
        if weights is not None and not _is_path(weights):
            raise TypeError("weights must be a path; `weight` takes a mapping or a sequence")
        if weights is not None and not (weight is ... or isinstance(weight, str)):
            raise ValueError("with a file of weights, `weight` can only name its column")
        reading: _native.Reading = {
            "format": format,
            "header": header,
            "delimiter": delimiter,
            "columns": None if columns is None else _two_columns(columns),
            "weights": None if weights is None else os.fsdecode(weights),
            "weight_attribute": None,
        }
        _check_types(format=(format, str), header=(header, bool), delimiter=(delimiter, str))
        if delimiter is not None and len(delimiter) != 1:
            raise ValueError(f"delimiter must be one character, not {delimiter!r}")
        return Graph(_from_file(graph, weight, reading))
    if any(hint is not None for hint in (format, header, delimiter, columns, weights)):
        raise TypeError("format, header, delimiter, columns and weights are for files only")
    if not isinstance(graph, Graph):
        return Graph(_from_object(graph, weight))
    if isinstance(weight, str) and weight != USUAL_ATTRIBUTE:
        raise ValueError(f"a Graph has no attribute {weight!r}; name it when you first read it")
    return Graph(_reweighted(graph._handle, weight))


def _check_types(**hints: tuple[object, type]) -> None:
    for name, (hint, kind) in hints.items():
        if hint is not None and not isinstance(hint, kind):
            raise TypeError(f"{name} must be a {kind.__name__}, not {hint!r}")


def handle_of(graph: GraphLike, weight: Weight) -> Handle:
    """Returns `graph` as the solver gets it."""
    return read(graph, weight=weight)._handle
