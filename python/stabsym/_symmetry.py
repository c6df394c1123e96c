"""A graph's group, and the presolving that it allows."""

from stabsym._graph import Graph, Handle
from stabsym._limits import Limits, raising_at_limits
from stabsym._numbers import count
from stabsym._request import SolverInput
from stabsym._results import Symmetry
from stabsym._types import FilePath, GraphLike, Loops, Node, Parameters, Weight
from stabsym._waiting import LOG, finish


def _moves(handle: Handle, cycles: list[list[int]]) -> dict[Node, Node]:
    moves: dict[Node, Node] = {}
    for cycle in map(handle.to_nodes, cycles):
        moves.update(zip(cycle, cycle[1:] + cycle[:1], strict=True))
    return moves


def symmetry(
    graph: GraphLike,
    *,
    weight: Weight = ...,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    loops: Loops = "drop",
) -> Symmetry:
    """Finds the permutations of the nodes that keep the edges and the weights.

    It is the group of the simple undirected graph. A warning says if the input had directions or
    repeated edges, which that ignores.

    >>> symmetry([("a", "b"), ("b", "c")])
    Symmetry(order=2, generators=[{'a': 'c', 'c': 'a'}], orbits=[['a', 'c'], ['b']])

    Args:
        graph: Anything that `read` takes.
        weight: As for `read`.
        time_limit: The most seconds to take.
        memory_limit: The most megabytes that this process may hold.
        loops: "drop" ignores loops. With "forbid", the permutations keep them too.

    Raises:
        TypeError: An argument is of a type that cannot be used.
        ValueError: Its content cannot be used.
        OSError: The file cannot be opened.
        TimeoutError: The group was not found within the time limit.
        MemoryError: It was not found within the memory limit.
    """
    limits = Limits(time_limit, memory_limit)
    with raising_at_limits():
        inputs = SolverInput(graph, weight, "stable-set", loops, limits)
        for warning in inputs.handle.symmetry_warnings:
            LOG.warning("%s", warning)
        group = finish(lambda: inputs.native.symmetry(inputs.options, limits.native), limits)
    return Symmetry(
        order=count(group["order"]),
        generators=[_moves(inputs.handle, cycles) for cycles in group["generators"]],
        orbits=[inputs.handle.to_nodes(orbit) for orbit in group["orbits"]],
    )


def presolve(
    graph: GraphLike,
    *,
    weight: Weight = ...,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    loops: Loops = "drop",
    settings: FilePath | None = None,
    parameters: Parameters | None = None,
) -> Graph:
    """Deletes nodes and adds edges by SST presolving, for another solver of stable sets.

    The nodes that are left are the caller's own. So every stable set of the result is one of
    `graph` as it stands, and the heaviest of both weigh the same.

    >>> presolve([("a", "b"), ("b", "c"), ("c", "a")])
    <stabsym.Graph of 1 nodes and 0 edges>

    Args:
        graph: Anything that `read` takes.
        weight: As for `read`. Floats with too many digits are rounded in the result.
        time_limit: After this many seconds, only the symmetry that has been found is used.
        memory_limit: The most megabytes that this process may hold.
        loops: "drop" ignores a loop, and "forbid" deletes its node.
        settings: Built-in settings, such as "sst-pre-min", or a file of them.
        parameters: Values that override the settings.

    Raises:
        TypeError: An argument is of a type that cannot be used.
        ValueError: Its content cannot be used.
        OSError: A file cannot be opened.
        TimeoutError: The graph was not read within the time limit.
        MemoryError: It was not read within the memory limit.
    """
    limits = Limits(time_limit, memory_limit)
    with raising_at_limits():
        inputs = SolverInput(graph, weight, "stable-set", loops, limits)
        inputs.set_method(settings, parameters)
        native, originals = finish(
            lambda: inputs.native.presolve(inputs.options, limits.native), limits
        )
    handle = inputs.handle
    return Graph(Handle(native, tuple(handle.to_nodes(originals)), handle.number))
