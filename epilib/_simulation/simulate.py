"""One run of a model."""

import itertools
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import LSODA

from .._core.errors import InputError, SimulationError, did_you_mean
from .._core.model import Model, complete_values, state_vector
from .._core.values import Values, by_name, number
from .switches import switch_times, varies_between_switches
from .troughs import fading_states, mixed_rates, plain_rates

PATIENCE = 50_000  # steps, in which the solver must cover a hundredth of the span
TROUGH = 1e-25  # of a state's scale: below it, the state's logarithm is integrated

Phase = tuple[float, float, Any]  # a start, an end, and the parameters that hold between them


class UnknownStateError(InputError, KeyError):
    __str__ = InputError.__str__


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory(Mapping[str, np.ndarray]):
    """The result of :func:`simulate`: ``result["I"]`` is an array over ``result.times``."""

    times: np.ndarray
    states: dict[str, np.ndarray]

    def __getitem__(self, name: str) -> np.ndarray:
        if name not in self.states:
            raise UnknownStateError(
                f"'{name}' is not a state of this model.{did_you_mean(name, self.states)}"
            )
        return self.states[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.states)

    def __len__(self) -> int:
        return len(self.states)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {', '.join(self)} at {len(self.times)} times>"


def simulate(
    model: Model,
    values: Values,
    initial: Values,
    times: ArrayLike,
    *,
    switches: Mapping[float, Values] | None = None,
    rtol: float = 1e-10,
) -> Trajectory:
    """Solve the equations, stiff or not, and raise :class:`SimulationError` if that fails.

    The solver (LSODA) restarts at each of `switches` and wherever a rate that depends on ``t`` jumps.
    The infected keep their relative accuracy however deep a trough is.

    Args:
        model: The model.
        values: A number for each parameter.
        initial: The state at the first of `times`. States that are left out start at 0.
        times: The increasing times at which the state is returned.
        switches: Interventions: for each time, the parameters that take new values from then on.
        rtol: The solver's relative tolerance.

    Example:
        >>> model = Model({"I": "-gamma*I"})
        >>> run = simulate(model, {"gamma": 0.0}, {"I": 100}, [0, 10, 11], switches={10: {"gamma": 1.0}})
        >>> run["I"].round(2).tolist()
        [100.0, 100.0, 36.79]
    """
    grid = time_grid(times)
    stretches = phases(model, values, switches, grid, number)
    output = solve(model, stretches, state_vector(model, initial), grid, tolerance(rtol))
    return Trajectory(grid, dict(zip(model.states, output, strict=True)))


def solve(model: Model, stretches: list[Phase], initial: np.ndarray, grid: np.ndarray, rtol: float) -> Any:
    """The states by the times, from arguments that have been checked."""
    run = _Run(model, initial, grid, max(rtol, 1e-13))
    for start, end, values in stretches:
        parameters = np.array(values)
        for low, high in itertools.pairwise(switch_times(model, parameters[:, None], start, end)[0]):
            while low < high:
                low = run.advance(low, high, parameters)
    return run.output


def tolerance(rtol: Any) -> float:
    if not 1e-13 <= number(rtol, "rtol") < 1:
        raise InputError(f"rtol must lie between 1e-13 and 1, not {rtol}.")
    return float(rtol)


def time_grid(times: ArrayLike) -> np.ndarray:
    try:
        grid = np.array(times, dtype=float)
    except (TypeError, ValueError):
        grid = np.array([])
    if grid.ndim != 1 or not grid.size or not np.isfinite(grid).all() or (np.diff(grid) <= 0).any():
        raise InputError(
            "times must be finite numbers in increasing order, such as numpy.linspace(0, 100, 101)."
        )
    return grid


def phases(model: Model, values: Values, switches: Any, grid: np.ndarray, read: Callable) -> list[Phase]:
    """The stretches of time in which the parameters are constant. `read` checks each value."""
    if not isinstance(switches := {} if switches is None else switches, Mapping):
        raise InputError("switches must be a dict from times to new values, such as {30: {'beta': 0.1}}.")
    current = {name: read(value, name) for name, value in complete_values(model, values).items()}
    starts = {grid[0]: list(current.values())}
    for time in sorted(switches, key=lambda time: number(time, "a time in switches")):
        changes = by_name(switches[time], model.parameters, "parameter", f"the switch at {time}")
        current |= {name: read(value, f"{name} in the switch at {time}") for name, value in changes.items()}
        starts[np.clip(float(time), grid[0], grid[-1])] = list(current.values())
    return [(a, b, starts[a]) for a, b in itertools.pairwise([*starts, grid[-1]]) if a < b]


class _Run:
    """The solver's state between restarts. Where `logged` is set, `state` holds a logarithm."""

    def __init__(self, model: Model, initial: np.ndarray, grid: np.ndarray, rtol: float) -> None:
        self.model, self.state, self.grid, self.rtol = model, initial.copy(), grid, rtol
        self.output = np.repeat(initial[:, None], len(grid), axis=1)
        self.logged = np.zeros(len(initial), dtype=bool)
        self.fading = fading_states(model)
        size = np.abs(initial)
        self.scale = np.where(size > 0, size, size[size > 0].min() if size.any() else 1e-6)
        self.span = grid[-1] - grid[0]
        self.steps, self.milestone = 0, grid[0]
        self.stalled = False
        self.recorded = 1

    def advance(self, start: float, end: float, parameters: np.ndarray) -> float:
        """Integrate towards `end`, and return the time reached: a trough or a stall ends it early."""
        margin = min(512 * np.spacing(max(abs(start), abs(end))), (end - start) / 2)
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # LSODA warns of the failures that are raised below
            function = self._rates(start + margin, parameters)

            def rates(elapsed: float, state: np.ndarray) -> list:
                # The clock stays inside the stretch, so the solver never sees the far side of a switch.
                return function(
                    np.float64(min(max(start + elapsed, start + margin), end - margin)), state, parameters
                )

            self._require_finite(np.array(rates(0, self.state), dtype=float), start)
            # No step is small enough to keep a state relatively accurate as a jump lifts it from zero.
            # So after a stall, a few steps are taken with an absolute tolerance.
            lenient, self.stalled = self.stalled, False
            atol = np.where(self.fading & (not lenient), TROUGH, 1e-3) * self.rtol * self.scale
            solver = LSODA(
                rates,
                0.0,
                self.state,
                end - start,
                rtol=np.where(self.logged, max(self.rtol / 1000, 1e-13), self.rtol),
                atol=np.where(self.logged, self.rtol, atol),
                max_step=self.span / 1000 if varies_between_switches(self.model) else np.inf,
            )
            trough = np.where(self.fading & ~self.logged, TROUGH * self.scale, -np.inf)
            for steps in itertools.count():
                before, now = self.state, start + solver.t
                if not self._step(solver, start, end):
                    if lenient:
                        self._fail(now)
                    self.stalled = True
                    return now
                if solver.status == "finished":
                    break
                deep = self.state < trough
                if deep.any() and (deep & (self.state > 0) & (self.state < before)).any():
                    entering = (self.state > 0) & (self.state < 1e15 * trough)
                    self.state[entering] = np.log(self.state[entering])
                    self.logged |= entering
                    return start + solver.t
                if lenient and steps > 100:
                    return start + solver.t
        return end

    def _rates(self, time: float, parameters: np.ndarray) -> Any:
        """The right-hand sides, after taking out of logarithms the states that a switch has just seeded."""
        probe, filled = self.state.copy(), np.zeros_like(self.logged)
        while self.logged.any():
            function = mixed_rates(self.model, tuple(self.logged))
            growth = np.array(function(np.float64(time), probe, parameters), dtype=float)
            seeded = self.logged & ~(np.abs(growth) * self.span < 1e9)
            filling = seeded | (~self.logged & ~filled & (probe == 0) & (growth > 0))
            if not filling.any():
                return function
            self.state[seeded] = np.exp(self.state[seeded])
            self.logged &= ~seeded
            probe[filling] = self.scale[filling]  # to see which states these will seed in turn
            filled |= filling
        return plain_rates(self.model)

    def _step(self, solver: LSODA, start: float, end: float) -> bool:
        """Take a step and record the times that it passes. False if the solver cannot move."""
        before = solver.t
        solver.step()
        now = end if solver.status == "finished" else start + solver.t
        self.steps += 1
        if self.steps % PATIENCE == 0:
            if now - self.milestone < self.span / 100:
                self._fail(now)
            self.milestone = now
        self._require_finite(solver.y, now)
        if solver.status == "failed" or solver.t == before:
            return False
        self.state = solver.y.copy()
        if self.recorded < len(self.grid) and self.grid[self.recorded] <= now:
            due = slice(self.recorded, self.grid.searchsorted(now, side="right"))
            states = solver.dense_output()(self.grid[due] - start)
            states[self.logged] = np.exp(states[self.logged])
            self._require_finite(states.sum(axis=1), now)
            self.output[:, due], self.recorded = states, int(due.stop)
        return True

    def _fail(self, time: float) -> NoReturn:
        raise SimulationError(
            f"The solver stopped at t = {time:.6g}: its steps became too small. "
            "Look for a state that grows without bound, or a rate that jumps with the state."
        )

    def _require_finite(self, numbers: np.ndarray, time: float) -> None:
        if not np.isfinite(numbers).all():
            name = self.model.states[int(np.isfinite(numbers).argmin())]
            raise SimulationError(
                f"The equation for {name} has no finite value at t = {time:.6g}. "
                "Look for a division by zero, the root of a negative number, or unbounded growth."
            )
