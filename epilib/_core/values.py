"""Check the numbers that a user gives for parameters and states."""

import math
import numbers
import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

import sympy as sp

from .errors import InputError, did_you_mean

Values = Mapping[str, Any]


def number(value: Any, what: str) -> float:
    """`value` as a finite float. `what` names it in an error."""
    if isinstance(value, str):
        comma = re.fullmatch(r"\s*-?\d+,\d+\s*", value)
        mend = f"Write {value.replace(',', '.')}, with a point and" if comma else "Write it as a number,"
        raise InputError(f"The value of {what} is the text {value[:40]!r}. {mend} without quotes.")
    if isinstance(value, tuple) and len(value) == 2 and all(isinstance(part, int) for part in value):
        raise InputError(f"The value of {what} is the pair {value}. For a decimal comma, write a point.")
    try:
        if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
            raise TypeError
        if getattr(value, "ndim", 0) or isinstance(value, bytes):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The value of {what} must be one real number, not {value!r:.60}.") from None
    if not math.isfinite(result):
        raise InputError(f"The value of {what} is {result}, but it must be finite.")
    return result


def exact(value: Any) -> sp.Rational:
    """The fraction that a finite number was typed as: 0.1 is 1/10."""
    if isinstance(value, numbers.Rational):
        return sp.Rational(int(value.numerator), int(value.denominator))
    return sp.Rational(str(value) if isinstance(value, Decimal) else repr(float(value)))


def by_name(given: Any, known: Collection[str], kind: str, argument: str) -> dict[str, Any]:
    """A mapping with names for keys, each of them one of `known`. `kind` is 'state' or 'parameter'."""
    if not hasattr(given, "items"):
        raise InputError(f"{argument} must be a dict keyed by {kind} name, not {type(given).__name__}.")
    named = {str(key): value for key, value in given.items()}
    for name in named:
        if name not in known:
            absent = [candidate for candidate in known if candidate not in named]
            hint = did_you_mean(name, absent) or did_you_mean(name, known)
            raise InputError(
                f"'{name}' in {argument} is not a {kind} of this model.{hint} "
                f"Its {kind}s are: {', '.join(known) or 'none'}."
            )
    return named
