"""All optimal sets, up to symmetry."""

from __future__ import annotations

from threading import Event

from stabsym import _native
from stabsym._graph import Handle
from stabsym._limits import Limits
from stabsym._numbers import as_text, count, whole
from stabsym._request import SolverInput
from stabsym._results import Census, Class, Interrupted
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
from stabsym._waiting import POLL_SECONDS, Call

CLASS_LIMITS = range(1, 2**64)


class _Collector:
    """Takes the classes from a call as they come. The call pauses while too many are waiting."""

    def __init__(self, handle: Handle, task: _native.Task[_native.Census], most: int) -> None:
        self._handle = handle
        self._task = task
        self._most = most
        self._classes: list[Class] = []

    def _class(self, found: _native.Class) -> Class:
        return Class(
            vertices=self._handle.to_nodes(found["vertices"]),
            value=self._handle.number(found["value"]),
            count=count(found["count"]),
            stabiliser_order=count(found["stabiliser_order"]),
        )

    def collect(self) -> bool:
        """Takes some of the classes that wait, and returns whether there were any."""
        found = self._task.classes()
        self._classes.extend(map(self._class, found))
        return bool(found)

    def census(self, *, is_interrupted: bool) -> Census:
        """Returns what the call has found, once it has ended."""
        while self.collect():
            pass
        ending = self._task.result()
        order = ending["group_order"]
        # Ctrl-C may have come while classes were being taken, and then some of them are lost.
        status = "interrupted" if is_interrupted else ending["stopped_by"] or "complete"
        if status == "interrupted" and len(self._classes) == self._most:
            status = "max_classes"
        return Census(
            status=status,
            count=sum(found.count for found in self._classes),
            group_order=None if order is None else count(order),
            classes=self._classes,
        )


def _threshold(problem: Problem, at_least: Number | None, at_most: Number | None) -> str | None:
    if problem == "vertex-cover":
        if at_least is not None:
            raise ValueError("lighter covers are the better ones, so they take `at_most`")
        return None if at_most is None else as_text(at_most, "at_most")
    if at_most is not None:
        raise ValueError("`at_most` is for vertex covers; stable sets and cliques take `at_least`")
    return None if at_least is None else as_text(at_least, "at_least")


def enumerate(
    graph: GraphLike,
    problem: Problem = "stable-set",
    *,
    weight: Weight = ...,
    at_least: Number | None = None,
    at_most: Number | None = None,
    symmetry: bool = True,
    max_classes: int | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    include: Nodes | None = None,
    exclude: Nodes | None = None,
    invariant_under: Permutations | None = None,
    loops: Loops = "drop",
    settings: FilePath | None = None,
    parameters: Parameters | None = None,
    stop: Event | None = None,
) -> Census:
    """Lists one optimal set from each class under the automorphism group, and counts all.

    >>> census = enumerate([(v, (v + 1) % 5) for v in range(5)])
    >>> census.status, len(census.classes), census.count
    ('complete', 1, 5)

    Args:
        graph: Anything that `read` takes.
        problem: "stable-set", "clique" or "vertex-cover".
        weight: As for `read`. Floats must have few enough digits to be added exactly.
        at_least: Lists the maximal stable sets or cliques of this weight or more instead.
        at_most: Lists the minimal vertex covers of this weight or less instead.
        symmetry: With `False`, every set is a class of its own.
        max_classes: The list ends after this many classes.
        time_limit: As for `solve`, like all that follow.
        memory_limit: The most megabytes that this process may hold.
        threads: The most cores to use.
        seed: The seed of the random choices.
        include: Nodes that every set must hold.
        exclude: Nodes that no set may hold.
        invariant_under: Automorphisms that must map each set to itself.
        loops: "drop" or "forbid".
        settings: Built-in settings, or a file of them.
        parameters: Values that override the settings.
        stop: An event that ends the list when it is set.

    Raises:
        TypeError: An argument is of a type that cannot be used.
        ValueError: Its content cannot be used, or no set meets the demands.
        OSError: A file cannot be opened.
        Interrupted: Ctrl-C was pressed. The exception's `result` has the classes so far.
    """
    most = CLASS_LIMITS[-1]
    if max_classes is not None:
        most = whole(max_classes, "max_classes", CLASS_LIMITS)
    limits = Limits(time_limit, memory_limit, stop)
    try:
        inputs = SolverInput(graph, weight, problem, loops, limits)
    except _native.Stopped as stopped:
        return Census(status=stopped.args[0], count=0, group_order=None, classes=[])
    threshold = _threshold(problem, at_least, at_most)
    inputs.set_search(threads, seed)
    inputs.set_method(settings, parameters)
    inputs.restrict(include, exclude, invariant_under)

    def start() -> _native.Task[_native.Census]:
        return inputs.native.enumerate(
            inputs.options, limits.native, threshold, bool(symmetry), most
        )

    with Call(start, limits) as call:
        collector = _Collector(inputs.handle, call.task, most)
        try:
            while not call.watch(0 if collector.collect() else POLL_SECONDS):
                pass
        except KeyboardInterrupt:
            call.task.stop()
            while not call.wait():
                collector.collect()
            raise Interrupted(collector.census(is_interrupted=True)) from None
        return collector.census(is_interrupted=False)
