"""The claims of sections 4.2.5 to 5.1, transcribed by a language model from our copy."""

from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp

import epilib

from ... import Evidence, Paper
from .algebra import where_r0_is
from .model import FEW_MASKS, INDONESIA, INITIAL, MODEL, MORE_MASKS, TIMES, VALUES

VISIBLE = 0.05  # a curve's rise or fall counts if it is this share of its range
OVER = 0.1  # a wave counts as over when E + I1 + I2 is down to this share of its peak
FINE_TIMES = np.linspace(0, 150, 3001)  # whole days would miss the top of a sharp peak


def record(paper: Paper) -> None:
    _values(paper)
    _endemic_state(paper)
    _runs(paper)


def _r0_at(population: float) -> float:
    return epilib.r0(MODEL, VALUES | {"N": population})


def population_for(number: float) -> float:
    """The N at which Table 3 gives this R0, which is proportional to N."""
    return number / _r0_at(1)


def _values(paper: Paper) -> None:
    paper.number(
        "mask-rates",
        {"u1": "0,0313", "u2": "0,002"},
        {"u1": 0.94 / 30, "u2": 0.06 / 30},
        where="Table 3",
        about="The mask rates, as 94% and 6% in 30 days",
    )
    paper.number(
        "r0-value",
        "32",
        "R0",
        where="§4.2.5 and the summary",
        about="R0 with the values of Table 3",
        headline=True,
        note="R0 is proportional to the population N, which Table 3 omits: ours is for the appendix's "
        f"total of {VALUES['N']:,.0f}. The figure for Indonesia in §2.1 gives {_r0_at(INDONESIA):,.0f}, and "
        f"32 needs about {population_for(32) / 1e6:.2f} million people, a number that is not in our copy.",
    )
    paper.statement(
        "outbreak",
        "With Table 3, R0 > 1 and the disease-free state is unstable.",
        _breaks_out,
        stated=(VALUES["N"], INDONESIA),
        where="conclusions 2 and 3",
        about="R0 is above 1 with the values of Table 3",
        note="Table 3 omits N. Of the populations in our copy only one is too small: the first start of "
        "Appendix A, which gives S1 and S2 alone.",
    )


def _breaks_out(populations: Sequence[float]) -> Evidence:
    found = [epilib.equilibria(MODEL, VALUES | {"N": n})[0] for n in populations]
    return Evidence(
        all(_r0_at(n) > 1 for n in populations) and all(state.stable is False for state in found),
        f"We try N = {' and '.join(f'{n:,.0f}' for n in populations)}. "
        f"It holds for any N above {population_for(1):,.0f}.",
    )


def _endemic_state(paper: Paper) -> None:
    paper.statement(
        "endemic-stable",
        "With Table 3, the endemic state is stable.",
        _is_stable,
        stated=(VALUES["N"], population_for(32), INDONESIA),
        where="§4.2.5 and conclusion 4",
        about="The endemic state is stable with the values of Table 3",
        note="Table 3 omits N. We try the appendix's total, the N that gives R0 = 32, and Indonesia's.",
    )
    paper.statement(
        "phase-portrait",
        "With Table 3, solutions from any start approach the endemic state and leave the disease-free one.",
        _attracts,
        stated="1 + x",
        where="text under Fig. 4",
        about="Every outbreak approaches the endemic state when R0 > 1",
        note="The thesis shows this with five runs. The proof is ours, and has two conditions: N is fixed "
        "and gives R0 > 1, as the thesis takes it to, and someone starts in E, I1 or I2.",
    )


def _is_stable(populations: Sequence[float]) -> Evidence:
    found = [epilib.equilibria(MODEL, VALUES | {"N": n}) for n in populations]
    holds = all(any(state.endemic and state.stable for state in states) for states in found)
    return Evidence(
        holds,
        f"At N = {'; '.join(f'{n:,.0f}' for n in populations)}, there is {'' if holds else 'not always '}"
        "an endemic state whose eigenvalues all have negative real parts.",
    )


def _attracts(form: str) -> Evidence:
    """Lyapunov's function is the sum of weight × (X − X* ln X), and s1, s2, e, i1, i2 are the ratios X/X*."""
    star = {
        name: epilib.tidy(f.xreplace(where_r0_is(form))) for name, f in epilib.endemic_formulas(MODEL).items()
    }
    mu, beta, delta, u2 = MODEL.symbols_of(["mu", "beta", "delta", "u2"])
    k, a = (delta + mu) / delta, MODEL.parse("mu + omega + sigma + u2")
    weights = {"S1": 1, "S2": u2 / (mu + u2), "E": 1, "I1": k, "I2": k * u2 / a}
    s1, s2, e, i1, i2 = ratios = sp.symbols("s1 s2 e i1 i2")
    point = where_r0_is(form) | {MODEL.symbols[n]: star[n] * x for n, x in zip(weights, ratios, strict=True)}
    rates = {name: MODEL.equations[name].xreplace(point) for name in weights}
    slope = sum(weights[name] * (1 - 1 / x) * rates[name] for name, x in zip(weights, ratios, strict=True))
    # Each list has the product 1, so its sum is at least its length.
    cycles = [
        (mu * (star["S1"] + star["S2"]), [s1, 1 / s1]),
        (u2 * star["S2"], [s1 / s2, s2 / s1]),
        (beta * star["S1"] * star["I1"], [1 / s1, s1 * i1 / e, e / i1]),
        (k * u2 * star["I2"], [i1 / i2, i2 / i1]),
    ]
    never_rises = epilib.tidy(slope + sum(flow * (sum(terms) - len(terms)) for flow, terms in cycles)) == 0
    # The slope is zero only if s1 = s2 = 1 and e = i1 = i2. There S1 moves, unless i1 = 1 too.
    drift = epilib.tidy(rates["S1"].subs({s1: 1, s2: 1}) / (1 - i1))
    positive = [*weights.values(), *star.values(), *(flow for flow, _ in cycles), drift]
    return Evidence(
        never_rises
        and all(sp.Mul(*terms) == 1 for _, terms in cycles)
        and all(epilib.is_positive(sp.sympify(factor)) for factor in positive),
        f"With R0 = {form} and x > 0, a weighted sum of X − X* ln X over S1, S2, E, I1 and I2 never rises, "
        "by the inequality of the arithmetic and geometric means. No solution but the endemic state keeps it "
        "level, so LaSalle's principle applies. R follows I1 and I2.",
        proof=True,
    )


def _runs(paper: Paper) -> None:
    paper.statement(
        "trajectory-shape",
        "S1 falls and R rises. S2, E, I1 and I2 rise and then fall.",
        _has_shapes,
        stated={"S1": "falls", "R": "rises"} | dict.fromkeys(["S2", "E", "I1", "I2"], "rises, falls"),
        where="text under Fig. 5 and 6",
        about="The shapes of the curves with the values of Table 3",
        note="The shapes depend on N. They are the same at the N that gives R0 = 32, but not at Indonesia's.",
    )
    paper.uncheckable(
        "scenario-peaks",
        "E reaches 60,000 in Figure 7. In Figure 8 it is about 50,000, with I1 ≥ 30,000 and I2 ≥ 10,000.",
        lambda: (
            "N and the start of these runs are not given. With the appendix's, E peaks at "
            f"{_peak(FEW_MASKS):,.0f} and {_peak(MORE_MASKS):,.0f}."
        ),
        where="text under Fig. 7 and 8",
        about="The heights of the peaks in the two mask scenarios",
    )
    paper.uncheckable(
        "scenario-timing",
        "In Figure 7, E surges on the first day and declines after day 200, and I1 after day 300. "
        "In Figure 8, E, I1 and I2 decline on day 400, when the spread stops.",
        lambda: (
            "N and the start are not given, and without the figures we cannot tell what counts as a decline. "
            f"With the appendix's, E peaks on days {_run(FEW_MASKS)['E'].argmax()} and "
            f"{_run(MORE_MASKS)['E'].argmax()}."
        ),
        where="text under Fig. 7 and 8",
        about="The days on which the two mask scenarios decline",
    )
    paper.statement(
        "scenario-duration",
        "The changes to u1 and u2 change R0, and the epidemic is over sooner than with Table 3.",
        _ends_sooner,
        stated=(FEW_MASKS, MORE_MASKS),
        where="§4.4",
        about="Both mask scenarios shorten the wave, from the appendix's start",
        note="N, the start and the meaning of “over” are ours: with R0 > 1 the disease never ends. The order "
        "is the same at the N that gives R0 = 32, but a much larger start can reverse it. Sooner is not "
        "better here: both runs have fewer masks, and infect far more people.",
    )


def _run(values: Mapping[str, float]) -> epilib.Trajectory:
    return epilib.simulate(MODEL, values, INITIAL, TIMES)


def _peak(values: Mapping[str, float]) -> float:
    return float(epilib.simulate(MODEL, values, INITIAL, FINE_TIMES)["E"].max())


def _shape(curve: np.ndarray) -> str:
    """The curve's visible moves, in order."""
    moves: list[str] = []
    low = high = curve[0]
    step = VISIBLE * np.ptp(curve)
    for value in curve:
        low, high = min(low, value), max(high, value)
        if high - low > step:
            move = "rises" if value == high else "falls"
            moves += [move] * (moves[-1:] != [move])
            low = high = value
    return ", ".join(moves)


def _has_shapes(stated: Mapping[str, str]) -> Evidence:
    run = _run(VALUES)
    peaks = [f"{name} on day {run[name].argmax()}" for name in stated if _shape(run[name]) == "rises, falls"]
    return Evidence(
        all(_shape(run[name]) == shape for name, shape in stated.items()),
        f"At the appendix's total, the peaks are: {', '.join(peaks)}. We ignore moves of less than "
        f"{VISIBLE:.0%} of a curve's range.",
    )


def last_day(values: Mapping[str, float], start: Mapping[str, float] = INITIAL) -> int:
    """The last day in nine years on which the wave is not yet over."""
    run = epilib.simulate(MODEL, values, start, np.arange(3 * TIMES[-1]))
    infected = run["E"] + run["I1"] + run["I2"]
    return int(np.flatnonzero(infected > OVER * infected.max())[-1])


def _ends_sooner(scenarios: Sequence[Mapping[str, float]]) -> Evidence:
    days, usual = [last_day(values) for values in scenarios], last_day(VALUES)
    numbers, before = [epilib.r0(MODEL, values) for values in scenarios], epilib.r0(MODEL, VALUES)
    return Evidence(
        max(days) < usual and before not in numbers,
        f"R0 goes from {before:.2f} to {' and '.join(f'{n:.2f}' for n in numbers)}. The infected are down to "
        f"{OVER:.0%} of their peak after {' and '.join(map(str, days))} days, against {usual:,}.",
    )
