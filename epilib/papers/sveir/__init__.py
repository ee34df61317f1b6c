"""Khoiriyah (2023): SVEIR with vaccination and waning immunity."""

from ... import Paper
from . import equilibria, sensitivity, simulations, slips, stability
from .model import (
    ABBREVIATIONS,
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
    TIMES_LONG,
    VALUES,
)
from .sensitivity import PRINTED_INDICES
from .simulations import PRINTED_ENDEMIC

__all__ = [
    "ABBREVIATIONS",
    "APPENDIX_TOTAL",
    "FIXED_TOTAL",
    "HIGH",
    "HIGH_FAST_RECOVERY",
    "INITIAL",
    "IN_PEOPLE",
    "MODEL",
    "PEOPLE",
    "PRINTED_ENDEMIC",
    "PRINTED_INDICES",
    "THESIS_SPLIT",
    "TIMES",
    "TIMES_LONG",
    "VALUES",
    "paper",
    "slips",
]


def paper() -> Paper:
    """The thesis's claims, in its own order."""
    claims = Paper("sveir", MODEL, VALUES, define=ABBREVIATIONS)
    for section in (equilibria, stability, sensitivity, simulations):
        section.record(claims)
    return claims
