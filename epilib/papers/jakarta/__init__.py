"""Alexis, Indiyah and Wiraningsih: SEAITR with self-isolation and hospital care in Jakarta."""

from ... import Paper
from . import algebra, simulations, threshold
from .model import (
    ABBREVIATIONS,
    COUNTS,
    INITIAL,
    MODEL,
    PEOPLE_MODEL,
    TIMES,
    TIMES_LONG,
    VALUES,
    corrected_values,
    rates_from_counts,
)

CORRECTED = corrected_values()

__all__ = [
    "CORRECTED",
    "COUNTS",
    "INITIAL",
    "MODEL",
    "PEOPLE_MODEL",
    "TIMES",
    "TIMES_LONG",
    "VALUES",
    "paper",
    "rates_from_counts",
]


def paper() -> Paper:
    """The paper's claims, in its own order."""
    # No decimal mark is given: the paper uses a comma, and once a point.
    claims = Paper("jakarta", MODEL, VALUES, define=ABBREVIATIONS)
    algebra.record(claims)
    threshold.record(claims)
    simulations.record(claims)
    return claims
