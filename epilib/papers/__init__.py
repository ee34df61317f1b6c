"""The papers of the book, one module each.

A module holds its paper's ``MODEL``, the ``VALUES``, ``INITIAL`` state and ``TIMES`` of its main run, and
``paper()``, which returns its claims as a :class:`epilib.Paper`. ``PAPERS`` maps each name to its module.
"""

import importlib
import pkgutil
from typing import Any

from .. import Claim


def _names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_")


def __getattr__(name: str) -> Any:
    if name == "PAPERS":
        return {paper: __getattr__(paper) for paper in _names()}
    if name in _names():
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module 'epilib.papers' has no attribute '{name}'")


def ledger() -> list[Claim]:
    """Every claim of every paper, recorded afresh, so that each verdict is computed from today's model.

    Example:
        >>> claims = {claim.id: claim for claim in ledger()}
        >>> claims["lockdown.r0-formula"].verdict
        'confirmed'
    """
    return [claim for name in _names() for claim in __getattr__(name).paper()]
