"""The keywords that the calls share, checked and put in the solver's terms."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping
from typing import get_args

from stabsym import _native
from stabsym._graph import Handle
from stabsym._limits import Limits
from stabsym._numbers import whole
from stabsym._reading import handle_of
from stabsym._types import (
    FilePath,
    GraphLike,
    Loops,
    Nodes,
    Parameters,
    Permutations,
    Problem,
    Weight,
)
from stabsym._waiting import LOG

SEEDS = range(2**64)
THREAD_COUNTS = range(1, 2**31)


def _check_choice(choice: object, name: str, allowed: tuple[str, ...]) -> None:
    if not isinstance(choice, str) or choice not in allowed:
        error = ValueError if isinstance(choice, str) else TypeError
        raise error(f"{name} must be one of {', '.join(map(repr, allowed))}, not {choice!r}")


def _parameter_line(name: object, value: object) -> str:
    """Returns the line of a settings file that sets one parameter."""
    if not isinstance(name, str) or not isinstance(value, str | numbers.Real):
        raise TypeError(f"the parameter {name!r} cannot be set to {value!r}")
    if any(sign in name for sign in "\r\n#=") or not name.strip():
        raise ValueError(f"{name!r} is not the name of a parameter")
    if isinstance(value, bool):
        return f"{name} = {str(value).upper()}"
    if isinstance(value, str):
        if any(sign in value for sign in '\r\n"'):
            raise ValueError(f"the value of {name!r} cannot hold a quote or a line break")
        return f'{name} = "{value}"'
    return f"{name} = {value}"


class SolverInput:
    """The graph and the options of one call. Reading the graph can raise `Stopped`."""

    def __init__(
        self,
        graph: GraphLike,
        weight: Weight,
        problem: Problem,
        loops: Loops,
        limits: Limits,
    ) -> None:
        _check_choice(problem, "problem", get_args(Problem))
        _check_choice(loops, "loops", get_args(Loops))
        self.limits = limits
        self.handle: Handle = handle_of(graph, weight, limits)
        self.native = self.handle.native
        self.options: _native.Request = {"problem": problem, "forbid_loops": loops == "forbid"}
        if loops == "drop":
            self._warn_of_loops(problem)

    def _warn_of_loops(self, problem: Problem) -> None:
        count = self.native.loop_count()
        first = self.native.first_loop() if count else None
        if first is None:
            return
        loops = f"the loops of {count} nodes, such as {self.handle.nodes[first]!r},"
        if count == 1:
            loops = f"the loop of the node {self.handle.nodes[first]!r}"
        if problem == "vertex-cover":
            verb = "forces it" if count == 1 else "force them"
            LOG.warning('%s %s into the cover; loops="forbid" says that this is meant', loops, verb)
        else:
            LOG.warning('dropped %s; loops="forbid" bars such nodes', loops.rstrip(","))

    def set_search(self, threads: int | None, seed: int) -> None:
        """Sets the cores and the seed."""
        if threads is not None:
            self.options["threads"] = whole(threads, "threads", THREAD_COUNTS)
        self.options["seed"] = whole(seed, "seed", SEEDS)

    def set_method(self, settings: FilePath | None, parameters: Parameters | None) -> None:
        """Sets the settings, and the parameters that override them."""
        if settings is not None:
            if not isinstance(settings, str | os.PathLike):
                raise TypeError("settings must be a name or a path; `parameters` takes a mapping")
            self.options["settings"] = os.fsdecode(settings)
        if parameters is not None:
            if not isinstance(parameters, Mapping):
                raise TypeError(f"parameters must map names to values, not {parameters!r}")
            lines = (_parameter_line(name, value) for name, value in parameters.items())
            self.options["parameters"] = "\n".join(lines)

    def restrict(
        self, include: Nodes | None, exclude: Nodes | None, invariant_under: Permutations | None
    ) -> None:
        """Sets the nodes that a set must hold or avoid, and the permutations that must keep it."""
        if include is not None:
            self.options["include"] = self.handle.selection(include, "include")
        if exclude is not None:
            self.options["exclude"] = self.handle.selection(exclude, "exclude")
        if invariant_under is not None:
            if isinstance(invariant_under, Mapping) or not isinstance(invariant_under, Iterable):
                raise TypeError("invariant_under must be a list of mappings from nodes to nodes")
            self.options["permutations"] = [self._images(moves) for moves in invariant_under]
        if self.options.keys() & {"include", "exclude", "permutations"}:
            self.native = self.handle.named()

    def _images(self, moves: object) -> list[int]:
        if not isinstance(moves, Mapping):
            raise TypeError(f"each of invariant_under must map nodes to nodes, not {moves!r}")
        images = list(range(len(self.handle.nodes)))
        sources = self.handle.to_vertices(moves.keys(), "invariant_under")
        targets = self.handle.to_vertices(moves.values(), "invariant_under")
        for source, target in zip(sources, targets, strict=True):
            images[source] = target
        return images
