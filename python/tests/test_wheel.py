"""What is installed, and how it gets on with the rest of the machine."""

import doctest
import importlib.metadata
import json
import os
import re
import subprocess
import sys
import venv
from pathlib import Path

import pytest

import stabsym

from support import INSTANCES, ROOT, run, run_python

COMMAND = Path(sys.executable).parent / "stabsym"


@pytest.mark.skipif("STABSYM_WHEEL" not in os.environ, reason="STABSYM_WHEEL names no wheel")
def test_the_wheel_needs_nothing_else(tmp_path):
    wheel = os.environ["STABSYM_WHEEL"]
    assert "-cp310-abi3-manylinux_2_" in wheel
    venv.create(tmp_path)
    python = tmp_path / "bin/python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-index", wheel)
    code = "import stabsym; print(stabsym.solve([(0, 1), (1, 2)], settings='sst').value)"
    assert run(python, "-c", code, cwd=tmp_path) == "2\n"
    command = [tmp_path / "bin/stabsym", INSTANCES / "petersen.col", "--method", "scip", "--json"]
    assert json.loads(run(*command, cwd=tmp_path))["value"] == 4


def test_the_tag_names_a_glibc_that_has_every_symbol_that_is_needed():
    metadata = importlib.metadata.distribution("stabsym").read_text("WHEEL")
    (tagged,) = re.findall(r"^Tag: cp310-abi3-manylinux_2_(\d+)_", metadata, re.MULTILINE)
    binaries = [
        file.locate().read_bytes()
        for file in importlib.metadata.files("stabsym")
        if ".so" in file.name or file.parts[:2] == ("stabsym", "bin")
    ]
    needed = {int(minor) for data in binaries for minor in re.findall(rb"GLIBC_2\.(\d+)", data)}
    system = os.confstr("CS_GNU_LIBC_VERSION").split(".")[1]
    assert max(needed) <= int(tagged) <= int(system)


def test_every_library_comes_from_the_wheel_or_the_system():
    package = Path(stabsym.__file__).parent
    for binary in [package / "bin/stabsym", *package.glob("_native*.so")]:
        listing = subprocess.run(["ldd", binary], capture_output=True, text=True, check=True).stdout
        paths = [Path(path).resolve() for path in re.findall(r"(/\S+) \(0x", listing)]
        assert (package / "lib/libscip-stabsym.so").resolve() in paths
        outside = {path.name.split(".so")[0] for path in paths if package not in path.parents}
        allowed = r"lib(c|m|z|dl|rt|pthread|gcc_s|stdc\+\+)(-[\d.]+)?|ld-.*"
        assert all(re.fullmatch(allowed, name) for name in outside), outside


def test_the_command_keeps_its_exit_codes_and_can_start_itself(tmp_path):
    assert run(COMMAND, "--version") == f"stabsym {stabsym.__version__}\n"
    refused = subprocess.run([COMMAND, "missing.col"], capture_output=True, check=False)
    assert refused.returncode == 1
    (tmp_path / "one.test").write_text(f"{INSTANCES / 'petersen.col'}\n")
    campaign = ["one.test", "--settings", "default", "--time-limit", "60", "--out", "runs"]
    run(COMMAND, "bench", *campaign, cwd=tmp_path)
    assert any('"optimal"' in path.read_text() for path in tmp_path.glob("runs/**/*.json"))


@pytest.mark.parametrize("order", ["stabsym, pyscipopt", "pyscipopt, stabsym"])
def test_pyscipopt_works_in_the_same_process(order):
    code = f"""
import {order}
ring = [(v, (v + 1) % 9) for v in range(9)]
for _ in range(2):
    model = pyscipopt.Model()
    model.hideOutput()
    x = [model.addVar(vtype="B", obj=-1) for _ in ring]
    for u, v in ring:
        model.addCons(x[u] + x[v] <= 1)
    model.optimize()
    print(round(-model.getObjVal()), stabsym.solve(ring, settings="sst").value)
"""
    assert run_python(code).split() == ["4"] * 4


def test_the_licences_are_there():
    files = importlib.metadata.files("stabsym")
    texts = {"/".join(file.parts[2:]): file for file in files if "licenses" in file.parts}
    listing = texts["THIRD-PARTY.txt"].read_text()
    for part in ["SCIP", "SoPlex", "Ipopt", "MUMPS", "libgfortran", "rustsat-cadical", "pyo3"]:
        assert f"\n{part}" in listing
    named = set(re.findall(r"[\w.-]+", " ".join(re.findall(r"Licence: (.*)", listing))))
    for name in named - {"AND", "OR", "WITH"}:
        assert len(texts[f"standard/{name}.txt"].read_text()) > 200
    assert any(re.match("crates/rustsat-cadical.*/LICENSE", name) for name in texts)
    assert any(re.match("crates/nauty.*/COPYRIGHT", name) for name in texts)


def test_the_list_of_licences_has_all_that_scip_says_it_holds():
    banner = run_python(
        "import ctypes, pathlib, stabsym\n"
        "scip = ctypes.CDLL(pathlib.Path(stabsym.__file__).parent / 'lib/libscip-stabsym.so')\n"
        "model = ctypes.c_void_p()\n"
        "scip.SCIPcreate(ctypes.byref(model))\n"
        "scip.SCIPincludeDefaultPlugins(model)\n"
        "scip.SCIPprintExternalCodes(model, None)\n"
    )
    # zlib is the system's.
    parts = set(re.findall(r"^  (\S+ [\d.]+)", banner.lower(), re.MULTILINE))
    listing = importlib.metadata.distribution("stabsym").read_text("licenses/THIRD-PARTY.txt")
    assert len(parts) > 5
    assert [part for part in parts if part not in listing.lower() and "zlib" not in part] == []


def test_the_stubs_fit_the_module(tmp_path):
    run(sys.executable, "-m", "mypy.stubtest", "stabsym._native", cwd=tmp_path)


@pytest.mark.parametrize("name", ["read", "solve", "enumerate", "symmetry", "presolve", ""])
def test_the_examples_in_docstrings(name):
    owner = getattr(stabsym, name, stabsym)
    test = doctest.DocTestParser().get_doctest(owner.__doc__, dict(vars(stabsym)), name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted > failed == 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_docs(page, monkeypatch, tmp_path):
    (tmp_path / "instances").symlink_to(INSTANCES)
    monkeypatch.chdir(tmp_path)
    text = (ROOT / page).read_text(encoding="utf-8")
    blocks = re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert "assert " in "".join(blocks)
    exec("\n".join(blocks), {})
