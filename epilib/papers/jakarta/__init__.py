"""Alexis, Indiyah and Wiraningsih: SEAITR with self-isolation and hospital care in Jakarta."""

from ... import Paper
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
]


def paper() -> Paper:
    """The paper's claims, in its own order."""
    # No decimal mark is given: the paper uses a comma, and once a point.
    claims = Paper("jakarta", MODEL, VALUES, define=ABBREVIATIONS)
    claims.number("r0-value", "0,851115", "R0", where="step 5", about="R0 with the printed rates")
    return claims
