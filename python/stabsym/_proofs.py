"""Proofs of optimality, which the program `veripb` checks."""

from __future__ import annotations

import os

from stabsym import _native
from stabsym._graph import Handle
from stabsym._limits import BYTES_PER_MEGABYTE, checked_limit
from stabsym._request import Question
from stabsym._results import Proof
from stabsym._types import FilePath, GraphLike, Loops, Problem, Weight
from stabsym._waiting import LOG, finish

MOST_BYTES = 2**63


def checked_name(name: object) -> str:
    """Returns the name of a proof's files."""
    if not isinstance(name, str | os.PathLike):
        raise TypeError(f"proof must be the path of its files, without an ending, not {name!r}")
    return os.fsdecode(name)


def limit_in_bytes(megabytes: float | None) -> int | None:
    """Returns the limit on a proof's size."""
    if megabytes is None:
        return None
    size = checked_limit(megabytes, "proof_limit", "megabytes") * BYTES_PER_MEGABYTE
    return int(min(size, MOST_BYTES))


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
) -> Proof:
    """Confirms that a proof is about this graph and problem, and has `veripb` check it.

    The proof shows an optimum if the result's `value` and `bound` are equal.

    Args:
        graph: Anything that `read` takes, with its nodes in the same order as for the solve.
        proof: The path of the files, without their endings, as `solve` got it.
        problem: As for the solve.
        weight: As for the solve.
        loops: As for the solve.

    Raises:
        TypeError: An argument is of a type that cannot be used.
        ValueError: The model is another one, VeriPB rejects the proof, or it is not on the PATH.
        OSError: A file cannot be opened.
    """
    name = checked_name(proof)
    question = Question(graph, weight, problem, loops, None)
    native = question.handle.named()
    return _proof(question.handle, finish(lambda: native.check_proof(question.request(), name)))
