"""The types of `python/src/`. Vertices count from 0, decimals are text, and counts are bytes."""

from pathlib import Path
from typing import Generic, TypedDict, TypeVar, final, type_check_only

from typing_extensions import NotRequired, Self

__all__ = [
    "VERSION",
    "Instance",
    "Limits",
    "Stopped",
    "Task",
    "from_pairs",
    "from_rows",
    "read",
    "set_log_level",
    "stop_all",
    "take_log",
]

_Result = TypeVar("_Result")

VERSION: str

@type_check_only
class Hints(TypedDict):
    format: str | None
    header: bool | None
    delimiter: str | None
    columns: tuple[str, str] | None
    weights: str | None
    weight_attribute: str | None

@type_check_only
class Request(TypedDict):
    problem: str
    forbid_loops: bool
    threads: NotRequired[int]
    seed: NotRequired[int]
    settings: NotRequired[str]
    parameters: NotRequired[str]
    cutoff: NotRequired[str]
    start: NotRequired[list[int]]
    include: NotRequired[list[int]]
    exclude: NotRequired[list[int]]
    permutations: NotRequired[list[list[int]]]

@type_check_only
class Proof(TypedDict):
    model: Path
    file: Path
    value: str
    bound: str

@type_check_only
class Outcome(TypedDict):
    proof: Proof | None
    proof_failure: str | None
    argument: str | None
    status: str
    vertices: list[int]
    value: str
    bound: str
    nodes: int

@type_check_only
class Progress(TypedDict):
    value: str
    bound: str
    nodes: int
    fraction_done: float | None

@type_check_only
class Class(TypedDict):
    vertices: list[int]
    value: str
    stabiliser_order: bytes
    count: bytes

@type_check_only
class Census(TypedDict):
    stopped_by: str | None
    group_order: bytes | None

@type_check_only
class Symmetry(TypedDict):
    order: bytes
    generators: list[list[list[int]]]
    orbits: list[list[int]]

@type_check_only
class Arcs(TypedDict):
    one_way: tuple[int, int] | None
    both_ways: tuple[int, int] | None
    repeated: tuple[int, int] | None

class Stopped(Exception): ...

@final
class Limits:
    def __new__(cls, seconds: float | None, memory_bytes: int | None) -> Self: ...
    def interrupt(self) -> None: ...
    def check_reading(self, more_bytes: int) -> None: ...

@final
class Task(Generic[_Result]):
    def wait(self, seconds: float) -> bool: ...
    def result(self) -> _Result: ...
    def progress(self) -> Progress | None: ...
    def classes(self) -> list[Class]: ...
    def stop(self) -> None: ...

@final
class Instance:
    def with_ids(self, ids: list[str]) -> Instance: ...
    def with_weights(self, weights: list[str]) -> Instance: ...
    def ids(self) -> list[int | str]: ...
    def weights(self) -> list[str]: ...
    def edges(self) -> list[tuple[int, int]]: ...
    def ends(self) -> bytes: ...
    def first_loop(self) -> int | None: ...
    def edge_count(self) -> int: ...
    def loop_count(self) -> int: ...
    def warnings(self) -> list[str]: ...
    def symmetry_warnings(self) -> list[str]: ...
    def write(self, path: str) -> None: ...
    def solve(
        self, request: Request, limits: Limits, proof: str | None, proof_limit: int | None
    ) -> Task[Outcome]: ...
    def check_proof(self, request: Request, limits: Limits, name: str) -> Task[Proof]: ...
    def enumerate(
        self,
        request: Request,
        limits: Limits,
        threshold: str | None,
        up_to_symmetry: bool,
        max_classes: int,
    ) -> Task[Census]: ...
    def symmetry(self, request: Request, limits: Limits) -> Task[Symmetry]: ...
    def presolve(self, request: Request, limits: Limits) -> Task[tuple[Instance, list[int]]]: ...

def read(path: str, hints: Hints, limits: Limits) -> Task[Instance]: ...
def from_pairs(vertices: int, ends: bytes, limits: Limits) -> tuple[Instance, Arcs]: ...
def from_rows(
    starts: bytes, columns: bytes, is_transposed: bool, limits: Limits
) -> tuple[Instance, Arcs]: ...
def set_log_level(least: int) -> None: ...
def take_log() -> list[tuple[int, str]]: ...
def stop_all(seconds: float) -> None: ...
