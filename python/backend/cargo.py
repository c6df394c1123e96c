"""What the wheel needs from Cargo."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any, TypeAlias

ROOT = Path(__file__).resolve().parents[2]
BINDING = "stabsym-python"

#: One entry of `packages` in the output of `cargo metadata`.
Package: TypeAlias = dict[str, Any]


def _cargo(*arguments: str) -> str:
    command = [os.environ.get("CARGO", "cargo"), *arguments, "--locked"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def build_command(profile: str) -> Path:
    """Builds the `stabsym` program, and returns its path."""
    as_json = "--message-format=json-render-diagnostics"
    messages = _cargo("build", "--package=stabsym", "--bin=stabsym", "--profile", profile, as_json)
    programs = (json.loads(line).get("executable") for line in messages.splitlines())
    return Path(next(program for program in programs if program))


def packages() -> list[Package]:
    """Returns every package in the lock file."""
    return list(json.loads(_cargo("metadata", "--format-version=1"))["packages"])


def linked() -> set[tuple[str, str]]:
    """Returns the name and version of each crate whose code is in the wheel."""
    tree = _cargo("tree", "--package", BINDING, "--edges=normal,no-proc-macro", "--prefix=none")
    lines = (line.split() for line in tree.splitlines())
    return {(name, version.removeprefix("v")) for name, version, *_ in lines}
