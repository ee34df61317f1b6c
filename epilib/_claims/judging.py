"""Reach a verdict on printed numbers, formulas and statements."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import sympy as sp

from .._core.errors import InputError
from .._core.values import number
from .claim import CONFIRMED, DIFFERS, UNCHECKABLE, Cause, Evidence, Finding, Part
from .identity import Point, are_identical, witness
from .printed import PrintedNumber


def labelled(items: Any) -> dict[str, Any]:
    """One item, a dict, a list or a matrix, as a flat dict."""
    if isinstance(items, sp.MatrixBase | np.ndarray):
        items = items.tolist()
    if isinstance(items, Mapping):
        return {f"{k} {inner}".strip(): item for k, v in items.items() for inner, item in labelled(v).items()}
    if not isinstance(items, list | tuple):
        return {"": items}
    if all(isinstance(row, list | tuple) for row in items):
        return {f"({i}, {j})": item for i, row in enumerate(items, 1) for j, item in enumerate(row, 1)}
    return {f"({k})": item for k, item in enumerate(items, 1)}


def paired(printed: Any, ours: Any) -> list[tuple[str, Any, Any]]:
    theirs, mine = labelled(printed), labelled(ours)
    is_short = not isinstance(printed, Mapping) and len(theirs) != len(mine)
    if not theirs or is_short or not theirs.keys() <= mine.keys():
        raise InputError(
            f"What is printed has the parts {list(theirs)[:8]}, but ours has {list(mine)[:8]}. "
            "Give both as one item, as dicts with the same keys, or as lists of the same shape."
        )
    return [(label, item, mine[label]) for label, item in theirs.items()]


def judge_numbers(
    printed: Any,
    ours: Any,
    cause: Cause | None,
    read: Callable[[str], PrintedNumber],
    evaluate: Callable[[Any], Any],
    slack: float,
    rtol: float,
) -> Finding:
    def compare(computed: Any) -> tuple[Part, ...]:
        parts = []
        for label, text, value in paired(printed, computed):
            theirs = read(text)
            if value is None:
                parts.append(Part(label, text, "does not exist", False))
                continue
            value = number(evaluate(value), f"ours {label}".strip())
            shown = (
                f"{value * 100:.6g}%"
                if "%" in text
                else f"{value + 0.0:.{min(max(theirs.digits + 1, 6), 10)}g}"
            )
            parts.append(Part(label, text, shown, theirs.matches(value, slack, rtol)))
        return tuple(parts)

    basis = "the printed digits" + (f", give or take {slack:g} in the last" if slack else "")
    basis = f"agreement to {rtol:g} of the value" if rtol else basis
    parts = compare(
        dict.fromkeys(labelled(printed)) if ours is None and isinstance(printed, Mapping) else ours
    )
    wrong = [part for part in parts if not part.agrees]
    if not wrong:
        return Finding(CONFIRMED, basis, "", parts)
    found = "; ".join(f"{p.label} printed {p.printed}, ours {p.ours}".strip() for p in wrong)
    is_cause = cause is not None and all(part.agrees for part in compare(cause.compute()))
    return Finding(DIFFERS, basis, f"{found}.", parts, cause if is_cause else None)


def judge_formulas(
    printed: Any,
    ours: Any,
    cause: Cause | None,
    read: Callable[[Any], sp.Expr],
    meaning: Callable[[sp.Expr], sp.Expr],
    values: Point,
    start: Point,
) -> Finding:
    def compare(computed: Any) -> tuple[Part, ...]:
        pairs = [(label, read(theirs), read(mine)) for label, theirs, mine in paired(printed, computed)]
        return tuple(Part(label, a, b, are_identical(meaning(a), meaning(b))) for label, a, b in pairs)

    parts = compare(ours)
    if all(part.agrees for part in parts):
        return Finding(CONFIRMED, "exact identity", "", parts)
    for part in parts:
        if not part.agrees and (found := witness(meaning(part.printed), meaning(part.ours), values | start)):
            point, theirs, mine = found
            others = [f"{s} = {float(v):.10g}" for s, v in point.items() if values.get(s) != v]
            if 0 < len(others) < len(point):
                others[0] = f"the values given and {others[0]}"
            place = f"At {', '.join(others) or 'the values given'}, " if point else ""
            digits = next((n for n in (5, 9, 13) if f"{theirs:.{n}g}" != f"{mine:.{n}g}"), 17)
            text = f"{place}the printed {part.label or 'formula'} is {theirs:.{digits}g}"
            text += f" and ours is {mine:.{digits}g}."
            is_cause = cause is not None and all(part.agrees for part in compare(cause.compute()))
            return Finding(
                DIFFERS, "counterexample", text[0].upper() + text[1:], parts, cause if is_cause else None
            )
    doubt = "No point was found at which the formulas differ, but no proof that they are equal either."
    return Finding(UNCHECKABLE, "no proof", doubt, parts)


def judge_statement(found: Any) -> Finding:
    evidence = found if isinstance(found, Evidence) else Evidence(found)
    if not isinstance(evidence.holds, bool | np.bool_ | sp.logic.boolalg.BooleanAtom):
        raise InputError(
            f"A statement's check must give True, False or Evidence, not {evidence.holds!r:.60}."
        )
    basis = "proof" if evidence.proof else "numerical evidence" if evidence.holds else "computation"
    return Finding(CONFIRMED if evidence.holds else DIFFERS, basis, evidence.reason)
