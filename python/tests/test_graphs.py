"""Each kind of graph and of weights."""

import itertools
import json
import multiprocessing
import pickle
import types
from collections import UserDict
from decimal import Decimal

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx as rx
import scipy.sparse

import stabsym

from support import INSTANCES, ROOT, edge_set

PETERSEN = nx.petersen_graph()
SPARSE = nx.to_scipy_sparse_array(PETERSEN)
KINDS = {
    "networkx": PETERSEN,
    "directed": PETERSEN.to_directed(),
    "multigraph": nx.MultiGraph(2 * list(PETERSEN.edges)),
    "edge view": PETERSEN.edges,
    "igraph": igraph.Graph(list(PETERSEN.edges)),
    **{name: SPARSE.asformat(name) for name in ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"]},
    "old sparse": scipy.sparse.csr_matrix(SPARSE),
    "upper half": scipy.sparse.triu(SPARSE),
    "lower half": scipy.sparse.tril(SPARSE, format="csr"),
    "floats": nx.to_numpy_array(PETERSEN) / 3,
    "booleans": nx.to_numpy_array(PETERSEN, dtype=bool),
    "pairs": list(PETERSEN.edges),
    "sets": [set(edge) for edge in PETERSEN.edges],
    "array of pairs": np.array(PETERSEN.edges),
    "set of pairs": set(PETERSEN.edges),
    "called edge view": nx.MultiGraph(PETERSEN).edges(),
    "keys of a dict": dict(PETERSEN.edges).keys(),
    "mapping of edges": UserDict(dict.fromkeys(PETERSEN.edges, 0.5)),
    "rustworkx": rx.networkx_converter(PETERSEN),
    "rustworkx, directed": rx.networkx_converter(PETERSEN.to_directed()),
    "rustworkx's edge list": rx.networkx_converter(PETERSEN).edge_list(),
    "adjacency view": PETERSEN.adj,
    "dict of lists": nx.to_dict_of_lists(PETERSEN),
    "dict of dicts": nx.to_dict_of_dicts(PETERSEN),
    "mapping of sets": types.MappingProxyType({v: set(PETERSEN[v]) for v in PETERSEN}),
    "frame of edges": nx.to_pandas_edgelist(PETERSEN),
    "frame without labels": pd.DataFrame(list(PETERSEN.edges)),
    "adjacency frame": nx.to_pandas_adjacency(PETERSEN),
    "series of pairs": pd.Series(list(PETERSEN.edges)),
    "index of pairs": pd.MultiIndex.from_tuples(list(PETERSEN.edges)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_gives_the_same_graph(kind):
    graph = stabsym.read(KINDS[kind])
    assert sorted(graph.nodes) == list(range(10))
    assert edge_set(graph) == edge_set(PETERSEN)
    assert stabsym.solve(KINDS[kind]).value == 4
    assert stabsym.symmetry(KINDS[kind]).order == 120
    assert stabsym.enumerate(KINDS[kind]).count == 5


def test_random_matrices_give_their_entries():
    rng = np.random.default_rng(0)
    for _ in range(50):
        dense = rng.random((6, 6)) < 0.3
        dense = dense | dense.T if rng.random() < 0.5 else dense
        expected = edge_set(nx.from_numpy_array(dense))
        for kind in [scipy.sparse.csr_array, scipy.sparse.csc_array, scipy.sparse.coo_array]:
            assert edge_set(stabsym.read(kind(dense))) == expected
        unsorted = scipy.sparse.csr_array(dense)
        for start, end in itertools.pairwise(unsorted.indptr):
            rng.shuffle(unsorted.indices[start:end])
        assert edge_set(stabsym.read(unsorted)) == expected


def test_stored_zeros_and_entries_that_cancel_are_no_edges(caplog):
    matrix = scipy.sparse.coo_array(([0, 1, -1, 2], ([0, 1, 1, 2], [1, 2, 2, 3])), shape=(4, 4))
    assert stabsym.read(matrix).edges == ((2, 3),)
    assert matrix.nnz == 4
    assert "2 stored zeros of the sparse matrix are no edges, the first at (0, 1)" in caplog.text
    rows = scipy.sparse.csr_array(([0, 1, -1, 2], [1, 2, 2, 3], [0, 1, 3, 4, 4]), shape=(4, 4))
    assert stabsym.read(rows).edges == ((2, 3),)
    assert rows.nnz == 4


@pytest.mark.parametrize(
    "empty", [[], nx.Graph(), igraph.Graph(), np.zeros((0, 0)), {}, rx.PyGraph(), pd.DataFrame()]
)
def test_a_graph_without_nodes(empty):
    result = stabsym.solve(empty)
    assert (result.status, result.value, result.vertices) == ("optimal", 0, [])
    assert stabsym.enumerate(empty).count == stabsym.symmetry(empty).order == 1


def test_results_hold_the_callers_own_objects():
    first, last = object(), (1, frozenset("a"))
    found = stabsym.solve(iter([(first, "middle"), ("middle", last)])).vertices
    assert found[0] is first
    assert found[1] is last
    named = igraph.Graph.TupleList([("a", "b"), ("b", "c")])
    assert stabsym.solve(named).vertices == ["a", "c"]


def test_the_ways_to_give_weights():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, {"a": 1, "b": 5, "c": 1}, "weight")
    nx.set_node_attributes(graph, {"a": 4, "b": 5, "c": 3}, "size")
    for kind in [graph, igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")]:
        assert stabsym.solve(kind).value == 5
        assert stabsym.solve(kind, weight=None).value == 2
        assert stabsym.solve(kind, weight="size").value == 7
        assert stabsym.solve(kind, weight={"c": 1, "b": 9, "a": 1, "other": 99}).value == 9
        assert stabsym.solve(kind, weight=np.array([6, 1, 2], dtype=np.uint8)).value == 8
    assert stabsym.solve(stabsym.read(graph)).value == 5
    assert stabsym.solve(stabsym.read(graph), weight=None).value == 2


def test_a_sequence_goes_by_number_for_pairs_and_warns_where_that_could_be_meant(caplog):
    assert stabsym.solve([(1, 0)], weight=[1, 5, 2]).vertices == [1, 2]
    assert not caplog.messages
    assert stabsym.solve(nx.Graph([(1, 0)]), weight=[1, 5]).vertices == [0]
    assert "order of nodes" in caplog.text


@pytest.mark.parametrize("path", sorted(INSTANCES.glob("petersen.*")), ids=lambda path: path.name)
def test_files(path):
    assert stabsym.solve(path).value == stabsym.solve(str(path), "clique").value + 2 == 4


def test_a_files_ids_weights_and_hints(tmp_path, caplog):
    (tmp_path / "g.col").write_text("p edge 2 1\nn 1 2.5\ne 1 2\n")
    assert stabsym.read(tmp_path / "g.col").weights == {1: 2.5, 2: 1}
    assert "1 of 2 vertices have no weight" in caplog.text
    assert stabsym.solve(tmp_path / "g.col", weight=None).value == 1
    assert stabsym.solve(tmp_path / "g.col", weight={1: 1, 2: 7}).vertices == [2]

    (tmp_path / "g.csv").write_text("r;x;y\n0.9;TP53;MDM2\n")
    (tmp_path / "w.csv").write_text("gene,size,score\nTP53,3,1\nMDM2,1,2\n")
    hints = {"format": "csv", "header": True, "delimiter": ";", "columns": ("x", 3)}
    graph = stabsym.read(tmp_path / "g.csv", weights=tmp_path / "w.csv", weight="score", **hints)
    assert stabsym.solve(graph).vertices == ["MDM2"]


def test_networkx_reads_what_is_written(tmp_path):
    graph = stabsym.read([("a b", '"'), ('"', '"')], weight={"a b": 2**60, '"': 1, "alone": -3})
    graph.write(tmp_path / "g.json")
    data = json.loads((tmp_path / "g.json").read_text())
    back = nx.node_link_graph(data, edges="edges")
    assert dict(back.nodes(data="weight")) == graph.weights
    assert edge_set(back) == edge_set(graph) == edge_set(stabsym.read(tmp_path / "g.json"))


@pytest.mark.parametrize(
    "weight",
    [
        ...,
        [2**60 + 1, -3, 0, 7],
        [0.1, 0.2, 0.3, 2.0],
        [1e30, 0.1, 1e-30, 3.0],
        [1e30, 1e300, 2.0, 3.0],
        [Decimal("0.10"), Decimal(2), 1, 4],
    ],
)
def test_a_pickled_graph_is_the_same_graph(weight, caplog):
    arcs = nx.DiGraph([((0, 0), "b"), ("b", 3), (3, 3)])
    arcs.add_node("alone")
    graph = stabsym.read(arcs, weight=weight)
    back = pickle.loads(pickle.dumps(graph))
    assert (back.nodes, back.edges, back.weights) == (graph.nodes, graph.edges, graph.weights)
    before, after = (stabsym.solve(one, threads=1, loops="forbid") for one in (graph, back))
    assert (after.status, after.value, after.bound) == (before.status, before.value, before.bound)
    assert type(after.value) is type(before.value)
    stabsym.symmetry(back, loops="forbid")
    assert "directions" in caplog.text


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_graphs_go_to_a_pool_of_workers_and_results_come_back(method):
    graphs = [stabsym.read(INSTANCES / "petersen.col"), stabsym.presolve(PETERSEN)]
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert [result.value for result in pool.map(stabsym.solve, graphs)] == [4, 4]
        assert pool.apply(stabsym.symmetry, graphs[:1]).order == 120
        assert pool.apply(stabsym.enumerate, graphs[:1]).count == 5


def test_a_stored_pickle_opens():
    graph = pickle.loads((ROOT / "tests/stored/python-1/graph.pickle").read_bytes())
    assert graph.edges == (((0, 0), "b"), ("b", 3), (3, 3))
    assert graph.weights == {(0, 0): 0.1, "b": 0.25, 3: 0.2}
