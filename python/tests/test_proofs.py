"""Proofs. Those that need VeriPB are skipped unless it is on the PATH."""

import os
import shutil
import signal
import subprocess
import sys

import networkx as nx
import pytest

import stabsym

from support import PROBLEMS, TIMEOUT, hard_graph, symmetric_graph

needs_veripb = pytest.mark.skipif(not shutil.which("veripb"), reason="veripb is not on the PATH")


def test_the_model_names_the_callers_nodes_and_fits_no_other_graph(tmp_path):
    name = tmp_path / "path"
    proof = stabsym.solve(nx.path_graph(["TP53", "MDM2", (1, 2)]), proof=name).proof
    assert (proof.value, proof.bound) == (2, 2)
    assert "* x2 MDM2" in proof.model.read_text()
    assert "conclusion BOUNDS" in proof.file.read_text()
    with pytest.raises(ValueError, match="not the model"):
        stabsym.check_proof(nx.complete_graph(["TP53", "MDM2", (1, 2)]), name)


def test_a_proof_that_is_given_up_does_not_cost_the_answer(tmp_path, caplog):
    result = stabsym.solve(nx.petersen_graph(), proof=tmp_path / "p", proof_limit=1e-5)
    assert (result.value, result.proof) == (4, None)
    assert "not written" in caplog.text
    assert list(tmp_path.iterdir()) == []


def test_what_cannot_be_proved_is_refused(tmp_path):
    with pytest.raises(TypeError, match="path"):
        stabsym.solve([(0, 1)], proof=True)
    with pytest.raises(ValueError, match="plain problem"):
        stabsym.solve([(0, 1)], proof=tmp_path / "p", include=[0])


@needs_veripb
@pytest.mark.parametrize("problem", PROBLEMS)
def test_veripb_accepts_the_proofs(problem, tmp_path):
    for seed in range(4):
        graph = symmetric_graph(seed)
        weights = {node: weight / 4 for node, weight in graph.nodes(data="weight")}
        result = stabsym.solve(graph, problem, weight=weights, proof=tmp_path / "p")
        checked = stabsym.check_proof(graph, tmp_path / "p", problem, weight=weights, optimal=True)
        assert checked == result.proof
        assert checked.value == checked.bound == result.value


@needs_veripb
def test_a_stopped_solve_leaves_a_valid_proof(tmp_path):
    result = stabsym.solve(hard_graph(), time_limit=0.2, proof=tmp_path / "p")
    assert stabsym.check_proof(hard_graph(), tmp_path / "p").bound >= result.bound > result.value
    with pytest.raises(ValueError, match="shows no optimum"):
        stabsym.check_proof(hard_graph(), tmp_path / "p", optimal=True)


@pytest.fixture
def endless_checker(tmp_path, monkeypatch):
    """Puts an endless `veripb` on the PATH, and returns the pipe that gets its process id."""
    stabsym.solve([(0, 1)], proof=tmp_path / "p")
    os.mkfifo(tmp_path / "pid")
    checker = tmp_path / "veripb"
    checker.write_text(f"#!/bin/sh\necho $$ >'{tmp_path}/pid'\nexec sleep {TIMEOUT}\n")
    checker.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    return tmp_path / "pid"


def test_ctrl_c_ends_the_checker(endless_checker, tmp_path):
    code = """
import os, signal, stabsym
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    stabsym.check_proof([(0, 1)], "p")
except KeyboardInterrupt:
    print(os.path.exists(f"/proc/{input()}"))
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, text=True, **pipes) as child:
        try:
            checker = endless_checker.read_text()
            child.send_signal(signal.SIGINT)
            assert child.communicate(checker, timeout=TIMEOUT / 2)[0] == "False\n"
        finally:
            child.kill()


@pytest.mark.usefixtures("endless_checker")
def test_a_time_limit_ends_the_check(tmp_path):
    with pytest.raises(TimeoutError):
        stabsym.check_proof([(0, 1)], tmp_path / "p", time_limit=0.05)
