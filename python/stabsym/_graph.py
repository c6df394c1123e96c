"""A graph that has been handed to the solver, with the caller's own nodes."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from stabsym import _masks, _native
from stabsym._limits import Limits
from stabsym._numbers import Parser
from stabsym._types import FilePath, Node, Number


@dataclass(frozen=True, eq=False)
class Handle:
    """The solver's instance, and the translation between its terms and the caller's.

    Attributes:
        native: The instance.
        nodes: The caller's node for each vertex.
        number: Turns a value from the solver into the type of the caller's weights.
        symmetry_warnings: What the input said about its edges that the instance does not.
        is_edge_list: Whether the caller gave pairs, and so cannot know the order of `nodes`.
    """

    native: _native.Instance
    nodes: Sequence[Node]
    number: Parser
    symmetry_warnings: tuple[str, ...] = ()
    is_edge_list: bool = False

    @cached_property
    def _vertex_of(self) -> dict[Node, int]:
        return {node: vertex for vertex, node in enumerate(self.nodes)}

    def to_nodes(self, vertices: Iterable[int]) -> list[Node]:
        """Returns the caller's nodes for the solver's vertices."""
        return [self.nodes[vertex] for vertex in vertices]

    def selection(self, given: object, what: str) -> list[int]:
        """Returns the vertices that a collection of nodes or a mask selects."""
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise TypeError(f"{what} must be a collection of nodes or a mask, not {given!r}")
        nodes = _masks.selected(given, self.nodes, what, is_edge_list=self.is_edge_list)
        return self.to_vertices(nodes, what)

    def to_vertices(self, nodes: Iterable[Node], what: str) -> list[int]:
        """Returns the solver's vertices for the caller's nodes. Errors call those `what`."""
        vertex_of = self._vertex_of
        try:
            return [vertex_of[node] for node in nodes]
        except KeyError as error:
            raise ValueError(f"{what}: the graph has no node {error.args[0]!r}") from None

    def named(self) -> _native.Instance:
        """Returns the instance with the nodes as its ids, so that its errors name them."""
        # Two nodes may print alike; errors then give the numbers of their vertices.
        with contextlib.suppress(ValueError):
            return self.native.with_ids([str(node) for node in self.nodes])
        return self.native


def _unpickled(
    ends: bytes,
    weights: list[str],
    nodes: Sequence[Node],
    number: Parser,
    symmetry_warnings: tuple[str, ...],
) -> Graph:
    """Returns the graph that `Graph.__reduce__` took apart. Stored pickles name this function."""
    native, _ = _native.from_pairs(len(nodes), ends, Limits().native)
    # The exponent lets whole floats such as 1e30 be rounded again, where integers are refused.
    native = native.with_weights([f"{weight}e0" for weight in weights])
    return Graph(Handle(native, nodes, number, symmetry_warnings))


class Graph:
    """A graph as stabsym has understood it. `read` makes one, and every call takes one.

    It never changes, so many calls and threads can share it. It can be pickled if its nodes can.
    """

    def __init__(self, handle: Handle) -> None:
        self._handle = handle

    @property
    def nodes(self) -> Sequence[Node]:
        """The nodes: the caller's own, or the ids in the file."""
        return self._handle.nodes

    @cached_property
    def edges(self) -> Sequence[tuple[Node, Node]]:
        """Every edge once, and then the loops."""
        nodes = self.nodes
        return tuple((nodes[u], nodes[v]) for u, v in self._handle.native.edges())

    @property
    def weights(self) -> dict[Node, Number]:
        """A new dictionary of each node's weight."""
        weights = map(self._handle.number, self._handle.native.weights())
        return dict(zip(self.nodes, weights, strict=True))

    def write(self, path: FilePath) -> None:
        """Writes the graph with its weights, and with `str` of each node as its id.

        Args:
            path: A name in `.json` gives NetworkX's node-link data. One in `.col` gives DIMACS,
                with the ids in comments.

        Raises:
            ValueError: The name has another ending, or two nodes print alike.
            OSError: The file cannot be written. An old one is then left whole.
        """
        self._handle.native.with_ids([str(node) for node in self.nodes]).write(os.fspath(path))

    def __reduce__(self) -> tuple[object, ...]:
        handle = self._handle
        parts = handle.native.ends(), handle.native.weights(), handle.nodes, handle.number
        return _unpickled, (*parts, handle.symmetry_warnings)

    def __repr__(self) -> str:
        native = self._handle.native
        edges = native.edge_count() + native.loop_count()
        return f"<stabsym.Graph of {len(self.nodes)} nodes and {edges} edges>"
