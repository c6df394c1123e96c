"""Objects that could be taken for another graph are read rightly, refused, or get a warning."""

import types
from collections import UserDict
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx as rx
import scipy.sparse

import stabsym

from support import edge_set, run_python

#: Its nodes are pairs, so whatever iterates over them looks like a list of edges.
GRID = nx.grid_2d_graph(3, 4)
GRID.add_node((9, 9))
TRIPLES = [(0, 1, 5), (1, 2, 7), (2, 3, 9)]
PATH = edge_set(nx.path_graph(4))


class Edges:
    def __init__(self, edges):
        self.edges = list(edges)

    def __iter__(self):
        return iter(self.edges)


class OwnGraph(Edges):
    def __iter__(self):
        return iter(GRID)


class Both(NamedTuple):
    nodes: tuple
    edges: tuple


class CamelCaseGraph:
    def __iter__(self):
        return iter(GRID)

    def getNeighbours(self, node):
        return GRID[node]


class MappingGraph(UserDict):
    def add_edge(self, u, v):
        raise NotImplementedError


class OtherFrame:
    columns = ("source", "target")

    def __iter__(self):
        return iter([[0, 1], [2, 3]])


class Tensor:
    shape = (3, 2)

    def __array__(self):
        return np.array(TRIPLES)[:, :2]

    def __iter__(self):
        return ((object(), object()) for _ in TRIPLES)


def test_sage_graphs():
    # Sage takes the signals over, so it gets a process of its own.
    code = """
import logging, sys, stabsym
from sage.all__sagemath_graphs import DiGraph, Graph, Integer, Poset, graphs
logging.basicConfig(stream=sys.stdout)
kneser = graphs.KneserGraph(7, 2)
result = stabsym.solve(kneser)
assert result.value == 6 and kneser.is_independent_set(result.vertices)
assert stabsym.solve(kneser.edges(labels=False)).value == 6
assert stabsym.solve(kneser.copy(immutable=True), "clique").value == 3
assert stabsym.solve(kneser.to_dictionary()).value == 6
path = Graph({"a": ["b"], "b": ["c"], "alone": []})
assert stabsym.solve(path).value == 3
path.set_vertices({v: {"weight": Integer(5 if v == "b" else 1)} for v in path})
assert stabsym.solve(path).value == 6
assert stabsym.symmetry(DiGraph([(0, 1), (1, 2), (2, 0)])).order == 6
assert stabsym.symmetry(Graph([(0, 1), (0, 1), (1, 2)], multiedges=True)).order == 2
try:
    stabsym.solve(Poset({(0, 0): [(0, 1)]}))
except TypeError as error:
    print(error)
"""
    directed, repeated, poset = run_python(code).splitlines()
    assert "directions" in directed
    assert "repeated" in repeated
    assert "looks like a graph" in poset


def test_rustworkx_graphs_keep_their_indices_and_weights():
    graph = rx.PyGraph()
    graph.add_nodes_from([{"weight": 9}, {"weight": 1}, {"weight": 5}, {"weight": 1}])
    graph.add_edges_from(TRIPLES)
    graph.remove_node(0)
    assert stabsym.solve(graph).vertices == [2]
    assert stabsym.solve(graph, weight=None).vertices == [1, 3]


@pytest.mark.parametrize(
    "mapping",
    [
        GRID.adj,
        nx.MultiGraph(GRID).adj,
        GRID.to_directed().pred,
        GRID.subgraph(GRID).adj,
        GRID.to_directed().to_undirected(as_view=True).adj,
        dict(GRID.adjacency()),
        UserDict(nx.to_dict_of_lists(GRID)),
        MappingGraph(nx.to_dict_of_lists(GRID)),
        types.MappingProxyType(nx.to_dict_of_dicts(GRID)),
        {node: GRID.neighbors(node) for node in GRID},
        {node: tuple(other for other in GRID[node] if other > node) for node in GRID},
    ],
)
def test_mappings_of_neighbours(mapping, caplog):
    graph = stabsym.read(mapping)
    assert (set(graph.nodes), edge_set(graph)) == (set(GRID), edge_set(GRID))
    assert not caplog.messages


def test_neighbours_need_not_be_keys_and_keys_need_no_neighbours():
    assert stabsym.read({"a": ["x", "y"], "b": []}).nodes == ("a", "b", "x", "y")
    assert stabsym.read(UserDict({(0, 0): [], (0, 1): []})).edges == ()
    assert stabsym.read(nx.empty_graph([(0, 0), (0, 1)]).adj).edges == ()
    assert stabsym.solve({"source": ["x"], "x": ["target"], "target": ["x"]}).value == 2


@pytest.mark.parametrize(
    "graph",
    [
        Edges(nx.path_graph(4).edges),
        Tensor(),
        {0: 1, 1: 2, 2: 3}.items(),
        pd.DataFrame(TRIPLES, columns=["a", "b", "weight"]),
        pd.DataFrame([(w / 2, u, v) for u, v, w in TRIPLES], columns=["r", "From", "To"]),
        pd.DataFrame([(w, u, v) for u, v, w in TRIPLES], columns=["id", "gene1", "gene2"]),
        pd.DataFrame([(w, u, v) for u, v, w in TRIPLES], columns=["Source", "source", "target"]),
        pd.DataFrame(TRIPLES, columns=["u", "v", "w"], index=list("xyz")),
        pd.DataFrame(TRIPLES, columns=["x", "y", "z"]).astype("Int64"),
        nx.to_pandas_adjacency(nx.path_graph(4), nodelist=[2, 0, 3, 1]).sort_index(),
    ],
)
def test_other_ways_to_hold_a_path(graph, caplog):
    assert edge_set(stabsym.read(graph)) == PATH
    assert not caplog.messages


def test_the_columns_of_a_frame_can_be_chosen_and_keep_their_types():
    frame = pd.DataFrame({"r": [0.5], "x": [2**60 + 1], "y": ["b"]})
    assert stabsym.read(frame, columns=("x", 3)).edges == ((2**60 + 1, "b"),)
    assert edge_set(stabsym.read(pd.DataFrame(TRIPLES), columns=(0, 1))) == PATH
    for columns in [("x", "z"), ("x", 2), (0, 1)]:
        with pytest.raises(ValueError, match="column"):
            stabsym.read(frame, columns=columns)


def test_weighted_matrices_stay_matrices_without_a_word(caplog):
    for seed in range(40):
        graph = nx.gnp_random_graph(3 + seed % 5, 0.6, seed=seed)
        nx.set_edge_attributes(graph, {edge: sum(edge) + 1 for edge in graph.edges}, "weight")
        matrix = nx.to_numpy_array(graph)
        for kind in [matrix, matrix.astype(int), np.triu(matrix), pd.DataFrame(matrix)]:
            assert edge_set(stabsym.read(kind)) == edge_set(graph)
    without_loops = scipy.sparse.csr_array(np.ones((3, 3)))
    without_loops.setdiag(0)
    assert len(stabsym.read(without_loops).edges) == 3
    assert not caplog.messages


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (OwnGraph(GRID.edges), "has `edges`, so it looks like a graph"),
        (CamelCaseGraph(), "has `getNeighbours`"),
        (Both((0, 1), ((0, 1), (1, 0))), "looks like a graph"),
        (MappingGraph(nx.path_graph(3).nodes), "has `add_edge`"),
        (OtherFrame(), "no pandas frame"),
        (GRID.nodes, "not NodeView"),
        (GRID.nodes(data="weight"), "not NodeDataView"),
        (GRID.degree, "not DegreeView"),
        (GRID[0, 0], "not AtlasView"),
        (GRID.edges(data=True), "leave out an edge's weight"),
        (dict(GRID.edges), "could be edges or nodes"),
        (dict(GRID.degree), "could be edges or nodes"),
        ({"a": "bc"}, "neighbours of 'a' must be a collection"),
        ({"nodes": [0, 1], "edges": [(0, 1)]}, "describes a graph"),
        ({"source": [0, 1], "target": [1, 2]}, "look like columns"),
        ({0: [(1, 2.5)], 1: [(0, 2.5)]}, "a node with a weight"),
        ({0: [0, 1, 0], 1: [1, 0, 1], 2: [0, 1, 0]}, "rows of a matrix"),
        (nx.to_pandas_adjacency(nx.path_graph("abc")).to_dict(), "rows of a matrix"),
        ({0: [1, float("nan")]}, "neighbours of 0: nan is a missing value"),
        ([(0, 1), (1, pd.NA)], "edge 1: <NA> is a missing value"),
        (np.array([*TRIPLES, (3, 4, 1)]), "only the two columns"),
        (pd.DataFrame({"from": ["a", "b"], "to": ["b", None]}), "row 1 has a missing value"),
        (pd.DataFrame({"a": [0, 1, 2]}), "two columns"),
        (pd.DataFrame(TRIPLES, columns=["a", "b", "c"]).set_index("a"), "index may hold nodes"),
        (pd.DataFrame(TRIPLES, columns=["a", "b", "c"]).reset_index(), "number the rows"),
        (pd.DataFrame({"x": [0.5, 0.1], "y": [1, 2], "z": [2, 3]}), "'x' seems to hold no nodes"),
        (pd.DataFrame({"k": [1, 2], "y": ["a", "b"], "z": ["b", "c"]}), "'k' holds integers"),
        (pd.DataFrame(np.eye(3, 4)), "zeros and ones"),
        (pd.crosstab(pd.Series(["a", "b"]), pd.Series(["b", "c"])), "index may hold nodes"),
        (pd.DataFrame([[0, np.inf], [1, 0]], list("ab"), list("ab")), r"inf at \('a', 'b'\)"),
    ],
)
def test_what_is_refused(graph, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        stabsym.read(graph)


@pytest.mark.parametrize(
    ("graph", "nodes", "warning"),
    [
        (np.array(TRIPLES), 3, "could be an edge from 0 to 1"),
        (np.array([(1, 2, 0.5), (1, 2, 0.7), (3, 4, 0.1)]), 3, "could be an edge from 1 to 2"),
        (np.array([[1.0, 2.0], [3.0, 4.0]]), 2, "could be an edge"),
        (pd.DataFrame(TRIPLES), 4, "read as rows of edges"),
        (pd.DataFrame([("a", "b", "c"), ("b", "d", "e")]), 3, "'c' in the column 2 is no node"),
        (pd.DataFrame({"user_id": [1, 2], "film_id": [2, 3]}), 3, "2 in both is one node"),
        (pd.Series([[1, 2], [0, 3]]).rename_axis("node"), 4, "to_dict"),
        (list(nx.to_dict_of_lists(nx.cycle_graph(6)).values()), 6, "could be the neighbours"),
        ([("a", "NA")], 2, "'NA' is taken for a node"),
        ([("a", None)], 2, "None is taken for a node"),
        (nx.Graph([("a", float("nan"))]), 2, "nan is taken for a node"),
        ({"a": {"weight": 2}, "b": {"weight": 3}}, 3, "'weight' is taken for a node"),
        (UserDict({(0, 1): {"weight": 2}}), 2, "taken for edges"),
    ],
)
def test_what_gets_a_warning(graph, nodes, warning, caplog):
    assert len(stabsym.read(graph).nodes) == nodes
    (message,) = caplog.messages
    assert warning in message
