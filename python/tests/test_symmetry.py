"""Groups, classes and presolving."""

import math

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx as rx
import scipy.sparse

import stabsym

from support import PROBLEMS, optimal_sets, symmetric_graph, weight_of


def test_generators_generate_the_group():
    graph = nx.grid_2d_graph(3, 3)
    group = stabsym.symmetry(graph)
    elements = {tuple(graph)}
    for _ in range(group.order):
        elements |= {tuple(g.get(v, v) for v in e) for e in elements for g in group.generators}
    matcher = nx.isomorphism.GraphMatcher(graph, graph)
    assert elements == {tuple(images[v] for v in graph) for images in matcher.isomorphisms_iter()}
    assert group.order == 8
    assert sorted(map(len, group.orbits)) == [1, 4, 4]
    assert [(1, 1)] in group.orbits
    assert stabsym.solve(graph, invariant_under=group.generators).value == 5
    assert stabsym.symmetry(graph, weight=range(9)).order == 1


def test_a_huge_order_is_exact_and_can_be_shown():
    group = stabsym.symmetry(nx.empty_graph(2000))
    assert group.order == math.factorial(2000)
    assert "about 10**5736" in repr(group)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_all_optimal_sets_are_counted(problem):
    for seed in range(8):
        graph = symmetric_graph(seed)
        expected = optimal_sets(graph, problem)
        census = stabsym.enumerate(graph, problem)
        assert (census.status, census.count) == ("complete", len(expected))
        for found in census.classes:
            assert set(found.vertices) in expected
            assert found.value == weight_of(graph, found.vertices)
            assert found.count * found.stabiliser_order == census.group_order
        every = stabsym.enumerate(graph, problem, symmetry=False).classes
        assert sorted(sorted(one.vertices) for one in every) == sorted(map(sorted, expected))


def test_thresholds_are_on_the_scale_of_the_weights():
    path, weights = nx.path_graph(3), [0.5, 0.75, 0.5]
    heavy = stabsym.enumerate(path, weight=weights, at_least=0.7)
    assert sorted(found.value for found in heavy.classes) == [0.75, 1.0]
    assert stabsym.enumerate(path, "vertex-cover", weight=weights, at_most=0.9).count == 1


def test_long_lists_arrive_whole_or_say_why_not():
    matching = [(2 * v, 2 * v + 1) for v in range(14)]
    census = stabsym.enumerate(matching, symmetry=False)
    assert census.status == "complete"
    assert len({tuple(found.vertices) for found in census.classes}) == 2**14
    cut = stabsym.enumerate(matching, symmetry=False, max_classes=5)
    assert (cut.status, len(cut.classes)) == ("max_classes", 5)
    endless = [(2 * v, 2 * v + 1) for v in range(50)]
    assert stabsym.enumerate(endless, symmetry=False, time_limit=0.1).status == "time_limit"


def test_presolving_keeps_the_optimum_in_the_callers_nodes():
    deleted = 0
    for seed in range(8):
        graph = symmetric_graph(seed)
        presolved = stabsym.presolve(graph)
        deleted += len(graph) - len(presolved.nodes)
        assert set(stabsym.solve(presolved).vertices) in optimal_sets(graph, "stable-set")
    assert deleted > 0


def test_a_bound_from_subgraphs_comes_with_its_argument():
    ring = nx.cycle_graph(9)
    cube = nx.strong_product(nx.strong_product(ring, ring), ring)
    result = stabsym.solve(cube, weight=[0.5] * len(cube), threads=1, time_limit=60)
    assert result.value == 40.5
    assert result.argument.endswith("so no stable set is above 40.5")


RING = [("p", "q"), ("q", "r"), ("r", "p")]


@pytest.mark.parametrize(
    ("graph", "warning"),
    [
        (nx.DiGraph(RING), "directions are ignored, such as that of the arc from 'p' to 'q'"),
        (igraph.Graph.TupleList(RING, directed=True), "arc from 'p' to 'q'"),
        (rx.generators.directed_cycle_graph(3), "arc from 0 to 1"),
        ({"p": ["q", "r"], "q": ["r"]}, "arc from 'p' to 'q'"),
        (np.tri(3, k=-1), "arc from 1 to 0"),
        (scipy.sparse.csr_array(np.tri(3, k=-1)), "arc from 1 to 0"),
        (scipy.sparse.csc_array(np.tri(3, k=-1)), "arc from 1 to 0"),
        (
            nx.MultiGraph([*RING, ("r", "q")]),
            "repeated edges are merged, such as those from 'q' to",
        ),
        ([*RING, ("r", "q")], "those from 'q' to 'r'"),
        (nx.to_numpy_array(nx.MultiGraph([*RING, ("r", "q")])), "repeated edges"),
        (nx.to_scipy_sparse_array(nx.MultiGraph([*RING, ("r", "q")])), "repeated edges"),
        (nx.Graph(RING), None),
        (RING, None),
        (nx.Graph(RING).to_directed(), None),
        (list(nx.Graph(RING).to_directed().edges), None),
        (nx.Graph(RING).adj, None),
        (2.5 * nx.to_scipy_sparse_array(nx.Graph(RING)), None),
    ],
)
def test_only_symmetry_warns_of_directions_and_repeated_edges(graph, warning, caplog):
    assert stabsym.solve(graph).value == 1
    converted = stabsym.read(graph, weight=None)
    assert not caplog.messages
    assert stabsym.symmetry(graph).order == stabsym.symmetry(converted).order == 6
    assert [warning in message for message in caplog.messages] == ([True] * 2 if warning else [])


def test_symmetry_warns_of_the_directions_in_a_file(tmp_path, caplog):
    (tmp_path / "g.col").write_text("p edge 3 3\na 1 2\na 2 3\na 3 1\n")
    assert stabsym.symmetry(tmp_path / "g.col").order == 6
    assert "direction" in caplog.text
