"""Polling a native call, so that Python can handle signals and pass the log on meanwhile."""

from __future__ import annotations

import atexit
import logging
from collections.abc import Callable
from typing import Generic, TypeVar

from stabsym import _native
from stabsym._limits import Limits

LOG = logging.getLogger("stabsym")

#: The seconds between two polls of signals, progress and the log.
POLL_SECONDS = 0.02
#: The seconds that the interpreter's exit waits for calls in other threads.
EXIT_GRACE = 5.0

_Result = TypeVar("_Result")

atexit.register(_native.stop_all, EXIT_GRACE)


def _pass_log_on() -> None:
    for level, line in _native.take_log():
        LOG.log(level, "%s", line)


class Call(Generic[_Result]):
    """A native call that is under way. Leaving its `with` block stops it, and waits for that."""

    def __init__(self, start: Callable[[], _native.Task[_Result]], limits: Limits) -> None:
        self._limits = limits
        _native.set_log_level(LOG.getEffectiveLevel())
        limits.pass_stop_on()
        self.task = start()

    def __enter__(self) -> Call[_Result]:
        return self

    def __exit__(self, *_: object) -> None:
        self.task.stop()
        while not self.wait():
            # An enumeration cannot end while it waits for its classes to be taken.
            self.task.classes()

    def wait(self, seconds: float = POLL_SECONDS) -> bool:
        """Waits a little, and returns whether the call has ended."""
        has_ended = self.task.wait(seconds)
        _pass_log_on()
        return has_ended

    def watch(self, seconds: float = POLL_SECONDS) -> bool:
        """As `wait`, but first stops the call if the caller's event is set."""
        self._limits.pass_stop_on()
        return self.wait(seconds)


def finish(start: Callable[[], _native.Task[_Result]], limits: Limits) -> _Result:
    """Returns the result of a call that reports no progress."""
    with Call(start, limits) as call:
        while not call.watch():
            pass
        return call.task.result()
