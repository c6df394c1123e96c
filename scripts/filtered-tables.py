#!/usr/bin/env python3
"""Counts what SST tables give if each stabiliser is only the generators that fix the leader, as in BACS.

stabsym uses whole stabilisers. This shows how much of its difference from the paper's Table 2 that explains.
Needs Debian's nauty. usage: filtered-tables.py GRAPH...
"""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

STABSYM = os.environ.get("STABSYM", str(Path(__file__).resolve().parent.parent / "target/debug/stabsym"))
RULES = ("smallest", "largest", "stringent")
Permutation = dict[int, int]


def output(command: list[object], given: str = "") -> str:
    return subprocess.run(list(map(str, command)), input=given, capture_output=True, text=True, check=True).stdout


def read(graph: str) -> tuple[list[str], list[Permutation]]:
    """Each vertex's neighbours, as text, and the generators that Traces finds."""
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "graph.col")
        output([STABSYM, "presolve", graph, "--settings", "paper-default", "--out", plain])
        lists = output(["nauty-listg", "-q", "-l0"], output(["nauty-dimacs2g", plain]))
    rows = re.findall(r":([^;]*);", lists)
    answer = output(["dreadnaut"], f"At n={len(rows)} l=0 -m g {';'.join(rows)}. x")
    generators = []
    for line in filter(lambda line: re.search(r"\([\d ]+\)", line), answer.splitlines()):
        cycles = [list(map(int, cycle.split())) for cycle in re.findall(r"\(([\d ]+)\)", line)]
        generators.append({v: cycle[(i + 1) % len(cycle)] for cycle in cycles for i, v in enumerate(cycle)})
    return rows, generators


def orbits(generators: list[Permutation]) -> list[list[int]]:
    orbit_of: dict[int, set[int]] = {}
    for u, v in (move for generator in generators for move in generator.items()):
        small, large = sorted((orbit_of.setdefault(u, {u}), orbit_of.setdefault(v, {v})), key=len)
        if small is not large:
            large |= small
            orbit_of.update(dict.fromkeys(small, large))
    return sorted(map(sorted, {id(orbit): orbit for orbit in orbit_of.values()}.values()))


def counts(rows: list[str], generators: list[Permutation], rule: str) -> list[int]:
    """Fixed vertices, added edges, leaders and followers."""
    def neighbours(v: int) -> set[int]:
        return set(map(int, rows[v].split()))

    table, following, deleted = [], set(), set()
    while generators:
        def rank(orbit: list[int]) -> tuple[bool, int]:
            return rule == "stringent" and orbit[0] in following, -len(orbit) if rule == "smallest" else len(orbit)

        leader, *followers = max(orbits(generators), key=rank)
        table.append((leader, followers))
        following.update(followers)
        deleted.update(followers if leader in deleted else neighbours(leader).intersection(followers))
        generators = [generator for generator in generators if leader not in generator]
    added = set()
    for leader, followers in table:
        near = neighbours(leader) - deleted
        added.update((min(f, w), max(f, w)) for f in set(followers) - deleted for w in near - neighbours(f))
    return [len(deleted), len(added), len(table), sum(len(followers) for _, followers in table)]


def main() -> None:
    print("graph", "rule", "fixed", "edges", "leaders", "followers", sep="\t")
    results: dict[str, list[list[int]]] = {rule: [] for rule in RULES}
    for graph in sys.argv[1:]:
        rows, generators = read(graph)
        for rule in RULES:
            results[rule].append(counts(rows, generators, rule))
            print(Path(graph).name, rule, *results[rule][-1], sep="\t", flush=True)
    for rule, own in results.items():
        print("average", rule, *(f"{sum(column) / len(own):.1f}" for column in zip(*own)), sep="\t")


if __name__ == "__main__":
    main()
