"""The claims of steps 3 and 4, and those on stability, transcribed by a language model from our copy."""

from collections.abc import Mapping

import sympy as sp

import epilib

from ... import Evidence, Paper
from .algebra import is_positive_when
from .model import MODEL

LAMBDA = sp.Symbol("lambda")
R0_PRINTED = (
    "beta*Lambda*eta*omega/(mu*((1 - eta)*omega + eta*omega + mu)*(mu + zeta))"
    " + beta*Lambda*(1 - eta)*omega/(mu*((1 - eta)*omega + eta*omega + mu)*((1 - rho)*tau + rho*tau + mu))"
)
TOP_LEFT = "beta*Lambda*eta*omega/(mu*p_j*q_j) + beta*Lambda*a_j*omega/(mu*p_j*r_j)"

# Step 3, in its order: for each state, new infections, transfers out and transfers in.
SPLIT = {
    "e": ("beta*s*i + beta*s*a", "(eta*omega + (1 - eta)*omega + mu)*e", "0"),
    "a": ("0", "(mu + zeta)*a", "eta*omega*e"),
    "i": ("0", "(rho*tau + (1 - rho)*tau + mu)*i", "(1 - eta)*omega*e"),
    "t1": ("0", "(chi + psi + mu)*t1", "zeta*a + (1 - rho)*tau*i"),
    "t2": ("0", "(chi + psi + mu)*t2", "rho*tau*i"),
    "s": ("0", "(beta*i + beta*a + mu)*s", "Lambda"),
    "r": ("0", "mu*r", "psi*t1 + psi*t2"),
}


def record(paper: Paper) -> None:
    _assumptions(paper)
    _next_generation(paper)
    _stability(paper)


def _without_new_infections() -> sp.Matrix:
    """The Jacobian of the model less its new infections, in the order of step 3."""
    new = epilib.next_generation(MODEL).new_infections
    rates = sp.Matrix([MODEL.equations[name] - new.get(name, 0) for name in SPLIT])
    return rates.jacobian(MODEL.symbols_of(SPLIT)).expand()


def _eigenvalues(matrix: sp.Matrix) -> list[sp.Expr]:
    at_e1 = matrix.subs(epilib.disease_free(MODEL))
    return list(sp.roots(epilib.characteristic_polynomial(at_e1), LAMBDA, multiple=True))


def _eigenvalues_in_order() -> list[sp.Expr]:
    """The paper lists those of a, e and i, then the two double ones."""

    def place(root: sp.Expr) -> list[bool]:
        return [not root.has(sp.Symbol(name)) for name in ("zeta", "omega", "tau")] + [root.is_Add]

    return sorted(_eigenvalues(_without_new_infections()), key=place)


def _meets_assumptions(split: Mapping[str, tuple[str, str, str]]) -> Evidence:
    new, out, into = ({name: MODEL.parse(row[k]) for name, row in split.items()} for k in range(3))
    healthy = dict.fromkeys(MODEL.infected, 0)
    transfers = sp.Matrix([into[name] - out[name] for name in split]).jacobian(MODEL.symbols_of(split))
    roots = _eigenvalues(transfers)
    checks = {
        "the split": all(epilib.tidy(new[x] - out[x] + into[x] - f) == 0 for x, f in MODEL.equations.items()),
        "A1": all(flow == 0 or is_positive_when(flow) for part in (new, out, into) for flow in part.values()),
        "A2": all(out[name].subs(name, 0) == 0 for name in split),
        "A3": all(new[name] == 0 for name in MODEL.uninfected),
        "A4": all(part[name].subs(healthy) == 0 for part in (new, into) for name in MODEL.infected),
        "A5": len(roots) == len(split) and all(is_positive_when(-root) for root in roots),
    }
    failed = [name for name, holds in checks.items() if not holds]
    reason = (
        "The printed split adds up to system (5), and all five hold for any positive rates, "
        "with η and ρ between 0 and 1."
    )
    return Evidence(not failed, f"Not shown: {', '.join(failed)}." if failed else reason, proof=True)


def _assumptions(paper: Paper) -> None:
    paper.statement(
        "assumptions",
        "The model meets assumptions (A1) to (A5) of van den Driessche and Watmough.",
        _meets_assumptions,
        stated=SPLIT,
        where="step 3",
        about="The five assumptions behind R0",
    )
    paper.formula(
        "a5-jacobian",
        [
            ["-p_j", "0", "0", "0", "0", "0", "0"],
            ["eta*omega", "-q_j", "0", "0", "0", "0", "0"],
            ["a_j*omega", "0", "-r_j", "0", "0", "0", "0"],
            ["0", "zeta", "b_j*tau", "-s_j", "0", "0", "0"],
            ["0", "0", "rho*tau", "0", "-s_j", "0", "0"],
            ["0", "-beta*s", "-beta*s", "0", "0", "-(mu + beta*i + beta*a)", "0"],
            ["0", "0", "0", "psi", "psi", "0", "-mu"],
        ],
        _without_new_infections,
        where="step 3, A(5)",
        about="The Jacobian without new infections",
    )
    paper.formula(
        "a5-eigenvalues",
        ["-mu - zeta", "-a_j*omega - eta*omega - mu", "-b_j*tau - rho*tau - mu", "-mu", "-mu"]
        + ["-chi - psi - mu"] * 2,
        _eigenvalues_in_order,
        where="step 3, A(5)",
        about="The eigenvalues at E1 without new infections",
    )


def _next_generation(paper: Paper) -> None:
    zeros = ["0"] * 5
    paper.formula(
        "f-matrix",
        [["0", "beta*Lambda/mu", "beta*Lambda/mu", "0", "0"], *[zeros] * 4],
        lambda: epilib.next_generation(MODEL).F,
        where="step 4",
        about="F, the matrix of new infections",
    )
    paper.formula(
        "v-matrix",
        [
            ["p_j", "0", "0", "0", "0"],
            ["-eta*omega", "q_j", "0", "0", "0"],
            ["-a_j*omega", "0", "r_j", "0", "0"],
            ["0", "-zeta", "-b_j*tau", "s_j", "0"],
            ["0", "0", "-rho*tau", "0", "s_j"],
        ],
        lambda: epilib.next_generation(MODEL).V,
        where="step 4",
        about="V, the matrix of transfers",
    )
    to_t1 = "zeta*a_j*b_j*tau + a_j*b_j*mu*tau + b_j*eta*tau*zeta + eta*rho*tau*zeta + eta*mu*zeta"
    paper.formula(
        "v-inverse",
        [
            ["1/p_j", "0", "0", "0", "0"],
            ["eta*omega/(p_j*q_j)", "1/q_j", "0", "0", "0"],
            ["a_j*omega/(p_j*r_j)", "0", "1/r_j", "0", "0"],
            [f"omega*({to_t1})/(q_j*p_j*r_j*s_j)", "zeta/(q_j*s_j)", "b_j*tau/(r_j*s_j)", "1/s_j", "0"],
            ["rho*tau*a_j*omega/(r_j*p_j*s_j)", "0", "rho*tau/(r_j*s_j)", "0", "1/s_j"],
        ],
        lambda: epilib.next_generation(MODEL).V_inverse,
        where="step 4",
        about="The inverse of V",
    )
    paper.formula(
        "ngm",
        [[TOP_LEFT, "beta*Lambda/(mu*q_j)", "beta*Lambda/(mu*r_j)", "0", "0"], *[zeros] * 3],
        lambda: epilib.next_generation(MODEL).K[:4, :],
        where="step 4",
        about="The next-generation matrix FV⁻¹",
        note="Our copy shows four rows here. The fifth, of zeros, is in the determinant that follows.",
    )
    paper.formula(
        "ngm-polynomial",
        f"(lambda - ({TOP_LEFT}))*lambda^4",
        lambda: epilib.characteristic_polynomial(epilib.next_generation(MODEL).K),
        define={"lambda": "lambda"},
        where="step 4",
        about="The characteristic polynomial of FV⁻¹",
    )
    paper.formula("r0-formula", R0_PRINTED, "R0", where="step 4 and conclusion 2", about="The formula for R0")


def _e1_is_stable(r0: str) -> Evidence:
    polynomial = epilib.characteristic_polynomial(epilib.jacobian(MODEL, at=epilib.disease_free(MODEL)))
    conditions = epilib.routh_hurwitz(polynomial)
    return Evidence(
        all(is_positive_when(condition.lhs, r0) for condition in conditions),
        f"With R0 = {r0} and x > 0, each Routh-Hurwitz condition is a ratio of sums of positive terms.",
        proof=True,
    )


def _e2_is_unstable(r0: str) -> Evidence:
    determinant = (-epilib.jacobian(MODEL)).det(method="berkowitz")
    return Evidence(
        is_positive_when(-determinant.subs(dict(epilib.endemic_formulas(MODEL))), r0),
        f"With R0 = {r0} and x > 0, det(λ − J) is negative at λ = 0, so it has a positive root.",
        proof=True,
    )


def _stability(paper: Paper) -> None:
    paper.statement(
        "dfe-stable",
        "Since R0 < 1, the system is stable at the disease-free state.",
        _e1_is_stable,
        stated="1/(1 + x)",
        where="step 5 and conclusion 2",
        about="The disease-free state is locally stable when R0 < 1",
    )
    paper.statement(
        "endemic-unstable",
        "R0 < 1 means that the system is not stable at the endemic state.",
        _e2_is_unstable,
        stated="1/(1 + x)",
        where="conclusion 2",
        about="The endemic state is not stable when R0 < 1",
        note="We put in the right formula for s*. The infected compartments are then negative, so no "
        "population can be there.",
    )
