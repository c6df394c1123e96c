"""Graphs, brute force, and fresh interpreters."""

import itertools
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).resolve().parents[2]
INSTANCES = ROOT / "instances"
PROBLEMS = ["stable-set", "clique", "vertex-cover"]
#: Only keeps a broken build from hanging the tests.
TIMEOUT = 120

#: Source code for a graph that no solver finishes.
HARD = """
import random
rng = random.Random(0)
hard = [(u, v) for u in range(600) for v in range(u) if rng.random() < 0.1]
"""


def hard_graph():
    names = {}
    exec(HARD, names)
    return names["hard"]


def symmetric_graph(seed):
    """Returns a ring of copies of a small graph, with tuples as nodes and weights of any sign."""
    rng = random.Random(seed)
    base = nx.gnp_random_graph(3, 0.5, seed=seed)
    product = rng.choice([nx.cartesian_product, nx.strong_product, nx.tensor_product])
    graph = product(base, nx.cycle_graph(rng.choice([3, 4])))
    weights = [rng.randint(-1, 6) for _ in base]
    nx.set_node_attributes(graph, {node: weights[node[0]] for node in graph}, "weight")
    return graph


def edge_set(graph):
    return set(map(frozenset, graph.edges))


def solves(graph, problem, nodes):
    if problem == "vertex-cover":
        return all(u in nodes or v in nodes for u, v in graph.edges)
    pairs = itertools.combinations(nodes, 2)
    return all(graph.has_edge(*pair) == (problem == "clique") for pair in pairs)


def weight_of(graph, nodes):
    return sum(graph.nodes[node].get("weight", 1) for node in nodes)


def optimal_sets(graph, problem):
    sizes = range(len(graph) + 1)
    subsets = (set(nodes) for size in sizes for nodes in itertools.combinations(graph, size))
    solutions = [nodes for nodes in subsets if solves(graph, problem, nodes)]
    best = min if problem == "vertex-cover" else max
    value = best(weight_of(graph, nodes) for nodes in solutions)
    return [nodes for nodes in solutions if weight_of(graph, nodes) == value]


def run(*command, cwd=None):
    """Returns what a command prints with an empty environment."""
    done = subprocess.run(
        command, env={}, cwd=cwd, capture_output=True, text=True, timeout=TIMEOUT, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_python(code):
    return run(sys.executable, "-I", "-c", code)
