import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

import epilib
from epilib.papers import masks
from epilib.papers.masks import FEW_MASKS, INITIAL, MODEL, MORE_MASKS, VALUES

PAPER = masks.paper()
VERDICTS = {
    "confirmed": """population-constant dfe f-matrix v-matrix ngm r0-formula dfe-jacobian dfe-eigenvalues
        cubic-b cubic-signs-below dfe-threshold endemic-s1 endemic-infected endemic-exists mask-rates outbreak
        endemic-stable phase-portrait trajectory-shape scenario-duration""",
    "differs": "cubic-c cubic-d cubic-signs endemic-s2 endemic-r endemic-in-r0 r0-value",
    "uncheckable": "scenario-peaks scenario-timing",
}


def system(S1, S2, E, I1, I2, R, N, mu, u1, u2, beta, delta, sigma, omega):
    """A second transcription, as flows between the boxes."""
    infection, onset = beta * S1 * I1, delta * E
    masking_s, masking_i = u1 * S1 - u2 * S2, u1 * I1 - u2 * I2
    removal = sigma + omega
    return [
        mu * (N - S1) - infection - masking_s,
        masking_s - mu * S2,
        infection - onset - mu * E,
        onset - masking_i - (removal + mu) * I1,
        masking_i - (removal + mu) * I2,
        removal * (I1 + I2) - mu * R,
    ]


def test_the_model_is_the_thesis():
    for ours, theirs in zip(MODEL.equations.values(), system(**MODEL.symbols), strict=True):
        assert (ours - theirs).expand() == 0


def test_each_verdict_and_cause():
    expected = {f"masks.{name}": verdict for verdict, names in VERDICTS.items() for name in names.split()}
    assert {claim.id: claim.verdict for claim in PAPER} == expected
    assert not any(claim.cause for claim in PAPER)
    assert [claim.id for claim in PAPER if claim.headline] == ["masks.r0-value"]


def test_the_numbers_of_an_independent_recomputation():
    assert VALUES["N"] == 150_019
    runs = [VALUES | {"N": 1}, VALUES, VALUES | {"N": masks.INDONESIA}, FEW_MASKS, MORE_MASKS]
    found = [epilib.r0(MODEL, values) for values in runs]
    np.testing.assert_allclose(found[:3], [9.5509e-6, 1.4328, 2565.2], rtol=5e-5)
    np.testing.assert_allclose(found[3:], [20.74, 12.18], atol=0.005)
    endemic = list(epilib.equilibria(MODEL, VALUES)[1].state.values())
    np.testing.assert_allclose(endemic, [6412.83, 98289.3, 26.7255, 29.1897, 24.1982, 45236.7], rtol=5e-6)
    assert epilib.critical_value(MODEL, VALUES, "u1") == pytest.approx(0.04025, abs=5e-6)
    assert "44,472 and 29,259" in PAPER["scenario-peaks"].witness
    assert "R0 = 2.13" in PAPER["cubic-signs"].witness
    assert "S2 on day 94, E on day 120, I1 on day 140, I2 on day 173" in PAPER["trajectory-shape"].witness


@pytest.mark.parametrize(
    ("values", "state", "peak"),
    [
        (FEW_MASKS, "E", 44_471),
        (MORE_MASKS, "E", 29_259),
        (MORE_MASKS | {"N": 3.35e6}, "I1", 31_179),
        (MORE_MASKS | {"N": 3.35e6}, "I2", 10_473),
    ],
)
def test_the_scenarios_peak_where_another_solver_has_them(values, state, peak):
    times = np.linspace(0, 150, 3001)
    start = [INITIAL[name] for name in MODEL.states]
    other = solve_ivp(lambda _, y: system(*y, **values), (0, 150), start, t_eval=times, rtol=1e-9).y
    ours = epilib.simulate(MODEL, values, INITIAL, times)[state]
    assert ours.max() == pytest.approx(other[MODEL.states.index(state)].max(), rel=1e-6)
    assert ours.max() == pytest.approx(peak, abs=2)


@pytest.mark.parametrize(
    ("name", "mend"),
    [
        ("cubic-c", lambda f: f.subs("R0", "R0/A")),
        ("cubic-d", lambda f: f * MODEL.parse("delta + mu")),
        ("endemic-s2", lambda f: f * MODEL.parse("u1/(beta*delta)")),
        ("endemic-r", lambda f: f * MODEL.parse("sigma + omega")),
    ],
)
def test_the_factor_that_a_note_names_mends_the_formula(name, mend):
    part = PAPER[name].parts[0]
    assert PAPER[name].replace(printed={part.label: mend(part.printed)}).verdict == "confirmed"


def test_no_second_form_holds_and_none_vanishes_at_the_threshold():
    parts = PAPER["endemic-in-r0"].parts
    assert not any(part.agrees for part in parts)
    at_threshold = VALUES | {"N": epilib.critical_value(MODEL, VALUES, "N"), "R0": 1}
    for part in parts[:-1]:
        assert abs(part.printed.subs("A", MODEL.parse(masks.ABBREVIATIONS["A"])).subs(at_threshold)) > 1e-3


@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("cubic-signs-below", ("1 + x", {"d": 1})),
        ("cubic-signs", ("1 + x", {"d": -1})),
        ("dfe-threshold", {"stable": "1 + x", "unstable": "2 + x"}),
        ("dfe-threshold", {"stable": "1/(1 + x)", "unstable": "x"}),
        ("endemic-exists", {"exists": "x", "does not": "1/(1 + x)"}),
        ("endemic-exists", {"exists": "1 + x", "does not": "2/(1 + x)"}),
        ("outbreak", (95_000,)),
        ("endemic-stable", (95_000,)),
        ("phase-portrait", "1/(1 + x)"),
        ("trajectory-shape", {"S2": "rises"}),
        ("trajectory-shape", {"S1": "rises, falls"}),
        ("scenario-duration", (VALUES | {"u1": 0.035},)),
    ],
)
def test_another_statement_gets_the_other_verdict(name, stated):
    assert PAPER[name].replace(stated=stated).verdict != PAPER[name].verdict


def test_a_sign_that_is_neither_proved_nor_refuted_gets_no_verdict():
    with pytest.raises(epilib.AnalysisError, match="neither proved nor refuted"):
        _ = PAPER["cubic-signs"].replace(stated=("1 + x", {"c": 1})).verdict


def test_the_lyapunov_proof_fails_for_a_model_that_it_does_not_fit(monkeypatch):
    leaky = MODEL.replace(
        equations={**MODEL.written, "S2": MODEL.equations["S2"] - sp.Symbol("mu") * sp.Symbol("S2")}
    )
    monkeypatch.setattr(masks.simulations, "MODEL", leaky)
    assert PAPER["phase-portrait"].replace().verdict == "differs"


def test_the_second_form_of_s2_is_its_first():
    second = PAPER["endemic-in-r0"].parts[-1].printed
    first = PAPER["endemic-s2"].parts[0].printed
    paper = epilib.Paper("forms", MODEL, VALUES, define=masks.ABBREVIATIONS)
    assert paper.formula("s2", second, first).verdict == "confirmed"


@pytest.mark.parametrize(("people", "verdict"), [(3.35e6, "confirmed"), (masks.INDONESIA, "differs")])
def test_the_shapes_depend_on_the_population(monkeypatch, people, verdict):
    monkeypatch.setattr(masks.simulations, "VALUES", VALUES | {"N": people})
    assert PAPER["trajectory-shape"].replace().verdict == verdict


@pytest.mark.parametrize(
    ("people", "scale", "is_sooner"),
    [(3.35e6, 1, True), (masks.INDONESIA, masks.INDONESIA / VALUES["N"], False)],
)
def test_which_wave_ends_sooner_depends_on_the_start(people, scale, is_sooner):
    start = {name: scale * count for name, count in INITIAL.items()}
    usual, *days = (
        masks.simulations.last_day(values | {"N": people}, start)
        for values in (VALUES, FEW_MASKS, MORE_MASKS)
    )
    assert (max(days) < usual) == is_sooner


def test_a_population_of_three_and_a_third_million_would_confirm_32(monkeypatch):
    monkeypatch.setattr(masks, "VALUES", VALUES | {"N": 3.35e6})
    assert masks.paper()["r0-value"].verdict == "confirmed"
