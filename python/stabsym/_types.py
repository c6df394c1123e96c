"""The names of the types in the package's signatures."""

import os
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from types import EllipsisType
from typing import Any, Literal, TypeAlias

#: A vertex as the caller has it: anything hashable.
Node: TypeAlias = Any
#: Anything that `read` takes. The packages that define most of these types need not be installed.
GraphLike: TypeAlias = Any
Number: TypeAlias = int | float | Decimal
FilePath: TypeAlias = str | os.PathLike[str]
Weight: TypeAlias = str | Mapping[Any, Number] | Iterable[Number] | EllipsisType | None
Nodes: TypeAlias = Iterable[Hashable]
Permutations: TypeAlias = Iterable[Mapping[Any, Any]]
Parameters: TypeAlias = Mapping[str, bool | int | float | str]
Problem: TypeAlias = Literal["stable-set", "clique", "vertex-cover"]
Loops: TypeAlias = Literal["drop", "forbid"]
