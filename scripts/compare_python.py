"""Times the installed package beside NetworkX and igraph, and prints the tables of docs/python.md.

It needs networkx, igraph and scipy. Every time is processor time, of all threads together.
"""

import argparse
import multiprocessing
import random
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import scipy.sparse

import stabsym

INSTANCES = Path(__file__).resolve().parents[1] / "instances"
#: igraph can fill any memory, so each run gets this much address space.
MOST_BYTES = 4 << 30

Timed = tuple[object, float]


def median_seconds(call: Callable[[], object], repeats: int) -> float:
    """Returns the median processor time of `call`."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        call()
        times.append(time.process_time() - started)
    return statistics.median(times)


def _child(call: Callable[[], object], seconds: int, answer: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    started = time.process_time()
    answer.send((call(), time.process_time() - started))


def timed(call: Callable[[], object], seconds: int) -> Timed | None:
    """Returns the value and the time of `call` in a process of its own, unless it hits a limit."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=_child, args=(call, seconds, sender))
    child.start()
    child.join()
    return receiver.recv() if receiver.poll() else None


def weighted(graph: Any) -> Any:
    """Gives the nodes of `graph` seeded weights from 1 to 200."""
    rng = random.Random(0)
    nx.set_node_attributes(graph, {node: rng.randint(1, 200) for node in graph}, "weight")
    return graph


def from_file(name: str) -> Any:
    """Returns one of the graphs in `instances/`."""
    return nx.Graph(stabsym.read(INSTANCES / name).edges)


def ours(graph: Any, problem: Any) -> object:
    """Returns the proven optimum."""
    result = stabsym.solve(graph, problem, threads=1)
    return result.value if result.status == "optimal" else result.status


def networkx_clique(graph: Any) -> object:
    """Returns the weight of a heaviest clique."""
    return nx.max_weight_clique(
        graph, "weight" if nx.get_node_attributes(graph, "weight") else None
    )[1]


def row(name: str, peer: str, own: Timed | None, other: Timed | None, seconds: int) -> None:
    """Prints one comparison, and ends the program if the values differ."""
    if own is None or (other is not None and other[0] != own[0]):
        sys.exit(f"{name}: stabsym has {own}, and {peer} has {other}")
    theirs = f"over {seconds} s or 4 GB | " if other is None else f"{1000 * other[1]:,.1f} ms | "
    ratio = "" if other is None else f"{other[1] / own[1]:.3g}"
    print(f"| {name} | {peer} | {own[0]} | {1000 * own[1]:,.1f} ms | {theirs}{ratio} |", flush=True)


def compare_with_peers(seconds: int) -> None:
    """Prints the table of solving times."""
    print("| graph | peer | value | stabsym | peer's time | ratio |\n|---|---|--:|--:|--:|--:|")
    cliques = {
        "Les Misérables": nx.les_miserables_graph(),
        "G(100, 0.5)": nx.gnp_random_graph(100, 0.5, seed=1),
        "G(150, 0.7), weighted": weighted(nx.gnp_random_graph(150, 0.7, seed=1)),
        "keller4": nx.complement(from_file("keller4.col")),
        "Barabási-Albert (5000, 5)": nx.barabasi_albert_graph(5000, 5, seed=1),
    }
    for name, graph in cliques.items():
        own = timed(partial(ours, graph, "clique"), seconds)
        row(name, "NetworkX", own, timed(partial(networkx_clique, graph), seconds), seconds)
    stable_sets = {
        "karate club": nx.karate_club_graph(),
        "G(100, 0.5)": nx.gnp_random_graph(100, 0.5, seed=1),
        "G(60, 0.15)": nx.gnp_random_graph(60, 0.15, seed=1),
        "7 by 7 grid": nx.grid_2d_graph(7, 7),
        "Barabási-Albert (5000, 2)": nx.barabasi_albert_graph(5000, 2, seed=1),
    }
    for name, source in stable_sets.items():
        graph = igraph.Graph.from_networkx(source)
        own = timed(partial(ours, graph, "stable-set"), seconds)
        row(name, "igraph", own, timed(graph.independence_number, seconds), seconds)


def time_the_layer() -> None:
    """Prints the cost of a small call, and that of handing over a large matrix."""
    petersen = nx.petersen_graph()
    for problem in ("stable-set", "clique"):
        small = median_seconds(partial(stabsym.solve, petersen, problem), 500)
        print(f"the Petersen graph, {problem}: {1000 * small:.2f} ms")
    size, edges = 100_000, 1_000_000
    ends = np.random.default_rng(0).integers(size, size=(2, edges))
    directed = scipy.sparse.coo_array((np.ones(edges), tuple(ends)), shape=(size, size))
    half = scipy.sparse.triu(directed + directed.T, k=1, format="csr")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.col")
        stabsym.read(half).write(path)
        forms = {"DIMACS file": path, "upper half": half, "symmetric": half + half.T}
        forms["symmetric COO"] = (half + half.T).tocoo()
        for name, form in forms.items():
            large = median_seconds(partial(stabsym.read, form), 9)
            print(f"{half.nnz} edges, {name}: {1000 * large:.0f} ms")


def main() -> None:
    """Prints all figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=20, help="the limit of a run; 0 for no runs")
    seconds = parser.parse_args().seconds
    time_the_layer()
    if seconds > 0:
        compare_with_peers(seconds)


if __name__ == "__main__":
    main()
