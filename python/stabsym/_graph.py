"""A graph that has been handed to the solver, with the caller's own nodes."""

import contextlib
import os
from collections.abc import Iterable, Sequence
from functools import cached_property

from stabsym import _native
from stabsym._numbers import Parser
from stabsym._types import FilePath, Node, Number


class Handle:
    """The solver's instance, and the translation between its terms and the caller's."""

    def __init__(self, native: _native.Instance, nodes: Sequence[Node], number: Parser) -> None:
        self.native = native
        self.nodes = nodes
        self.number = number

    @cached_property
    def _vertex_of(self) -> dict[Node, int]:
        return {node: vertex for vertex, node in enumerate(self.nodes)}

    def to_nodes(self, vertices: Iterable[int]) -> list[Node]:
        """Returns the caller's nodes for the solver's vertices."""
        return [self.nodes[vertex] for vertex in vertices]

    def to_vertices(self, nodes: object, what: str) -> list[int]:
        """Returns the solver's vertices for the caller's nodes. Errors call those `what`."""
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            raise TypeError(f"{what} must be a collection of nodes, not {nodes!r}")
        vertex_of = self._vertex_of
        try:
            return [vertex_of[node] for node in nodes]
        except KeyError as error:
            raise ValueError(f"{what}: the graph has no node {error.args[0]!r}") from None

    def named(self) -> _native.Instance:
        """Returns the instance with the nodes as its ids, so that its errors name them."""
        # Two nodes may print alike; errors then give their places.
        with contextlib.suppress(ValueError):
            return self.native.with_ids([str(node) for node in self.nodes])
        return self.native


class Graph:
    """A graph as stabsym has understood it. `read` makes one, and every call takes one.

    It never changes, so many calls and threads can share it.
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

    def __repr__(self) -> str:
        native = self._handle.native
        edges = native.edge_count() + native.loop_count()
        return f"<stabsym.Graph of {len(self.nodes)} nodes and {edges} edges>"
