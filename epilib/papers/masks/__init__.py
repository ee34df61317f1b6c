"""Rinaldi (2021): SEIR with masked and unmasked classes."""

from ... import Paper
from .model import ABBREVIATIONS, INITIAL, MODEL, TIMES, VALUES

__all__ = ["INITIAL", "MODEL", "TIMES", "VALUES", "paper"]


def paper() -> Paper:
    """The thesis's claims, in its own order."""
    claims = Paper("masks", MODEL, VALUES, define=ABBREVIATIONS, decimal=",")
    claims.formula(
        "r0-formula",
        "beta*N*delta*A*(mu + u2)/((delta + mu)*(mu + u1 + u2)*(A - u2)*(A + u1))",
        "R0",
        where="§4.2.2",
        about="The formula for R0",
    )
    return claims
