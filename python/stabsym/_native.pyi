"""The types of `python/src/`. Vertices count from 0, decimals are text, and counts are bytes."""

from pathlib import Path
from typing import Generic, TypedDict, TypeVar, final, type_check_only

from typing_extensions import NotRequired, Self

__all__ = ["VERSION", "Instance", "Task", "read", "set_log_level", "stop_all", "take_log"]

_Result = TypeVar("_Result")

VERSION: str

@type_check_only
class Reading(TypedDict):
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
    time_limit: NotRequired[float]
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

@final
class Task(Generic[_Result]):
    def wait(self, seconds: float) -> bool: ...
    def result(self) -> _Result: ...
    def progress(self) -> Progress | None: ...
    def classes(self) -> list[Class]: ...
    def stop(self) -> None: ...

@final
class Instance:
    def __new__(cls, vertices: int, ends: bytes) -> Self: ...
    @staticmethod
    def from_rows(starts: bytes, columns: bytes) -> Instance: ...
    def with_ids(self, ids: list[str]) -> Instance: ...
    def with_weights(self, weights: list[str]) -> Instance: ...
    def ids(self) -> list[int | str]: ...
    def weights(self) -> list[str]: ...
    def edges(self) -> list[tuple[int, int]]: ...
    def edge_count(self) -> int: ...
    def loop_count(self) -> int: ...
    def warnings(self) -> list[str]: ...
    def write(self, path: str) -> None: ...
    def solve(
        self, request: Request, proof: str | None, proof_limit: int | None
    ) -> Task[Outcome]: ...
    def check_proof(self, request: Request, name: str) -> Task[Proof]: ...
    def enumerate(
        self, request: Request, threshold: str | None, up_to_symmetry: bool, max_classes: int
    ) -> Task[Census]: ...
    def symmetry(self, request: Request) -> Task[Symmetry | None]: ...
    def presolve(self, request: Request) -> Task[tuple[Instance, list[int]]]: ...

def read(path: str, reading: Reading) -> Task[Instance]: ...
def set_log_level(least: int) -> None: ...
def take_log() -> list[tuple[int, str]]: ...
def stop_all(seconds: float) -> None: ...
