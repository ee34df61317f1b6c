"""The claims of sections 4.1 to 4.2.4, transcribed by a language model from our copy."""

from collections.abc import Mapping

import sympy as sp

import epilib

from ... import Evidence, Paper
from .model import MODEL, VALUES

R0_PRINTED = "beta*N*delta*A*(mu + u2)/((delta + mu)*(mu + u1 + u2)*(A - u2)*(A + u1))"
CONTACTS = "beta*N*(mu + u2)/(mu + u1 + u2)"
EXCESS = "(N*beta*delta*A*(mu + u2) - (delta + mu)*(mu + u1 + u2)*(A - u2)*(A + u1))"
LAMBDA, R0 = sp.symbols("lambda R0")


def record(paper: Paper) -> None:
    _disease_free(paper)
    _next_generation(paper)
    _linearisation(paper)
    _threshold(paper)
    _endemic(paper)


def where_r0_is(form: str) -> dict[sp.Symbol, sp.Expr]:
    """Substitutions that make R0 equal to `form`, a function of a positive x, by the choice of N."""
    number = MODEL.parse(form, {"x": "x"})
    return {R0: number, MODEL.symbols["N"]: number * epilib.critical_value(MODEL, None, "N")}


def _disease_free(paper: Paper) -> None:
    paper.formula(
        "population-constant",
        "0",
        lambda: epilib.tidy(sp.Add(*MODEL.equations.values()).subs("N", MODEL.parse("+".join(MODEL.states)))),
        where="§4.1",
        about="dN/dt, where N is the sum of the six states",
        note="Those who die of the disease stay in the total, as part of R.",
    )
    paper.formula(
        "dfe",
        {"S1": "N*(mu + u2)/(mu + u1 + u2)", "S2": "N*u1/(mu + u1 + u2)"}
        | dict.fromkeys(["E", "I1", "I2", "R"], "0"),
        lambda: epilib.disease_free(MODEL),
        where="§4.2.1",
        about="The disease-free state E⁰",
    )


def _next_generation(paper: Paper) -> None:
    zeros = [["0"] * 3] * 2
    paper.formula(
        "f-matrix",
        [["0", "beta*S1", "0"], *zeros],
        lambda: epilib.next_generation(MODEL).F,
        given=lambda: epilib.disease_free(MODEL),
        where="§4.2.2",
        about="The transmission matrix F",
    )
    paper.formula(
        "v-matrix",
        [
            ["-delta - mu", "0", "0"],
            ["delta", "-u1 - sigma - omega - mu", "u2"],
            ["0", "u1", "-u2 - sigma - omega - mu"],
        ],
        lambda: -epilib.next_generation(MODEL).V,
        where="§4.2.2",
        about="The transition matrix V",
        note="The thesis writes the linearisation as F + V, so its V is minus the V of this book.",
    )
    paper.formula(
        "ngm",
        [
            [
                "beta*S1*delta*A/((delta + mu)*(A - u2)*(A + u1))",
                "beta*S1*A/((A - u2)*(A + u1))",
                "beta*S1*u2/((A - u2)*(A + u1))",
            ],
            *zeros,
        ],
        lambda: epilib.next_generation(MODEL).K,
        given=lambda: epilib.disease_free(MODEL),
        where="§4.2.2",
        about="The next-generation matrix K = −FV⁻¹",
    )
    paper.formula("r0-formula", R0_PRINTED, "R0", where="§4.2.2", about="The formula for R0")


def _jacobian() -> sp.Matrix:
    return epilib.jacobian(MODEL, at=epilib.disease_free(MODEL))


def _plain_eigenvalues() -> list[sp.Expr]:
    """Those of the uninfected states, the simplest first."""
    uninfected = [k for k, name in enumerate(MODEL.states) if name not in MODEL.infected]
    return sorted(_jacobian().extract(uninfected, uninfected).eigenvals(multiple=True), key=sp.count_ops)


def _cubic() -> dict[str, sp.Expr]:
    """The coefficients of the infected block's characteristic polynomial, in terms of R0."""
    block = _jacobian()[2:5, 2:5].xreplace({MODEL.symbols["N"]: R0 * epilib.critical_value(MODEL, None, "N")})
    coefficients = block.applyfunc(epilib.tidy).charpoly(LAMBDA).all_coeffs()
    return dict(zip("abcd", map(epilib.tidy, coefficients), strict=True))


def _abbreviated(coefficient: sp.Expr) -> sp.Expr:
    """Collected in R0, and in the thesis's A, P and Q, so that it can be read beside the printed form."""
    a, p, q, mu, omega, sigma, u1, u2 = sp.symbols("A P Q mu omega sigma u1 u2")
    short = coefficient.subs(sigma, p - mu - omega).subs(u1, q - u2)
    constant, slope = epilib.tidy(short.subs(R0, 0)), epilib.tidy(short.diff(R0)).subs(p + u2, a)
    return constant * (1 - R0) if epilib.tidy(constant + slope) == 0 else constant + slope * R0


def _linearisation(paper: Paper) -> None:
    paper.formula(
        "dfe-jacobian",
        [
            ["-mu - u1", "u2", "0", f"-{CONTACTS}", "0", "0"],
            ["u1", "-mu - u2", "0", "0", "0", "0"],
            ["0", "0", "-delta - mu", CONTACTS, "0", "0"],
            ["0", "0", "delta", "-mu - omega - sigma - u1", "u2", "0"],
            ["0", "0", "0", "u1", "-mu - omega - sigma - u2", "0"],
            ["0", "0", "0", "sigma + omega", "sigma + omega", "-mu"],
        ],
        _jacobian,
        where="§4.2.3",
        about="The Jacobian at the disease-free state",
    )
    paper.formula(
        "dfe-eigenvalues",
        ["-mu", "-mu", "-(mu + u1 + u2)"],
        _plain_eigenvalues,
        where="§4.2.3",
        about="Three eigenvalues at the disease-free state",
    )
    paper.formula(
        "cubic-b",
        {"a": "1", "b": "2*omega + 2*sigma + u1 + u2 + 3*mu + delta"},
        _cubic,
        where="§4.2.3",
        about="The coefficients a and b of the cubic for the other eigenvalues",
    )
    shared = "(3*mu + 2*delta + omega + sigma) + Q*(delta + 2*mu + omega + sigma)"
    paper.formula(
        "cubic-c",
        {
            "c": f"P*{shared} - R0*P*(P + Q)*(delta + mu)",
            "c, first line": f"{shared} - {R0_PRINTED}*P*(P + Q)*(delta + mu)",
        },
        lambda: dict.fromkeys(["c", "c, first line"], _abbreviated(_cubic()["c"])),
        where="§4.2.3",
        about="The coefficient c of the cubic for the eigenvalues",
        conversion=True,
        note="In both lines the R0 term lacks the divisor A. The first line also lacks its leading P.",
    )
    paper.formula(
        "cubic-d",
        {"d": "-(R0 - 1)*P*(P + Q)", "d, first line": f"-({R0_PRINTED} - 1)*P*(P + Q)"},
        lambda: dict.fromkeys(["d", "d, first line"], _abbreviated(_cubic()["d"])),
        where="§4.2.3",
        about="The constant d of the cubic for the eigenvalues",
        note="It lacks the factor δ + μ. That is positive, so the sign of d, which the proof uses, is right.",
    )


def _threshold(paper: Paper) -> None:
    paper.statement(
        "cubic-signs-below",
        "If R0 < 1, then a, b, c and d are all positive.",
        _has_signs,
        stated=("1/(1 + x)", {"a": 1, "b": 1, "c": 1, "d": 1}),
        where="§4.2.3",
        about="The signs of the cubic's coefficients when R0 < 1",
        note="We test the model's own coefficients, not the printed c and d.",
    )
    paper.statement(
        "cubic-signs",
        "If R0 > 1, then c and d are negative.",
        _has_signs,
        stated=("1 + x", {"c": -1, "d": -1}),
        where="§4.2.3",
        about="The signs of the cubic's coefficients when R0 > 1",
        note="The conclusion stands: with d < 0 there is one change of sign, whichever sign c has.",
    )
    paper.statement(
        "dfe-threshold",
        "E⁰ is locally asymptotically stable if R0 < 1, and unstable if R0 > 1.",
        _is_threshold,
        stated={"stable": "1/(1 + x)", "unstable": "1 + x"},
        where="§4.2.3",
        about="The disease-free state is stable below R0 = 1 and unstable above",
        note="The thesis argues by Descartes' rule, which is silent on complex roots. We supply that step.",
    )


def _has_signs(stated: tuple[str, Mapping[str, int]]) -> Evidence:
    form, signs = stated
    cubic, number = _cubic(), where_r0_is(form)[R0]
    unproved = [name for name in signs if not epilib.is_positive(signs[name] * cubic[name].subs(R0, number))]
    if not unproved:
        return Evidence(True, f"With R0 = {form} and x > 0, the terms of each share that sign.", proof=True)
    # A failed proof refutes nothing, so look for a counterexample.
    for name in unproved:
        line, example = cubic[name].subs(VALUES), number.subs("x", sp.Rational(1, 2))
        if signs[name] * (found := float(line.subs(R0, example))) <= 0:
            zero = "".join(f" It is zero at R0 = {float(root):.3g}." for root in sp.solve(line, R0))
            reason = f"With Table 3 and the N that gives R0 = {float(example):.3g}, {name} = {found:.3g}."
            return Evidence(False, reason + zero)
    raise epilib.AnalysisError(f"The sign of {unproved[0]} was neither proved nor refuted.")


def _is_threshold(forms: Mapping[str, str]) -> Evidence:
    _, b, c, d = _cubic().values()
    conditions = [b, d, b * c - d, *(-root for root in _plain_eigenvalues())]
    below, above = where_r0_is(forms["stable"]), where_r0_is(forms["unstable"])
    return Evidence(
        all(epilib.is_positive(condition.xreplace(below)) for condition in conditions)
        and epilib.is_positive(-d.xreplace(above)),
        f"With R0 = {forms['stable']} and x > 0, b, d and bc − d are positive, as Routh and Hurwitz require. "
        f"With R0 = {forms['unstable']}, d is negative, so the cubic has a positive root.",
        proof=True,
    )


def _endemic(paper: Paper) -> None:
    def ours() -> Mapping[str, sp.Expr]:
        return epilib.endemic_formulas(MODEL)

    paper.formula(
        "endemic-s1",
        {
            "S1": "(delta + mu)*(A - u2)*(A + u1)/(beta*delta*A)",
            "S1 in R0": "N*(mu + u2)/(R0*(mu + u1 + u2))",
        },
        lambda: dict.fromkeys(["S1", "S1 in R0"], ours()["S1"]),
        where="§4.2.4",
        about="The endemic S1, in both forms",
    )
    paper.formula(
        "endemic-s2",
        {"S2": "(A - u2)*(A + u1)*(delta + mu)/(A*(mu + u2))"},
        ours,
        where="§4.2.4",
        about="The endemic S2, in its first form",
        note="It lacks the factor u1/(βδ).",
    )
    paper.formula(
        "endemic-infected",
        {
            "E": f"mu*{EXCESS}/(delta*beta*A*(mu + u2)*(delta + mu))",
            "I1": f"mu*{EXCESS}/(beta*(delta + mu)*(mu + u2)*(A - u2)*(A + u1))",
            "I2": f"mu*u1*{EXCESS}/(beta*A*(delta + mu)*(mu + u2)*(A - u2)*(A + u1))",
        },
        ours,
        where="§4.2.4",
        about="The endemic E, I1 and I2, in their first forms",
    )
    paper.formula(
        "endemic-r",
        {"R": f"{EXCESS}/(beta*A*(delta + mu)*(mu + u2)*(A - u2))"},
        ours,
        where="§4.2.4",
        about="The endemic R, in its first form",
        note="It lacks the factor σ + ω.",
    )
    paper.formula(
        "endemic-in-r0",
        {
            "E": "mu*(R0*(mu + u1 + u2)*(A - u2)*(A + u1)/(beta*delta*A*(mu + u2)) - (delta + mu)/R0)",
            "I1": "mu*(R0*(mu + u1 + u2)*(mu + u2) - N*delta*A/(R0*(delta + mu)*(A - u2)*(A + u1)))",
            "I2": "mu*u1*(R0*(mu + u1 + u2)*(A + u1)/(delta*(mu + u2))"
            " - N*A/(R0*(delta + mu)*(A - u2)*(A + u1)))",
            "R": "R0*(mu + u1 + u2)*(A + u1)/(beta*A*(mu + u2))"
            " - N*delta/(R0*(delta + mu)*(A - u2)*(A + u1))",
            "S2": "beta*N*delta/(R0*(mu + u1 + u2))",
        },
        ours,
        where="§4.2.4",
        about="The endemic S2, E, I1, I2 and R, rewritten with R0",
        note="The printed E, I1, I2 and R do not vanish at R0 = 1, as they must. S2 is rewritten correctly, "
        "and only inherits the slip of its first form. No later result uses them.",
    )
    paper.statement(
        "endemic-exists",
        "The endemic state exists, with every state positive, if and only if R0 > 1.",
        _exists,
        stated={"exists": "1 + x", "does not": "1/(1 + x)"},
        where="§4.2.4",
        about="The endemic state exists exactly when R0 > 1",
    )


def _exists(forms: Mapping[str, str]) -> Evidence:
    state = epilib.endemic_formulas(MODEL)
    above, below = where_r0_is(forms["exists"]), where_r0_is(forms["does not"])
    return Evidence(
        all(epilib.is_positive(formula.xreplace(above)) for formula in state.values())
        and epilib.is_positive(-state["I1"].xreplace(below))
        and state["I1"].subs(R0, 1) == 0,
        f"With R0 = {forms['exists']} and x > 0, all six formulas are positive. "
        f"I1 is zero at R0 = 1, and negative with R0 = {forms['does not']}.",
        proof=True,
    )
