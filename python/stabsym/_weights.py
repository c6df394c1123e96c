"""One weight for each node, from an attribute, a mapping or a sequence."""

import dataclasses
import numbers
from collections.abc import Iterable, Sequence
from collections.abc import Set as AbstractSet
from typing import Any

from stabsym._graph import Handle
from stabsym._limits import Limits
from stabsym._numbers import as_text, parser_for
from stabsym._types import Node
from stabsym._waiting import LOG


def _is_mapping(weight: object) -> bool:
    """Applies the test that `dict` does, by which a pandas Series maps its index to its values."""
    return hasattr(weight, "keys")


def collected(weight: Any, limits: Limits) -> dict[Node, object] | list[object]:
    """Returns the caller's mapping or sequence of weights as a dict or a list."""
    if _is_mapping(weight):
        return {node: weight[node] for node in limits.watched(weight.keys())}
    if isinstance(weight, bytes | AbstractSet) or not isinstance(weight, Iterable):
        raise TypeError(
            "weight must be the name of an attribute, a mapping, a sequence or None,"
            f" not {type(weight).__name__}"
        )
    return list(limits.watched(weight))


def with_isolated_nodes(
    nodes: Sequence[Node], weights: dict[Node, object] | list[object]
) -> tuple[Sequence[Node], dict[Node, object]]:
    """Returns the nodes of a list of pairs with those that only have a weight, and the weights.

    Such a list has no order of nodes, so a sequence holds the weights of the nodes 0, 1, 2, ….
    """
    if isinstance(weights, list):
        for node in nodes:
            if not isinstance(node, numbers.Integral) or int(node) not in range(len(weights)):
                raise ValueError(
                    f"the {len(weights)} weights are those of the nodes from 0 on, so the node"
                    f" {node!r} has none; give a mapping from nodes to weights"
                )
        weights = dict(enumerate(weights))
    return tuple(dict.fromkeys([*nodes, *weights])), weights


def in_order(nodes: Sequence[Node], weights: dict[Node, object] | list[object]) -> list[object]:
    """Returns the weight of each of `nodes`."""
    if isinstance(weights, dict):
        try:
            return [weights[node] for node in nodes]
        except KeyError as error:
            raise ValueError(f"the node {error.args[0]!r} has no weight") from None
    if len(weights) != len(nodes):
        raise ValueError(f"there are {len(weights)} weights for {len(nodes)} nodes")
    places = range(len(nodes))
    if list(nodes) != list(places) and set(nodes) == set(places):
        LOG.warning(
            "the weights are taken in the graph's order of nodes, which is not 0, 1, 2, …;"
            " a mapping from nodes to weights leaves no doubt"
        )
    return weights


def from_attribute(nodes: Sequence[Node], values: Sequence[object], name: str) -> list[object]:
    """Returns `values`, the attribute `name` at each node, if every node has it."""
    if nodes and all(value is None for value in values):
        raise ValueError(f"no node has the attribute {name!r}")
    for node, value in zip(nodes, values, strict=True):
        if value is None:
            raise ValueError(f"the node {node!r} lacks the attribute {name!r}, which others have")
    return list(values)


def weighted(handle: Handle, weights: list[object], limits: Limits) -> Handle:
    """Returns the same graph with `weights`, which are in the order of its nodes."""
    texts = [
        str(weight) if type(weight) is int else as_text(weight, f"the weight of {node!r}")
        for node, weight in limits.watched(zip(handle.nodes, weights, strict=True))
    ]
    native = handle.native.with_weights(texts)
    # Rounding is usual with floats, so it is no warning. If it matters, the status is near_optimal.
    for note in native.warnings()[len(handle.native.warnings()) :]:
        LOG.info("%s", note)
    return dataclasses.replace(handle, native=native, number=parser_for(weights))
