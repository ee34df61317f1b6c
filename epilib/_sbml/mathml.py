"""Formulas between SymPy and MathML, node by node: no text is evaluated on either way."""

import math
from collections.abc import Callable, Mapping
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import sympy as sp

from .._core.errors import InputError
from .._core.values import exact

_CIRCULAR = [name + h for name in ("sin", "cos", "tan", "sec", "csc", "cot") for h in ("", "h")]
_SHARED: dict[str, Any] = {
    **{name: getattr(sp, name) for name in (*_CIRCULAR, "exp", "floor", "ceiling", "factorial")},
    **{f"arc{name}": getattr(sp, f"a{name}") for name in _CIRCULAR},
    **{name.lower(): getattr(sp, name) for name in ("Abs", "Min", "Max", "And", "Or", "Xor", "Not")},
    **{"eq": sp.Eq, "neq": sp.Ne, "lt": sp.Lt, "leq": sp.Le, "gt": sp.Gt, "geq": sp.Ge},
    **{"plus": sp.Add, "times": sp.Mul, "power": sp.Pow, "ln": sp.log},
}
_CONSTANTS = {"pi": sp.pi, "exponentiale": sp.E, "true": sp.true, "false": sp.false}
_TAGS = {meaning: tag for tag, meaning in (_SHARED | _CONSTANTS).items()}


def element(tag: str, *children: Element, text: str | None = None, **attributes: str) -> Element:
    node = Element(tag, attributes)
    node.extend(children)
    node.text = text
    return node


def to_mathml(node: sp.Basic, ids: Mapping[sp.Symbol, str]) -> Element:
    """Content MathML for an expression. The one symbol that has no id is the time."""

    def apply(tag: str, *arguments: sp.Basic) -> Element:
        return element("apply", element(tag), *(to_mathml(argument, ids) for argument in arguments))

    if node in ids:
        return element("ci", text=ids[node])
    if node.is_Symbol:
        url = "http://www.sbml.org/sbml/symbols/time"
        return element("csymbol", text="time", encoding="text", definitionURL=url)
    if node.is_Rational and node.q > 1 and max(abs(node.p), node.q) < 2**53 and exact(float(node)) != node:
        return apply("divide", *node.as_numer_denom())
    if node.is_Rational:
        return element("cn", text=np.format_float_positional(float(node), trim="-"))
    if node in _TAGS:
        return element(_TAGS[node])
    if isinstance(node, sp.Piecewise):
        cases = [("otherwise", case[:1]) if case.cond == sp.true else ("piece", case) for case in node.args]
        return element("piecewise", *(element(t, *(to_mathml(p, ids) for p in case)) for t, case in cases))
    if isinstance(node, sp.Mod):  # MathML's rem takes the sign of the dividend instead
        return to_mathml(node.args[0] - node.args[1] * sp.floor(node.args[0] / node.args[1]), ids)
    if isinstance(node, sp.sign | sp.Heaviside):
        x, (below, at) = node.args[0], (-1, 0) if isinstance(node, sp.sign) else (0, node.args[1])
        return to_mathml(sp.Piecewise((below, x < 0), (1, x > 0), (at, True)), ids)
    if isinstance(node, sp.ITE):
        return to_mathml(node.to_nnf(), ids)
    if below := [f for f in sp.Mul.make_args(node) if f.is_Pow and f.exp.is_Rational and f.exp < 0]:
        return apply("divide", node / sp.Mul(*below), 1 / sp.Mul(*below))
    if node.func not in _TAGS:
        raise InputError(f"SBML has no way to write {str(node)[:60]}.")
    return apply(_TAGS[node.func], *node.args)
