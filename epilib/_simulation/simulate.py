"""One run of a model."""

import itertools
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import LSODA

from .._core.errors import InputError, SimulationError, did_you_mean
from .._core.model import Model, parameter_vector, state_vector
from .._core.values import Values, by_name, number
from .switches import switch_times
from .troughs import fading_states, mixed_rates, plain_rates

MAX_STEPS = 2_000_000
TROUGH = 1e-25  # of a state's scale: below it, the state's logarithm is integrated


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
    if not 1e-13 <= number(rtol, "rtol") < 1:
        raise InputError(f"rtol must lie between 1e-13 and 1, not {rtol}.")
    run = _Run(model, state_vector(model, initial), grid, rtol)
    for start, end, parameters in _phases(model, values, {} if switches is None else switches, grid):
        for low, high in itertools.pairwise(switch_times(model, parameters, start, end)):
            while low < high:
                low = run.advance(low, high, parameters)
    return Trajectory(grid, dict(zip(model.states, run.output, strict=True)))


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


def _phases(model: Model, values: Values, switches: Any, grid: np.ndarray) -> list[tuple[float, float, Any]]:
    """(start, end, parameters) for each stretch of time in which the parameters are constant."""
    if not isinstance(switches, Mapping):
        raise InputError("switches must be a dict from times to new values, such as {30: {'beta': 0.1}}.")
    current = dict(zip(model.parameters, parameter_vector(model, values), strict=True))
    starts = {grid[0]: parameter_vector(model, current)}
    for time in sorted(switches, key=lambda time: number(time, "a time in switches")):
        current |= by_name(switches[time], model.parameters, "parameter", f"the switch at {time}")
        starts[np.clip(float(time), grid[0], grid[-1])] = parameter_vector(model, current)
    return [(start, end, starts[start]) for start, end in itertools.pairwise([*starts, grid[-1]])]


class _Run:
    """The solver's state between restarts. Where `logged` is set, `state` holds a logarithm."""

    def __init__(self, model: Model, initial: np.ndarray, grid: np.ndarray, rtol: float) -> None:
        self.model, self.state, self.grid, self.rtol = model, initial.copy(), grid, rtol
        self.output = np.repeat(initial[:, None], len(grid), axis=1)
        self.logged = np.zeros(len(initial), dtype=bool)
        self.fading = fading_states(model)
        size = np.abs(initial)
        self.scale = np.where(size > 0, size, size[size > 0].min() if size.any() else 1e-6)
        self.steps = 0

    def advance(self, start: float, end: float, parameters: np.ndarray) -> float:
        """Integrate towards `end`, and return the time reached: a trough ends the stretch early."""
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
            atol = np.where(self.fading, TROUGH, 1e-3) * self.rtol * self.scale
            solver = LSODA(
                rates,
                0.0,
                self.state,
                end - start,
                rtol=np.where(self.logged, max(self.rtol / 1000, 1e-13), self.rtol),
                atol=np.where(self.logged, self.rtol, atol),
                max_step=np.inf if self.model.autonomous else (self.grid[-1] - self.grid[0]) / 1000,
            )
            while solver.status == "running":
                before = solver.y.copy()
                self._step(solver, start, end)
                sinking = self.fading & ~self.logged & (solver.y > 0) & (solver.y < before)
                if solver.status == "running" and (solver.y < TROUGH * self.scale)[sinking].any():
                    entering = self.fading & ~self.logged & (solver.y > 0)
                    self.state[entering] = np.log(self.state[entering])
                    self.logged |= entering
                    return start + solver.t
        return end

    def _rates(self, time: float, parameters: np.ndarray) -> Any:
        """The right-hand sides, after taking out of logarithms any state that a switch has just seeded."""
        while self.logged.any():
            function = mixed_rates(self.model, tuple(self.logged))
            growth = np.array(function(np.float64(time), self.state, parameters), dtype=float)
            seeded = self.logged & ~(np.abs(growth) * (self.grid[-1] - self.grid[0]) < 1e15)
            if not seeded.any():
                return function
            self.state[seeded] = np.exp(self.state[seeded])
            self.logged &= ~seeded
        return plain_rates(self.model)

    def _step(self, solver: LSODA, start: float, end: float) -> None:
        before = solver.t
        message = solver.step()
        self.steps += 1
        now = end if solver.status == "finished" else start + solver.t
        self._require_finite(solver.y, now)
        if solver.status == "failed" or solver.t == before or self.steps > MAX_STEPS:
            raise SimulationError(
                f"The solver stopped at t = {now:.6g}: {message or 'its steps became too small'}. "
                "Look for a state that grows without bound, or a rate that jumps with the state."
            )
        self.state = solver.y.copy()
        first, last = self.grid.searchsorted([start + before, now], side="right")
        if first < last:
            states = solver.dense_output()(self.grid[first:last] - start)
            states[self.logged] = np.exp(states[self.logged])
            self._require_finite(states.sum(axis=1), now)
            self.output[:, first:last] = states

    def _require_finite(self, numbers: np.ndarray, time: float) -> None:
        if not np.isfinite(numbers).all():
            name = self.model.states[int(np.isfinite(numbers).argmin())]
            raise SimulationError(
                f"The equation for {name} has no finite value at t = {time:.6g}. "
                "Look for a division by zero, the root of a negative number, or unbounded growth."
            )
