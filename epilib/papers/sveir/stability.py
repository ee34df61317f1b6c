"""The claims of sections 4.1.2 and 4.1.3, transcribed by a language model from our copy."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np
import sympy as sp

import epilib

from ... import Evidence, Paper
from .equilibria import DISEASE_FREE, spelt_out
from .model import HIGH, MODEL, THESIS_SPLIT, VALUES

LAMBDA = sp.Symbol("lambda")
JACOBIAN = [
    ["-H1 - H2 - (mu + phi*alpha)", "0", "-H5", "-H6", "beta"],
    ["phi*alpha", "-mu - H3 - H4", "-gamma*xi3*v", "-H8", "0"],
    ["H1 + H2", "H3 + H4", "H5 + H7 - (omega + mu + theta)", "H6 + H8", "0"],
    ["0", "0", "omega", "-(rho + mu + delta)", "0"],
    ["0", "0", "theta", "rho", "-(mu + beta)"],
]
COEFFICIENTS = {
    "a1": "1",
    "a2": "H5 + H7 - omega - 2*mu - theta - rho - delta",
    "a3": "omega*rho - H5*rho - H5*mu - H5*delta - H7*rho - H7*mu - H7*delta + omega*mu + omega*delta"
    " + mu*rho + mu^2 + mu*delta + theta*rho + theta*mu + theta*delta - H6*omega - H8*omega",
}
FROM_EXPOSED = "(1 - phi)*eta*xi1*({s}) + gamma*xi3*({v})".format(**DISEASE_FREE)
FROM_INFECTED = "(1 - phi)*eta*xi2*({s}) + gamma*xi4*({v})".format(**DISEASE_FREE)
ENTRIES = {
    "a": f"({FROM_EXPOSED})/(omega + mu + theta)",
    "b": f"({FROM_INFECTED})/(rho + mu + delta)",
    "c": "omega/(omega + mu + theta)",
}


def record(paper: Paper) -> None:
    _disease_free(paper)
    _endemic(paper)
    _next_generation(paper)


def _without_infection() -> sp.Matrix:
    """J(E0), with s and v left as symbols, as they are in the thesis's H5 to H8."""
    return epilib.jacobian(MODEL, at={"e": 0, "i": 0, "r": 0})


def _factors(degree: int) -> list[sp.Expr]:
    factors = epilib.characteristic_polynomial(_without_infection()).args
    return [factor for factor in factors if sp.degree(factor, LAMBDA) == degree]


def _plain_eigenvalues() -> list[sp.Expr]:
    roots = [LAMBDA - factor for factor in _factors(1)]
    return sorted(roots, key=lambda root: (root.has(sp.Symbol("beta")), sp.count_ops(root)))


def _coefficients() -> dict[str, sp.Expr]:
    (factor,) = _factors(2)
    return dict(zip(COEFFICIENTS, sp.Poly(factor, LAMBDA).all_coeffs(), strict=True))


def _sorts_the_cases(conditions: Sequence[str]) -> Evidence:
    """Each condition is a formula in the printed coefficients that must be positive."""
    printed = {name: spelt_out(formula) for name, formula in COEFFICIENTS.items()}
    for case, values in [("low", VALUES), ("high", HIGH)]:
        found = epilib.equilibria(MODEL, values)[0]
        point = {sp.Symbol(name): value for name, value in (values | found.state).items()}
        if all(MODEL.parse(text, printed).xreplace(point) > 0 for text in conditions) != found.stable:
            return Evidence(
                False,
                f"In the {case} case the printed a2 is {printed['a2'].xreplace(point):.4g}, and the test "
                f"calls E0 {'unstable' if found.stable else 'stable'}. Its leading eigenvalue is "
                f"{found.eigenvalues[0].real:.4g}.",
            )
    return Evidence(True, "The test agrees with the eigenvalues in both cases of Table 2.2.")


def _is_stable(form: str) -> Evidence:
    """The thesis's R0 solves R0² = a R0 + bc, so a = R0 y/(1 + y) and bc = R0²/(1 + y) for some y > 0."""
    number, y = MODEL.parse(form, {"x": "x"}), sp.Symbol("y")
    split = epilib.next_generation(THESIS_SPLIT)
    entries = sp.Matrix(
        [[number * y / (1 + y), number**2 / (1 + y) / split.K[1, 0]], split.K[1, :].tolist()[0]]
    )
    infected = epilib.characteristic_polynomial(entries * split.V - split.V)
    conditions = epilib.routh_hurwitz(sp.Mul(infected, *_factors(1)))
    return Evidence(
        all(epilib.is_positive(condition.lhs) for condition in conditions),
        f"With R0 = {form} and x > 0, each Routh-Hurwitz condition is a ratio of sums of positive terms.",
        proof=True,
    )


def _disease_free(paper: Paper) -> None:
    paper.formula("jacobian", JACOBIAN, lambda: epilib.jacobian(MODEL), where="§4.1.2", about="The Jacobian")
    paper.formula(
        "dfe-jacobian",
        [
            ["-(mu + phi*alpha)", "0", "H5", "-H6", "beta"],
            ["phi*alpha", "-mu", "-H7", "-H8", "0"],
            ["0", "0", "H5 + H7 - (omega + mu + theta)", "H6 + H8", "0"],
            ["0", "0", "omega", "-(rho + mu + delta)", "0"],
            ["0", "0", "theta", "rho", "-(mu + beta)"],
        ],
        _without_infection,
        given=lambda: epilib.disease_free(MODEL),
        where="§4.1.2a",
        about="The Jacobian at the disease-free state",
        note="Entry (1, 3) has the wrong sign, in Lampiran 1 too. It moves no eigenvalue.",
    )
    paper.formula(
        "dfe-eigenvalues",
        ["-mu", "-mu - alpha*phi", "-mu - beta"],
        _plain_eigenvalues,
        where="§4.1.2a",
        about="Three eigenvalues at the disease-free state",
    )
    paper.formula(
        "dfe-char-poly",
        "lambda^2 - (A + B)*lambda + A*B - omega*(H6 + H8)",
        lambda: _factors(2)[0],
        define={"lambda": "lambda", "A": "H5 + H7 - omega - mu - theta", "B": "-(rho + mu + delta)"},
        where="§4.1.2a",
        about="The quadratic for the other two eigenvalues at the disease-free state",
    )
    paper.formula(
        "dfe-quadratic",
        COEFFICIENTS,
        _coefficients,
        given=lambda: epilib.disease_free(MODEL),
        where="§4.1.2a",
        about="The coefficients read from the quadratic at the disease-free state",
        note="a2 leaves out the minus sign that stands before it in the line above.",
    )
    paper.statement(
        "dfe-conditions",
        "E0 is asymptotically stable if and only if a2 > 0 and a1 a2 > a3.",
        _sorts_the_cases,
        stated=("a2", "a1*a2 - a3"),
        where="§4.1.2a",
        about="The Routh-Hurwitz test for the disease-free state",
        note="With the sign of a2 mended, the conditions are a2 > 0 and a3 > 0. The thesis's verdicts on E0 "
        "rest on eigenvalues, not on this test.",
    )
    paper.statement(
        "dfe-threshold",
        "E0 is asymptotically stable if R0 < 1.",
        _is_stable,
        stated="1/(1 + x)",
        where="abstract",
        about="When the disease-free state is stable",
        note="The stability is local, as in §4.1.2. At some values an endemic state is stable beside it.",
    )


def _quintics() -> Iterator[tuple[str, Sequence[float], float]]:
    """Where each is from, its a4 to a8, and the largest real part of a root. The thesis's own is first."""
    roots = epilib.equilibria(MODEL, HIGH)[1].eigenvalues
    yield "At the endemic state of Table 2.2", np.poly(roots).real[1:].tolist(), roots[0].real
    for point in itertools.product(range(1, 5), repeat=5):
        if abs(leading := np.roots([1, *point]).real.max()) > 0.01:
            yield f"With (a4, …, a8) = {point}", point, leading


def _sorts_quintics(conditions: Sequence[str]) -> Evidence:
    """Each condition is a formula in a4 to a8 that must be positive."""
    names = [f"a{k}" for k in range(4, 9)]
    formulas = [MODEL.parse(text, {name: name for name in names}) for text in conditions]
    margins = sp.lambdify(sp.symbols(names), formulas)
    for origin, point, leading in _quintics():
        if (min(margins(*point)) > 0) != (leading < 0):
            return Evidence(
                False,
                f"{origin} the test says {'stable' if leading > 0 else 'unstable'}, but the largest real "
                f"part of a root is {leading:.3g}.",
            )
    return Evidence(True, "The test is right for Table 2.2, and for quintics with coefficients from 1 to 4.")


def _minors() -> dict[str, sp.Matrix]:
    shifted = epilib.jacobian(MODEL) - LAMBDA * sp.eye(5)
    return {"K1": shifted[:4, :4], "K2": shifted[1:, :4]}


def _endemic(paper: Paper) -> None:
    row_v = ["phi*alpha", "-mu - H3 - H4 - lambda", "-H7"]
    row_e = ["H1 + H2", "H3 + H4", "H5 + H7 - omega - mu - theta - lambda", "0"]
    row_i = ["0", "0", "omega", "0"]
    paper.formula(
        "endemic-minors",
        {
            "K1": [["-H1 - H2 - mu - phi*alpha - lambda", "0", "-H5", "beta"], [*row_v, "0"], row_e, row_i],
            "K2": [[*row_v, "beta"], row_e, row_i, ["0", "0", "theta", "-mu - beta - lambda"]],
        },
        _minors,
        define={"lambda": "lambda"},
        where="§4.1.2b",
        about="The two minors in the characteristic equation at the endemic state",
        note="Their last columns hold entries of the fifth column of J − λ, where those of the fourth "
        "belong. Lampiran 1 takes the whole determinant and does not use them.",
    )
    paper.statement(
        "endemic-conditions",
        "With the characteristic polynomial λ⁵ + a4 λ⁴ + a5 λ³ + a6 λ² + a7 λ + a8, E1 is asymptotically "
        "stable if and only if a8 > 0, a6 > 0, a4 > 0 and a7 (a5 a6 − a7) > a4² a8.",
        _sorts_quintics,
        stated=("a8", "a6", "a4", "a7*(a5*a6 - a7) - a4^2*a8"),
        where="§4.1.2b",
        about="The Routh-Hurwitz test for the endemic state",
        note="These are not the Hurwitz conditions of a quintic, which the thesis's Theorem 2.2 gives "
        "rightly. Nor are they sufficient: λ⁵ + λ⁴ + λ³ + 3λ² + λ + 1 meets them and is unstable.",
    )


def _next_generation(paper: Paper) -> None:
    def split() -> epilib.NextGeneration:
        return epilib.next_generation(THESIS_SPLIT)

    paper.formula(
        "f-derivatives",
        [["(1 - phi)*eta*xi1*s + gamma*xi3*v", "(1 - phi)*eta*xi2*s*i + gamma*xi4*v*i"], ["omega", "0"]],
        lambda: sp.Matrix(list(split().new_infections.values())).jacobian(sp.symbols("e i")),
        where="§4.1.3",
        about="F, before the disease-free state is put in",
        conversion=True,
        note="Entry (1, 2) keeps a factor i, which the next line drops.",
    )
    paper.formula(
        "f-and-v",
        {
            "F": [[FROM_EXPOSED, FROM_INFECTED], ["omega", "0"]],
            "V": [["omega + mu + theta", "0"], ["0", "rho + mu + delta"]],
            "V⁻¹": [["1/(omega + mu + theta)", "0"], ["0", "1/(rho + mu + delta)"]],
        },
        lambda: {"F": split().F, "V": split().V, "V⁻¹": split().V_inverse},
        where="§4.1.3",
        about="F, V and V⁻¹ at the disease-free state",
    )
    paper.formula(
        "ngm",
        [[ENTRIES["a"], ENTRIES["b"]], [ENTRIES["c"], "0"]],
        lambda: split().K,
        where="§4.1.3",
        about="The next-generation matrix, with its entries a, b and c",
    )
    paper.formula(
        "r0-formula",
        "(a + sqrt(a^2 + 4*b*c))/2",
        lambda: split().r0,
        define=ENTRIES,
        where="§4.1.3",
        about="The formula for R0",
        note="It is right for the thesis's split, which counts ωe as a new infection. The usual split gives "
        "a + bc, which passes 1 at the same values.",
    )
