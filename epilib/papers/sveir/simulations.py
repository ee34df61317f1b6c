"""The claims of section 4.3, transcribed by a language model from our copy."""

from collections.abc import Mapping

import epilib

from ... import Cause, Evidence, Paper
from . import slips
from .model import (
    APPENDIX_TOTAL,
    FIXED_TOTAL,
    HIGH,
    HIGH_FAST_RECOVERY,
    IN_PEOPLE,
    INITIAL,
    MODEL,
    PEOPLE,
    THESIS_SPLIT,
    TIMES,
    VALUES,
)

# The eigenvalues of E1 in §4.3b, from the highest to the lowest.
PRINTED_ENDEMIC = {
    "λ4": "0.004206194691047",
    "λ1": "-0.000035700000188",
    "λ2": "-0.00009569287939",
    "λ3": "-0.000135707064774",
    "λ5": "-0.271166680045844",
}
OVER_OMEGA = "a was divided by ω alone, as in Lampiran 2, and not by ω + μ + θ"


def record(paper: Paper) -> None:
    _low_case(paper)
    _high_case(paper)


def _disease_free_eigenvalues(values: Mapping[str, float]) -> dict[str, float]:
    """In the order of §4.3. The matrix is block triangular: s, v, r, and then e and i together."""
    matrix = epilib.jacobian(MODEL, at=epilib.disease_free(MODEL))
    blocks = [matrix[start:end, start:end] for start, end in [(0, 1), (1, 2), (4, 5), (2, 4)]]
    found = [z.real for block in blocks for z in slips.eigenvalues(block, values)]
    return {f"λ{k}": value for k, value in enumerate(found, 1)}


def endemic_state(values: Mapping[str, float]) -> epilib.Equilibrium | None:
    return next((found for found in epilib.equilibria(MODEL, values) if found.endemic), None)


def _endemic_eigenvalues(values: Mapping[str, float]) -> list[complex]:
    found = endemic_state(values)
    return slips.eigenvalues(epilib.jacobian(MODEL), {**values, **found.state}) if found else []


def _real_parts(eigenvalues: list[complex]) -> dict[str, float] | None:
    return {name: z.real for name, z in zip(PRINTED_ENDEMIC, eigenvalues, strict=False)} or None


def both_parts(eigenvalues: list[complex]) -> dict[str, dict[str, float]] | None:
    pairs = zip(PRINTED_ENDEMIC, eigenvalues, strict=False)
    return {name: {"real": z.real, "imaginary": z.imag} for name, z in pairs} or None


def _peaks_between(days: tuple[int, int]) -> Evidence:
    day = int(epilib.simulate(IN_PEOPLE, VALUES, PEOPLE, TIMES)["E"].argmax())
    fixed = [
        epilib.simulate(FIXED_TOTAL, VALUES | {"N": total}, PEOPLE, TIMES)["E"].argmax()
        for total in (APPENDIX_TOTAL, 10 * APPENDIX_TOTAL)
    ]
    return Evidence(
        days[0] <= day <= days[1],
        f"With N the sum of the compartments, E peaks on day {day}. With Lampiran 4's fixed N = "
        f"{APPENDIX_TOTAL:,} it peaks on day {fixed[0]}, and with ten times that N on day {fixed[1]}.",
    )


def _low_case(paper: Paper) -> None:
    paper.number(
        "r0-low",
        "0.5709",
        lambda: epilib.r0(THESIS_SPLIT, VALUES),
        cause=Cause(f"The entry {OVER_OMEGA}.", lambda: slips.r0_over_omega(VALUES)),
        where="§4.3a",
        about="R0 with fast vaccination, α = 0.001",
        note="Ours is by the thesis's own formula. Both are below 1.",
    )
    paper.number(
        "dfe-eigenvalues-low",
        {
            "λ1": "-0.000235700000000",
            "λ2": "-0.000035700000000",
            "λ3": "-0.000135700000000",
            "λ4": "-0.003198459807490",
            "λ5": "-0.271075708274711",
        },
        lambda: _disease_free_eigenvalues(VALUES),
        where="§4.3a",
        about="The eigenvalues of the disease-free state with α = 0.001",
    )
    paper.number(
        "endemic-eigenvalues-low",
        {
            "λ2": {"real": "-0.000135696933152", "imaginary": "0.00000000013317"},
            "λ3": {"real": "-0.000235704401762", "imaginary": "0.000000000434629"},
            "λ4": {"real": "0.001947457087426", "imaginary": "0.000725430816745"},
            "λ5": {"real": "-0.271141922882937", "imaginary": "-0.000007902384570"},
        },
        lambda: both_parts(_endemic_eigenvalues(VALUES)),
        where="§4.3a",
        about="The eigenvalues of the endemic state with α = 0.001",
        note="There is no endemic state here: the quadratic's roots are complex. The three slips that we "
        "infer for §4.3b give these too, but for one zero in the imaginary part of λ2. Our copy may have "
        "lost that zero, and lacks λ1.",
    )
    paper.statement(
        "exposed-peak",
        "With α = 0.001, E peaks between days 400 and 600.",
        _peaks_between,
        stated=(400, 600),
        where="text on Fig. 4.1",
        about="When the exposed peak, with α = 0.001",
        conversion=True,
        note="If Lampiran 4's N has lost a zero, the statement is true of the thesis's run.",
    )


def _both_high_cases(is_stable: bool) -> Evidence:
    found = [endemic_state(values) for values in (HIGH, HIGH_FAST_RECOVERY)]
    leading = [f"{state.eigenvalues[0].real:.3g}" if state else "undefined" for state in found]
    return Evidence(
        all(state is not None and state.stable == is_stable for state in found),
        f"At the endemic state, the largest real part of an eigenvalue is {leading[0]} with Table 2.2, and "
        f"{leading[1]} with ρ = {HIGH_FAST_RECOVERY['rho']}.",
    )


def _is_stable_at(stated: Mapping[float, bool]) -> Evidence:
    found = {values["alpha"]: epilib.equilibria(MODEL, values)[0] for values in (VALUES, HIGH)}
    return Evidence(
        all(found[alpha].stable == is_stable for alpha, is_stable in stated.items()),
        " ".join(
            f"At α = {a}, the leading eigenvalue is {e.eigenvalues[0].real:.3g}." for a, e in found.items()
        ),
    )


def _dies_out_at(stated: Mapping[float, bool]) -> Evidence:
    agrees = [
        (epilib.simulate(MODEL, values | {"alpha": alpha}, INITIAL, [0, 5e5])["i"][-1] < 1e-12) == dies_out
        for values in (VALUES, HIGH)
        for alpha, dies_out in stated.items()
    ]
    critical = [f"{epilib.critical_value(MODEL, v, 'alpha'):.3g} if ρ = {v['rho']}" for v in (VALUES, HIGH)]
    return Evidence(
        all(agrees),
        f"R0 = 1 at α = {critical[0]}, and at {critical[1]}. With either ρ, runs of 500,000 days from "
        f"Table 2.1 {'end' if all(agrees) else 'do not all end'} as stated.",
    )


def _high_case(paper: Paper) -> None:
    paper.number(
        "r0-high",
        "1.2888",
        lambda: epilib.r0(THESIS_SPLIT, HIGH),
        cause=Cause(
            f"ρ was left at 0.27, and the entry {OVER_OMEGA}.",
            lambda: slips.r0_over_omega(HIGH_FAST_RECOVERY),
        ),
        where="§4.3b",
        about="R0 with slow vaccination, α = 0.0003",
        note="Ours is by the thesis's own formula, with Table 2.2's ρ = 0.0027. It is above 1 with either ρ.",
    )
    paper.number(
        "dfe-eigenvalues-high",
        {
            "λ1": "-0.000095700000000",
            "λ2": "-0.00003570000000",
            "λ3": "-0.000135700000000",
            "λ4": "0.000440617177461",
            "λ5": "-0.271126727011238",
        },
        lambda: _disease_free_eigenvalues(HIGH),
        cause=Cause(
            "ρ was left at 0.27, where Table 2.2 has 0.0027.",
            lambda: _disease_free_eigenvalues(HIGH_FAST_RECOVERY),
        ),
        where="§4.3b",
        about="The eigenvalues of the disease-free state with α = 0.0003",
    )
    paper.statement(
        "dfe-stability",
        "E0 is asymptotically stable with α = 0.001, and unstable with α = 0.0003.",
        _is_stable_at,
        stated={0.001: True, 0.0003: False},
        where="§4.3",
        about="The stability of the disease-free state in the two runs",
    )
    paper.number(
        "endemic-eigenvalues-high",
        PRINTED_ENDEMIC,
        lambda: _real_parts(_endemic_eigenvalues(HIGH)),
        cause=Cause(
            "With ρ = 0.27, the Jacobian was evaluated at a point that is no equilibrium: the root with +√ "
            "was taken, v* lacked its factor s*, and i* and e* alone were multiplied by τ1, not divided.",
            lambda: _real_parts(slips.mistaken_eigenvalues(HIGH_FAST_RECOVERY)),
        ),
        where="§4.3b",
        about="The eigenvalues of the endemic state with α = 0.0003",
        note="We compare real parts, from the highest to the lowest. Our copy has no program that puts "
        "numbers into this Jacobian, so the cause rests on the digits alone.",
    )
    paper.statement(
        "endemic-unstable",
        "The endemic state E1 is unstable when R0 > 1.",
        _both_high_cases,
        stated=False,
        where="abstract, §4.3b",
        about="Whether the endemic state is unstable when R0 > 1",
        headline=True,
        note="With the thesis's values it is stable: the disease settles there, in keeping with the "
        "thesis's conclusion that it becomes endemic. At some other values it is unstable.",
    )
    paper.statement(
        "vaccination-threshold",
        "With α = 0.001 the disease dies out, and with α = 0.0003 it persists.",
        _dies_out_at,
        stated={0.001: True, 0.0003: False},
        where="abstract, §4.3",
        about="Fast vaccination ends the disease, and slow vaccination does not",
        note="This is for the thesis's values. At some others the disease can persist with R0 < 1.",
    )
