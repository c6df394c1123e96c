"""Proofs of optimality, which the program `veripb` checks."""

from __future__ import annotations

import os

from stabsym import _native
from stabsym._graph import Handle
from stabsym._limits import Limits, raising_at_limits
from stabsym._request import SolverInput
from stabsym._results import Proof
from stabsym._types import FilePath, GraphLike, Loops, Problem, Weight
from stabsym._waiting import LOG, finish


def checked_name(name: object) -> str:
    """Returns the name of a proof's files."""
    if not isinstance(name, str | os.PathLike):
        raise TypeError(f"proof must be the path of its files, without an ending, not {name!r}")
    return os.fsdecode(name)


def _proof(handle: Handle, proof: _native.Proof) -> Proof:
    return Proof(
        value=handle.number(proof["value"]),
        bound=handle.number(proof["bound"]),
        model=proof["model"],
        file=proof["file"],
    )


def proof_in(handle: Handle, outcome: _native.Outcome) -> Proof | None:
    """Returns the proof of a solve, and warns if that is missing or shows less than the solve."""
    proof = outcome["proof"]
    if outcome["proof_failure"] is not None:
        LOG.warning("the proof is not written: %s", outcome["proof_failure"])
    if proof is None:
        return None
    if outcome["value"] == outcome["bound"] != proof["bound"]:
        LOG.warning("the proof only shows the bound %s, not the optimum", proof["bound"])
    return _proof(handle, proof)


def check_proof(
    graph: GraphLike,
    proof: FilePath,
    problem: Problem = "stable-set",
    *,
    weight: Weight = ...,
    loops: Loops = "drop",
    optimal: bool = False,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Proof:
    """Confirms that a proof is about this graph and problem, and has `veripb` check it.

    A valid proof may show only a weak bound. It shows an optimum if the result's `value` and
    `bound` are equal, which `optimal=True` demands. Ctrl-C ends the checker.

    Args:
        graph: Anything that `read` takes, with its nodes in the same order as for the solve.
        proof: The path of the files, without their endings, as `solve` got it.
        problem: As for the solve.
        weight: As for the solve.
        loops: As for the solve.
        optimal: Whether a proof whose bound does not meet its value is an error.
        time_limit: The most seconds to take.
        memory_limit: The most megabytes that the check may hold.

    Raises:
        TypeError: An argument is of a type that cannot be used.
        ValueError: The model is another one, VeriPB rejects the proof or is not on the PATH,
            or an optimum was demanded and is not shown.
        OSError: A file cannot be opened.
        TimeoutError: The time limit was reached.
        MemoryError: The memory limit was reached.
    """
    name = checked_name(proof)
    limits = Limits(time_limit, memory_limit)
    with raising_at_limits():
        inputs = SolverInput(graph, weight, problem, loops, limits)
        native = inputs.handle.named()
        shown = finish(lambda: native.check_proof(inputs.options, limits.native, name), limits)
    # The texts are exact. As floats, two different numbers could be equal.
    if optimal and shown["value"] != shown["bound"]:
        raise ValueError(
            f"the proof is valid, but shows no optimum: its set has the value {shown['value']},"
            f" and its bound is {shown['bound']}"
        )
    return _proof(inputs.handle, shown)
