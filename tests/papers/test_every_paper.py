"""What must hold for every paper. Each has a test file of its own that pins its verdicts."""

import functools
from decimal import Decimal

import pytest
import sympy as sp

import epilib
from epilib.papers import PAPERS

each_paper = pytest.mark.parametrize("name", PAPERS)


@functools.cache
def claims(name, kind=None):
    return [claim for claim in claims(name) if claim.kind == kind] if kind else list(PAPERS[name].paper())


def refilled(printed, items):
    """The same dict, list or matrix, with other contents."""
    if isinstance(printed, dict):
        return {key: refilled(value, items) for key, value in printed.items()}
    if isinstance(printed, list | tuple):
        return [refilled(value, items) for value in printed]
    return next(items)


def with_parts(claim, parts):
    return claim.replace(printed=refilled(claim.printed, iter(parts)))


def as_printed(number):
    """In a form that either decimal mark reads."""
    value = Decimal(number.rstrip("%")).scaleb(-2 * number.endswith("%"))
    sign, digits, exponent = value.as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"


def test_the_ledger_holds_every_claim_once():
    ids = [claim.id for claim in epilib.papers.ledger()]
    assert len(set(ids)) == len(ids) == sum(len(claims(name)) for name in PAPERS)


@each_paper
def test_each_claim_has_a_place_and_each_difference_a_witness(name):
    for claim in claims(name):
        assert claim.where and claim.about, claim.id
        assert claim.witness or claim.verdict == "confirmed", claim.id
        assert claim.verdict != "uncheckable" or claim.kind == "uncheckable", claim.id
        assert claim.verdict == "differs" or not claim.headline, claim.id


@each_paper
def test_correcting_a_formula_flips_it_and_so_does_spoiling_one(name):
    for claim in claims(name, "formula"):
        if claim.verdict == "differs":
            assert with_parts(claim, [part.ours for part in claim.parts]).verdict == "confirmed", claim.id
        else:
            *others, last = (part.printed for part in claim.parts)
            assert with_parts(claim, [*others, last * sp.Rational(101, 100) or 1]).verdict == "differs", (
                claim.id
            )


@each_paper
def test_correcting_a_number_flips_it_and_so_does_spoiling_one(name):
    for claim in claims(name, "number"):
        if any(part.ours == "does not exist" for part in claim.parts):
            continue  # no digits could be right
        numbers = [as_printed(part.ours) for part in claim.parts]
        if claim.verdict == "differs":
            corrected = with_parts(claim, numbers)
            assert (corrected.verdict, corrected.cause) == ("confirmed", None), claim.id
        else:
            spoilt = as_printed(f"{float(numbers[-1]) * 1.5 or 1:.5e}")
            assert with_parts(claim, [*numbers[:-1], spoilt]).verdict == "differs", claim.id


@each_paper
def test_a_cause_is_dropped_when_it_does_not_give_the_digits(name):
    for claim in claims(name, "number"):
        if claim.cause:
            assert with_parts(claim, ["123456e-3"] * len(claim.parts)).cause is None, claim.id
