"""Showing progress to a person."""

import math
import sys

from stabsym._results import Progress

#: The least seconds between two updates of a line that is rewritten.
REWRITING_PAUSE = 0.1
#: The least seconds between two lines in a file, if the value or the bound has changed.
CHANGED_PAUSE = 0.5
#: The least seconds between two lines in a file, if neither has.
UNCHANGED_PAUSE = 10.0


class ProgressLine:
    """Writes to standard error: one line that is rewritten in a terminal or a notebook."""

    def __init__(self) -> None:
        self._rewrites = "ipykernel" in sys.modules or sys.stderr.isatty()
        self._shown: Progress | None = None
        self._width = 0

    def _pause_before(self, progress: Progress, shown: Progress) -> float:
        if self._rewrites:
            return REWRITING_PAUSE
        has_changed = (progress.value, progress.bound) != (shown.value, shown.bound)
        return CHANGED_PAUSE if has_changed else UNCHANGED_PAUSE

    def update(self, progress: Progress) -> None:
        """Shows `progress`, unless the pause after the last line has not passed."""
        shown = self._shown
        due = -math.inf if shown is None else shown.seconds + self._pause_before(progress, shown)
        if progress.seconds >= due:
            self.show(progress)

    def show(self, progress: Progress) -> None:
        """Shows `progress`."""
        line = str(progress)
        text = "\r" + line.ljust(self._width) if self._rewrites else line + "\n"
        print(text, end="", file=sys.stderr, flush=True)
        self._shown = progress
        self._width = len(line)

    def close(self) -> None:
        """Ends a line that was being rewritten."""
        if self._rewrites and self._shown is not None:
            print(file=sys.stderr, flush=True)
