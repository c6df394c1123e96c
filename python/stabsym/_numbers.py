"""Converts numbers to and from the exact text that the solver takes and gives."""

import math
import numbers
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import TypeAlias

from stabsym._types import Number

#: Turns a value from the solver into the type that the caller's weights have.
Parser: TypeAlias = Callable[[str], Number]


def as_text(number: object, what: str) -> str:
    """Returns `number` as Python prints it. Errors call it `what`."""
    if isinstance(number, numbers.Integral):
        return str(int(number))
    if isinstance(number, Decimal):
        if number.is_finite():
            return str(number)
    elif isinstance(number, numbers.Real) and not isinstance(number, numbers.Rational):
        if math.isfinite(number):
            return repr(float(number))
    else:
        raise TypeError(f"{what} must be an int, a float or a Decimal, not {number!r}")
    raise ValueError(f"{what} must be finite, not {number}")


def whole_or_float(text: str) -> Number:
    """Returns an exact int if the number is whole, and otherwise the nearest float."""
    return float(text) if "." in text else int(text)


def parser_for(weights: Iterable[object]) -> Parser:
    """Returns the parser whose results have the type of a sum of `weights`."""
    kinds = {kind for kind in set(map(type, weights)) if not issubclass(kind, numbers.Integral)}
    if not kinds:
        return whole_or_float
    return Decimal if all(issubclass(kind, Decimal) for kind in kinds) else float


def whole(number: object, what: str, allowed: range) -> int:
    """Returns `number` if it is an integer in `allowed`. Errors call it `what`."""
    if isinstance(number, bool) or not isinstance(number, numbers.Integral):
        raise TypeError(f"{what} must be an integer, not {number!r}")
    if int(number) not in allowed:
        raise ValueError(f"{what} must be from {allowed[0]} to {allowed[-1]}, not {number}")
    return int(number)


def count(digits: bytes) -> int:
    """Returns a count or a group order from the solver."""
    return int.from_bytes(digits, "little")
