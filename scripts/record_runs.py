#!/usr/bin/env python3
"""Solves some quick graphs on one thread, and prints all that must repeat from run to run.

A change that is not meant to alter the solver's course must leave the output as it is:

    scripts/record_runs.py target/debug/stabsym | diff - testsets/recorded-runs.tsv

With several programs, each must give the same rows as the first, and the ratios of their processor
times go to standard error.
"""

import argparse
import hashlib
import json
import math
import random
import re
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from statistics import geometric_mean

COLUMNS = ["graph", "status", "value", "bound", "set", "engine", "nodes", "counted_seconds"]
WORK_IN_LOG = re.compile(r"^(.+) did ([\d.]+) s of counted work", re.MULTILINE)
SET_DIGEST_LENGTH = 12

#: Arguments of `stabsym generate`.
FAMILIES = [
    "1dc 256",
    "1dc 128",
    "2dc 512",
    "2dc 1024",
    "1tc 512",
    "1tc 1024",
    "1et 256",
    "1et 512",
    "1zc 256",
    "code 2 9 4",
    "code 2 8 3",
    "code 2 10 4",
    "code 3 5 3",
    "code 4 4 3",
    "mixed-code 3 3 3",
    "constant-weight 10 4 4",
    "constant-weight 11 4 4",
    "constant-weight 12 6 6",
    "keller 4",
    "keller 5",
    "monotone 6",
    "monotone 7",
    "paley 401",
    "rook 12 14",
    "cycle-power 5 3",
    "cycle-power 9 3",
]

Edges = list[tuple[int, int]]
Builder = Callable[[random.Random, int], Edges]


def with_density(density: float) -> Builder:
    """Joins each pair with this probability."""
    return lambda rng, n: [pair for pair in combinations(range(n), 2) if rng.random() < density]


def with_degree(degree: float) -> Builder:
    """Draws random pairs until the mean degree is about this."""

    def build(rng: random.Random, n: int) -> Edges:
        pairs = (sorted(rng.sample(range(n), 2)) for _ in range(round(n * degree / 2)))
        return sorted({(u, v) for u, v in pairs})

    return build


def unit_disks(degree: float) -> Builder:
    """Joins random points of a square that are close, for about this mean degree."""

    def build(rng: random.Random, n: int) -> Edges:
        points = [(rng.random(), rng.random()) for _ in range(n)]
        radius = math.sqrt(degree / (math.pi * n))
        pairs = combinations(range(n), 2)
        return [(u, v) for u, v in pairs if math.dist(points[u], points[v]) < radius]

    return build


def constraints(values: int, density: float) -> Builder:
    """A binary constraint problem: a clique of `values` per variable, and random conflicts."""

    def build(rng: random.Random, n: int) -> Edges:
        pairs = combinations(range(n), 2)
        return [(u, v) for u, v in pairs if u // values == v // values or rng.random() < density]

    return build


def packing(items: int, bundle: int) -> Builder:
    """Joins random bundles of items that overlap."""

    def build(rng: random.Random, n: int) -> Edges:
        bundles = [set(rng.sample(range(items), bundle)) for _ in range(n)]
        return [(u, v) for u, v in combinations(range(n), 2) if bundles[u] & bundles[v]]

    return build


@dataclass(frozen=True)
class Seeded:
    """A random graph that its name seeds, with weights from 1 to `heaviest`."""

    name: str
    vertices: int
    builder: Builder
    heaviest: int = 1
    problem: str = "stable-set"

    def dimacs(self) -> str:
        """The graph as the text of a file."""
        rng = random.Random(self.name)
        edges = self.builder(rng, self.vertices)
        lines = [f"p edge {self.vertices} {len(edges)}"]
        lines += [f"n {v + 1} {rng.randint(1, self.heaviest)}" for v in range(self.vertices)]
        lines += [f"e {u + 1} {v + 1}" for u, v in edges]
        return "\n".join(lines) + "\n"


SEEDED = [
    Seeded("random 0.5", 500, with_density(0.5)),
    Seeded("random 0.1", 170, with_density(0.1)),
    Seeded("random 0.3, weighted", 250, with_density(0.3), 200),
    Seeded("random 0.7, clique", 250, with_density(0.7), problem="clique"),
    Seeded("degree 5", 330, with_degree(5)),
    Seeded("degree 4, cover", 600, with_degree(3.9), problem="vertex-cover"),
    Seeded("degree 6, weighted", 400, with_degree(6), 100),
    Seeded("degree 40, clique", 5000, with_degree(40), problem="clique"),
    Seeded("unit disks", 1400, unit_disks(18)),
    Seeded("unit disks, weighted", 1200, unit_disks(26), 100),
    Seeded("constraints, loose", 450, constraints(15, 0.16)),
    Seeded("constraints, many", 600, constraints(6, 0.03)),
    Seeded("packing, weighted", 250, packing(120, 3), 1000),
    Seeded("packing, huge weights", 260, packing(130, 3), 2**40),
]


def processor_seconds() -> float:
    """What the programs that have ended so far have used."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def solve(program: str, graph: Path, problem: str) -> tuple[list[str], float]:
    """The cells of a row without the graph's name, and the processor time."""
    command = [program, str(graph), "--problem", problem, "--threads", "1", "--json", "--verbose"]
    start = processor_seconds()
    done = subprocess.run(command, check=True, capture_output=True, text=True, timeout=120)
    seconds = processor_seconds() - start
    result = json.loads(done.stdout)
    hundredths: Counter[str] = Counter()
    for engine, work in WORK_IN_LOG.findall(done.stderr):
        hundredths[engine] += round(100 * float(work))
    works = [f"{engine} {work / 100:.2f}" for engine, work in sorted(hundredths.items()) if work]
    digest = hashlib.sha256(str(result["vertices"]).encode()).hexdigest()[:SET_DIGEST_LENGTH]
    answer = [result["status"], result["value"], result["bound"], digest]
    course = [result["method"], result["nodes"], ", ".join(works)]
    return [str(cell) for cell in answer + course], seconds


def main() -> None:
    """Prints the rows of the first program, and says where the others differ."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.add_argument("programs", nargs="+", metavar="STABSYM")
    programs: list[str] = parser.parse_args().programs

    def generated(family: str) -> str:
        command = [programs[0], "generate", *family.split(), "--shuffle", "1"]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    cases = [(family, generated(family), "stable-set") for family in FAMILIES]
    cases += [(case.name, case.dimacs(), case.problem) for case in SEEDED]
    times: list[list[float]] = [[] for _ in programs]
    differences = 0
    print(*COLUMNS, sep="\t")
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder, "graph.col")
        for name, text, problem in cases:
            graph.write_text(text)
            runs = [solve(program, graph, problem) for program in programs]
            print(name, *runs[0][0], sep="\t", flush=True)
            for program, own_times, (row, seconds) in zip(programs, times, runs, strict=True):
                own_times.append(seconds)
                if row != runs[0][0]:
                    differences += 1
                    print(f"{program} differs:", name, *row, sep="\t", file=sys.stderr)
    for program, own_times in zip(programs, times, strict=True):
        ratio = geometric_mean(own_times) / geometric_mean(times[0])
        summary = f"{sum(own_times):.2f} s in all, {ratio:.3f} of the first in the geometric mean"
        print(f"{program}: {summary}", file=sys.stderr)
    sys.exit(1 if differences else 0)


if __name__ == "__main__":
    main()
