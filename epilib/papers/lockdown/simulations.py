"""The claims of section 3.3, transcribed by a language model from our copy."""

from collections.abc import Mapping

import numpy as np

import epilib

from ... import Cause, Evidence, Paper
from .model import (
    ENDEMIC_RUN,
    INITIAL,
    INITIAL_ENDEMIC,
    MODEL,
    PRINTED_ENDEMIC,
    TIMES_LONG,
    VALUES,
    recovered_values,
)

LEVEL = 0.001  # a curve counts as level this near to its limit: a thousandth of the population
LATE = 20_000  # the day on which we compare a run with its limit


def r0_without_factor(values: Mapping[str, float]) -> float:
    return epilib.r0(MODEL, values) / (values["mu"] + values["delta"])


def endemic_state(values: Mapping[str, float]) -> dict[str, float] | None:
    return next((found.state for found in epilib.equilibria(MODEL, values) if found.endemic), None)


def distances(
    values: Mapping[str, float], initial: Mapping[str, float], days: Mapping[str, int]
) -> dict[str, float]:
    """How far each state ever is from its limit, from its day on. TIMES_LONG has one point a day."""
    (limit,) = [found.state for found in epilib.equilibria(MODEL, values) if found.stable]
    run = epilib.simulate(MODEL, values, initial, TIMES_LONG)
    return {name: float(np.abs(run[name][day:] - limit[name]).max()) for name, day in days.items()}


def _levels_off(days: Mapping[str, int]) -> Evidence:
    gap = max(distances(VALUES, INITIAL, days).values())
    return Evidence(
        gap < LEVEL, f"From those days on, each is within {gap:.2g} of its limit. We allow {LEVEL}."
    )


def _levels_off_at_endemic(days: Mapping[str, int]) -> Evidence:
    exists = endemic_state(ENDEMIC_RUN) is not None
    gaps = distances(ENDEMIC_RUN if exists else recovered_values(), INITIAL_ENDEMIC, days)
    furthest = max(gaps, key=gaps.__getitem__)
    opening = "From" if exists else "The stated values have no endemic state. With the recovered ones, from"
    return Evidence(
        exists and gaps[furthest] < LEVEL,
        f"{opening} those days on, {furthest} is up to {gaps[furthest]:.2g} from its limit. "
        f"We allow {LEVEL}.",
    )


def _levers(stated: Mapping[str, int]) -> Evidence:
    number = epilib.next_generation(MODEL).r0
    signs = {name: epilib.is_positive(sign * number.diff(name)) for name, sign in stated.items()}
    wrong = [name for name, holds in signs.items() if not holds]
    reason = (
        f"R0 does not move so with {', '.join(wrong)}." if wrong else "Each derivative of R0 has that sign."
    )
    return Evidence(not wrong, reason, proof=True)


def _with_r0(number: float) -> dict[str, float]:
    return ENDEMIC_RUN | {"beta1": number * epilib.critical_value(MODEL, ENDEMIC_RUN, "beta1")}


def _last_i(values: Mapping[str, float]) -> float:
    return float(epilib.simulate(MODEL, values, INITIAL_ENDEMIC, [0, LATE])["i"][-1])


def _runs(numbers: tuple[float, ...], holds: bool, ending: str) -> Evidence:
    return Evidence(
        holds,
        f"We take Figure 3's values and start, and set β1 to give R0 = {', '.join(map(str, numbers))}. "
        f"On day {LATE:,}, i is {'always' if holds else 'not always'} {ending}.",
    )


def _dies_out(numbers: tuple[float, ...]) -> Evidence:
    return _runs(numbers, all(abs(_last_i(_with_r0(n))) < 1e-9 for n in numbers), "below a billionth")


def _persists(numbers: tuple[float, ...]) -> Evidence:
    def arrives(values: Mapping[str, float]) -> bool:
        limit = endemic_state(values)
        return limit is not None and abs(_last_i(values) / limit["i"] - 1) < 1e-6

    return _runs(numbers, all(arrives(_with_r0(n)) for n in numbers), "within a millionth of i*")


def record(paper: Paper) -> None:
    paper.number(
        "r0-table3",
        "0.003448399240",
        lambda: epilib.r0(MODEL, VALUES),
        cause=Cause(
            "Equation (7) was evaluated without its factor μ + δ.", lambda: r0_without_factor(VALUES)
        ),
        where="§3.3",
        about="R0 with Table 3",
        note="Both are far below 1.",
    )
    paper.number(
        "dfe-value",
        {"s": "0.8024691358", "l": "0.1975308642"},
        lambda: epilib.equilibria(MODEL, VALUES)[0].state,
        where="§3.3",
        about="The limit of the first run",
    )
    paper.statement(
        "dfe-settling",
        "s and l level off by day 500, e and i by day 40, and q by day 70.",
        _levels_off,
        stated={"s": 500, "l": 500, "e": 40, "i": 40, "q": 70},
        where="text under Fig. 2",
        about="When the first run levels off",
    )
    paper.number(
        "r0-endemic-run",
        "4.776217483",
        lambda: epilib.r0(MODEL, ENDEMIC_RUN),
        cause=Cause(
            "The run used the ε, θ2 and ξ that we recover from its equilibrium, and equation (7) was "
            "evaluated without its factor μ + δ.",
            lambda: r0_without_factor(recovered_values()),
        ),
        where="§3.3",
        about="R0 of the endemic run",
        headline=True,
        note="The stated values give R0 < 1, and with them the disease dies out.",
    )
    paper.number(
        "endemic-value",
        PRINTED_ENDEMIC,
        lambda: endemic_state(ENDEMIC_RUN),
        cause=Cause(
            "The run used ε = {epsilon:g}, θ2 = {theta2:g} and ξ = {xi:g}, not the stated ones.".format(
                **recovered_values()
            ),
            lambda: endemic_state(recovered_values()),
        ),
        slack=1,
        where="§3.3, text under Fig. 3",
        about="The limit of the endemic run",
        headline=True,
        note="The stated values have no endemic state. The paper used Maple, which works to ten digits "
        "by default, so we allow the tenth to be off by one.",
    )
    paper.statement(
        "endemic-settling",
        "s, l, e, i and q level off at the endemic state by days 700, 600, 70, 80 and 130.",
        _levels_off_at_endemic,
        stated={"s": 700, "l": 600, "e": 70, "i": 80, "q": 130},
        where="text under Fig. 3",
        about="When the endemic run levels off",
        note="With the recovered values the curves do look level by then on a linear axis, which hides "
        "their slow approach to the limit.",
    )
    paper.statement(
        "extinction",
        "If R0 < 1, the disease disappears.",
        _dies_out,
        stated=(0.5, 0.95),
        where="§3.3 and conclusion 4",
        about="The disease dies out when R0 < 1",
        note="Theorem 2 proves this for starts near E1. These runs start far from it.",
    )
    paper.statement(
        "persistence",
        "If R0 > 1, the disease persists and approaches the endemic state.",
        _persists,
        stated=(1.1, 2, 5, 20),
        where="§3.3 and conclusion 4",
        about="The disease persists when R0 > 1",
        note="The paper supports this by simulation and a cited theorem. It does not analyse E2's stability.",
    )
    paper.statement(
        "levers",
        "R0 falls if β1 is lowered, or if ξ, η, α1, θ1 or θ2 is raised.",
        _levers,
        stated={"beta1": 1, "xi": -1, "eta": -1, "alpha1": -1, "theta1": -1, "theta2": -1},
        where="§3.3",
        about="Which way each control moves R0",
    )
