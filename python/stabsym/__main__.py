"""The `stabsym` command, which the wheel carries as a program of its own."""

import os
import sys
from pathlib import Path
from typing import NoReturn

PROGRAM = Path(__file__).parent / "bin" / "stabsym"


def main() -> NoReturn:
    """Replaces this process by the command, which so gets the signals and sets the exit code."""
    os.execv(PROGRAM, ["stabsym", *sys.argv[1:]])


if __name__ == "__main__":
    main()
