"""Collects the licences of all that the wheel carries.

A crate brings its own files. SCIP's build brings none, so its parts are listed here, and get the
standard texts of their licences from the crate `spdx`.
"""

import re
import shutil
from pathlib import Path
from typing import NamedTuple

import cargo

LICENCE_FILE = re.compile(r"(un)?licen[cs]e(?!-check)|copying|copyright|notice", re.IGNORECASE)
OPERATORS = {"AND", "OR", "WITH"}


class Part(NamedTuple):
    """A piece of software in the wheel."""

    name: str
    #: An SPDX expression.
    licence: str
    holders: str
    source: str


ZIB = "Zuse Institute Berlin"
GCC = "the Free Software Foundation", "https://gcc.gnu.org, as AlmaLinux 8 builds version 8.5.0"

#: What is in `stabsym/lib/`: SCIP 10.0.2 from PySCIPOpt 6.3.0, by its banner and its symbols.
IN_SCIP = [
    Part("SCIP 10.0.2, with tclique", "Apache-2.0", ZIB, "https://github.com/scipopt/scip"),
    Part("SoPlex 8.0.2", "Apache-2.0", ZIB, "https://github.com/scipopt/soplex"),
    Part("CppAD 20180000.0", "EPL-1.0", "Bradley M. Bell", "in SCIP"),
    Part("TinyCThread 1.2", "Zlib", "2012 Marcus Geelnard, 2013-2016 Evan Nemerson", "in SCIP"),
    Part(
        "AMPL/MP 4.0.4",
        "SMLNJ AND HPND",
        "1990-2001 Lucent Technologies, 2007 David M. Gay, 2002-2014 AMPL Optimization LLC",
        "in SCIP",
    ),
    Part("nauty 2.8.8", "Apache-2.0", "Brendan McKay, Adolfo Piperno", "in SCIP"),
    Part("dejavu and sassy 2.1", "MIT", "2025 Markus Anders", "in SCIP"),
    Part("fmt", "MIT AND BSD-2-Clause", "2012-present Victor Zverovich", "in SCIP and SoPlex"),
    Part("zstr", "MIT", "2015 Matei David, Ontario Institute for Cancer Research", "in SoPlex"),
    Part("Ipopt 3.14.19", "EPL-2.0", "IBM and others", "https://github.com/coin-or/Ipopt"),
    Part(
        "MUMPS",
        "CECILL-C AND BSD-3-Clause",
        "CERFACS, CNRS, ENS Lyon, INP Toulouse, Inria, Mumps Technologies, University of Bordeaux",
        "https://mumps-solver.org",
    ),
    Part(
        "METIS and GKlib",
        "Apache-2.0",
        "the Regents of the University of Minnesota",
        "https://github.com/KarypisLab/METIS",
    ),
    Part(
        "LAPACK and BLAS",
        "BSD-3-Clause-Open-MPI",
        "the Universities of Tennessee, of California Berkeley, and of Colorado Denver",
        "https://github.com/Reference-LAPACK/lapack",
    ),
    Part("libgfortran", "GPL-3.0 WITH GCC-exception-3.1", *GCC),
    Part("libquadmath", "LGPL-2.1", *GCC),
]
RUST = Part(
    "Rust's standard library",
    "MIT OR Apache-2.0",
    "the Rust Project Contributors",
    "https://github.com/rust-lang/rust",
)

INTRODUCTION = """\
stabsym itself is under the licence in LICENSE. This file lists the other software in this wheel.
standard/ has the text of each licence that is named here, where the holders below take the place
of any that the text names. crates/ has the licence files of the Rust crates, and of the C and C++
code in them, such as nauty, CaDiCaL and xz.

SCIP's library is the SCIP team's build, unchanged but for its name. The scripts that build it are
at https://github.com/scipopt/scipoptsuite-deploy.
"""


def _folder_of(package: cargo.Package) -> Path:
    return Path(package["manifest_path"]).parent


def _copy_own_files(package: cargo.Package, out: Path) -> None:
    folder = _folder_of(package)
    for path in folder.rglob("*"):
        if path.is_file() and LICENCE_FILE.match(path.name):
            copy = out / f"{package['name']}-{package['version']}" / path.relative_to(folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)


def _crate_as_part(package: cargo.Package) -> Part:
    name, version = package["name"], package["version"]
    # A licence that has no SPDX name is in the crate's own files.
    licence = package["license"] or ""
    holders = ", ".join(package["authors"]) or f"the authors of {name}"
    return Part(f"{name} {version}", licence, holders, f"the crate {name}")


def _standard_text(spdx: Path, name: str) -> str:
    """Returns a licence's text, which the crate holds as a raw string of Rust."""
    (path,) = spdx.glob(f"src/text/*/{name}")
    return path.read_text(encoding="utf-8").strip().removeprefix('r#"').removesuffix('"#')


def _entry(part: Part) -> str:
    licence = part.licence or "see crates/"
    return (
        f"{part.name}\n  Licence: {licence}\n  Copyright {part.holders}\n  Source: {part.source}\n"
    )


def write(out: Path) -> None:
    """Writes the list of all parts, and their licences, to the folder `out`."""
    packages = cargo.packages()
    linked = cargo.linked()
    # The packages of this workspace have no `source`, and are under stabsym's own licence.
    crates = [own for own in packages if own["source"] and (own["name"], own["version"]) in linked]
    for package in crates:
        _copy_own_files(package, out / "crates")

    parts = [*IN_SCIP, RUST, *map(_crate_as_part, crates)]
    listing = "\n".join([INTRODUCTION, *map(_entry, parts)])
    (out / "THIRD-PARTY.txt").write_text(listing, encoding="utf-8")

    (spdx,) = (_folder_of(package) for package in packages if package["name"] == "spdx")
    words = {word for part in parts for word in re.findall(r"[\w.-]+", part.licence)}
    (out / "standard").mkdir()
    for name in words - OPERATORS:
        (out / "standard" / f"{name}.txt").write_text(_standard_text(spdx, name), encoding="utf-8")
