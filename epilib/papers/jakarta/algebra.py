"""The claims of steps 1 and 2, transcribed by a language model from our copy."""

from collections.abc import Mapping

import sympy as sp

import epilib

from ... import Evidence, Paper
from .model import COUNTS, MODEL, PEOPLE_MODEL

N, R0 = sp.symbols("N R0")


def record(paper: Paper) -> None:
    _model(paper)
    _equilibria(paper)


def is_positive_when(expression: sp.Expr, r0: str | None = None) -> bool:
    """For shares η and ρ between 0 and 1, and with β chosen to make R0 the function `r0` of a positive x."""
    beta, eta, rho, u, v = sp.symbols("beta eta rho u v")
    if r0:
        number = MODEL.parse(r0, {"x": "x"})
        expression = expression.xreplace({R0: number, beta: number * beta / epilib.next_generation(MODEL).r0})
    return epilib.is_positive(expression.xreplace({eta: 1 / (1 + u), rho: 1 / (1 + v)}))


def _in_shares() -> dict[str, sp.Expr]:
    """The right-hand sides of system (4), with S = sN and so on, and the shares summing to 1."""
    people = {sp.Symbol(name.upper()): N * sp.Symbol(name) for name in MODEL.states}
    rates = PEOPLE_MODEL.equations
    total = {sp.Symbol("r"): 1 - sum(sp.Symbol(name) for name in MODEL.states if name != "r")}
    in_shares = {name: rates[name.upper()].xreplace(people) for name in MODEL.states}
    in_shares["s"] = sp.expand(in_shares["s"].xreplace(total))
    return in_shares | {"N": sp.expand(sp.Add(*in_shares.values()).xreplace(total))}


def _rescaled() -> dict[str, sp.Expr]:
    """The quotient rule: d(X/N)/dt = (dX/dt − (X/N) dN/dt)/N."""
    rates = _in_shares()
    growth = sp.expand(rates.pop("N") / N)
    return {name: sp.expand(rate / N - sp.Symbol(name) * growth) for name, rate in rates.items()}


def _model(paper: Paper) -> None:
    city = {"N": COUNTS["population 2020"], "s": 0.98, "a": 0.01, "i": 0.01, "t1": 0, "t2": 0}
    paper.formula(
        "population-constant",
        "0",
        lambda: sp.factor(_in_shares()["N"]),
        define={"N": "N"},
        at=city,
        where="after eq. 4",
        about="dN/dt, the growth of the population",
        note="The total is constant only while births happen to balance natural and COVID-19 deaths.",
    )
    paper.formula(
        "rescaling",
        dict(MODEL.written),
        _rescaled,
        define={"N": "N"},
        at=city,
        where="eq. 5",
        about="System (5) as system (4) in proportions",
        note="β should become βN, and the terms from dN/dt are absent, so (5) does not keep the sum of the "
        "proportions at 1. That printed sum has a term v, which no equation has. We take (5) as the model.",
    )


def _equilibria(paper: Paper) -> None:
    above_one = {"beta": 0.01}  # the printed β gives R0 < 1, and so no endemic state for a witness

    def endemic() -> Mapping[str, sp.Expr]:
        return epilib.endemic_formulas(MODEL)

    paper.formula(
        "dfe",
        {"s": "Lambda/mu", "e": "0", "a": "0", "i": "0", "t1": "0", "t2": "0", "r": "0"},
        lambda: epilib.disease_free(MODEL),
        where="eq. 13",
        about="The disease-free state E1",
    )
    paper.formula(
        "endemic-steps",
        {
            "s": "(mu + omega)*e/(beta*i + beta*a)",
            "a from e": "eta*omega*e/(mu + zeta)",
            "i from e": "e*(omega - eta*omega)/(mu + tau)",
            "a from i": "eta*omega*beta*s*i/((mu + zeta)*(omega + mu) - eta*omega*beta*s)",
            "i from a": "(-omega*beta*s*a + eta*omega*beta*s*a)"
            "/(omega*beta*s - eta*omega*beta*s - (mu + tau)*(mu + omega))",
        },
        {"s": "s", "a from e": "a", "i from e": "i", "a from i": "a", "i from a": "i"},
        given=endemic,
        where="step 2b",
        about="The relations that lead to the endemic state",
    )
    paper.formula(
        "endemic-s",
        "(mu + omega)*(mu + tau)*(mu + zeta)"
        "/(beta*(omega - eta*omega) + (mu + zeta) + beta*eta*omega*(mu + tau))",
        lambda: endemic()["s"],
        at=above_one,
        where="step 2b and conclusion 2",
        about="s* of the endemic state",
        conversion=True,
        note="A plus stands where β(ω − ηω) should multiply μ + ζ. Our copy has it so all three times.",
    )
    paper.formula(
        "endemic-e",
        "(mu + omega)/(beta*s*i + beta*s*a)",
        lambda: endemic()["e"],
        given=endemic,
        at=above_one,
        where="step 2b, the list",
        about="e* of the endemic state, as listed",
        conversion=True,
        note="The fraction is upside down. It is right in the derivation and in the conclusion.",
    )
    paper.formula(
        "endemic-e-derived",
        "(beta*s*i + beta*s*a)/(mu + omega)",
        lambda: endemic()["e"],
        given=endemic,
        where="step 2b and conclusion 2",
        about="e* of the endemic state, as derived",
    )
    paper.formula(
        "endemic-rest",
        {
            "a": "(-1 + eta)*omega*(Lambda - mu*s)/((mu + tau)*(mu + omega)) + (Lambda - mu*s)/(beta*s)",
            "i": "(Lambda - mu*s)/(beta*s) - (Lambda - mu*s)*eta*omega/((mu + zeta)*(omega + mu))",
            "t1": "(zeta*a + (1 - rho)*tau*i)/(chi + psi + mu)",
            "t2": "rho*tau*i/(chi + psi + mu)",
            "r": "(psi*t1 + psi*t2)/mu",
        },
        endemic,
        given=endemic,
        where="step 2b and conclusion 2",
        about="a*, i*, t1*, t2* and r* of the endemic state",
        note="They are printed in terms of s*, for which we put in the right formula.",
    )
    paper.statement(
        "endemic-positive",
        "When the disease spreads, every compartment of E2 is positive.",
        lambda r0: Evidence(
            all(is_positive_when(state, r0) for state in endemic().values()),
            f"With R0 = {r0} and x > 0, each of the seven is a ratio of sums of positive terms.",
            proof=True,
        ),
        stated="1 + x",
        where="conclusion 2",
        about="The endemic state is positive when R0 > 1",
        note="We read 'when the disease spreads' as R0 > 1, and put in the right formula for s*.",
    )
