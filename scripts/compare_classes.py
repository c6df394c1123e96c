#!/usr/bin/env python3
"""Times `stabsym enumerate` beside GRAPE or Cliquer, on one thread, and checks that they agree.

    scripts/compare_classes.py grape|cliquer [STABSYM]

Times are processor seconds. GRAPE is told the optimum, and its clock leaves out GAP's start and
the reading.
"""

import json
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

FAMILIES = [
    "code 2 8 3",
    "code 2 9 4",
    "code 3 6 4",
    "code 4 5 4",
    "code 5 4 3",
    "constant-weight 12 6 5",
    "constant-weight 12 6 6",
    "constant-weight 14 6 4",
    "cycle-power 5 3",
    "1zc 7",
]
# The vertices, the density and the largest weight of each random graph, in which cliques are listed.
RANDOM_GRAPHS = [
    (100, 0.9, 1),
    (200, 0.7, 1),
    (300, 0.6, 1),
    (400, 0.5, 1),
    (1000, 0.3, 1),
    (3000, 0.1, 1),
    (300, 0.7, 10),
    (1000, 0.4, 200),
]
PEER_SECONDS = 300
GRAPE_PROGRAM = """
LoadPackage("grape");; n := {n};;
g := rec(isGraph := true, isSimple := true, order := n, group := Group(()), representatives := [1..n],
    schreierVector := -[1..n], adjacencies := {rows});;
clock := function() local t; t := Runtimes();
    return t.user_time + t.system_time + t.user_time_children + t.system_time_children; end;;
start := clock();; g := NewGroupGraph(AutGroupGraph(g), g);;
sets := CompleteSubgraphsOfGivenSize(g, {size}, 2, true);;
Print("ms ", clock() - start, " classes ", Length(sets), "\\n");
Print("count ", Sum(sets, s -> Size(g.group) / Size(Stabilizer(g.group, s, OnSets))), "\\n");
QUIT;
"""


def timed(*command: str, limit: float | None = None) -> tuple[str, float]:
    """A command's output, which is empty if it is not done within the limit, and its processor time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    try:
        done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return "", 0
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def complement_rows(dimacs: str) -> list[list[int]]:
    n = next(int(line.split()[2]) for line in dimacs.splitlines() if line.startswith("p "))
    rows = [set(range(1, n + 1)) - {v} for v in range(1, n + 1)]
    for u, v in re.findall(r"^e (\d+) (\d+)", dimacs, re.MULTILINE):
        rows[int(u) - 1].discard(int(v))
        rows[int(v) - 1].discard(int(u))
    return [sorted(row) for row in rows]


def against_grape(stabsym: str, folder: Path) -> list[float]:
    graph, program = folder / "graph.col", folder / "program.g"
    ratios = []
    for family in FAMILIES:
        dimacs, _ = timed(stabsym, "generate", *family.split(), "--shuffle", "1")
        graph.write_text(dimacs)
        output, ours = timed(stabsym, "enumerate", str(graph), "--json", "--threads", "1")
        result = json.loads(output)
        rows = complement_rows(dimacs)
        program.write_text(
            GRAPE_PROGRAM.format(n=len(rows), rows=rows, size=result["sets"][0]["value"])
        )
        output, _ = timed("gap", "-q", "-b", "--quitonbreak", str(program), limit=PEER_SECONDS)
        row = f"{family:24} {result['classes']:6} classes {result['count']:>12} sets {ours:6.2f} s"
        found = re.search(r"ms (\d+) classes (\d+)\s+count (\d+)", output)
        if found is None:
            print(f"{row}, GRAPE not done", flush=True)
            continue
        if (int(found[2]), found[3]) != (result["classes"], result["count"]):
            sys.exit(f"{row}, but GRAPE says: {output}")
        theirs = int(found[1]) / 1000
        print(f"{row}, GRAPE {theirs:6.2f} s", flush=True)
        if theirs > 1:
            ratios.append(theirs / ours)
    return ratios


def random_graph(n: int, density: float, heaviest: int) -> str:
    rng = random.Random(1)
    edges = [f"e {u} {v}\n" for u in range(1, n + 1) for v in range(1, u) if rng.random() < density]
    weights = [f"n {v} {rng.randint(1, heaviest)}\n" for v in range(1, n + 1) if heaviest > 1]
    return "".join([f"p edge {n} {len(edges)}\n", *weights, *edges])


def against_cliquer(stabsym: str, folder: Path) -> list[float]:
    graph = folder / "graph.col"
    ratios = []
    for shape in RANDOM_GRAPHS:
        graph.write_text(random_graph(*shape))
        output, ours = timed(
            stabsym, "enumerate", str(graph), "--problem", "clique", "--json", "--threads", "1"
        )
        our_sets = sorted(entry["vertices"] for entry in json.loads(output)["sets"])
        output, theirs = timed("cliquer", "-a", "-q", "-q", str(graph))
        their_sets = sorted(
            [int(v) for v in line.split(":")[1].split()] for line in output.splitlines()
        )
        if our_sets != their_sets:
            sys.exit(f"{shape}: Cliquer lists other sets")
        print(
            f"{shape!s:20} {len(our_sets):6} sets {ours:6.2f} s, Cliquer {theirs:6.2f} s",
            flush=True,
        )
        ratios.append(theirs / ours)
    return ratios


def main() -> None:
    peers = {"grape": against_grape, "cliquer": against_cliquer}
    if len(sys.argv) not in (2, 3) or sys.argv[1] not in peers:
        sys.exit(__doc__)
    stabsym = sys.argv[2] if len(sys.argv) == 3 else "target/debug/stabsym"
    with tempfile.TemporaryDirectory() as folder:
        ratios = peers[sys.argv[1]](stabsym, Path(folder))
    print(
        f"{statistics.geometric_mean(ratios):.1f} times as fast, in geometric mean over {len(ratios)} graphs"
    )


if __name__ == "__main__":
    main()
