"""Names and formulas in LaTeX."""

import re
from typing import Any

import sympy as sp

GREEK = re.compile(
    "alpha|beta|[Gg]amma|[Dd]elta|(var)?epsilon|zeta|eta|(var)?theta|Theta|iota|kappa|[Ll]ambda|mu|nu|[Xx]i"
    "|(var)?pi|Pi|(var)?rho|[Ss]igma|tau|[Uu]psilon|(var)?phi|Phi|chi|[Pp]si|[Oo]mega"
)


def name_tex(name: str) -> str:
    """beta1 is β₁, but every other word stays as typed: SymPy would set Clinical as a calligraphic Clini."""

    def word(text: str) -> str:
        if GREEK.fullmatch(text):
            return f"\\{text}"
        return text if len(text) == 1 and text != "_" else r"\mathrm{" + text.replace("_", r"\_") + "}"

    parts = re.fullmatch(r"([^\W\d_]+)(?:_|(?=\d))([^\W_]\w*)", name)
    return f"{word(parts[1])}_{{{word(parts[2])}}}" if parts else word(name)


def latex(item: Any) -> str:
    """As SymPy writes it, but for long words, and with a symbol named dS/dt as a fraction."""
    names = {}
    for symbol in item.atoms(sp.Symbol) if isinstance(item, sp.Basic | sp.MatrixBase) else ():
        if match := re.fullmatch(r"d(\w+)/dt", symbol.name):
            names[symbol] = rf"\frac{{d{latex(sp.Symbol(match[1]))}}}{{dt}}"
        elif re.fullmatch(r"\w+", symbol.name) and re.search(
            "[A-Za-z]{4}|^_|__|_$", GREEK.sub("", symbol.name)
        ):
            names[symbol] = name_tex(symbol.name)
    return str(sp.latex(item, symbol_names=names))
