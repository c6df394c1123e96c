"""Sets of nodes that are given as one boolean for each node."""

import itertools
import numbers
import sys
from collections.abc import Mapping, Sequence
from collections.abc import Set as AbstractSet
from typing import Any

from stabsym._types import Node
from stabsym._waiting import LOG

BITS = (0, 1)


def _is_boolean(value: object) -> bool:
    return isinstance(value, (bool, getattr(sys.modules.get("numpy"), "bool_", bool)))


def _is_bit(value: object) -> bool:
    return isinstance(value, numbers.Real) and value in BITS


def _has_labels(given: Any, nodes: Sequence[Node]) -> bool:
    """Returns whether a mask names its nodes. A pandas Series may merely count its rows."""
    if not hasattr(given, "keys"):
        return False
    is_counted = not isinstance(given, Mapping) and list(given.keys()) == list(range(len(given)))
    return not is_counted or set(nodes) == set(given.keys())


def _by_place(mask: list[Any], nodes: Sequence[Node], what: str, is_edge_list: bool) -> list[Node]:
    are_numbers = all(isinstance(node, numbers.Integral) for node in nodes)
    # A list of pairs has no order of nodes, so its mask goes by their numbers, as weights do.
    if is_edge_list and are_numbers and nodes and min(nodes) >= 0 and max(nodes) == len(mask) - 1:
        return list(itertools.compress(range(len(mask)), mask))
    if len(mask) != len(nodes):
        raise ValueError(f"{what} is a mask of {len(mask)} booleans, for {len(nodes)} nodes")
    if are_numbers and any(first > second for first, second in itertools.pairwise(nodes)):
        LOG.warning(
            "the mask %s is taken in the graph's order of nodes, which starts with %s and is not"
            " sorted; a list of nodes leaves no doubt",
            what,
            nodes[0],
        )
    return list(itertools.compress(nodes, mask))


def selected(given: Any, nodes: Sequence[Node], what: str, *, is_edge_list: bool) -> list[Node]:
    """Returns the nodes that `given` lists, or that it marks. Messages call it `what`."""
    listed = list(given)
    values = list(given.values()) if isinstance(given, Mapping) else listed
    if not values:
        return []
    # Where the graph has True or False as a node, a list of booleans names nodes.
    is_mask = all(map(_is_boolean, values)) and (
        isinstance(given, Mapping) or not any(map(_is_boolean, nodes))
    )
    if not is_mask:
        # As a list of nodes, more than two zeros and ones would repeat a node.
        has_bit_for_each = isinstance(given, Mapping) or len(values) == len(nodes) > len(BITS)
        if has_bit_for_each and all(map(_is_bit, values)):
            _warn_of_bits(given, values, what)
        return listed
    if isinstance(given, AbstractSet):
        raise TypeError(f"{what} is a set of booleans, but a mask needs an order")
    if _has_labels(given, nodes):
        return list(itertools.compress(given.keys(), values))
    return _by_place(values, nodes, what, is_edge_list)


def _warn_of_bits(given: Any, values: list[Any], what: str) -> None:
    if not isinstance(given, Mapping):
        LOG.warning("the numbers in %s are taken for the nodes 0 and 1; a mask has booleans", what)
    elif 0 in values:
        key = list(given)[values.index(0)]
        LOG.warning("%s holds the node %r, though that maps to 0; a mask has booleans", what, key)
