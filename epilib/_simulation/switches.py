"""Find the times at which a model's rates jump or turn, so that the solver steps over none."""

import itertools
from collections.abc import Callable

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from .._core.errors import SimulationError
from .._core.model import Model, compile_expressions, per_model
from .._core.terms import gradient

SAMPLES = 20_000
MAX_SWITCHES = 200_000
_STEPS = (sp.floor, sp.ceiling, sp.Mod)


@per_model
def _indicators(model: Model) -> list[Callable[..., list]]:
    """Whole-numbered functions of time that change at each switch, the innermost first."""
    found: dict[sp.Expr, None] = {}
    states = model.symbols_of(model.states)
    for node in sp.postorder_traversal(sp.Tuple(*model.equations.values())):
        if isinstance(node, Relational):
            crossings = [(sp.sign, node.lhs - node.rhs)]
        elif isinstance(node, sp.Min | sp.Max):
            crossings = [(sp.sign, a - b) for a, b in itertools.combinations(node.args, 2)]
        elif isinstance(node, sp.Abs | sp.sign | sp.Heaviside | sp.tanh | sp.exp):
            crossings = [(sp.sign, node.args[0])]
        elif isinstance(node, _STEPS):
            crossings = [(sp.floor, node.args[0] / (node.args[1] if isinstance(node, sp.Mod) else 1))]
        else:
            continue
        for level, inner in crossings:
            if inner.has(model.time) and not inner.has(*states):
                # Between its turning points `inner` is monotone, so even a brief crossing is seen.
                slope = sp.S.Zero if inner.has(*_STEPS) else gradient(inner, [model.time]).get(model.time)
                if slope is not None and slope.has(model.time) and not slope.has(sp.DiracDelta):
                    found[sp.sign(slope, evaluate=False)] = None
                found[level(inner, evaluate=False)] = None
    return [compile_expressions(model, [indicator]) for indicator in found]


def switch_times(model: Model, parameters: np.ndarray, start: float, end: float) -> list[float]:
    """The times from `start` to `end`, both included, between which the rates are smooth in time."""
    times = np.array([start, end])
    state = np.zeros(len(model.states))
    for indicator in _indicators(model):
        beside = np.concatenate([times - 64 * np.spacing(times), times + 64 * np.spacing(times)])
        grid = np.unique(np.concatenate([np.linspace(start, end, SAMPLES), times, beside]).clip(start, end))
        low, high = grid[:-1], grid[1:]
        for _ in range(80):  # bisect every cell in which the level changes, keeping both halves
            with np.errstate(all="ignore"):
                levels = np.nan_to_num(indicator(np.stack([low, high]), state, parameters)[0])
            changes = levels[0] != levels[1]
            low, high = low[changes], high[changes]
            if len(low) > MAX_SWITCHES:
                raise SimulationError(
                    f"The rates switch more than {MAX_SWITCHES:,} times, which is the limit."
                )
            middle = (low + high) / 2
            low, high = np.concatenate([low, middle]), np.concatenate([middle, high])
        times = np.union1d(times, high)
    inside = times[1:-1]
    distinct = np.diff(times)[:-1] > 256 * np.spacing(np.maximum(np.abs(inside), 1e-9 * (end - start)))
    return [start, *inside[distinct].tolist(), end]
