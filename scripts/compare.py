#!/usr/bin/env python3
"""Times stabsym's settings and other solvers on graphs, in one run, and prints one TSV row per run.

A solver is `scip`, `highs` or `cpsat` (PyPI: pyscipopt, highspy, ortools), `cliquer` (Debian),
`clisat` or `clisat-colour` (the two vertex orders of the authors' binary `CliSAT`, on the PATH), or
`stabsym` followed by any flags, such as "stabsym --settings sst". Each gets one thread. The three
from PyPI get a clique model that is built off the clock; stabsym is timed as a whole process.
"""
import argparse
import json
import os
import random
import re
import shlex
import subprocess
import sys
import tempfile
import time
from functools import partial
from multiprocessing import Pool
from pathlib import Path
from statistics import geometric_mean

Outcome = tuple[bool, object, object, float]  # proven, value, bound, seconds
LARGEST_COMPLEMENT = 8000  # vertices; a larger complement is a file of over 300 MB
STABSYM = os.environ.get("STABSYM", str(Path(__file__).resolve().parent.parent / "target/debug/stabsym"))


def convert(graph: Path, out: Path) -> Path:
    subprocess.run([STABSYM, "presolve", graph, "--settings", "paper-default", "--out", out, "--quiet"], check=True)
    return out


def read(graph: Path) -> tuple[int, list[str], list[str]]:
    """The number of vertices, and the weight and edge lines of a file that `convert` wrote."""
    lines = graph.read_text().splitlines()
    n = next(int(line.split()[2]) for line in lines if line[0] == "p")
    return n, [line for line in lines if line[0] == "n"], [line for line in lines if line[0] == "e"]


def relabel(graph: Path, seed: int) -> None:
    n, weights, edges = read(graph)
    name = dict(zip(map(str, range(1, n + 1)), random.Random(seed).sample(range(1, n + 1), n)))
    with graph.open("w") as out:
        out.write(f"p edge {n} {len(edges)}\n")
        out.writelines(f"n {name[v]} {w}\n" for _, v, w in map(str.split, weights))
        out.writelines(f"e {name[u]} {name[v]}\n" for _, u, v in map(str.split, edges))


def stabsym(graph: Path, limit: float, flags: list[str]) -> Outcome:
    start = time.time()
    command = [STABSYM, graph, "--json", "--quiet", "--time-limit", str(limit), *flags]
    command += [] if "--threads" in flags else ["--threads", "1"]
    result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return result["status"] in ("optimal", "cutoff"), result["value"], result["bound"], time.time() - start


def scip(graph: Path, limit: float) -> Outcome:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(convert(graph, graph.with_suffix(".mps"))))
    model.setParam("limits/time", limit)
    model.optimize()
    return model.getStatus() == "optimal", model.getPrimalbound(), model.getDualbound(), model.getSolvingTime()


def highs(graph: Path, limit: float) -> Outcome:
    import highspy

    model = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "time_limit": limit, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(option, value)
    model.readModel(str(convert(graph, graph.with_suffix(".lp"))))
    model.run()
    info = model.getInfo()
    proven = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return proven, info.objective_function_value, info.mip_dual_bound, model.getRunTime()


def cpsat(graph: Path, limit: float) -> Outcome:
    from ortools.sat.python import cp_model

    objective, rows = convert(graph, graph.with_suffix(".lp")).read_text().split("Subject To")
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    terms = re.findall(r"([+-]) (\d+) (x\d+)", objective)
    x = {name: model.new_bool_var(name) for _, _, name in terms}
    model.maximize(sum(int(sign + weight) * x[name] for sign, weight, name in terms))
    for row in rows.split("<= 1")[:-1]:
        model.add_at_most_one(x[name] for name in re.findall(r"x\d+", row))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 1
    solver.parameters.linearization_level = 2
    proven = solver.solve(model) == cp_model.OPTIMAL
    return proven, solver.objective_value, solver.best_objective_bound, solver.wall_time


def complement(graph: Path) -> None:
    n, weights, edges = read(graph)
    later: list[set[str]] = [set() for _ in range(n + 1)]
    for _, u, v in map(str.split, edges):
        later[min(int(u), int(v))].add(max(u, v, key=int))
    names = [str(v) for v in range(n + 1)]
    with graph.open("w") as out:
        out.write("\n".join([f"p edge {n} {n * (n - 1) // 2 - len(edges)}", *weights]))
        for u in range(1, n):
            out.write(f"\ne {u} ".join(["", *(v for v in names[u + 1 :] if v not in later[u])]))
        out.write("\n")


def clique_solver(command: list[object], value: str, graph: Path, limit: float) -> Outcome:
    """Runs `command` on the complement. It prints the optimum where the pattern `value` has its group."""
    if read(graph)[0] > LARGEST_COMPLEMENT:
        return False, None, None, limit
    complement(graph)
    start = time.time()
    done = subprocess.run(["timeout", str(limit), *map(str, command)], capture_output=True, text=True, cwd=graph.parent)
    found = re.search(value, done.stdout)
    return bool(found), found and found[1], found and found[1], time.time() - start


def cliquer(graph: Path, limit: float) -> Outcome:
    return clique_solver(["cliquer", "-q", "-q", graph], r"weight=(\d+)", graph, limit)


def clisat(graph: Path, limit: float, order: int) -> Outcome:
    if read(graph)[1]:  # It knows no weights.
        return False, None, None, limit
    # Its own limit is the later one, since it prints a value there too.
    return clique_solver(["CliSAT", graph, int(limit) + 5, order], r"omega:(\d+)", graph, limit)


def run(job: tuple[Path, str, argparse.Namespace]) -> tuple[str, str, Outcome]:
    source, solver, options = job
    name, (program, *flags) = re.sub(r"\.col.*", "", source.name), shlex.split(solver)
    cutoffs = dict(line.split()[1:3] for line in options.solu.read_text().splitlines()) if options.solu else {}
    flags += ["--cutoff", cutoffs[name]] if name in cutoffs else []
    with tempfile.TemporaryDirectory() as folder:
        graph = convert(source.resolve(), Path(folder, "graph.col"))
        if options.relabel is not None:
            relabel(graph, options.relabel)
        peers = {"scip": scip, "highs": highs, "cpsat": cpsat, "cliquer": cliquer}
        peers |= {"clisat": partial(clisat, order=1), "clisat-colour": partial(clisat, order=2)}
        outcome = stabsym(graph, options.limit, flags) if program == "stabsym" else peers[program](graph, options.limit)
    return name, solver, outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--solver", action="append", required=True, help="may be repeated")
    parser.add_argument("--limit", type=float, default=20.0, help="seconds per run")
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time")
    parser.add_argument("--relabel", type=int, metavar="SEED", help="number the vertices at random")
    parser.add_argument("--solu", type=Path, help="lines `=best= NAME VALUE`, which stabsym takes as its cutoff")
    options = parser.parse_args()
    times: dict[str, list[float]] = {solver: [] for solver in options.solver}
    with Pool(options.jobs, maxtasksperchild=1) as pool:
        jobs = [(graph, solver, options) for graph in options.graphs for solver in options.solver]
        for name, solver, (proven, value, bound, seconds) in pool.imap(run, jobs):
            proven = proven and seconds < options.limit
            times[solver].append(seconds if proven else options.limit)
            print(name, solver, "optimal" if proven else "limit", value, bound, f"{seconds:.2f}", sep="\t", flush=True)
    for solver, own in times.items():
        solved, mean = sum(t < options.limit for t in own), geometric_mean(t + 1 for t in own) - 1
        print(f"{solver}: {solved} of {len(own)} solved, shifted geometric mean {mean:.2f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
