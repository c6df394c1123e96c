"""An exact solver for maximum weight stable set, clique and vertex cover that exploits symmetry.

>>> import stabsym
>>> result = stabsym.solve([("a", "b"), ("b", "c")])
>>> result.status, result.value, result.vertices
('optimal', 2, ['a', 'c'])
"""

from stabsym._enumerate import enumerate
from stabsym._graph import Graph
from stabsym._native import VERSION
from stabsym._proofs import check_proof
from stabsym._reading import read
from stabsym._results import Census, Class, Interrupted, Progress, Proof, Result, Symmetry
from stabsym._solve import solve
from stabsym._symmetry import presolve, symmetry

__version__: str = VERSION
del VERSION

__all__ = [
    "Census",
    "Class",
    "Graph",
    "Interrupted",
    "Progress",
    "Proof",
    "Result",
    "Symmetry",
    "check_proof",
    "enumerate",
    "presolve",
    "read",
    "solve",
    "symmetry",
]
