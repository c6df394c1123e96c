#!/usr/bin/env python3
"""Writes seeded graphs with NetworkX, igraph, pandas, NumPy and SciPy, and compares what stabsym reads.

Usage: scripts/round_trip.py STABSYM [GRAPHS]
Needs: pip install networkx igraph pandas scipy pydot

A file may be refused, or read otherwise with a warning. The script fails if one is read otherwise in silence.
"""

import json
import random
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from enum import Enum
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import scipy.io

Edges = set[frozenset[str]]

WORDS = [
    "oak",
    "elm",
    "ash",
    "fir",
    "yew",
    "pine",
    "larch",
    "beech",
    "alder",
    "birch",
    "cedar",
    "hazel",
]
KEYWORDS = [
    "p",
    "e",
    "c",
    "n",
    "s",
    "graph",
    "node",
    "edge",
    "source",
    "target",
    "from",
    "to",
    "NA",
    "true",
    "id",
]


def word(v: int) -> str:
    return WORDS[v % len(WORDS)] + "x" * (v // len(WORDS))


# Each gives the name of vertex v.
NAMINGS: dict[str, Callable[[int], Hashable]] = {
    "from 0": lambda v: v,
    "from 1": lambda v: v + 1,
    "scattered": lambda v: 37 * v * v - 50,
    "words": word,
    "numbered words": lambda v: f"gene{v + 1}",
    "tuples": lambda v: divmod(v, 4),
    "blanks": lambda v: f"{word(v // 3)} {word(v % 3 + 5)}",
    "some blanks": lambda v: f"red {word(v)}" if v % 3 == 0 else word(v),
    "word and number": lambda v: f"Node {v}",
    "commas": lambda v: f"{v // 4},{v % 4}",
    "hashes": lambda v: f"#{word(v)}" if v % 2 == 0 else word(v),
    "marks": lambda v: word(v) + ["'s", '"', ";", "|", ":", "&", "<", "%"][v % 8] + "z",
    "leading zeros": lambda v: f"{v:03}",
    "accents": lambda v: ["é", "ß", "東京", "ж"][v % 4] + word(v),
    "keywords": lambda v: KEYWORDS[v] if v < len(KEYWORDS) else word(v),
}


class Ids(Enum):
    """What the vertices are called in a file."""

    NAMES = "their names"
    FROM_0 = "their places from 0"
    FROM_1 = "their places from 1"


@dataclass
class Writer:
    name: str
    write: Callable[[Any, str], object]
    ids: Ids = Ids.NAMES
    keeps_isolated: bool = True


def seeded_graph(seed: int) -> Any:
    rng = random.Random(seed)
    n = rng.randint(4, 30)
    shapes = [
        lambda: nx.gnp_random_graph(n, rng.uniform(0.1, 0.7), seed),
        lambda: nx.random_regular_graph(rng.randint(2, 3), n + n % 2, seed),
        lambda: nx.random_labeled_tree(n, seed=seed),
        lambda: nx.bipartite.random_graph(n // 2, n - n // 2, 0.5, seed),
        lambda: rng.choice([nx.path_graph, nx.cycle_graph, nx.star_graph])(n),
        lambda: nx.complete_graph(min(n, 8)),
        lambda: nx.barabasi_albert_graph(n, 2, seed),
    ]
    shape = shapes[seed % len(shapes)]()
    name = list(NAMINGS.values())[seed % len(NAMINGS)]
    order = list(shape)
    if rng.random() < 0.5:
        rng.shuffle(order)
    graph = nx.Graph()
    graph.add_nodes_from(name(v) for v in order)
    floats = rng.random() < 0.5
    for u, v in list(shape.edges) or [(0, 1)]:
        weight = rng.random() + 0.1 if floats else rng.randint(1, 9)
        graph.add_edge(name(u), name(v), weight=weight, kind=rng.choice(["a b", "x"]))
    return graph


def as_strings(graph: Any) -> Any:
    return nx.relabel_nodes(graph, str)


def as_igraph(graph: Any) -> Any:
    converted = igraph.Graph.from_networkx(as_strings(graph), vertex_attr_hashable="name")
    del converted.es["kind"]
    return converted


def as_json(convert: Callable[[Any], object], graph: Any, path: str) -> None:
    Path(path).write_text(json.dumps(convert(graph), indent=len(graph) % 3 or None))


def as_printed(convert: Callable[[Any], object], graph: Any, path: str) -> None:
    Path(path).write_text(f"{convert(graph)}\n")


def edge_table(graph: Any, columns: list[str] | None) -> Any:
    rows = [(u, v, weight) for u, v, weight in graph.edges(data="weight")]
    width = len(columns or "uv")
    return pd.DataFrame([row[:width] for row in rows], columns=columns)


def as_csv(columns: list[str] | None, graph: Any, path: str, **options: object) -> None:
    edge_table(graph, columns).to_csv(path, **options)


def as_table_json(orient: str, graph: Any, path: str) -> None:
    edge_table(graph, ["source", "target"]).to_json(path, orient=orient)


def as_labelled_matrix(graph: Any, path: str, **options: object) -> None:
    nx.to_pandas_adjacency(as_strings(graph), weight=None).to_csv(path, **options)


def with_igraph(method: str, graph: Any, path: str) -> None:
    getattr(as_igraph(graph), method)(path)


def lists_of_edges() -> list[Writer]:
    ends = ["source", "target"]
    writes: dict[str, Callable[[Any, str], object]] = {
        "nx edgelist": nx.write_edgelist,
        "nx edgelist, no data": partial(nx.write_edgelist, data=False),
        "nx edgelist, commas": partial(nx.write_edgelist, delimiter=","),
        "nx edgelist, tabs, no data": partial(nx.write_edgelist, delimiter="\t", data=False),
        "nx weighted edgelist": nx.write_weighted_edgelist,
        "print(G.edges)": partial(as_printed, lambda graph: graph.edges),
        "print(edge)": partial(as_printed, lambda graph: "\n".join(map(str, graph.edges))),
        "json pairs": partial(as_json, lambda graph: list(graph.edges)),
        "igraph ncol": partial(with_igraph, "write_ncol"),
        "pandas": partial(as_csv, [*ends, "weight"]),
        "pandas, no index": partial(as_csv, ends, index=False),
        "pandas, own names": partial(as_csv, ["person", "friend"]),
        "pandas, own names, no index": partial(as_csv, ["person", "friend"], index=False),
        "pandas, twin names": partial(as_csv, ["item1", "item2", "r"], index_label="id"),
        "pandas, no names": partial(as_csv, None),
        "pandas, no names, no index": partial(as_csv, None, index=False),
        "pandas, no header": partial(as_csv, ends, header=False),
        "pandas, bare": partial(as_csv, [*ends, "weight"], header=False, index=False),
        "pandas, tabs": partial(as_csv, ["a", "b"], sep="\t"),
        "pandas, blanks": partial(as_csv, ["a", "b"], sep=" "),
        "pandas, transposed": lambda graph, path: edge_table(graph, ends).T.to_csv(path),
    }
    for orient in ["columns", "records", "index", "split", "values"]:
        writes[f"pandas json, {orient}"] = partial(as_table_json, orient)
    return [Writer(name, write, keeps_isolated=False) for name, write in writes.items()]


def whole_graphs() -> list[Writer]:
    def numbered(graph: Any) -> Any:
        return nx.convert_node_labels_to_integers(graph)

    def of_strings(write: Callable[[Any, str], object]) -> Callable[[Any, str], object]:
        return lambda graph, path: write(as_strings(graph), path)

    def edge_array(graph: Any, path: str) -> None:
        np.savetxt(path, np.array(numbered(graph).edges))

    def dot(graph: Any, path: str) -> None:
        if {"node", "edge", "graph"} & set(nx.isolates(graph)):
            raise ValueError("pydot leaves out an isolated vertex that is named like a keyword")
        nx.nx_pydot.write_dot(graph, path)

    def market(graph: Any, path: str) -> None:
        with open(path, "wb") as file:
            scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph))

    return [
        Writer("nx adjlist", nx.write_adjlist),
        Writer("nx adjlist, commas", partial(nx.write_adjlist, delimiter=",")),
        Writer(
            "nx adjlist, bare", partial(as_printed, lambda g: "\n".join(nx.generate_adjlist(g)))
        ),
        Writer("nx multiline adjlist", nx.write_multiline_adjlist),
        Writer("nx graphml", nx.write_graphml),
        Writer("nx gexf", nx.write_gexf),
        Writer("nx gml", of_strings(nx.write_gml)),
        Writer("nx pajek", of_strings(nx.write_pajek)),
        Writer("nx dot", of_strings(dot)),
        Writer("nx graph6", nx.write_graph6, Ids.FROM_0),
        Writer("nx sparse6", lambda g, path: nx.write_sparse6(numbered(g), path), Ids.FROM_0),
        Writer("nx node-link", partial(as_json, nx.node_link_data)),
        Writer("nx adjacency data", partial(as_json, nx.adjacency_data)),
        Writer("nx cytoscape", partial(as_json, lambda g: nx.cytoscape_data(as_strings(g)))),
        Writer("nx dict of lists", partial(as_printed, nx.to_dict_of_lists)),
        Writer("nx dict of dicts", partial(as_json, lambda g: nx.to_dict_of_dicts(as_strings(g)))),
        Writer("igraph edgelist", partial(with_igraph, "write_edgelist"), Ids.FROM_0, False),
        Writer("igraph adjacency", partial(with_igraph, "write_adjacency"), Ids.FROM_0),
        Writer("igraph lgl", partial(with_igraph, "write_lgl")),
        Writer("igraph gml", partial(with_igraph, "write_gml")),
        Writer("igraph graphml", partial(with_igraph, "write_graphml")),
        Writer("igraph graphmlz", partial(with_igraph, "write_graphmlz")),
        Writer("igraph dot", partial(with_igraph, "write_dot")),
        Writer("igraph pajek", partial(with_igraph, "write_pajek")),
        Writer("igraph leda", partial(with_igraph, "write_leda")),
        Writer("igraph pickle", partial(with_igraph, "write_pickle")),
        Writer("pandas matrix", as_labelled_matrix),
        Writer("pandas matrix, no index", partial(as_labelled_matrix, index=False)),
        Writer("numpy matrix", lambda g, path: np.savetxt(path, nx.to_numpy_array(g)), Ids.FROM_0),
        Writer("numpy edges", edge_array, Ids.FROM_0, False),
        Writer("scipy mmwrite", market, Ids.FROM_1),
    ]


def expected(graph: Any, writer: Writer) -> tuple[set[str], Edges]:
    first = int(writer.ids is Ids.FROM_1)
    ids = {v: str(v if writer.ids is Ids.NAMES else i) for i, v in enumerate(graph, first)}
    vertices = {ids[v] for v in graph if writer.keeps_isolated or graph.degree(v) > 0}
    return vertices, {frozenset([ids[u], ids[v]]) for u, v in graph.edges}


def read_back(path: Path) -> tuple[set[str], Edges]:
    """The graph in a DIMACS file from `stabsym presolve`, with the ids that its comments give."""
    ids = {}
    edges = set()
    for line in path.read_text().splitlines():
        if line.startswith("c map "):
            number, name = line.removeprefix("c map ").split(" ", 1)
            ids[number] = json.loads(name) if name.startswith('"') else name
        elif line.startswith("e "):
            edges.add(frozenset(ids[end] for end in line.split()[1:]))
    return set(ids.values()), edges


def outcome(stabsym: str, graph: Any, writer: Writer, folder: Path) -> str:
    written, copy = folder / "graph", folder / "copy.col"
    try:
        writer.write(graph, str(written))
    except (ValueError, TypeError, nx.NetworkXError, igraph.InternalError):
        return "not written"
    # These settings change nothing, so `presolve` only converts the file.
    command = [
        stabsym,
        "presolve",
        "-q",
        "--settings=paper-default",
        "--out",
        str(copy),
        str(written),
    ]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    if run.returncode != 0:
        return "refused" if run.returncode == 1 else "WRONG"
    if read_back(copy) == expected(graph, writer):
        return "same"
    return "warned" if run.stderr else "WRONG"


def main() -> int:
    stabsym = sys.argv[1]
    graphs = int(sys.argv[2]) if len(sys.argv) > 2 else 210
    writers = lists_of_edges() + whole_graphs()
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(graphs):
            graph = seeded_graph(seed)
            for writer in writers:
                result = outcome(stabsym, graph, writer, Path(folder))
                counts[writer.name][result] += 1
                if result == "WRONG":
                    print(f"WRONG: seed {seed}, {writer.name}", flush=True)
    total = sum(counts.values(), Counter[str]())
    for name, results in [*counts.items(), ("all", total)]:
        print(
            f"{name:30}", ", ".join(f"{count} {result}" for result, count in results.most_common())
        )
    return int(total["WRONG"] > 0)


if __name__ == "__main__":
    sys.exit(main())
