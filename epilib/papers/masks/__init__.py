"""Rinaldi (2021): SEIR with masked and unmasked classes."""

from ... import Paper
from . import algebra, simulations
from .model import (
    ABBREVIATIONS,
    FEW_MASKS,
    INDONESIA,
    INITIAL,
    MODEL,
    MORE_MASKS,
    PORTRAIT_STARTS,
    PORTRAIT_TIMES,
    STRICT_MASKS,
    TIMES,
    VALUES,
)

__all__ = [
    "FEW_MASKS",
    "INDONESIA",
    "INITIAL",
    "MODEL",
    "MORE_MASKS",
    "PORTRAIT_STARTS",
    "PORTRAIT_TIMES",
    "STRICT_MASKS",
    "TIMES",
    "VALUES",
    "paper",
]


def paper() -> Paper:
    """The thesis's claims, in its own order."""
    claims = Paper("masks", MODEL, VALUES, define=ABBREVIATIONS, decimal=",")
    algebra.record(claims)
    simulations.record(claims)
    return claims
