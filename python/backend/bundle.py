"""Puts the command, SCIP and the licences into maturin's wheel, and tags it."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import licences
import platform_tag

#: A name that no other package's SCIP has, so that the loader never takes one for the other.
OUR_SCIP = "libscip-stabsym.so"
EXECUTABLE = 0o755


def _run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def _copy_scip(scip: Path, folder: Path) -> None:
    """Copies SCIP, with the libraries beside it, which it finds through its own rpath."""
    folder.mkdir()
    for library in scip.parent.iterdir():
        if not library.is_symlink():
            shutil.copy(library, folder / (OUR_SCIP if library == scip else library.name))
    _run("patchelf", "--set-soname", OUR_SCIP, folder / OUR_SCIP)


def _link_to_copy(binary: Path, scip_name: str, rpath: str) -> None:
    # `strip` damages a file that patchelf has changed, so it goes first.
    _run("strip", binary)
    _run("patchelf", "--replace-needed", scip_name, OUR_SCIP, binary)
    # Unlike a runpath, an rpath comes before LD_LIBRARY_PATH.
    _run("patchelf", "--force-rpath", "--set-rpath", rpath, binary)


def complete(bare: Path, program: Path, scip: Path, out: Path) -> str:
    """Writes the wheel `bare` with all that it lacks to the folder `out`, and returns its name."""
    with tempfile.TemporaryDirectory() as scratch:
        _run(sys.executable, "-m", "wheel", "unpack", bare, "--dest", scratch)
        (root,) = Path(scratch).iterdir()
        package = root / "stabsym"
        (module,) = package.glob("_native*.so")
        command = package / "bin/stabsym"
        command.parent.mkdir()
        shutil.copy(program, command)
        command.chmod(EXECUTABLE)

        _copy_scip(scip, package / "lib")
        scip_name = _run("patchelf", "--print-soname", scip).strip()
        _link_to_copy(module, scip_name, "$ORIGIN/lib")
        _link_to_copy(command, scip_name, "$ORIGIN/../lib")

        (metadata,) = root.glob("*.dist-info")
        licences.write(metadata / "licenses")
        platform_tag.retag(root, bare.name)

        # `wheel pack` takes the file's name from the tag.
        packed = Path(scratch, "packed")
        packed.mkdir()
        _run(sys.executable, "-m", "wheel", "pack", root, "--dest-dir", packed)
        (wheel,) = packed.iterdir()
        out.mkdir(parents=True, exist_ok=True)
        shutil.move(wheel, out / wheel.name)
    return wheel.name
