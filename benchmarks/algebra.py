"""The mask model's R0, elasticities and endemic state, by epilib and by its peers."""

import math
import statistics
import time
from collections.abc import Callable
from typing import Any

import sympy as sp
from pyr0compute import R0Model

import epilib
from epilib.papers.masks import MODEL, VALUES

ROUNDS, ENOUGH_SECONDS = 5, 2


def timed(work: Callable[[epilib.Model], Any]) -> tuple[float, Any]:
    """The median time and the result, with nothing remembered from earlier calls."""
    seconds: list[float] = []
    while len(seconds) < ROUNDS and sum(seconds) < ENOUGH_SECONDS:
        model = MODEL.replace()
        sp.core.cache.clear_cache()
        start = time.process_time()
        result = work(model)
        seconds.append(time.process_time() - start)
    return statistics.median(seconds), result


def peer(model: epilib.Model) -> R0Model:
    equations = {model.symbols[name]: rate for name, rate in model.equations.items()}
    # With a time limit it solves in a subprocess, whose work would not be counted.
    # With its default, simplify=True, the elasticities take over a minute.
    return R0Model(equations, infected=model.symbols_of(model.infected), dfe_timeout=None, simplify=False)


def solved(model: epilib.Model) -> sp.Expr:
    states = sp.solve(list(model.equations.values()), model.symbols_of(model.states), dict=True)
    return next(state[model.symbols["I1"]] for state in states if state[model.symbols["I1"]] != 0)


def value(result: Any) -> float:
    """A formula at the paper's values, or the elasticity to u1 from a table of them."""
    if hasattr(result, "items"):
        return float({str(name): entry for name, entry in result.items()}["u1"])
    known = {**VALUES, "R0": epilib.r0(MODEL, VALUES)}
    return float(sp.S(result).subs({symbol: known[symbol.name] for symbol in sp.S(result).free_symbols}))


def comparison() -> list[list[str]]:
    tasks: dict[str, tuple[Callable, Callable]] = {
        "R0 as a formula, beside pyR0compute": (lambda m: epilib.next_generation(m).r0, lambda m: peer(m).R0),
        "R0 as a number, beside pyR0compute": (
            lambda m: epilib.r0(m, VALUES),
            lambda m: peer(m).R0_numeric(VALUES),
        ),
        "Elasticities, beside pyR0compute": (
            lambda m: epilib.sensitivity(m, VALUES),
            lambda m: peer(m).sensitivity_indices(VALUES),
        ),
        "Endemic state, beside `sympy.solve`": (lambda m: epilib.endemic_formulas(m)["I1"], solved),
    }
    rows = [["Task", "epilib (s)", "Peer (s)", "Speed-up", "Operations, epilib and peer", "Answers agree"]]
    for task, works in tasks.items():
        (ours, our_result), (theirs, their_result) = map(timed, works)
        formulas = isinstance(our_result, sp.Expr)
        size = f"{sp.count_ops(our_result)} and {sp.count_ops(their_result)}" if formulas else ""
        agree = math.isclose(value(our_result), value(their_result), rel_tol=1e-9)
        rows.append(
            [task, f"{ours:.3f}", f"{theirs:.3f}", f"{theirs / ours:.1f}", size, "yes" if agree else "no"]
        )
    return rows
