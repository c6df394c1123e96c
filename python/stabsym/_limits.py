"""The limits of one call. The solver's supervisor decides when one is reached."""

from __future__ import annotations

import contextlib
import itertools
import numbers
import time
from collections.abc import Iterable, Iterator
from decimal import Decimal
from threading import Event
from typing import TypeVar

from stabsym import _native

BYTES_PER_MEGABYTE = 1 << 20
MOST_BYTES = 2**63
#: The items that Python converts between two looks at the limits.
BATCH = 64

_Item = TypeVar("_Item")


def _checked(limit: object, name: str, unit: str) -> float:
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


def in_bytes(megabytes: float | None, name: str) -> int | None:
    """Returns a limit on a size. Errors call it `name`."""
    if megabytes is None:
        return None
    return int(min(_checked(megabytes, name, "megabytes") * BYTES_PER_MEGABYTE, MOST_BYTES))


class Limits:
    """The caller's limits and event for stopping. The clock starts when this is made."""

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        stop: Event | None = None,
    ) -> None:
        if stop is not None and not hasattr(stop, "is_set"):
            raise TypeError(f"stop must be a threading.Event, not {stop!r}")
        if time_limit is not None:
            time_limit = _checked(time_limit, "time_limit", "seconds")
        self._started = time.monotonic()
        self._stop = stop
        self.native = _native.Limits(time_limit, in_bytes(memory_limit, "memory_limit"))

    def seconds(self) -> float:
        """Returns the time on the clock."""
        return time.monotonic() - self._started

    def pass_stop_on(self) -> None:
        """Interrupts the call if the caller's event is set."""
        if self._stop is not None and self._stop.is_set():
            self.native.interrupt()

    def check(self, more_bytes: int = 0) -> None:
        """Raises `Stopped` if reading must end, or cannot have `more_bytes` of memory."""
        self.pass_stop_on()
        self.native.check_reading(more_bytes)

    def watched(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """Returns `items`, with a `check` after each batch.

        No item is fetched early, since a generator may reuse one object for all of them.
        """
        return itertools.chain.from_iterable(self._batches(iter(items)))

    def _batches(self, items: Iterator[_Item]) -> Iterator[Iterable[_Item]]:
        for first in items:
            yield (first,)
            yield itertools.islice(items, BATCH)
            self.check()


@contextlib.contextmanager
def raising_at_limits() -> Iterator[None]:
    """Turns `Stopped` into Python's own exceptions, for a call that has no partial result."""
    try:
        yield
    except _native.Stopped as stopped:
        status, message = stopped.args
        raise (MemoryError if status == "memory_limit" else TimeoutError)(message) from None
