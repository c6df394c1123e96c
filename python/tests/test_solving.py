"""Answers against brute force and the peers, and the options of a solve."""

import pickle
import random
from decimal import Decimal

import igraph
import networkx as nx
import pytest

import stabsym

from support import PROBLEMS, hard_graph, optimal_sets, solves, symmetric_graph, weight_of


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_optimum_is_that_of_brute_force(problem):
    for seed in range(12):
        graph = symmetric_graph(seed)
        result = stabsym.solve(graph, problem)
        assert set(result.vertices) in optimal_sets(graph, problem)
        assert result.status == "optimal"
        assert result.value == result.bound == weight_of(graph, result.vertices)


def test_networkx_and_igraph_agree():
    for seed in range(10):
        graph = nx.gnp_random_graph(30, 0.4, seed=seed)
        rng = random.Random(seed)
        nx.set_node_attributes(graph, {node: rng.randint(1, 99) for node in graph}, "size")
        clique = stabsym.solve(graph, "clique", weight="size")
        assert clique.value == nx.max_weight_clique(graph, "size")[1]
        other = igraph.Graph.from_networkx(graph)
        assert stabsym.solve(other).value == other.independence_number()


def test_large_integers_stay_exact():
    weights = [2**59, 2**60 + 1, 2**59]
    result = stabsym.solve(nx.path_graph(3), weight=weights)
    assert (result.value, result.vertices) == (2**60 + 1, [1])
    assert type(result.value) is type(result.bound) is int


@pytest.mark.parametrize("kind", [float, Decimal])
def test_decimals_add_as_they_are_printed(kind):
    result = stabsym.solve(nx.path_graph(3), weight=[kind("0.1"), kind("0.25"), kind("0.2")])
    assert (result.status, result.value, result.bound) == ("optimal", kind("0.3"), kind("0.3"))
    assert type(result.value) is kind


def test_floats_that_must_be_rounded_still_give_the_optimum():
    result = stabsym.solve([(0, 1)], weight=[0.1, 0.10000000000000002, 1e9, -1e-30])
    assert result.status in {"optimal", "near_optimal"}
    assert result.value <= 1e9 + 0.1 <= result.bound
    clear = stabsym.solve([(0, 1)], weight=[0.9242105840237294, 4.5, 0.0005687873767131173])
    assert (clear.status, clear.vertices) == ("optimal", [1, 2])


def test_a_time_limit_leaves_a_set_and_a_bound():
    graph = nx.Graph(hard_graph())
    result = stabsym.solve(graph, time_limit=0.1, threads=1)
    assert result.status == "time_limit"
    assert 0 < result.value < result.bound
    assert solves(graph, "stable-set", result.vertices)


def test_a_start_is_kept():
    graph = nx.Graph(hard_graph())
    start = max((nx.maximal_independent_set(graph, seed=seed) for seed in range(20)), key=len)
    assert stabsym.solve(graph, time_limit=0).value < len(start)
    assert stabsym.solve(graph, time_limit=0, start=start).value >= len(start)


def test_a_memory_limit_stops_likewise():
    result = stabsym.solve(hard_graph(), memory_limit=1)
    assert (result.status, result.value) == ("memory_limit", len(result.vertices))
    assert stabsym.enumerate(hard_graph(), memory_limit=1).status == "memory_limit"
    assert stabsym.solve(hard_graph(), memory_limit=1e6, time_limit=0.05).status == "time_limit"


def test_cutoffs():
    petersen = nx.petersen_graph()
    assert stabsym.solve(petersen, cutoff=3.5).status == "optimal"
    result = stabsym.solve(petersen, cutoff=4.5)
    assert (result.status, result.bound) == ("cutoff", 4.5)


def test_forced_nodes_and_invariant_sets():
    path = nx.path_graph("abc")
    assert stabsym.solve(path, include=["b"]).vertices == ["b"]
    assert stabsym.solve(path, exclude={"a", "c"}).vertices == ["b"]
    half_turn = {v: (v + 3) % 6 for v in range(6)}
    assert stabsym.solve(nx.cycle_graph(6), invariant_under=[half_turn]).value == 2


def test_loops(caplog):
    looped = [(0, 0), (1, 2)]
    assert stabsym.solve(looped, loops="forbid").value == 1
    assert 0 in stabsym.solve(looped, "vertex-cover", loops="forbid").vertices
    assert not caplog.messages
    assert 0 in stabsym.solve(looped, "vertex-cover").vertices
    assert "the loop of the node 0 forces it into the cover" in caplog.text
    assert stabsym.solve(looped).value == 2
    assert "dropped the loop of the node 0" in caplog.text


def test_settings_and_parameters_reach_the_solver():
    graph = nx.gnp_random_graph(60, 0.3, seed=1)
    value = stabsym.solve(graph).value
    assert stabsym.solve(nx.petersen_graph(), settings="sst").value == 4
    parameters = {"stabsym/method": "b", "stabsym/symmetry": False}
    assert stabsym.solve(graph, parameters=parameters).value == value
    assert stabsym.solve(hard_graph(), parameters={"limits/time": 0.01}).status == "time_limit"


def test_results_can_be_pickled():
    result = stabsym.solve(nx.grid_2d_graph(2, 2))
    assert pickle.loads(pickle.dumps(stabsym.Interrupted(result))).result == result
