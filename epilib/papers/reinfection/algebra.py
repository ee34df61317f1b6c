"""The claims about equilibria and stability, transcribed and translated by a language model from our copy."""

from collections.abc import Mapping

import sympy as sp

import epilib

from ... import Cause, Evidence, Paper
from .model import MANY_INFECTED, MODEL, SIGMA_MODEL, VALUES

S, I, R = SIGMA_MODEL.symbols_of(["S", "I", "R"])
MU, BETA, SIGMA, ALPHA, TAU = SIGMA_MODEL.symbols_of(["mu", "beta", "sigma", "alpha", "tau"])
LAMBDA = sp.Symbol("lambda")
ABOVE_ONE, BELOW_ONE = "1 + x", "1/(1 + x)"
QUOTED = "The thesis quotes this in its review of the literature, and we apply it to the thesis's model."
SHARES = {"S": 0.2, "I": 0.4, "R": 0.4}  # for witnesses: a state that a population can be in


def record(paper: Paper) -> None:
    _equilibria(paper)
    _threshold(paper)
    _quoted_theorem(paper)


def _solved(state: str, unknown: sp.Symbol, known: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The value of `unknown` that brings `state` to rest."""
    (value,) = sp.solve(SIGMA_MODEL.equations[state].xreplace(known), unknown)
    return epilib.tidy(value)


def _in_terms_of_r() -> dict[sp.Symbol, sp.Expr]:
    s = _solved("I", S, {})
    return {S: s, I: _solved("S", I, {S: s})}


def _r_from_its_quadratic(slip: sp.Expr = sp.S.Zero) -> sp.Expr:
    """dR/dt = 0 is a R² + b R + c = 0, which the thesis arranges as R = (−b R − c)/(a R)."""
    known = _in_terms_of_r()
    rate = SIGMA_MODEL.equations["R"].xreplace(known)
    quadratic = sp.Poly(epilib.tidy(rate * sp.denom(known[I])) + slip, R).monic()
    a, b, c = (epilib.tidy(x * TAU * MU * (TAU - BETA * SIGMA)) for x in quadratic.all_coeffs())
    return (-R * b - c) / (R * a)  # scaled like the printed one, so that the two read side by side


def _r_with_one_sign_turned() -> sp.Expr:
    """The numerator of I1 holds a term in τR, which dR/dt multiplies by α."""
    term = ALPHA * R * sp.expand(sp.numer(_in_terms_of_r()[I])).coeff(R)
    return _r_from_its_quadratic(slip=-2 * term)


def _equilibria(paper: Paper) -> None:
    paper.formula(
        "dfe",
        {"S": "1", "I": "0", "R": "0"},
        lambda: epilib.disease_free(SIGMA_MODEL),
        where="§5.1 (2)",
        about="The disease-free state",
        note="The printed equations give (N, 0, 0). We infer N = 1 from this state itself, and from N being "
        "given in per cent.",
    )
    paper.formula(
        "endemic-s",
        "(alpha + mu - tau*R)/(beta*sigma*N*I*S)",
        lambda: _in_terms_of_r()[S],
        define={"N": "1"},
        at=SHARES,
        where="§5.1 (3)",
        about="The endemic S1, in terms of R",
        conversion=True,
        note="The factor NIS does not belong in the denominator. The I1 printed beside it uses the right S1.",
    )
    paper.formula(
        "endemic-i",
        "(mu - mu*((alpha + mu - tau*R)/(beta*sigma)))/(alpha + mu - tau*R)",
        lambda: _in_terms_of_r()[I],
        where="§5.1 (3)",
        about="The endemic I1, in terms of R",
    )
    paper.formula(
        "endemic-r",
        "(-R*(beta*sigma*mu*((alpha + mu) + tau) - tau*mu^2) - alpha*mu*((alpha + mu) - beta*sigma))"
        "/(R*(tau*mu*(tau - beta*sigma)))",
        _r_from_its_quadratic,
        cause=Cause(
            "When I1 was put into dR/dt = 0, a term αμτR may have taken the wrong sign.",
            _r_with_one_sign_turned,
        ),
        at=SHARES,
        where="§5.1 (3)",
        about="The equation for the endemic R1",
        note="With R on both sides this is a quadratic. Two of its coefficients are right. In the third, τμ² "
        "should be τμ(2α + μ).",
    )


def _where_r0_is(form: str) -> dict[sp.Symbol, sp.Expr]:
    """The β that makes R0 equal to `form`, a function of a positive x."""
    return {BETA: SIGMA_MODEL.parse(form, {"x": "x"}) * epilib.critical_value(SIGMA_MODEL, None, "beta")}


def _disease_free_eigenvalues(form: str) -> list[sp.Expr]:
    matrix = epilib.jacobian(SIGMA_MODEL, at=epilib.disease_free(SIGMA_MODEL)).xreplace(_where_r0_is(form))
    return sorted(sp.roots(epilib.characteristic_polynomial(matrix), LAMBDA, multiple=True), key=str)


def _disease_free_is_stable(form: str) -> Evidence:
    eigenvalues = _disease_free_eigenvalues(form)
    negative = sum(epilib.is_positive(-value) for value in eigenvalues)
    return Evidence(
        negative == len(SIGMA_MODEL.states),
        f"With R0 = {form} and x > 0, {negative} of the {len(eigenvalues)} eigenvalues are negative.",
        proof=True,
    )


def _disease_free_is_unstable(form: str) -> Evidence:
    positive = sum(map(epilib.is_positive, _disease_free_eigenvalues(form)))
    return Evidence(
        positive > 0,
        f"With R0 = {form} and x > 0, the number of positive eigenvalues is {positive}.",
        proof=True,
    )


def _in_terms_of_i() -> tuple[dict[sp.Symbol, sp.Expr], sp.Poly]:
    """S and R at rest for a given I, and the quadratic whose roots bring I to rest too."""
    known = {S: _solved("S", S, {}), R: _solved("R", R, {})}
    loss = epilib.tidy(-SIGMA_MODEL.equations["I"].xreplace(known) / I)
    return known, sp.Poly(sp.numer(loss), I)


def _one_endemic_state(form: str) -> Evidence:
    known, quadratic = _in_terms_of_i()
    a, _, c = quadratic.all_coeffs()
    holds = all(map(epilib.is_positive, [(-c / a).xreplace(_where_r0_is(form)), *known.values()]))
    return Evidence(
        holds,
        f"With R0 = {form} and x > 0, the product of the roots of the quadratic for I is "
        + ("negative. So just one is positive, and so are its S and R." if holds else "not proved negative."),
        proof=holds,
    )


def _endemic_is_stable(form: str) -> Evidence:
    """The total relaxes to 1 by itself, so the Jacobian on the plane S + I + R = 1 decides."""
    known, quadratic = _in_terms_of_i()
    rates, on_plane = SIGMA_MODEL.equations, {S: 1 - I - R}
    relaxes = epilib.tidy(sp.Add(*rates.values()) - MU * (1 - S - I - R)) == 0
    matrix = sp.Matrix([rates["I"], rates["R"]]).xreplace(on_plane).jacobian([I, R])
    matrix[0, 0] -= rates["I"].xreplace(on_plane) / I  # zero at an endemic state
    matrix = matrix.xreplace(known)
    a, _, c = (quadratic.monic() * (BETA * SIGMA * TAU)).all_coeffs()
    determinant = a * I**2 - c
    rest = sp.rem(sp.numer(epilib.tidy(matrix.det(method="laplace") - determinant)), quadratic.as_expr(), I)
    signs = [epilib.is_positive(x.xreplace(_where_r0_is(form))) for x in (-matrix.trace(), determinant)]
    holds = relaxes and rest == 0 and all(signs)
    return Evidence(
        holds,
        f"One eigenvalue is −μ. With R0 = {form} and x > 0, the other two "
        + (
            "have a negative sum and a positive product, βστI² + μ(α + μ)(R0 − 1)."
            if holds
            else "were not proved to have negative real parts."
        ),
        proof=holds,
    )


def _levers(stated: Mapping[str, int]) -> Evidence:
    number = epilib.next_generation(SIGMA_MODEL).r0
    slopes = {name: sign * number.diff(SIGMA_MODEL.symbols[name]) for name, sign in stated.items()}
    wrong = [name for name, slope in slopes.items() if not epilib.is_positive(slope)]
    reason = (
        f"R0 does not move so with {', '.join(wrong)}." if wrong else "Each derivative of R0 has that sign."
    )
    return Evidence(not wrong, reason, proof=True)


def _threshold(paper: Paper) -> None:
    paper.formula(
        "r0-formula",
        "beta*sigma/(alpha + mu)",
        "R0",
        where="§5.1 (4) and abstract",
        about="The formula for R0",
        note="This is for N = 1. For another N, the printed incidence βσNIS gives N² times as much.",
    )
    paper.statement(
        "dfe-threshold",
        "The disease-free state is locally asymptotically stable if R0 < 1.",
        _disease_free_is_stable,
        stated=BELOW_ONE,
        where="§5.1 (4)",
        about="The disease-free state is locally stable when R0 < 1",
    )
    paper.statement(
        "endemic-stable",
        "The endemic state is stable if R0 > 1.",
        _endemic_is_stable,
        stated=ABOVE_ONE,
        where="§5.1 (4)",
        about="The endemic state is stable when R0 > 1",
    )
    paper.statement(
        "levers",
        "To slow the spread, lower σ or β, or raise α.",
        _levers,
        stated={"sigma": 1, "beta": 1, "alpha": -1},
        where="abstract",
        about="Which way each control moves R0",
    )


def _endemic_states(values: Mapping[str, float]) -> list[epilib.Equilibrium]:
    return [found for found in epilib.equilibria(MODEL, values) if found.endemic]


def _at(values: Mapping[str, float]) -> str:
    text = "μ = {mu:g}, β = {beta:g}, α = {alpha:g}, τ = {tau:g}, δ = {delta:g} and γ = {gamma:g}"
    return f"With {text.format(**values)} (our values), R0 = {epilib.r0(MODEL, values):.4f}"


def _listed(states: list[epilib.Equilibrium]) -> str:
    return " and ".join(f"I = {e.state['I']:.4f} ({'stable' if e.stable else 'unstable'})" for e in states)


def _none_below_one(values: Mapping[str, float]) -> Evidence:
    states = _endemic_states(values)
    if not states or epilib.r0(MODEL, values) > 1:
        return Evidence(True, f"{_at(values)}, and there is no counterexample.")
    run = epilib.simulate(MODEL, values, MANY_INFECTED, [0, 5000])
    return Evidence(
        False,
        f"{_at(values)}, yet there are endemic states at {_listed(states)}. "
        f"A run from I = {MANY_INFECTED['I']:g} ends at I = {run['I'][-1]:.4f}.",
    )


def _quoted_theorem(paper: Paper) -> None:
    paper.statement(
        "dfe-unstable",
        "The disease-free state is unstable if R0 > 1.",
        _disease_free_is_unstable,
        stated=ABOVE_ONE,
        where="§2.3.1, Theorem 2 (1)",
        about="The disease-free state is unstable when R0 > 1",
        note=QUOTED,
    )
    paper.statement(
        "endemic-exists",
        "If R0 > 1, an endemic state exists.",
        _one_endemic_state,
        stated=ABOVE_ONE,
        where="§2.3.1, Theorem 2 (3)",
        about="An endemic state exists when R0 > 1",
        note=QUOTED,
    )
    paper.statement(
        "endemic-iff",
        "If R0 < 1, all solutions tend to the disease-free state. An endemic state exists only if R0 > 1, "
        "and if it exists it is locally asymptotically stable.",
        _none_below_one,
        stated=VALUES,
        where="§2.3.1, Theorem 2 (2, 3)",
        about="A quoted theorem, applied to this model: R0 < 1 ends the disease",
        headline=True,
        note=f"{QUOTED} It fails only if reinfection is strong, τ > (α + μ)²/α, and our copy does not show "
        "whether the thesis's values are such. The thesis's own conclusions on stability hold. What changes "
        "is the use of R0 to guide policy, which is the abstract's aim.",
    )
