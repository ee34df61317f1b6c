"""The claims of sections 2.1.2 and 4.1.1, transcribed by a language model from our copy."""

import cmath
from collections.abc import Mapping

import sympy as sp

import epilib

from ... import Evidence, Paper
from .model import ABBREVIATIONS, FIXED_TOTAL, HIGH, MODEL

DISEASE_FREE = {"s": "Pi/(mu + phi*alpha)", "v": "phi*alpha*Pi/(mu^2 + mu*phi*alpha)"}
S_STAR = "(beta*varrho*i + Pi)/(epsilon*i + (mu + phi*alpha))"


def spelt_out(formula: str | sp.Expr) -> sp.Expr:
    """Without the thesis's abbreviations."""
    return MODEL.parse(formula, ABBREVIATIONS)


def true_proportions() -> dict[str, sp.Expr]:
    """The derivatives of S/N and the rest under equation (2.11), by the quotient rule."""
    shares = {sp.Symbol(name): sp.Symbol(name.lower()) for name in FIXED_TOTAL.states}
    rates = [rate.xreplace(shares).subs("N", 1) for rate in FIXED_TOTAL.equations.values()]
    first, *others = shares.values()
    growth = sp.expand(sp.Add(*rates).subs(first, 1 - sp.Add(*others)))
    return {x.name: rate - x * growth for x, rate in zip(shares.values(), rates, strict=True)}


def _abbreviated() -> dict[str, sp.Expr]:
    """The equations, with five of the thesis's abbreviations taking the place of five parameters."""
    changes = [
        ("xi2", "A1/((1 - phi)*eta) - xi1*varpi"),
        ("xi4", "A2/gamma - xi3*varpi"),
        ("delta", "varpi*omega - rho - mu"),
        ("rho", "varrho*(mu + beta) - theta*varpi"),
        ("theta", "A4/varpi - omega - mu"),
    ]
    kept = {name: name for name in ABBREVIATIONS}
    steps = [(sp.Symbol(old), MODEL.parse(new, kept)) for old, new in changes]
    return {name: rate.subs(steps) for name, rate in MODEL.equations.items()}


def relations() -> dict[str, sp.Expr]:
    """The other four states of an equilibrium, in terms of its i."""
    rates = _abbreviated()
    found: dict[sp.Symbol, sp.Expr] = {}
    for equation, name in [("i", "e"), ("r", "r"), ("s", "s"), ("v", "v")]:
        rate, unknown = rates[equation].xreplace(found), sp.Symbol(name)
        found[unknown] = epilib.tidy(-rate.subs(unknown, 0) / rate.diff(unknown))  # each is linear
    return {state.name: formula for state, formula in found.items()}


def quadratic() -> dict[str, sp.Expr]:
    """τ1, τ2 and τ3: the equation for e, divided by i and cleared of the denominators of s and v."""
    rates, i = _abbreviated(), sp.Symbol("i")
    cleared = rates["e"] / i * rates["s"].diff("s") * rates["v"].diff("v")
    cleared = epilib.tidy(cleared.xreplace({sp.Symbol(name): f for name, f in relations().items()}))
    return dict(zip(["τ1", "τ2", "τ3"], sp.Poly(cleared, i).all_coeffs(), strict=True))


def root(values: Mapping[str, float], sign: int) -> tuple[complex, complex]:
    """The quadratic's root with that sign before the square root, and τ1."""
    numbers = {sp.Symbol(name): value for name, value in values.items()}
    tau1, tau2, tau3 = (complex(spelt_out(tau).xreplace(numbers)) for tau in quadratic().values())
    return (-tau2 + sign * cmath.sqrt((tau2**2 - 4 * tau1 * tau3).real)) / (2 * tau1), tau1


def _is_endemic_root(sign: int) -> Evidence:
    tau1, _, tau3 = map(spelt_out, quadratic().values())
    as_share = {sp.Symbol("phi"): 1 / (1 + sp.Symbol("x"))}
    follows_r0 = epilib.is_positive(tau3 / (epilib.next_generation(MODEL).r0 - 1))
    return Evidence(
        follows_r0 and epilib.is_positive(sign * tau1.xreplace(as_share)),
        "τ1 is always negative and τ3 has the sign of R0 − 1, so for R0 > 1 the root with +√ is negative and "
        f"that with −√ positive. In Table 2.2's high case they are {root(HIGH, 1)[0].real:.4g} and "
        f"{root(HIGH, -1)[0].real:.4g}.",
        proof=True,
    )


def record(paper: Paper) -> None:
    paper.formula(
        "rescaling",
        {
            "s": "Pi - (1 - phi)*eta*xi1*s*e - (1 - phi)*eta*xi2*s*i - mu*s - phi*alpha*s + beta*r",
            "v": "phi*alpha*s - mu*v - gamma*xi3*v*e - gamma*xi4*v*i",
            "e": "(1 - phi)*eta*xi1*s*e + (1 - phi)*eta*xi2*s*i + gamma*xi3*v*e + gamma*xi4*v*i"
            " - omega*e - mu*e - theta*e",
            "i": "omega*e - rho*i - mu*i - delta*i",
            "r": "rho*i - mu*r - beta*r + theta*e",
        },
        true_proportions,
        where="eq. 2.12",
        about="The rates of change of the proportions",
        note="N is not constant, and the terms from dN/dt are absent, so without the disease s and v sum to "
        "Π/μ, not 1. The other claims are held against eq. 2.12 as printed.",
    )
    paper.formula(
        "dfe",
        DISEASE_FREE | {"e": "0", "i": "0", "r": "0"},
        lambda: epilib.disease_free(MODEL),
        where="§4.1.1a",
        about="The disease-free state E0",
    )
    paper.formula(
        "endemic-relations",
        {
            "e": "(rho + mu + delta)*i/omega",
            "r": "(omega*rho + theta*(rho + mu + delta))/((mu + beta)*omega)*i",
            "s": S_STAR,
            "v": f"phi*alpha/(mu + gamma*(xi3*varpi + xi4)*i)*{S_STAR}",
        },
        relations,
        where="§4.1.1b",
        about="e*, r*, s* and v* in terms of i*",
    )
    paper.formula(
        "endemic-quadratic",
        {
            "τ1": "A1*A2*beta*varpi - A2*A4*epsilon",
            "τ2": "A1*beta*varpi*mu + A1*A2*Pi + A3*beta*varpi - A4*epsilon*mu - A2*A4*A5",
            "τ3": "A1*Pi*mu + A3*Pi - A4*A5*mu",
        },
        quadratic,
        where="§4.1.1b",
        about="The coefficients of the quadratic for i*",
        conversion=True,
        note="τ1 and τ2 have ϖ where ϱ belongs. The eigenvalues of §4.3 follow from ϱ, so we infer that the "
        "thesis computed with the right coefficients.",
    )
    paper.statement(
        "endemic-root",
        "A population cannot be negative, so i* is the root (−τ2 + √(τ2² − 4τ1τ3))/(2τ1).",
        _is_endemic_root,
        stated=1,
        where="§4.1.1b",
        about="Which root of the quadratic is i*",
    )
    s_final = "(beta*varpi*X + 2*tau1*Pi)/(epsilon*X + 2*tau1*(mu + phi*alpha))"
    paper.formula(
        "endemic-final",
        {
            "s": s_final,
            "v": f"2*tau1*phi*alpha/(2*mu*tau1 + gamma*(xi3*varrho + xi4)*X)*{s_final}",
            "e": "(rho + mu + delta)/omega*X/(2*tau1)",
            "r": "(omega*rho + theta*(rho + mu + delta))/((mu + beta)*omega)*X/(2*tau1)",
        },
        relations,
        define={"tau1": "tau1", "X": "2*tau1*i"},
        where="§5.1",
        about="The endemic state E1, with the root put in",
        conversion=True,
        note="X is our name for the root's numerator, 2τ1 i*. In s* and v*, ϖ and ϱ have changed places.",
    )
