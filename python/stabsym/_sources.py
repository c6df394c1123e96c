"""The nodes and edges of each kind of graph that Python programs hold.

No other package is imported for this: whoever has one of its graphs has imported it already.
"""

import itertools
import reprlib
import sys
from array import array
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from stabsym._native import Instance
from stabsym._types import GraphLike, Node

#: The type code of the solver's 32-bit vertices, in `array` and in NumPy.
VERTEX = "I"
#: NumPy's kinds of booleans and integers, and of all numbers.
WHOLE_KINDS = "biu"
NUMBER_KINDS = "biufc"
PAIR = 2
#: The solver's limits on the rows of a matrix, and on its entries.
MOST_ROWS = 100_000_000
MOST_ENTRIES = 2_000_000_000


@dataclass
class Source:
    """A graph, with its nodes numbered.

    Attributes:
        nodes: The caller's node for each vertex.
        build: Makes the solver's graph, given the number of nodes.
        attributes: The attribute that was asked for, at each vertex, or else `None`.
        is_edge_list: Whether the nodes are only those that occur in an edge.
    """

    nodes: Sequence[Node]
    build: Callable[[int], Instance]
    attributes: Sequence[object] = ()
    is_edge_list: bool = False


def _is_instance(graph: object, module: str, kind: str) -> bool:
    return isinstance(graph, getattr(sys.modules.get(module), kind, ()))


def _with_edges(ends: Any) -> Callable[[int], Instance]:
    """Returns the builder for an array of `VERTEX` that holds the two ends of each edge."""
    return lambda size: Instance(size, ends.tobytes())


def _from_networkx(graph: Any, attribute: str | None) -> Source:
    vertex_of = {node: vertex for vertex, node in enumerate(graph)}
    ends = array(VERTEX, map(vertex_of.__getitem__, itertools.chain.from_iterable(graph.edges())))
    values = [] if attribute is None else [data.get(attribute) for data in graph.nodes.values()]
    return Source(tuple(vertex_of), _with_edges(ends), values)


def _from_igraph(graph: Any, attribute: str | None) -> Source:
    known = graph.vs.attributes()
    nodes: Sequence[Node] = range(graph.vcount())
    if "name" in known and len(set(graph.vs["name"]) - {None}) == graph.vcount():
        nodes = tuple(graph.vs["name"])
    ends = array(VERTEX, itertools.chain.from_iterable(graph.get_edgelist()))
    return Source(nodes, _with_edges(ends), graph.vs[attribute] if attribute in known else ())


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != PAIR or shape[0] != shape[1]:
        raise ValueError(f"an adjacency matrix must be square, but its shape is {shape}")
    if shape[0] > MOST_ROWS:
        raise ValueError(f"the matrix has more rows than the limit of {MOST_ROWS}")


def _check_entries(entries: Any) -> None:
    if entries.dtype.kind not in NUMBER_KINDS:
        raise TypeError(f"an adjacency matrix must hold numbers, not {entries.dtype}")
    if entries.dtype.kind not in WHOLE_KINDS and sys.modules["numpy"].isnan(entries).any():
        raise ValueError("the adjacency matrix holds NaN, which is neither an edge nor none")


def _from_sparse(matrix: Any) -> Source:
    _check_shape(matrix.shape)
    # Directions do not count, so columns serve as rows.
    rows = matrix if matrix.format == "csc" else matrix.tocsr()
    if rows.nnz > MOST_ENTRIES:
        raise ValueError(f"the matrix has more entries than the limit of {MOST_ENTRIES}")
    # Entries at one place add up, and may cancel.
    if not (rows.data > 0).all():
        _check_entries(rows.data)
        rows = rows.copy()
        rows.sum_duplicates()
        rows.eliminate_zeros()
    starts, columns = (_as_bytes(numbers) for numbers in (rows.indptr, rows.indices))
    return Source(range(matrix.shape[0]), lambda _: Instance.from_rows(starts, columns))


def _as_bytes(numbers: Any) -> bytes:
    """Returns a NumPy array of numbers from 0 to 2^31 as the bytes of an array of `VERTEX`."""
    return bytes(numbers.astype("int32", copy=False).tobytes())


def _from_array(matrix: Any) -> Source:
    if matrix.ndim == PAIR and matrix.shape[0] != matrix.shape[1] == PAIR:
        return _from_pairs(matrix.tolist())
    _check_shape(matrix.shape)
    _check_entries(matrix)
    if len(matrix) == PAIR and matrix.dtype.kind in WHOLE_KINDS:
        is_plain = not matrix.diagonal().any() and matrix[0, 1] == matrix[1, 0]
        if not is_plain and matrix.max() > 1:
            raise ValueError(
                "a 2 by 2 array could be a matrix or two pairs; give `array != 0` for the matrix,"
                " or `array.tolist()` for the pairs"
            )
    ends = sys.modules["numpy"].argwhere(matrix).astype(VERTEX)
    return Source(range(len(matrix)), _with_edges(ends))


def _from_pairs(pairs: Iterable[object]) -> Source:
    vertex_of: dict[Node, int] = {}
    ends = array(VERTEX)
    for place, pair in enumerate(pairs):
        if isinstance(pair, str | bytes | Mapping) or not isinstance(pair, Collection):
            raise TypeError(f"edge {place} must be a pair of nodes, not {reprlib.repr(pair)}")
        if len(pair) != PAIR:
            raise ValueError(
                f"edge {place} must be a pair of nodes, not {reprlib.repr(pair)};"
                " an adjacency matrix must be a NumPy array"
            )
        for node in pair:
            try:
                ends.append(vertex_of.setdefault(node, len(vertex_of)))
            except TypeError:
                raise TypeError(f"edge {place}: the node {node!r} is not hashable") from None
            if node != node:  # noqa: PLR0124
                raise ValueError(f"edge {place}: {node!r} is no node, as it differs from itself")
    return Source(tuple(vertex_of), _with_edges(ends), is_edge_list=True)


def source_of(graph: GraphLike, attribute: str | None) -> Source:
    """Numbers the nodes of `graph`, and collects their `attribute` where they can have one."""
    if _is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph, attribute)
    if _is_instance(graph, "igraph", "Graph"):
        return _from_igraph(graph, attribute)
    if _is_instance(graph, "numpy", "ndarray"):
        return _from_array(graph)
    sparse = sys.modules.get("scipy.sparse")
    if sparse is not None and sparse.issparse(graph):
        return _from_sparse(graph)
    if _is_instance(graph, "pandas", "DataFrame"):
        raise TypeError("a DataFrame is no graph; give `frame.to_numpy()`, or a list of its pairs")
    # NetworkX's view of its edges is a mapping too, and lists pairs.
    if isinstance(graph, dict):
        raise TypeError("a dict is no graph; give `networkx.Graph(neighbours)`, or a list of pairs")
    if isinstance(graph, Iterable):
        return _from_pairs(graph)
    raise TypeError(
        "the graph must be a NetworkX or igraph graph, a SciPy or NumPy matrix, a list of pairs"
        f" or a path, not {type(graph).__name__}"
    )
