"""The infected equations to first order, before the disease-free state is put in."""

from typing import NamedTuple

import sympy as sp

from .._core.model import Model, per_model
from .._core.terms import gradient, numerator_symbols, terms
from .infections import new_infections
from .numeric import MatrixFunction, matrix_function

Entries = dict[tuple[int, int], sp.Expr]


class Linearisation(NamedTuple):
    """The entries of F and V that are not zero, in the uninfected states and the parameters."""

    F: Entries
    V: Entries
    susceptible: frozenset[sp.Symbol]


def without_infection(model: Model, expression: sp.Expr) -> sp.Expr:
    return expression.xreplace(dict.fromkeys(model.symbols_of(model.infected), sp.S.Zero))


@per_model
def transitions(model: Model) -> dict[str, sp.Expr]:
    """For each infected state, its losses less its gains other than new infections."""
    found = {}
    for name, new in new_infections(model).items():
        found[name] = sp.Add(*terms(new), *(-term for term in terms(model.equations[name])))
    return found


@per_model
def linearisation(model: Model) -> Linearisation:
    place = {x: j for j, x in enumerate(model.symbols_of(model.infected))}

    def entries(rates: dict[str, sp.Expr]) -> Entries:
        slopes = {
            (i, place[x]): d for i, r in enumerate(rates.values()) for x, d in gradient(r, place).items()
        }
        return {key: entry for key, d in slopes.items() if (entry := without_infection(model, d)) != 0}

    new = new_infections(model)
    hosts = frozenset().union(*(numerator_symbols(term) for rate in new.values() for term in terms(rate)))
    return Linearisation(
        entries(new), entries(transitions(model)), hosts & set(model.symbols_of(model.uninfected))
    )


@per_model
def matrix_functions(model: Model) -> tuple[MatrixFunction, MatrixFunction]:
    shape = (len(model.infected),) * 2
    return matrix_function(model, linearisation(model).F, shape), matrix_function(
        model, linearisation(model).V, shape
    )
