"""Bad input gets an ordinary exception that names the cause."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import stabsym

PATH = nx.path_graph("abc")
HALF_WEIGHTED = nx.Graph(PATH)
HALF_WEIGHTED.nodes["a"]["weight"] = 2


@pytest.mark.parametrize(
    ("graph", "error", "cause"),
    [
        (None, TypeError, "not NoneType"),
        ({0: 1}, TypeError, "neighbours of 0 must be a collection"),
        ([1, 2], TypeError, "edge 0 must be a pair"),
        (["ab"], TypeError, "edge 0 must be a pair"),
        ([(0, 1), (1, 2, 3)], ValueError, "edge 1 must be a pair"),
        ([([], 1)], TypeError, "not hashable"),
        ([(float("nan"), 1)], ValueError, "differs from itself"),
        (np.zeros((3, 4)), ValueError, "square"),
        (np.zeros(3), ValueError, "square"),
        (np.array(1), ValueError, "square"),
        (np.array([[0, 1], [1, 2]]), ValueError, "matrix or two pairs"),
        (np.full((3, 3), np.nan), ValueError, "NaN"),
        (np.diag([0, 0, np.inf]), ValueError, r"inf at \(2, 2\)"),
        (scipy.sparse.csr_array([[0, np.inf], [1, 0]]), ValueError, r"inf at \(0, 1\)"),
        (scipy.sparse.csc_array([[0, -np.inf], [1, 0]]), ValueError, r"-inf at \(0, 1\)"),
        (np.full((3, 3), "a"), TypeError, "numbers"),
        (scipy.sparse.csr_array((3, 4)), ValueError, "square"),
        (scipy.sparse.coo_array((2**40, 2**40)), ValueError, "limit"),
        (HALF_WEIGHTED, ValueError, "'b' lacks the attribute 'weight'"),
        ("nul\0.col", ValueError, "NUL"),
        ("missing.col", FileNotFoundError, "missing.col"),
    ],
)
@pytest.mark.parametrize("call", [stabsym.solve, stabsym.enumerate, stabsym.symmetry, stabsym.read])
def test_bad_graphs(call, graph, error, cause):
    with pytest.raises(error, match=cause):
        call(graph)


@pytest.mark.parametrize(
    ("keywords", "error", "cause"),
    [
        ({"weight": "size"}, ValueError, "no node has the attribute 'size'"),
        ({"weight": 3}, TypeError, "weight must be"),
        ({"weight": {1, 2, 3}}, TypeError, "weight must be"),
        ({"weight": [1, 2]}, ValueError, "2 weights for 3 nodes"),
        ({"weight": {"a": 1}}, ValueError, "'b' has no weight"),
        ({"weight": [1, "2", 3]}, TypeError, "weight of 'b'"),
        ({"weight": [1, Fraction(1, 3), 3]}, TypeError, "weight of 'b'"),
        ({"weight": [1, float("inf"), 3]}, ValueError, "weight of 'b' must be finite"),
        ({"weight": [1, 2**70, 3]}, ValueError, r"2\^62"),
        ({"problem": "colouring"}, ValueError, "'clique'"),
        ({"loops": None}, TypeError, "loops"),
        ({"time_limit": -1}, ValueError, "time_limit"),
        ({"time_limit": float("nan")}, ValueError, "time_limit"),
        ({"time_limit": "1"}, TypeError, "time_limit"),
        ({"threads": 0}, ValueError, "threads"),
        ({"seed": -1}, ValueError, "seed"),
        ({"seed": 1.5}, TypeError, "seed"),
        ({"start": ["a", "b"]}, ValueError, "no stable set"),
        ({"start": ["z"]}, ValueError, "no node 'z'"),
        ({"include": "a"}, TypeError, "collection"),
        ({"include": ["a", "b"]}, ValueError, "a and b conflict"),
        ({"invariant_under": [{"a": "b", "b": "a"}]}, ValueError, "no automorphism"),
        ({"invariant_under": [{"a": "c"}]}, ValueError, "two vertices to"),
        ({"invariant_under": {"a": "c"}}, TypeError, "list of mappings"),
        ({"cutoff": float("nan")}, ValueError, "cutoff"),
        ({"settings": "nonsense"}, ValueError, "sst"),
        ({"parameters": {"no/such": 1}}, ValueError, "no/such"),
        ({"parameters": {"stabsym/method": "b\nlimits/time = 0"}}, ValueError, "line break"),
        ({"progress": "yes"}, TypeError, "progress"),
        ({"stop": True}, TypeError, "stop"),
    ],
)
def test_bad_keywords(keywords, error, cause):
    with pytest.raises(error, match=cause):
        stabsym.solve(PATH, **keywords)


def test_bad_enumerations():
    with pytest.raises(ValueError, match="at_least"):
        stabsym.enumerate(PATH, at_most=1)
    with pytest.raises(ValueError, match="max_classes"):
        stabsym.enumerate(PATH, max_classes=0)
    with pytest.raises(ValueError, match="too many digits"):
        stabsym.enumerate(PATH, weight=[1e30, 0.1, 0.2])


def test_bad_files(tmp_path):
    path = tmp_path / "g.col"
    path.write_text("p edge 2 1\ne 1 3\n")
    with pytest.raises(ValueError, match=r"g\.col:2: vertex 3 is out of range"):
        stabsym.solve(path)
    with pytest.raises(ValueError, match="none of the formats"):
        stabsym.read(path, format="png")
    with pytest.raises(TypeError, match="files only"):
        stabsym.read(PATH, format="csv")
    with pytest.raises(ValueError, match=r"\.json or \.col"):
        stabsym.read(PATH).write(tmp_path / "g.png")
