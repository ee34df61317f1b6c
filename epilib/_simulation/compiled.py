"""Turn a model's rates into source code for the stepper, and compile both if numba is installed."""

import functools
import types
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.special
import sympy as sp
from sympy.printing.numpy import SciPyPrinter

from .._core.model import Model, per_model
from .stepper import advance, choose, each, most
from .troughs import without_cancellation


class _Printer(SciPyPrinter):
    """Prints only what means the same for one number in numba and for a row of numbers in NumPy."""

    def _nested(self, function: str, node: sp.Basic) -> str:
        return functools.reduce(lambda a, b: f"{function}({a}, {b})", map(self._print, node.args))

    def _print_Piecewise(self, node: sp.Piecewise) -> str:
        text = "numpy.nan"
        for value, condition in reversed(node.args):
            text = f"choose({self._print(condition)}, {self._print(value)}, {text})"
        return text

    def _print_Min(self, node: sp.Min) -> str:
        return self._nested("numpy.minimum", node)

    def _print_Max(self, node: sp.Max) -> str:
        return self._nested("numpy.maximum", node)

    def _print_And(self, node: sp.And) -> str:
        return self._nested("numpy.logical_and", node)

    def _print_Or(self, node: sp.Or) -> str:
        return self._nested("numpy.logical_or", node)

    def _print_Rational(self, node: sp.Rational) -> str:
        return repr(float(node))

    def _print_Integer(self, node: sp.Integer) -> str:
        return str(node) if abs(node) < 2**31 else repr(float(node))


def _rates(model: Model) -> Callable[..., None]:
    """A function that writes h times each rate into `k`, for every run."""
    # The generated code sees only names of our own making, never the user's.
    rows = {model.time: "t[j]"}
    rows |= {model.symbols[name]: f"y[{i}, j]" for i, name in enumerate(model.states)}
    rows |= {model.symbols[name]: f"p[{i}, j]" for i, name in enumerate(model.parameters)}
    safe = {symbol: sp.Symbol(f"v{i}") for i, symbol in enumerate(rows)}
    lines = [f"{safe[symbol]} = {row}" for symbol, row in rows.items()]
    for i, rate in enumerate(model.equations.values()):
        lines.append(f"k[{i}, j] = h[j] * ({_Printer().doprint(without_cancellation(rate).xreplace(safe))})")
    source = "\n        ".join(["def rates(t, h, y, p, k):\n    for j in each(len(t)):", *lines])
    names: dict[str, Any] = {"numpy": np, "scipy": scipy, "each": each, "choose": choose}
    exec(source, names)
    return names["rates"]


def _looping(function: Any) -> Callable[..., None]:
    """A copy in which `each` is `range` itself, the only kind of loop that numba vectorises."""
    return types.FunctionType(function.__code__, {**function.__globals__, "each": range})


@functools.cache
def _compiled_stepper(numba: Any) -> tuple[Callable[..., None], Any]:
    """The stepper, which is compiled once for all models and kept on disk, and its type for the rates."""
    numba.extending.overload(most, strict=False)(lambda value: lambda value: value)
    numba.extending.overload(choose, strict=False)(lambda c, yes, no: lambda c, yes, no: yes if c else no)
    real, flags = numba.float64, numba.boolean[::1]
    row, table = real[::1], real[:, ::1]
    rates = numba.void(row, row, table, table, table)
    arrays = [table, table, table, row, row, row, real[:, :, ::1], numba.int64[::1], flags, flags]
    signature = numba.void(numba.types.FunctionType(rates), *arrays, real, real)
    jit = functools.partial(numba.njit, signature, nogil=True, error_model="numpy")
    try:
        return jit(cache=True)(_looping(advance)), rates
    except (RuntimeError, OSError):  # there is no folder to keep it in
        return jit()(_looping(advance)), rates


@per_model
def stepper_for(model: Model) -> tuple[Callable[..., None], bool]:
    """`advance` with the model's rates filled in, and whether it is compiled."""
    rates = _rates(model)
    try:
        import numba
    except ImportError:
        return functools.partial(advance, rates), False
    if not vars(numba.config)["DISABLE_JIT"]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", numba.NumbaWarning)
            stepper, signature = _compiled_stepper(numba)
            try:
                compiled = numba.cfunc(signature, error_model="numpy")(_looping(rates))
                return functools.partial(stepper, compiled), True
            except numba.NumbaError:  # the rates use a special function that numba lacks
                pass
    return functools.partial(advance, rates), False
