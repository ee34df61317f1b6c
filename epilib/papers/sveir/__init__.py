"""Khoiriyah (2023): SVEIR with vaccination and waning immunity."""

from ... import Paper, disease_free
from .model import HIGH, HIGH_FAST_RECOVERY, INITIAL, MODEL, THESIS_SPLIT, TIMES, TIMES_LONG, VALUES

__all__ = [
    "HIGH",
    "HIGH_FAST_RECOVERY",
    "INITIAL",
    "MODEL",
    "THESIS_SPLIT",
    "TIMES",
    "TIMES_LONG",
    "VALUES",
    "paper",
]


def paper() -> Paper:
    """The thesis's claims, in its own order."""
    claims = Paper("sveir", MODEL, VALUES)
    claims.formula(
        "dfe",
        {"s": "Pi/(mu + phi*alpha)", "v": "phi*alpha*Pi/(mu^2 + mu*phi*alpha)", "e": "0", "i": "0", "r": "0"},
        lambda: disease_free(MODEL),
        where="§4.1.1a",
        about="The disease-free state E0",
    )
    return claims
