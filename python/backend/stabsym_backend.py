"""The build backend: `./bootstrap`'s set-up, then maturin, then the bundling.

The one setting is Cargo's profile, as in `pip wheel . --config-settings profile=dev`.
"""

import runpy
import sys
import tempfile
from pathlib import Path
from typing import Any, TypeAlias

import maturin

import bundle
import cargo

ConfigSettings: TypeAlias = dict[str, Any] | None


def _bootstrap() -> dict[str, Any]:
    """Returns the functions of `./bootstrap`."""
    return runpy.run_path(str(cargo.ROOT / "bootstrap"))


def get_requires_for_build_wheel(config_settings: ConfigSettings = None) -> list[str]:  # noqa: ARG001
    """Has the installer fetch what `./bootstrap` would, since no pip runs inside a build."""
    return list(_bootstrap()["missing_wheels"]())


def build_wheel(
    wheel_directory: str,
    config_settings: ConfigSettings = None,
    metadata_directory: str | None = None,  # noqa: ARG001
) -> str:
    """Builds a wheel with the command, SCIP and the licences in it, and returns its name."""
    if sys.platform != "linux":
        sys.exit("stabsym's wheel can only be built on Linux")
    profile = (config_settings or {}).get("profile", "release")
    scip = _bootstrap()["prepare"]()
    program = cargo.build_command(profile)
    # maturin would bundle SCIP for the module alone, and under the name that PySCIPOpt's has.
    arguments = ["--profile", profile, "--auditwheel", "skip", "--compatibility", "linux"]
    with tempfile.TemporaryDirectory() as scratch:
        bare = maturin.build_wheel(scratch, {"maturin.build-args": arguments})
        return bundle.complete(Path(scratch, bare), program, scip, Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: ConfigSettings = None) -> str:
    """Builds the source archive, and returns its name."""
    return str(maturin.build_sdist(sdist_directory, config_settings))
