"""The claims of sections 3.1 and 3.2, transcribed by a language model from our copy."""

import sympy as sp

import epilib

from ... import Evidence, Paper
from .model import FULL_MODEL, MODEL

R0_PRINTED = "epsilon*beta1*(mu + delta)/(k_e*k_i*(mu + delta + eta))"
CONTACTS = "beta1*(mu + delta)/(mu + delta + eta)"
ROOT = "sqrt((eta + 2*mu + delta)^2 - 4*mu*(eta + mu + delta))"
LAMBDA = sp.Symbol("lambda")


def record(paper: Paper) -> None:
    _model(paper)
    _equilibria(paper)
    _next_generation(paper)
    _stability(paper)


def growth_of_total() -> sp.Expr:
    """dN/dt, in terms of N."""
    total = sp.Add(*FULL_MODEL.symbols_of(FULL_MODEL.states))
    s = FULL_MODEL.symbols["s"]
    return epilib.tidy(sp.Add(*FULL_MODEL.equations.values()).subs(s, sp.Symbol("N") - total + s))


def _model(paper: Paper) -> None:
    paper.formula(
        "population-constant",
        "0",
        growth_of_total,
        define={"N": "N"},
        where="eq. 1",
        about="dN/dt, with N counted in people",
        conversion=True,
        note="Births are μ, not μN, so the total is constant only at N = 1. "
        "System (3), in proportions, is sound.",
    )
    paper.statement(
        "invariant-set",
        "In system (3), the non-negative states that sum to 1 form a positively invariant set.",
        _keeps_total,
        stated=1,
        where="after eq. 3",
        about="The proportions stay a partition of 1",
    )
    paper.statement(
        "theta-definitions",
        "θ1 is the rate at which the latent are quarantined, and θ2 that of the infected.",
        _quarantines,
        stated={"theta1": "e", "theta2": "i"},
        where="Table 2",
        about="Whom θ1 and θ2 act on",
        note="The equations and the recommendations of §3.3 agree with each other, so we follow them.",
    )


def _keeps_total(total: int) -> Evidence:
    drift = growth_of_total().subs("N", total)
    at_zero = [rate.subs(name, 0) for name, rate in FULL_MODEL.equations.items()]
    return Evidence(
        drift == 0 and all(map(epilib.is_positive, at_zero)),
        f"At N = {total}, dN/dt = {drift}. Where a state is zero, its rate is a sum of non-negative terms.",
        proof=True,
    )


def _quarantines(stated: dict[str, str]) -> Evidence:
    acts_on = {rate: str(MODEL.equations["q"].diff(rate)) for rate in stated}
    return Evidence(
        acts_on == stated,
        f"In dq/dt, θ1 multiplies {acts_on['theta1']} and θ2 multiplies {acts_on['theta2']}.",
        proof=True,
    )


def _equilibria(paper: Paper) -> None:
    paper.formula(
        "dfe",
        {"s": "(mu + delta)/(mu + delta + eta)", "l": "eta/(mu + delta + eta)", "e": "0", "i": "0", "q": "0"},
        lambda: epilib.disease_free(MODEL),
        where="§3.2",
        about="The disease-free state E1",
    )
    paper.formula(
        "endemic-formulas",
        {
            "s": "k_i*k_e/(epsilon*beta1)",
            "l": "eta*k_i*k_e/(epsilon*beta1*(mu + delta))",
            "e": "k_i*i/epsilon",
            "i": "mu*(epsilon*beta1*(mu + delta) - (mu + eta + delta)*k_i*k_e)"
            "/(beta1*(mu + delta)*k_i*(mu + epsilon + theta2))",
            "q": "(theta1*epsilon + theta2*k_i)*i/(epsilon*k_q)",
        },
        lambda: epilib.endemic_formulas(MODEL),
        given=lambda: epilib.endemic_formulas(MODEL),
        where="eq. 6",
        about="The endemic state E2",
    )


def _disease_free_jacobian() -> sp.Matrix:
    return epilib.jacobian(MODEL, at=epilib.disease_free(MODEL))


def _next_generation(paper: Paper) -> None:
    paper.formula(
        "infected-jacobian",
        [["-k_e", CONTACTS, "0"], ["epsilon", "-k_i", "0"], ["theta2", "theta1", "-k_q"]],
        lambda: _disease_free_jacobian()[2:, 2:],
        where="§3.2, step 1",
        about="The infected subsystem, linearised at E1",
    )
    paper.formula(
        "f-matrix",
        [["0", CONTACTS, "0"], ["0"] * 3, ["0"] * 3],
        lambda: epilib.next_generation(MODEL).F,
        where="§3.2, step 2",
        about="The matrix F of new infections",
    )
    paper.formula(
        "v-split",
        [["-k_e", "0", "0"], ["epsilon", "-k_i", "0"], ["theta2", "theta1", "-k_q"]],
        lambda: epilib.next_generation(MODEL).V,
        cause=epilib.Cause(
            "The display shows −V where J = F − V needs V.", lambda: -epilib.next_generation(MODEL).V
        ),
        where="§3.2, step 2",
        about="V, as first displayed in J = F − V",
        conversion=True,
        note="A plus between the two matrices would mend the display, and the next line has the right V.",
    )
    paper.formula(
        "v-matrix",
        [["k_e", "0", "0"], ["-epsilon", "k_i", "0"], ["-theta2", "-theta1", "k_q"]],
        lambda: epilib.next_generation(MODEL).V,
        where="§3.2, step 2",
        about="V, as it is inverted",
    )
    paper.formula(
        "v-inverse",
        [
            ["1/k_e", "0", "0"],
            ["-epsilon/(k_e*k_i)", "1/k_i", "0"],
            ["-theta2/(k_e*k_i)", "-theta1/(k_i*k_q)", "1/k_q"],
        ],
        lambda: epilib.next_generation(MODEL).V_inverse,
        where="§3.2, step 2",
        about="The inverse of V",
        note="Its entries are mean times spent in a state, so none can be negative. Entry (3, 1) also "
        "lacks the path from e to q through i, and has k_i for k_q. R0 is not affected.",
    )
    paper.formula(
        "ngm",
        [[f"-epsilon*{CONTACTS}/(k_e*k_i)", f"epsilon*{CONTACTS}/k_i", "0"], ["0"] * 3, ["0"] * 3],
        lambda: epilib.next_generation(MODEL).K,
        where="§3.2, step 3",
        about="The next-generation matrix FV⁻¹",
        note="The sign of entry (1, 1) comes from the printed V⁻¹, and the determinant that follows has it "
        "right. Entry (1, 2) has an extra ε, which moves no eigenvalue.",
    )
    paper.formula("r0-formula", R0_PRINTED, "R0", where="eq. 7", about="The formula for R0")
    paper.formula(
        "endemic-in-r0",
        "mu*(mu + eta + delta)*k_i*k_e*(R0 - 1)/(beta1*(mu + delta)*k_i*(mu + epsilon + theta2))",
        lambda: epilib.endemic_formulas(MODEL)["i"],
        where="eq. 8",
        about="i* in terms of R0",
    )
    paper.statement(
        "theorem-1",
        "E1 always exists, and E2 exists if R0 > 1.",
        _both_exist,
        stated="1 + x",
        where="Theorem 1",
        about="When the equilibria exist",
    )


def _where_r0_is(form: str) -> dict[sp.Symbol, sp.Expr]:
    """Substitutions that make R0 equal to `form`, a function of a positive x, by the choice of β1."""
    number, beta = MODEL.parse(form, {"x": "x"}), MODEL.symbols["beta1"]
    return {sp.Symbol("R0"): number, beta: number * beta / epilib.next_generation(MODEL).r0}


def _both_exist(form: str) -> Evidence:
    states = [*epilib.endemic_formulas(MODEL).values(), *(epilib.disease_free(MODEL)[name] for name in "sl")]
    return Evidence(
        all(epilib.is_positive(state.xreplace(_where_r0_is(form))) for state in states),
        f"With R0 = {form} and x > 0, s and l of E1 and all of E2 are ratios of sums of positive terms.",
        proof=True,
    )


def _factors() -> list[sp.Expr]:
    return list(epilib.characteristic_polynomial(_disease_free_jacobian()).args)


def _plain_eigenvalues() -> list[sp.Expr]:
    """The roots of the linear factors, in the paper's order: that of q, then the slower of s and l."""
    roots = [LAMBDA - factor for factor in _factors() if sp.degree(factor, LAMBDA) == 1]
    return sorted(roots, key=lambda root: (not root.has(MODEL.symbols["alpha2"]), sp.count_ops(root)))


def _quadratic() -> dict[str, sp.Expr]:
    (factor,) = [factor for factor in _factors() if sp.degree(factor, LAMBDA) == 2]
    return {"a1": factor.coeff(LAMBDA, 1), "a2": factor.coeff(LAMBDA, 0), "a2 in R0": factor.coeff(LAMBDA, 0)}


def _stability(paper: Paper) -> None:
    paper.formula(
        "jacobian",
        [
            ["-beta1*i - eta - mu", "delta", "xi", "-beta1*s", "0"],
            ["eta", "-(mu + delta)", "0", "0", "0"],
            ["beta1*i", "0", "-k_e", "beta1*s", "0"],
            ["0", "0", "epsilon", "-k_i", "0"],
            ["0", "0", "theta2", "theta1", "-k_q"],
        ],
        lambda: epilib.jacobian(MODEL),
        where="proof of Theorem 2",
        about="The Jacobian",
    )
    paper.formula(
        "char-poly",
        "(lambda + eta + mu)*((lambda + mu + delta)*(lambda + eta + mu) - eta*delta)*P",
        lambda: sp.Mul(*_factors()),
        define={"lambda": "lambda", "P": f"(lambda + k_e)*(lambda + k_i) - epsilon*{CONTACTS}"},
        where="before eq. 9",
        about="The characteristic polynomial at E1",
        conversion=True,
        note="The first factor should be λ + μ + α2, and the eigenvalue printed next is that factor's root.",
    )
    paper.formula(
        "dfe-eigenvalues",
        ["-mu - alpha2", f"-((eta + 2*mu + delta) - {ROOT})/2", f"-((eta + 2*mu + delta) + {ROOT})/2"],
        _plain_eigenvalues,
        where="after eq. 9",
        about="Three eigenvalues at E1",
        note="The square root is exactly η + δ, so the last two are −μ and −(μ + η + δ).",
    )
    paper.formula(
        "hurwitz-coefficients",
        {
            "a1": "2*mu + alpha1 + theta1 + epsilon + theta2 + xi",
            "a2": f"k_e*k_i - epsilon*{CONTACTS}",
            "a2 in R0": "k_e*k_i*(1 - R0)",
        },
        _quadratic,
        where="eq. 10 and before it",
        about="The coefficients of the quadratic P",
    )
    paper.statement(
        "theorem-2",
        "E1 is locally asymptotically stable if R0 < 1.",
        _is_stable,
        stated="1/(1 + x)",
        where="Theorem 2",
        about="When E1 is stable",
    )


def _is_stable(form: str) -> Evidence:
    conditions = epilib.routh_hurwitz(sp.Mul(*_factors()))
    return Evidence(
        all(epilib.is_positive(condition.lhs.xreplace(_where_r0_is(form))) for condition in conditions),
        f"With R0 = {form} and x > 0, each of the {len(conditions)} Routh-Hurwitz conditions "
        "is a sum of positive terms.",
        proof=True,
    )
