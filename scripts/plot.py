#!/usr/bin/env python3
"""Plots the graphs solved over time, from rows of compare.py. It needs matplotlib.

usage: plot.py OUT.svg < ROWS
"""
import sys
from collections import defaultdict

import matplotlib.pyplot as plt


def main() -> None:
    times: dict[str, list[float]] = defaultdict(list)
    for line in sys.stdin:
        _, solver, status, _, _, seconds = line.rstrip("\n").split("\t")
        if status == "optimal":
            times[solver].append(max(float(seconds), 0.01))
    plt.rcParams.update({"svg.fonttype": "none", "text.parse_math": False})
    figure, axes = plt.subplots(figsize=(6.4, 2.8), layout="constrained")
    end = max(map(max, times.values()))
    for solver, own in sorted(times.items(), key=lambda item: -len(item[1])):
        axes.step([*sorted(own), end], [*range(1, len(own) + 1), len(own)], where="post", label=solver)
    axes.set(xscale="log", xlabel="seconds", ylabel="graphs proven optimal")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend()
    figure.savefig(sys.argv[1], metadata={"Date": None})


if __name__ == "__main__":
    main()
