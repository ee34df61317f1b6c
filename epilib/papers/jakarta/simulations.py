"""The claims of step 5 and of the conclusion, transcribed by a language model from our copy."""

from collections.abc import Mapping

import numpy as np

import epilib

from ... import Cause, Evidence, Paper
from .model import COUNTS, INITIAL, MODEL, TIMES_LONG, VALUES, corrected_values, rates_from_counts

LEVEL = 0.05  # a curve counts as level this near to its limit, as a share of its range
SLIP = "The rate per 1,000 people was divided by 100, not by 1,000."


def record(paper: Paper) -> None:
    _rates(paper)
    _results(paper)


def _share_without_symptoms() -> dict[str, float]:
    without, with_symptoms = COUNTS["treated without symptoms"], COUNTS["treated with symptoms"]
    share = without / (without + with_symptoms)
    return {"η": share, "1 − η": 1 - share}


def _rates(paper: Paper) -> None:
    paper.number(
        "birth-rate",
        "0,00979755",
        lambda: rates_from_counts()["Lambda"],
        cause=Cause(SLIP, lambda: rates_from_counts()["Lambda"] * 1000 / 100),
        where="step 5",
        about="The birth rate Λ, per month",
        note="The printed R0 follows from the printed Λ and μ, so the conversion did not drop a zero.",
    )
    paper.number(
        "natural-deaths",
        "71023",
        lambda: COUNTS["deaths 2020"] - COUNTS["COVID-19 deaths 2020"],
        where="step 5",
        about="Deaths in 2020 from causes other than COVID-19",
    )
    paper.number(
        "death-rate",
        "0,005605",
        lambda: rates_from_counts()["mu"],
        cause=Cause(SLIP, lambda: rates_from_counts()["mu"] * 1000 / 100),
        where="step 5",
        about="The natural death rate μ, per month",
        note=f"In the model, the printed rate is a mean lifespan of {1 / VALUES['mu'] / 12:.1f} years. "
        f"The rebuilt one gives {1 / rates_from_counts()['mu'] / 12:.0f}, which is no real lifespan either.",
    )
    stays = {name: 1 / VALUES[name] / 12 for name in ("zeta", "tau", "psi")}
    paper.number(
        "other-rates",
        {"beta": "0,00447", "psi": "0,0043668", "chi": "0,0000699", "zeta": "0,002236", "tau": "0,004427"},
        rates_from_counts,
        where="step 5",
        about="The arithmetic of the rates β, ψ, χ, ζ and τ",
        note="Each is a count over the whole population, not over the compartment that it acts on, so "
        "1/ζ, 1/τ and 1/ψ are stays of {zeta:.0f}, {tau:.0f} and {psi:.0f} years.".format(**stays),
    )
    paper.number(
        "eta",
        {"η": "0,335634", "1 − η": "0,664363"},
        _share_without_symptoms,
        where="step 5",
        about="The share η of cases without symptoms",
        conversion=True,
        note="The two do not sum to 1. The paper gives no counts for η; ours are those that it "
        "gives for ζ and τ, of the same months. R0 moves in its sixth decimal.",
    )
    paper.number(
        "omega",
        "6",
        30 / 5,
        where="step 5",
        about="The rate ω, from an incubation of 5 days",
        note="A month is taken as 30 days.",
    )
    paper.uncheckable(
        "rho",
        "A share ρ = 0,536805 of the cases with symptoms go to hospital, and 1 − ρ = 0,463194 isolate.",
        "The number of patients in hospital, which the paper does not give.",
        where="step 5",
        about="The share ρ of cases with symptoms who go to hospital",
        note="The two sum to 0.999999, as shares that are cut off do. R0 does not depend on ρ.",
    )


def _levels_off(months: Mapping[str, int]) -> Evidence:
    (limit,) = [found.state for found in epilib.equilibria(MODEL, VALUES) if found.stable]
    times = np.arange(TIMES_LONG[-1])
    run = epilib.simulate(MODEL, VALUES, INITIAL, times)
    gap = max(np.abs(run[x][month:] - limit[x]).max() / np.ptp(run[x]) for x, month in months.items())
    return Evidence(
        gap < LEVEL,
        f"From those months on, none is further from its limit than {gap:.1%} of its range. "
        f"We allow {LEVEL:.0%}. Before they fall, a and i jump to {run['a'].max():.2f} and "
        f"{run['i'].max():.2f}, and r rises to {run['r'].max():.2f}.",
    )


def _r0_is_below(bound: float) -> Evidence:
    number = epilib.r0(MODEL, corrected_values())
    return Evidence(
        number < bound,
        f"With Λ and μ from the paper's own counts, and all else as printed, R0 = {number:.2f}.",
    )


def _results(paper: Paper) -> None:
    paper.number(
        "r0-value",
        "0,851115",
        "R0",
        where="abstract, step 5 and conclusion 2",
        about="R0 with the printed rates",
    )
    paper.number(
        "dfe-value",
        "1.748001",
        lambda: epilib.equilibria(MODEL, VALUES)[0].state["s"],
        where="step 5",
        about="s at the disease-free state, with the printed rates",
        note="It follows from system (5), but it is a proportion above 1.",
    )
    paper.statement(
        "settling",
        "s, a, i and r level off by month 1500, e by month 1, and t1 and t2 by month 800.",
        _levels_off,
        stated={"s": 1500, "e": 1, "a": 1500, "i": 1500, "t1": 800, "t2": 800, "r": 1500},
        where="text under Figs. 2 to 8, and conclusion 3",
        about="When the simulated curves level off",
    )
    paper.statement(
        "dies-out",
        "Jakarta's data give R0 < 1, so the disease will disappear from the population.",
        _r0_is_below,
        stated=1,
        where="abstract and conclusions 2 and 3",
        about="Jakarta's data give R0 < 1, so the disease dies out",
        headline=True,
        note="The conclusion rests on birth and death rates ten times too large; the corrected R0 is "
        "above 1, but it is no estimate for Jakarta either, since the disease's rates are counts over the "
        "whole population.",
    )
