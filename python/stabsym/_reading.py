"""Converts a file or a graph object, with its weights, to the solver's instance."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Sequence

from stabsym import _native, _weights
from stabsym._graph import Graph, Handle
from stabsym._limits import Limits, raising_at_limits
from stabsym._numbers import whole_or_float
from stabsym._sources import PAIR, is_frame, source_of
from stabsym._sources.pairs import is_missing
from stabsym._types import FilePath, GraphLike, Node, Weight
from stabsym._waiting import LOG, finish

#: The attribute that holds the weights unless the caller names another.
USUAL_ATTRIBUTE = "weight"
#: How R, pandas and spreadsheets print a missing value.
MISSING_NAMES = frozenset({"", "NA", "<NA>", "N/A", "#N/A", "NaN", "nan"})


def _is_path(graph: object) -> bool:
    return isinstance(graph, str | bytes | os.PathLike)


def _from_file(path: FilePath, weight: Weight, hints: _native.Hints, limits: Limits) -> Handle:
    if isinstance(weight, str) and weight != USUAL_ATTRIBUTE:
        hints["weight_attribute"] = weight
    elif weight is not ... and not isinstance(weight, str):
        # The caller's weights replace the file's, so those are not read.
        hints["weight_attribute"] = ""
    try:
        native = finish(lambda: _native.read(os.fsdecode(path), hints, limits.native), limits)
    except ValueError as error:
        if "`--" not in str(error):
            raise
        raise ValueError(f"{error} (these flags are keywords of `stabsym.read`)") from None
    for warning in native.warnings():
        LOG.warning("%s", warning)
    handle = Handle(native, tuple(native.ids()), whole_or_float, tuple(native.symmetry_warnings()))
    return _reweighted(handle, ... if weight is None else weight, limits)


def _reweighted(handle: Handle, weight: Weight, limits: Limits) -> Handle:
    """Applies `weight` to a graph that has its own weights, and no other attributes."""
    if weight is ... or isinstance(weight, str):
        return handle
    given: object = [1] * len(handle.nodes) if weight is None else weight
    weights = _weights.collected(given, limits)
    if weight is not None:
        weights = _weights.in_order(handle.nodes, weights)
    return _weights.weighted(handle, list(weights), limits)


def _warn_of_missing_values(nodes: Sequence[Node], limits: Limits) -> None:
    for node in () if isinstance(nodes, range) else limits.watched(nodes):
        if node in MISSING_NAMES if isinstance(node, str) else node is None or is_missing(node):
            LOG.warning("%r is taken for a node, though it looks like a missing value", node)
            return


def _from_object(
    graph: GraphLike, weight: Weight, columns: tuple[object, object] | None, limits: Limits
) -> Handle:
    name = USUAL_ATTRIBUTE if weight is ... else weight if isinstance(weight, str) else None
    source = source_of(graph, name, columns, limits)
    nodes = source.nodes
    weights = None
    if name is not None:
        if weight is not ... or any(value is not None for value in source.attributes):
            weights = _weights.from_attribute(nodes, source.attributes, name)
    elif weight is not None:
        given = _weights.collected(weight, limits)
        if source.is_edge_list:
            nodes, given = _weights.with_isolated_nodes(nodes, given)
        weights = _weights.in_order(nodes, given)
    _warn_of_missing_values(nodes, limits)
    native, arcs = source.build(len(nodes))
    warnings = source.symmetry_warnings(arcs)
    handle = Handle(native, nodes, whole_or_float, warnings, source.is_edge_list)
    return handle if weights is None else _weights.weighted(handle, weights, limits)


def _two_columns(columns: object) -> tuple[object, object] | None:
    if columns is None:
        return None
    if not isinstance(columns, tuple | list) or len(columns) != PAIR:
        raise TypeError(f"columns must be two names or numbers, not {columns!r}")
    return columns[0], columns[1]


def _check_types(**hints: tuple[object, type]) -> None:
    for name, (hint, kind) in hints.items():
        if hint is not None and not isinstance(hint, kind):
            raise TypeError(f"{name} must be a {kind.__name__}, not {hint!r}")


def handle_of(
    graph: GraphLike,
    weight: Weight,
    limits: Limits,
    *,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    columns: object = None,
    weights: FilePath | None = None,
) -> Handle:
    """Returns `graph` as the solver gets it. The keywords are those of `read`."""
    ends = _two_columns(columns)
    if _is_path(graph):
        if weights is not None and not _is_path(weights):
            raise TypeError("weights must be a path; `weight` takes a mapping or a sequence")
        if weights is not None and not (weight is ... or isinstance(weight, str)):
            raise ValueError("with a file of weights, `weight` can only name its column")
        _check_types(format=(format, str), header=(header, bool), delimiter=(delimiter, str))
        if delimiter is not None and len(delimiter) != 1:
            raise ValueError(f"delimiter must be one character, not {delimiter!r}")
        hints: _native.Hints = {
            "format": format,
            "header": header,
            "delimiter": delimiter,
            "columns": None if ends is None else (str(ends[0]), str(ends[1])),
            "weights": None if weights is None else os.fsdecode(weights),
            "weight_attribute": None,
        }
        return _from_file(graph, weight, hints, limits)
    if any(hint is not None for hint in (format, header, delimiter, weights)):
        raise TypeError("format, header, delimiter and weights are for files only")
    if ends is not None and not is_frame(graph):
        raise TypeError("columns are for pandas frames and files only")
    if not isinstance(graph, Graph):
        return _from_object(graph, weight, ends, limits)
    if isinstance(weight, str) and weight != USUAL_ATTRIBUTE:
        raise ValueError(f"a Graph has no attribute {weight!r}; name it when you first read it")
    return _reweighted(graph._handle, weight, limits)


def read(
    graph: GraphLike,
    *,
    weight: Weight = ...,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    columns: tuple[str | int, str | int] | None = None,
    weights: FilePath | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Graph:
    """Reads a file or converts a graph, once for any number of calls.

    Directions and edge weights are ignored, and repeated edges merge.

    >>> graph = read([("a", "b"), ("b", "a")], weight={"a": 2, "b": 3, "c": 1})
    >>> graph.nodes, graph.edges
    (('a', 'b', 'c'), (('a', 'b'),))

    Args:
        graph: A NetworkX, igraph, rustworkx or Sage graph; a square SciPy or NumPy matrix, in
            which every entry but 0 is an edge; a mapping from nodes to their neighbours; a pandas
            frame of edges; pairs of nodes; the path of a file in any format that the command
            reads; or a `Graph`.
        weight: The name of a node attribute, a mapping from nodes to numbers, a sequence in the
            order of the nodes, or `None` for a weight of 1 on each. If it is left out, the graph
            keeps its own weights: those in its file, or its attribute "weight".
        format: The file's format, such as "csv". It is usually told from the content.
        header: Whether the first row of a table is a header, and not an edge.
        delimiter: The character between the cells of a table.
        columns: The columns of an edge's two ends in a file or a frame, by name or by number
            from 1.
        weights: A file with rows of an id and a weight. `weight` may name its column.
        time_limit: The most seconds to take.
        memory_limit: The most megabytes that this process may hold.

    Raises:
        TypeError: The graph or a weight is of a type that cannot be used.
        ValueError: Its content cannot be used. For a file, the message has the line.
        OSError: The file cannot be opened.
        TimeoutError: The time limit was reached.
        MemoryError: The memory limit was reached.
    """
    with raising_at_limits():
        handle = handle_of(
            graph,
            weight,
            Limits(time_limit, memory_limit),
            format=format,
            header=header,
            delimiter=delimiter,
            columns=columns,
            weights=weights,
        )
    # `Graph.nodes` shows the order of the nodes.
    return Graph(dataclasses.replace(handle, is_edge_list=False))
