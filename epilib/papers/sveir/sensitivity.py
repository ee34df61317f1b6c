"""The claims of section 4.2, transcribed by a language model from our copy."""

from collections.abc import Mapping

import epilib

from ... import Cause, Evidence, Paper
from . import slips
from .model import HIGH, THESIS_SPLIT, VALUES

# Table 4.1.
PRINTED_INDICES = {
    "Pi": "0,00022372",
    "beta": "0,00054566",
    "mu": "-0,000091042",
    "phi": "-0,00018674",
    "alpha": "-0,00013270",
    "eta": "0,00021615",
    "xi1": "0,00021615",
    "xi2": "0,0001568",
    "xi3": "0,0000075684",
    "xi4": "0,0000073682",
    "gamma": "0,0000075684",
    "omega": "-0,00022066",
    "theta": "-0,00000043326",
    "rho": "-0,0000026050",
    "delta": "-0,000000096482",
}
APPENDIX = "divides by 5709 for 0.5709, takes α = 0.0003, and has its own a and b"


def _indices() -> dict[str, float]:
    """In the low case, as §3.3.2 says, and for the thesis's own R0."""
    return epilib.sensitivity(THESIS_SPLIT, VALUES)


def _has_signs(stated: Mapping[str, int]) -> Evidence:
    cases = [epilib.sensitivity(THESIS_SPLIT, values) for values in (VALUES, HIGH)]
    wrong = [name for name, sign in stated.items() if any(sign * case[name] <= 0 for case in cases)]
    if wrong:
        return Evidence(False, " ".join(f"The index of {name} is {cases[0][name]:.4g}." for name in wrong))
    return Evidence(True, "Each index has that sign, in both cases of Table 2.2.")


def record(paper: Paper) -> None:
    paper.number(
        "sensitivity-alpha",
        "-0.00013270",
        lambda: _indices()["alpha"],
        cause=Cause(f"Lampiran 2 {APPENDIX}.", lambda: slips.appendix_index("alpha")),
        where="§4.2",
        about="The sensitivity of R0 to the vaccination rate α",
        note="Ours is for the case R0 < 1, which §3.3.2 names. The thesis uses the sign, which is right.",
    )
    paper.number(
        "sensitivity-table",
        PRINTED_INDICES,
        _indices,
        where="Table 4.1",
        about="The fifteen sensitivity indices",
        note=f"Lampiran 2 {APPENDIX}. Redone, it gives twelve of these, but 0 for ξ2 and ξ4, and a tenth "
        "of the printed index of δ, where our copy may have lost a zero.",
    )
    paper.number(
        "sensitivity-beta",
        PRINTED_INDICES["beta"],
        lambda: _indices()["beta"],
        cause=Cause(
            f"Lampiran 2 differentiates by Π where β belongs. It also {APPENDIX}.",
            lambda: slips.appendix_index("beta"),
        ),
        where="Table 4.1",
        about="The sensitivity of R0 to the loss of immunity β",
        headline=True,
        note="It is the table's largest index, and a recommendation rests on it, but R0 does not contain β.",
    )
    paper.statement(
        "sensitivity-signs",
        "R0 rises with Π, η, ξ1 to ξ4 and γ, and falls with μ, φ, α, ω, θ, ρ and δ.",
        _has_signs,
        stated={name: -1 if "-" in text else 1 for name, text in PRINTED_INDICES.items() if name != "beta"},
        where="Table 4.1",
        about="The signs of the sensitivity indices other than that of β",
    )
    paper.statement(
        "levers",
        "R0 falls if ξ1 or ξ3 is lowered, or if α is raised.",
        _has_signs,
        stated={"xi1": 1, "xi3": 1, "alpha": -1},
        where="abstract, conclusion 2a, b, d",
        about="Fewer contacts and faster vaccination lower R0",
    )
    paper.statement(
        "lever-immunity",
        "R0 falls if β is lowered.",
        _has_signs,
        stated={"beta": 1},
        where="conclusion 2c",
        about="Whether longer immunity lowers R0",
        note="R0 does not contain β. Longer immunity does lower the endemic level in the case R0 > 1.",
    )
