"""Follow the infected through troughs deeper than a float can hold, by integrating their logarithms."""

from collections.abc import Callable

import numpy as np
import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from .._core.model import Model, compile_expressions, per_model
from .._core.terms import terms


@per_model
def fading_states(model: Model) -> np.ndarray:
    """A mask of the states that can fall towards zero and come back: the infected, named or not."""
    fading = set(model.symbols_of(model.states))
    parts = {model.symbols[name]: terms(rate) for name, rate in model.equations.items()}
    while fed := {x for x in fading if any(fading.isdisjoint(sp.Mul.make_args(t)) for t in parts[x])}:
        fading -= fed
    return np.array([name in model.infected or model.symbols[name] in fading for name in model.states])


@per_model
def mixed_rates(model: Model, logged: tuple[bool, ...]) -> Callable[..., list]:
    """The right-hand sides when each `logged` state is held as its logarithm."""
    logs = [x for x, is_logged in zip(model.symbols_of(model.states), logged, strict=True) if is_logged]
    # In a denominator a state has long stopped mattering at 1e-150, and the floor avoids 0/0.
    floored = {x: sp.exp(sp.Max(x, -345)) for x in logs}

    def rewritten(term: sp.Expr, own: sp.Expr) -> sp.Expr:
        """term / exp(own), with the powers of logged states gathered in one exponential."""
        exponent, rest = -own, sp.S.One
        for factor in sp.Mul.make_args(term):
            base, power = factor.as_base_exp()
            if base in logs:
                exponent += power * base
            elif power.is_negative:
                rest *= factor.xreplace(floored)
            else:
                rest *= factor.xreplace({x: sp.exp(x) for x in logs})
        return rest * sp.exp(exponent)

    def parts(rate: sp.Expr) -> list[sp.Expr]:
        """The terms, with expm1(u) as u * expm1(u)/u, so that the states in u join the exponential."""
        calls = rate.atoms(expm1, log1p)
        return terms(rate.xreplace({call: call.args[0] * _relative(call) for call in calls}))

    rates = []
    for name, rate in model.equations.items():
        own = model.symbols[name] if model.symbols[name] in logs else sp.S.Zero
        rates.append(sp.Add(*(rewritten(term, own) for term in parts(_without_cancellation(rate)))))
    return compile_expressions(model, rates)


@per_model
def plain_rates(model: Model) -> Callable[..., list]:
    return compile_expressions(model, [_without_cancellation(rate) for rate in model.equations.values()])


def _without_cancellation(rate: sp.Expr) -> sp.Expr:
    """Keep 1 - exp(-x) and log(1 + x) accurate for small x."""
    for node in rate.atoms(sp.Add):
        constant, rest = node.as_coeff_Add()
        if constant and isinstance(-rest / constant, sp.exp):
            rate = rate.xreplace({node: -constant * expm1((-rest / constant).exp)})
    near_one = [node for node in rate.atoms(sp.log) if node.args[0].as_coeff_Add()[0] == 1]
    return rate.xreplace({node: log1p(node.args[0] - 1) for node in near_one})


def _relative(call: sp.Expr) -> sp.Expr:
    return sp.Piecewise((1, sp.Eq(call.args[0], 0)), (call / call.args[0], True))
