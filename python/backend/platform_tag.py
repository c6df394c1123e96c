"""The wheel's platform tag, from the versions of the system's symbols that its binaries need."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path


def _audited(root: Path, name: str) -> str | None:
    """Returns the oldest tag that auditwheel allows for the unpacked wheel, if it can tell."""
    # auditwheel only reads wheels. Without compression, this one takes no time to make.
    wheel = root.parent / name
    with zipfile.ZipFile(wheel, "w") as archive:
        for path in root.rglob("*"):
            archive.write(path, path.relative_to(root))
    command = [sys.executable, "-m", "auditwheel", "show", "--json", str(wheel)]
    audit = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    return str(json.loads(audit.stdout)["overall_tag"]) if audit.returncode == 0 else None


def _installs_here(tag: str) -> bool:
    # auditwheel needs this package too. A build without isolation may have neither.
    from packaging import tags

    return tag in tags.platform_tags()


def retag(root: Path, name: str) -> None:
    """Gives the unpacked wheel `name` at `root` its manylinux tag.

    It keeps the plain `linux` tag if it fits no manylinux policy, or only one that is newer than
    this system. That happens with a new compiler on an old glibc, and the wheel must still install.
    """
    plain = name.removesuffix(".whl").rpartition("-")[2]
    tag = _audited(root, name)
    if tag is None or tag == plain or not _installs_here(tag):
        print(f"no manylinux tag fits here, so the wheel keeps {plain}", file=sys.stderr)
        return
    (metadata,) = root.glob("*.dist-info/WHEEL")
    metadata.write_text(metadata.read_text().replace(f"-{plain}\n", f"-{tag}\n"))
