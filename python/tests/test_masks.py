"""Booleans as `include`, `exclude` and `start`."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import stabsym

PATH = nx.path_graph(5)
ODD = [False, True, False, True, False]


@pytest.mark.parametrize(
    "mask",
    [
        ODD,
        np.array(ODD),
        list(np.array(ODD)),
        pd.Series(ODD),
        pd.Series(ODD).iloc[[1, 3, 0, 2, 4]],
        {3: True, 1: True, 2: False},
    ],
)
def test_a_mask_selects_the_nodes_that_it_marks(mask, caplog):
    assert stabsym.solve(PATH, include=mask).vertices == [1, 3]
    assert stabsym.solve(PATH, exclude=mask).vertices == [0, 2, 4]
    assert stabsym.solve(PATH, start=mask).value == 3
    assert [one.vertices for one in stabsym.enumerate(PATH, include=mask).classes] == [[1, 3]]
    assert not caplog.messages


def test_a_mask_follows_the_nodes_as_a_sequence_of_weights_does(caplog):
    assert stabsym.solve(nx.path_graph("abcde"), include=pd.Series(ODD)).vertices == ["b", "d"]
    shuffled = [(1, 2), (3, 4), (0, 1), (2, 3)]
    assert stabsym.solve(shuffled, include=iter(ODD)).vertices == [1, 3]
    assert not caplog.messages
    assert {2, 4} <= set(stabsym.solve(stabsym.read(shuffled), include=ODD).vertices)
    assert "order of nodes" in caplog.text


@pytest.mark.parametrize("graph", [PATH, list(PATH.edges)])
@pytest.mark.parametrize("mask", [ODD[:-1], [*ODD, False]])
def test_a_mask_of_another_length_is_refused(graph, mask):
    with pytest.raises(ValueError, match="booleans, for 5 nodes"):
        stabsym.solve(graph, exclude=mask)


def test_numbers_and_boolean_nodes_stay_nodes(caplog):
    assert stabsym.solve([(True, False), (False, "x")], include=[False]).vertices == [False]
    assert stabsym.solve(PATH, exclude=[0, 1]).vertices == [2, 4]
    assert not caplog.messages
    assert stabsym.solve(PATH, exclude=[0, 1, 0, 1, 0]).vertices == [2, 4]
    assert stabsym.solve(PATH, exclude={0: 0, 1: 1}).vertices == [2, 4]
    assert ["a mask has booleans" in message for message in caplog.messages] == [True, True]
