"""What the calls return."""

import dataclasses
import math
import reprlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stabsym._types import Node, Number

#: Python refuses to print much longer integers, and the order of a large graph's group is one.
MOST_BITS_SHOWN = 10_000
MOST_ITEMS_SHOWN = 100


class _Abridging(reprlib.Repr):
    """Cuts long lists short, so that a result does not flood a notebook."""

    def __init__(self) -> None:
        super().__init__()
        self.maxlist = self.maxdict = self.maxtuple = MOST_ITEMS_SHOWN
        self.maxstring = self.maxother = 10 * MOST_ITEMS_SHOWN

    def repr_int(self, x: int, level: int) -> str:  # noqa: ARG002
        if x.bit_length() > MOST_BITS_SHOWN:
            return f"<about 10**{math.log10(abs(x)):.0f}>"
        return repr(x)


def _abridged(result: Any) -> str:
    show = _Abridging().repr
    names = (field.name for field in dataclasses.fields(result))
    fields = ", ".join(f"{name}={show(getattr(result, name))}" for name in names)
    return f"{type(result).__name__}({fields})"


@dataclass(frozen=True, kw_only=True)
class Proof:
    """A proof for VeriPB. It shows that the optimum lies between `value` and `bound`.

    Attributes:
        value: The weight of the set that the proof names.
        bound: No set is better. It is weaker than the solver's bound if the solve was stopped,
            or needed a step that has no proof.
        model: The file that states the problem.
        file: The file with the proof.
    """

    value: Number
    bound: Number
    model: Path
    file: Path


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The result of `solve`.

    Attributes:
        status: "optimal"; "cutoff" if no set beats the cutoff; "near_optimal" if floats had too
            many digits to tell the best sets apart; or what ended the solve early: "time_limit",
            "memory_limit", "interrupted" or "other_limit".
        value: The weight of `vertices`.
        bound: No set is better. It is an upper bound, or for a vertex cover a lower one. It is
            infinite if the call was stopped before the graph was read, and there is no set then.
        vertices: The best set, in the order of the graph's nodes. It has been checked.
        search_nodes: The nodes of all search trees.
        seconds: The time of the whole call.
        argument: If a bound came from subgraphs and the group, why it holds, in one sentence.
        proof: The proof, if one was asked for and could be written.
    """

    status: str
    value: Number
    bound: Number
    vertices: list[Node]
    search_nodes: int
    seconds: float
    argument: str | None
    proof: Proof | None

    __repr__ = _abridged


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a solve is. Its `str` is one line for a person.

    Attributes:
        value: The weight of the best set so far.
        bound: No set is better.
        search_nodes: The nodes of all search trees so far.
        seconds: The time since the call began.
        fraction_done: A rough estimate for the current search tree, from 0 to 1, if there is one.
    """

    value: Number
    bound: Number
    search_nodes: int
    seconds: float
    fraction_done: float | None

    def __str__(self) -> str:
        done = "" if self.fraction_done is None else f", about {self.fraction_done:.2%} done"
        figures = f"best {self.value}, bound {self.bound}, {self.search_nodes} nodes"
        return f"{self.seconds:7.1f} s: {figures}{done}"


@dataclass(frozen=True, kw_only=True, repr=False)
class Class:
    """The sets that automorphisms map to each other.

    Attributes:
        vertices: One of the sets. It has been checked.
        value: Its weight.
        count: The number of sets in the class.
        stabiliser_order: The number of automorphisms that map the set to itself.
    """

    vertices: list[Node]
    value: Number
    count: int
    stabiliser_order: int

    __repr__ = _abridged


@dataclass(frozen=True, kw_only=True, repr=False)
class Census:
    """The result of `enumerate`.

    Attributes:
        status: "complete", or what ended the list early: "max_classes", "time_limit",
            "memory_limit", "interrupted" or "other_limit".
        count: The number of sets in `classes`.
        group_order: The order of the group, unless the call ended before that was known.
        classes: The classes, in the order in which they were found.
    """

    status: str
    count: int
    group_order: int | None
    classes: list[Class]

    __repr__ = _abridged


@dataclass(frozen=True, kw_only=True, repr=False)
class Symmetry:
    """The result of `symmetry`.

    Attributes:
        order: The number of automorphisms.
        generators: Permutations that generate them all. Each maps the nodes that it moves to
            their images, which is the form that `invariant_under` takes.
        orbits: The orbits on the nodes.
    """

    order: int
    generators: list[dict[Node, Node]]
    orbits: list[list[Node]]

    __repr__ = _abridged


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has stopped `solve` or `enumerate`.

    Attributes:
        result: What the call had found. At a prompt or in a notebook, that is
            `sys.last_value.result` afterwards.
    """

    def __init__(self, result: Result | Census) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"this exception's `result` is {self.result!r}"
