"""Follow the infected through troughs deeper than a float can hold, by integrating their logarithms."""

from collections.abc import Callable

import numpy as np
import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from .._core.model import Model, compile_expressions, per_model
from .._core.terms import numerator_symbols, terms

# A ratio of states is cut off at exp(600), so that a term with a factor of 0 stays 0 in any trough.
MAX_EXPONENT = 600


@per_model
def fading_states(model: Model) -> np.ndarray:
    """A mask of the states that can fall towards zero and come back: the infected, named or not.

    They vanish together, or else each is drained only in proportion to itself.
    """
    states = model.symbols_of(model.states)
    parts = {model.symbols[name]: _flows(rate, states) for name, rate in model.equations.items()}
    fading = set(states)
    while fed := {x for x in fading if any(fading.isdisjoint(sp.Mul.make_args(t)) for t in parts[x])}:
        fading -= fed
    for x in states:
        losses = [term for term in parts[x] if term.could_extract_minus_sign()]
        if any(term.has(x) for term in parts[x]) and all(x in numerator_symbols(term) for term in losses):
            fading.add(x)
    return np.array([name in model.infected or model.symbols[name] in fading for name in model.states])


@per_model
def mixed_rates(model: Model, logged: tuple[bool, ...]) -> Callable[..., list]:
    """The right-hand sides when each `logged` state is held as its logarithm."""
    logs = [x for x, is_logged in zip(model.symbols_of(model.states), logged, strict=True) if is_logged]
    # In a denominator or a condition a state has long stopped mattering at 1e-150, and the floor avoids 0/0.
    floored = {x: sp.exp(sp.Max(x, -345, evaluate=False)) for x in logs}

    def rewritten(term: sp.Expr, own: sp.Expr) -> sp.Expr:
        """term / exp(own), with the powers of logged states gathered in one exponential."""
        exponent, rest = -own, sp.S.One
        for factor in sp.Mul.make_args(term):
            base, power = factor.as_base_exp()
            if base in logs:
                exponent += power * base
            elif power.is_negative or isinstance(factor, sp.Piecewise):
                rest *= factor.xreplace(floored)
            else:
                rest *= factor.xreplace({x: sp.exp(x) for x in logs})
        return rest * sp.exp(sp.Min(exponent, MAX_EXPONENT, evaluate=False) if exponent else 0)

    rates = []
    for name, rate in model.equations.items():
        own = model.symbols[name] if model.symbols[name] in logs else sp.S.Zero
        rates.append(sp.Add(*(rewritten(term, own) for term in _flows(rate, logs))))
    return compile_expressions(model, rates)


@per_model
def plain_rates(model: Model) -> Callable[..., list]:
    return compile_expressions(model, [without_cancellation(rate) for rate in model.equations.values()])


def without_cancellation(rate: sp.Expr) -> sp.Expr:
    """Keep 1 - exp(-x) and log(1 + x) accurate for small x."""
    for node in rate.atoms(sp.Add):
        constant, rest = node.as_coeff_Add()
        if constant and isinstance(-rest / constant, sp.exp):
            rate = rate.xreplace({node: -constant * expm1((-rest / constant).exp)})
    near_one = [node for node in rate.atoms(sp.log) if node.args[0].as_coeff_Add()[0] == 1]
    return rate.xreplace({node: log1p(node.args[0] - 1) for node in near_one})


def _flows(rate: sp.Expr, states: list[sp.Symbol]) -> list[sp.Expr]:
    """The terms, with `states` brought out as factors from functions that are linear near zero."""

    def opened(call: sp.Expr) -> sp.Expr:
        if not isinstance(call, sp.Piecewise | sp.Min | sp.Max):
            return call.args[0] * _ratio(call)
        cases = call.rewrite(sp.Piecewise, deep=False).args
        return sp.Add(
            *(
                case.expr * sp.Piecewise(*((int(other is case), other.cond) for other in cases))
                for case in cases
            )
        )

    kinds = (expm1, log1p, sp.tanh, sp.atan, sp.Piecewise, sp.Min, sp.Max)
    rate = without_cancellation(rate).replace(
        lambda node: isinstance(node, kinds) and node.has(*states), opened
    )
    return terms(rate, lambda part: not part.has(*states))


def _ratio(call: sp.Expr) -> sp.Expr:
    # Eq(u, 0) would not do: SymPy knows that exp(x) is never 0, and drops that case.
    return sp.Piecewise((1, call.args[0] ** 2 < 1e-200), (call / call.args[0], True))
