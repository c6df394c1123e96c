"""Limits cover the reading, and a call leaves no work behind."""

import itertools
import math
import os
import threading

import networkx as nx
import pytest

import stabsym

from support import HARD, TIMEOUT, run_python


def endless_path():
    return itertools.pairwise(itertools.count())


def test_a_time_limit_ends_the_conversion(caplog):
    result = stabsym.solve(endless_path(), time_limit=0)
    assert (result.status, result.vertices, result.bound) == ("time_limit", [], math.inf)
    assert "before the graph was read" in caplog.text
    cover = stabsym.solve(endless_path(), "vertex-cover", time_limit=0)
    assert (cover.value, cover.bound) == (math.inf, -math.inf)
    assert stabsym.enumerate([(0, 1)], weight=itertools.count(), time_limit=0).classes == []


def test_the_event_ends_the_conversion():
    stop = threading.Event()
    stop.set()
    assert stabsym.solve(endless_path(), stop=stop).status == "interrupted"


@pytest.mark.parametrize("call", [stabsym.read, stabsym.symmetry, stabsym.presolve])
def test_a_call_without_a_partial_result_raises(call, tmp_path):
    os.mkfifo(tmp_path / "silent.col")
    with pytest.raises(TimeoutError):
        call(tmp_path / "silent.col", time_limit=0)


def test_a_memory_limit_ends_the_conversion():
    code = f"""
import itertools, stabsym
endless = itertools.pairwise(itertools.count())
print(stabsym.solve(endless, memory_limit=60, time_limit={TIMEOUT}).status)
try:
    stabsym.read(endless, memory_limit=60, time_limit={TIMEOUT})
except MemoryError:
    print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
    status, peak_kilobytes = run_python(code).split()
    assert status == "memory_limit"
    assert int(peak_kilobytes) < 120 * 1024


def test_symmetry_says_which_limit_it_has_reached():
    with pytest.raises(TimeoutError):
        stabsym.symmetry(nx.petersen_graph(), time_limit=0)
    with pytest.raises(MemoryError):
        stabsym.symmetry(nx.petersen_graph(), memory_limit=1)


def test_no_thread_outlives_its_call():
    code = f"""{HARD}
import contextlib, os, stabsym, time
petersen = [e for v in range(5) for e in [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)]]
hub = [((k, u), (k, v)) for k in range(1000) for u, v in petersen]
hub += [((k, v), "hub") for k in range(1000) for v in range(10)]
for call in [
    lambda: stabsym.solve(hard, time_limit=0.1),
    lambda: stabsym.solve(hard, progress=lambda _: 1 / 0),
    lambda: stabsym.enumerate(hub, time_limit=0.5),
    lambda: stabsym.symmetry(hub, time_limit=0.2),
]:
    with contextlib.suppress(ZeroDivisionError, TimeoutError):
        call()
    # A thread that has done its work may still be on its way out, but it computes nothing.
    before = time.process_time()
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.02)
    print(time.process_time() - before < 0.1)
"""
    assert run_python(code).split() == ["True"] * 4
