"""The result of every reader of graph objects, and the steps that the readers share."""

from __future__ import annotations

import itertools
import sys
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from stabsym import _native
from stabsym._limits import Limits
from stabsym._types import Node

#: The type code of the solver's 32-bit vertices, in `array` and in NumPy.
VERTEX = "I"
PAIR = 2

#: Makes the solver's graph, given the number of nodes.
Builder: TypeAlias = Callable[[int], "tuple[_native.Instance, _native.Arcs]"]


@dataclass
class Source:
    """A graph, with its nodes numbered.

    Attributes:
        nodes: The caller's node for each vertex.
        build: Makes the solver's graph.
        attributes: The attribute that was asked for, at each vertex, or else `None`.
        is_edge_list: Whether the nodes are only those that occur in an edge.
        is_directed: Whether (u, v) without (v, u) can mean a direction.
        has_unequal_entries: Whether it is a matrix whose edges have different values.
    """

    nodes: Sequence[Node]
    build: Builder
    attributes: Sequence[object] = ()
    is_edge_list: bool = False
    is_directed: bool = False
    has_unequal_entries: bool = False

    def symmetry_warnings(self, arcs: _native.Arcs) -> tuple[str, ...]:
        """Returns the reasons why the group of the simple graph may not be the caller's."""

        def named(arc: tuple[int, int]) -> str:
            return f"{self.nodes[arc[0]]!r} to {self.nodes[arc[1]]!r}"

        one_way, repeated = arcs["one_way"], arcs["repeated"]
        # A list that has every edge in both directions repeats none more than another.
        if one_way and not self.is_directed:
            repeated = repeated or arcs["both_ways"]
        warnings = []
        if one_way and self.is_directed:
            warnings.append(
                f"directions are ignored, such as that of the arc from {named(one_way)}"
            )
        if repeated:
            warnings.append(f"repeated edges are merged, such as those from {named(repeated)}")
        if self.has_unequal_entries:
            warnings.append("the values in the matrix are ignored, so repeated edges are merged")
        return tuple(warnings)


def is_instance(graph: object, module: str, *kinds: str) -> bool:
    """As `isinstance`, but imports nothing: whoever has a package's object has imported it."""
    return isinstance(graph, tuple(getattr(sys.modules.get(module), kind, ()) for kind in kinds))


def with_ends(ends: Any, limits: Limits) -> Builder:
    """Returns the builder for an array of `VERTEX` that holds the two ends of each edge."""
    return lambda size: _native.from_pairs(size, ends.tobytes(), limits.native)


def with_edges(
    edges: Iterable[Iterable[Node]], vertex_of: Mapping[Node, int] | None, limits: Limits
) -> Builder:
    """Returns the builder for pairs of nodes. Without `vertex_of`, the nodes are the vertices."""
    ends = itertools.chain.from_iterable(limits.watched(edges))
    vertices = ends if vertex_of is None else map(vertex_of.__getitem__, ends)
    return with_ends(array(VERTEX, vertices), limits)


def numbered(nodes: Iterable[Node], limits: Limits) -> dict[Node, int]:
    """Returns the vertex of each of `nodes`, which are distinct."""
    return {node: vertex for vertex, node in enumerate(limits.watched(nodes))}
