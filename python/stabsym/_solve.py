"""`solve`: the search for one optimal set, with its progress and Ctrl-C."""

from __future__ import annotations

import math
from collections.abc import Callable
from threading import Event

from stabsym import _native, _proofs
from stabsym._display import ProgressLine
from stabsym._limits import Limits, in_bytes
from stabsym._numbers import as_text
from stabsym._request import SolverInput
from stabsym._results import Interrupted, Progress, Result
from stabsym._types import (
    FilePath,
    GraphLike,
    Loops,
    Nodes,
    Number,
    Parameters,
    Permutations,
    Problem,
    Weight,
)
from stabsym._waiting import LOG, Call


def _result(inputs: SolverInput, outcome: _native.Outcome) -> Result:
    handle = inputs.handle
    return Result(
        status=outcome["status"],
        value=handle.number(outcome["value"]),
        bound=handle.number(outcome["bound"]),
        vertices=handle.to_nodes(outcome["vertices"]),
        search_nodes=outcome["nodes"],
        seconds=inputs.limits.seconds(),
        argument=outcome["argument"],
        proof=_proofs.proof_in(handle, outcome),
    )


def _unread(problem: Problem, status: str, limits: Limits) -> Result:
    """Returns the result of a call that was stopped before it had the whole graph."""
    LOG.warning("stopped (%s) before the graph was read, so there is no set and no bound", status)
    value, bound = (math.inf, -math.inf) if problem == "vertex-cover" else (0, math.inf)
    return Result(
        status=status,
        value=value,
        bound=bound,
        vertices=[],
        search_nodes=0,
        seconds=limits.seconds(),
        argument=None,
        proof=None,
    )


def _progress(inputs: SolverInput, progress: _native.Progress) -> Progress:
    return Progress(
        value=inputs.handle.number(progress["value"]),
        bound=inputs.handle.number(progress["bound"]),
        search_nodes=progress["nodes"],
        seconds=inputs.limits.seconds(),
        fraction_done=progress["fraction_done"],
    )


def _last_progress(result: Result) -> Progress:
    return Progress(
        value=result.value,
        bound=result.bound,
        search_nodes=result.search_nodes,
        seconds=result.seconds,
        fraction_done=None,
    )


def _run(
    inputs: SolverInput,
    begin: Callable[[], _native.Task[_native.Outcome]],
    report: Callable[[Progress], object],
) -> Result:
    with Call(begin, inputs.limits) as call:
        try:
            while not call.watch():
                if progress := call.task.progress():
                    report(_progress(inputs, progress))
        except KeyboardInterrupt:
            call.task.stop()
            while not call.wait():
                pass
            raise Interrupted(_result(inputs, call.task.result())) from None
        return _result(inputs, call.task.result())


def solve(
    graph: GraphLike,
    problem: Problem = "stable-set",
    *,
    weight: Weight = ...,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    start: Nodes | None = None,
    cutoff: Number | None = None,
    include: Nodes | None = None,
    exclude: Nodes | None = None,
    invariant_under: Permutations | None = None,
    loops: Loops = "drop",
    settings: FilePath | None = None,
    parameters: Parameters | None = None,
    proof: FilePath | None = None,
    proof_limit: float | None = None,
    progress: bool | Callable[[Progress], object] = False,
    stop: Event | None = None,
) -> Result:
    """Finds a heaviest stable set or clique, or a lightest vertex cover, and proves it optimal.

    Other Python threads run meanwhile. A limit is no error: the result then has the best set so
    far and a true bound. If the graph was not read by then, there is no set and the bound is
    infinite.

    >>> solve([(0, 1), (1, 2), (2, 0), (2, 3)], "clique", weight=[1, 1, 1, 5]).vertices
    [2, 3]

    Args:
        graph: Anything that `read` takes.
        problem: "stable-set", "clique" or "vertex-cover".
        weight: As for `read`. Values are ints, floats or Decimals, as the weights are.
        time_limit: The most seconds to take, reading included.
        memory_limit: The solve stops when this process holds more megabytes than this.
        threads: The most cores to use; by default, all.
        seed: The seed of the random choices. With one thread, it always gives the same run.
        start: The nodes of a known solution. Like the next two, it can also be a mask of booleans.
        include: Nodes that the set must hold.
        exclude: Nodes that it must not hold.
        cutoff: Only sets that are better than this are looked for.
        invariant_under: Automorphisms that must map the set to itself, each as a mapping of the
            nodes that it moves.
        loops: "drop" ignores a loop, and "forbid" bars its node. A vertex cover always takes it.
        settings: The name of built-in settings, such as "sst", or a SCIP settings file.
        parameters: Values that override the settings, such as `{"stabsym/symmetry": False}`.
        proof: Writes the problem to this path with `.opb` added, and a proof for VeriPB with
            `.pbp` added. See `check_proof`.
        proof_limit: The megabytes at which the proof is given up; by default, 10,240.
        progress: `True` shows progress on standard error. A function is called with a `Progress`
            many times a second, and once at the end.
        stop: An event that stops the solve when it is set, with the status "interrupted".

    Raises:
        TypeError: An argument is of a type that cannot be used.
        ValueError: Its content cannot be used, or no set meets the demands.
        OSError: A file cannot be opened.
        Interrupted: Ctrl-C was pressed. The exception's `result` has the best set.
    """
    if not isinstance(progress, bool) and not callable(progress):
        raise TypeError(f"progress must be True, False or a function, not {progress!r}")
    limits = Limits(time_limit, memory_limit, stop)
    try:
        inputs = SolverInput(graph, weight, problem, loops, limits)
    except _native.Stopped as stopped:
        return _unread(problem, stopped.args[0], limits)
    inputs.set_search(threads, seed)
    inputs.set_method(settings, parameters)
    inputs.restrict(include, exclude, invariant_under)
    if start is not None:
        inputs.options["start"] = sorted(set(inputs.handle.selection(start, "start")))
    if cutoff is not None:
        inputs.options["cutoff"] = as_text(cutoff, "cutoff")
    proof_name = None if proof is None else _proofs.checked_name(proof)
    proof_bytes = in_bytes(proof_limit, "proof_limit")
    # The comments of a proof's model name the nodes.
    native = inputs.native if proof is None else inputs.handle.named()

    def begin() -> _native.Task[_native.Outcome]:
        return native.solve(inputs.options, limits.native, proof_name, proof_bytes)

    if progress is False:
        return _run(inputs, begin, lambda _: None)
    if progress is not True:
        result = _run(inputs, begin, progress)
        progress(_last_progress(result))
        return result
    line = ProgressLine()
    try:
        result = _run(inputs, begin, line.update)
        line.show(_last_progress(result))
        return result
    finally:
        line.close()
