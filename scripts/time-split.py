#!/usr/bin/env python3
"""Compares the processor time of a split job with that of the undivided solve, and projects its speed-up.

The undivided solve runs on one core while the parts run on another, one after the other, each in a process of its own.
The projection hands the parts, in their order, to whichever core is free first, as a job array does.
"""
import argparse
import heapq
import json
import os
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

STABSYM = os.environ.get("STABSYM", str(Path(__file__).resolve().parent.parent / "target/debug/stabsym"))


def run(*arguments: object) -> tuple[dict, float]:
    """stabsym's JSON output, if it has any, and its processor time."""
    process = subprocess.Popen([STABSYM, *map(str, arguments), "--quiet"], stdout=subprocess.PIPE)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"stabsym {' '.join(map(str, arguments))} failed")
    return json.loads(output or "{}"), usage.ru_utime + usage.ru_stime


def makespan(parts: list[float], cores: int) -> float:
    ends = [0.0] * cores
    for seconds in parts:
        heapq.heapreplace(ends, ends[0] + seconds)
    return max(ends)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph")
    parser.add_argument("--parts", type=int, default=256)
    parser.add_argument("--time-limit", type=float, default=3600, help="for the undivided solve")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as job, ThreadPoolExecutor(1) as beside:
        undivided = beside.submit(run, options.graph, "--json", "--threads", 1, "--time-limit", options.time_limit)
        forecast, splitting = run("split", options.graph, "--parts", options.parts, "--out", job, "--json")
        parts = [run("work", job, "--part", part, "--threads", 1)[1] for part in range(forecast["parts"])]
        merged, (whole, alone) = run("merge", job, "--json")[0], undivided.result()
    print(f"undivided  {alone:.0f} s, {whole['status']}, value {whole['value']}, bound {whole['bound']}")
    print(f"splitting  {splitting:.1f} s, with the estimate {forecast['estimated_seconds']} s")
    print(f"parts      {sum(parts):.0f} s, {merged['status']}, value {merged['value']}")
    print(f"ratio      {(splitting + sum(parts)) / alone:.2f}, splitting included")
    print(f"largest    {max(parts, default=0):.1f} s, {100 * max(parts, default=0) / alone:.2f}% of the undivided time")
    for cores in (100, 1000) if parts else ():
        span = makespan(parts, cores)
        print(f"{cores:4} cores {alone / span:.0f} times faster, or {alone / (splitting + span):.0f} with splitting")


if __name__ == "__main__":
    main()
