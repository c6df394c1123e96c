"""The limits that Python watches while it waits for a call."""

import mmap
import numbers
from decimal import Decimal
from pathlib import Path
from threading import Event

BYTES_PER_MEGABYTE = 1 << 20


def checked_limit(limit: object, name: str, unit: str) -> float:
    """Returns `limit` if it is a number of 0 or more. Errors call it `name`."""
    if isinstance(limit, bool) or not isinstance(limit, numbers.Real | Decimal):
        raise TypeError(f"{name} must be a number of {unit}, not {limit!r}")
    try:
        amount = float(limit)
    except OverflowError:
        raise ValueError(f"{name} is too large for a float") from None
    if not amount >= 0:
        raise ValueError(f"{name} must be 0 or more {unit}, not {limit}")
    return amount


def _resident_megabytes() -> float:
    _, pages, *_ = Path("/proc/self/statm").read_bytes().split()
    return int(pages) * mmap.PAGESIZE / BYTES_PER_MEGABYTE


class Limits:
    """The caller's event for stopping, and the most memory that the process may hold."""

    def __init__(self, stop: Event | None = None, memory_limit: float | None = None) -> None:
        if stop is not None and not hasattr(stop, "is_set"):
            raise TypeError(f"stop must be a threading.Event, not {stop!r}")
        if memory_limit is not None:
            memory_limit = checked_limit(memory_limit, "memory_limit", "megabytes")
        self._stop = stop
        self._megabytes = memory_limit
        self._is_out_of_memory = False

    def are_reached(self) -> bool:
        """Returns whether the call should stop."""
        if self._megabytes is not None and _resident_megabytes() > self._megabytes:
            self._is_out_of_memory = True
        return self._is_out_of_memory or (self._stop is not None and self._stop.is_set())

    def explain(self, status: str) -> str:
        """Returns the status with its cause. The solver only knows that it was told to stop."""
        return "memory_limit" if status == "interrupted" and self._is_out_of_memory else status
