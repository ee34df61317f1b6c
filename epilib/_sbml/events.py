"""Play a file's timed events in order, to learn the value of each parameter from each time on."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp
from sympy.core.relational import Relational

from .._core.errors import InputError
from .._core.model import _substitute
from .._core.values import exact

MAX_FIRINGS = 500

Settings = dict[sp.Symbol, sp.Expr]


@dataclass(eq=False)
class Event:
    """An event whose formulas hold only parameters and the time."""

    label: str
    trigger: sp.Basic
    priority: sp.Expr | None
    assignments: Settings
    held: bool  # whether the trigger held when last seen, so that it must turn false to fire again
    persistent: bool
    early: bool  # whether the assignments are worked out when the trigger turns true


def play(events: list[Event], time: sp.Symbol, value: Callable[[sp.Basic], float]) -> dict[sp.Expr, Settings]:
    """For each time at which events fire, the formulas that the parameters hold from then on."""
    history: dict[sp.Expr, Settings] = {}
    current: Settings = {}
    now, firings = sp.S.Zero, 0

    def line(event: Event, comparison: Relational) -> tuple[int, sp.Expr | None]:
        """The sign that lhs - rhs ends with, and the time at which it takes it."""
        gap = _given(comparison.lhs - comparison.rhs, current)
        slope = gap.diff(time) if gap.is_polynomial(time) else time
        if slope.has(time):
            raise InputError(f"event '{event.label}' has a trigger that is not linear in time")
        rise, offset = value(slope), value(gap.xreplace({time: sp.S.Zero}))
        return sp.sign(rise or offset), exact(-offset / rise) if rise else None

    def holds(event: Event, just_after: bool) -> bool:
        truths = {}
        for comparison in event.trigger.atoms(Relational):
            sign, root = line(event, comparison)
            side = 1 if root is None else sp.sign(now - root) or int(just_after)
            truths[comparison] = comparison.func(sign * side, 0)
        return bool(event.trigger.xreplace(truths))

    def worked_out(event: Event) -> Settings:
        return {x: _given(formula, {**current, time: now}) for x, formula in event.assignments.items()}

    def first(due: dict[Event, Settings]) -> Event:
        ranks = {e: value(_given(e.priority, {**current, time: now})) for e in due if e.priority is not None}
        tied = [e for e in due if e not in ranks or ranks[e] == max(ranks.values())]
        for one, other in itertools.product(tied, tied if len(ranks) == len(due) else due):
            if one is not other and (_disturbs(one, other, due) or _disturbs(other, one, due)):
                raise InputError(
                    f"events '{one.label}' and '{other.label}' fire together at t = {float(now):g}, "
                    "and no priority settles the order, on which the result depends"
                )
        return tied[0]

    while True:
        for just_after in (False, True):  # t >= 4 turns true at 4, and t > 4 an instant later
            due: dict[Event, Settings] = {}
            while True:
                for event in events:
                    before, event.held = event.held, holds(event, just_after)
                    if event.held and not before:
                        due[event] = worked_out(event)
                    elif not event.held and not event.persistent:
                        due.pop(event, None)
                if not due:
                    break
                event = first(due)
                if (firings := firings + 1) > MAX_FIRINGS:
                    raise InputError(
                        f"event '{event.label}' passes the limit of {MAX_FIRINGS} firings in all"
                    )
                planned = due.pop(event)
                history[now] = current = current | (planned if event.early else worked_out(event))
        roots = [line(e, comparison)[1] for e in events for comparison in e.trigger.atoms(Relational)]
        if not (later := [root for root in roots if root is not None and root > now]):
            return history
        now = min(later)


def _given(formula: sp.Expr, settings: Settings) -> sp.Expr:
    """Substitute once, within the limit on size: a setting such as k -> k/2 holds its own symbol."""
    slots = {x: sp.Dummy(x.name) for x in formula.free_symbols & settings.keys()}
    return _substitute(formula.xreplace(slots), {slot: settings[x] for x, slot in slots.items()})


def _disturbs(one: Event, other: Event, due: dict[Event, Settings]) -> bool:
    """Whether it matters to `other` that `one` fires before it."""
    reads = [
        *(() if other.early else other.assignments.values()),
        *(() if other.persistent else [other.trigger]),
    ]
    return any(due[other].get(x, new) != new or sp.Tuple(*reads).has(x) for x, new in due[one].items())
