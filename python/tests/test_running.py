"""Signals, threads, progress and the log."""

import logging
import re
import signal
import subprocess
import sys
import threading
import types
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import stabsym

from support import HARD, INSTANCES, TIMEOUT, hard_graph, run_python, solves


def test_ctrl_c_hands_over_the_best_set():
    code = f"""{HARD}
import signal, stabsym
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    stabsym.solve(hard, progress=True)
except KeyboardInterrupt as error:
    print(error.result.status, *error.result.vertices)
print(stabsym.solve([(0, 1)]).status)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], text=True, **pipes) as child:
        try:
            best = int(re.search(r"best (\d+)", child.stderr.readline())[1])
            child.send_signal(signal.SIGINT)
            status, *nodes, next_status = child.communicate(timeout=TIMEOUT)[0].split()
        finally:
            child.kill()
    assert (status, next_status) == ("interrupted", "optimal")
    assert len(nodes) >= max(best, 1)
    assert solves(nx.Graph(hard_graph()), "stable-set", list(map(int, nodes)))


def test_ctrl_c_hands_over_the_classes():
    looks = iter(range(1000))

    def press_ctrl_c_later():
        if next(looks) == 40:
            raise KeyboardInterrupt

    endless = [(2 * v, 2 * v + 1) for v in range(30)]
    with pytest.raises(stabsym.Interrupted) as caught:
        stabsym.enumerate(
            endless, symmetry=False, stop=types.SimpleNamespace(is_set=press_ctrl_c_later)
        )
    census = caught.value.result
    assert census.status == "interrupted"
    assert census.count == len(census.classes) > 0


def test_other_threads_run_during_a_solve_and_can_stop_it():
    has_begun, stop = threading.Event(), threading.Event()
    with ThreadPoolExecutor() as pool:
        keywords = {"progress": lambda _: has_begun.set(), "stop": stop, "time_limit": TIMEOUT}
        hard = pool.submit(stabsym.solve, hard_graph(), threads=1, **keywords)
        assert has_begun.wait(TIMEOUT)
        assert stabsym.solve(nx.petersen_graph()).value == 4
        stop.set()
        assert hard.result().status == "interrupted"


@pytest.mark.parametrize("settings", [None, "sst"])
def test_solves_in_two_threads_are_both_right(settings):
    both_ready = threading.Barrier(2)

    def value(graph):
        both_ready.wait(TIMEOUT)
        return stabsym.solve(graph, settings=settings).value

    with ThreadPoolExecutor(2) as pool:
        values = pool.map(value, [INSTANCES / "1et.256.col", INSTANCES / "keller4.col"])
        assert list(values) == [50, 11]


def test_an_exception_in_the_callback_comes_through():
    with pytest.raises(ZeroDivisionError):
        stabsym.solve(hard_graph(), progress=lambda _: 1 / 0)


def test_the_interpreter_can_end_during_a_solve():
    code = f"""{HARD}
import stabsym, threading
has_begun = threading.Event()
keywords = dict(settings="sst", progress=lambda _: has_begun.set())
threading.Thread(target=stabsym.solve, args=[hard], kwargs=keywords, daemon=True).start()
print(has_begun.wait())
"""
    assert run_python(code) == "True\n"


def test_progress_only_improves_and_ends_with_the_result():
    seen = []
    stop = types.SimpleNamespace(is_set=lambda: len(seen) >= 5)
    result = stabsym.solve(hard_graph(), progress=seen.append, stop=stop)
    assert len(seen) > 1
    assert [step.value for step in seen] == sorted(step.value for step in seen)
    assert (seen[-1].value, seen[-1].bound) == (result.value, result.bound)


@pytest.mark.parametrize("place", ["file", "terminal", "notebook"])
def test_progress_is_shown_only_when_asked_for(place, capsys, monkeypatch):
    stabsym.solve(nx.petersen_graph())
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: place == "terminal")
    if place == "notebook":
        monkeypatch.setitem(sys.modules, "ipykernel", types.ModuleType("ipykernel"))
    stabsym.solve(nx.petersen_graph(), progress=True)
    shown = capsys.readouterr().err
    assert re.search(r"best 4, bound 4, \d+ nodes *\n$", shown)
    assert ("\r" in shown) == (place != "file")


def test_the_solvers_log_goes_to_logging(caplog):
    with caplog.at_level(logging.DEBUG, logger="stabsym"):
        stabsym.solve(nx.petersen_graph())
    assert ("stabsym", logging.DEBUG) in {record[:2] for record in caplog.record_tuples}
    assert "of 10 vertices are left" in caplog.text
