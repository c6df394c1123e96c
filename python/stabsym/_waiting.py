"""Waiting for a native call in short slices, between which Python handles signals and the log."""

from __future__ import annotations

import atexit
import logging
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from stabsym import _native
from stabsym._limits import Limits

LOG = logging.getLogger("stabsym")

#: The seconds between two looks at signals, progress and the log.
SLICE = 0.02
#: The seconds that a call gets to wind up after Ctrl-C.
GRACE = 0.6
#: The seconds that the interpreter's exit waits for calls that are still winding up.
EXIT_GRACE = 5.0

_Result = TypeVar("_Result")

atexit.register(_native.stop_all, EXIT_GRACE)


def _pass_log_on() -> None:
    for level, line in _native.take_log():
        LOG.log(level, "%s", line)


class Call(Generic[_Result]):
    """A native call that is under way. Leaving its `with` block stops it."""

    def __init__(self, start: Callable[[], _native.Task[_Result]], limits: Limits) -> None:
        self._limits = limits
        _native.set_log_level(LOG.getEffectiveLevel())
        self.task = start()

    def __enter__(self) -> Call[_Result]:
        return self

    def __exit__(self, *_: object) -> None:
        self.task.stop()
        _pass_log_on()

    def wait(self, seconds: float = SLICE) -> bool:
        """Waits a little, and returns whether the result has come."""
        if self._limits.are_reached():
            self.task.stop()
        has_ended = self.task.wait(seconds)
        _pass_log_on()
        return has_ended

    def wind_up(self, meanwhile: Callable[[], object] = lambda: None) -> bool:
        """Stops the call, and returns whether its result has come within `GRACE`."""
        self.task.stop()
        deadline = time.monotonic() + GRACE
        while not self.wait():
            meanwhile()
            if time.monotonic() > deadline:
                return False
        return True


def finish(start: Callable[[], _native.Task[_Result]]) -> _Result:
    """Returns the result of a call that has nothing to show until its end."""
    with Call(start, Limits()) as call:
        while not call.wait():
            pass
        return call.task.result()
