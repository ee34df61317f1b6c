"""One run by LSODA, restarted at each switch, trough and stall."""

import itertools
import warnings
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from scipy.integrate import BDF, LSODA, OdeSolver

from .._core.errors import SimulationError
from .._core.model import Model
from .switches import needs_short_steps, switch_times
from .troughs import fading_states, mixed_rates, plain_rates

PATIENCE = 20_000  # steps, in which the solver must cover a thousandth of the span
TROUGH = 1e-25  # of a state's scale: below it, the state's logarithm is integrated

Phase = tuple[float, float, Any]  # a start, an end, and the parameters that hold between them


def solve(model: Model, stretches: list[Phase], initial: np.ndarray, grid: np.ndarray, rtol: float) -> Any:
    """The states by the times, from arguments that have been checked."""
    fading = fading_states(model)
    try:
        return _Run(model, initial, grid, rtol, fading).through(stretches)
    except SimulationError:
        if not fading.any():
            raise
        # Rounding in a rate such as (N - E - I - R)*I can rule out relative accuracy. An absolute
        # tolerance is then right too, provided that no state comes back from below it.
        run = _Run(model, initial, grid, rtol, np.zeros_like(fading))
        run.through(stretches)
        if (run.returned & fading).any():
            raise
        return run.output


class _Run:
    """The solver's state between restarts. Where `logged` is set, `state` holds a logarithm."""

    def __init__(
        self, model: Model, initial: np.ndarray, grid: np.ndarray, rtol: float, fading: np.ndarray
    ) -> None:
        self.model, self.state, self.grid, self.fading = model, initial.copy(), grid, fading
        self.rtol, self.span, self.function = max(rtol, 1e-13), grid[-1] - grid[0], plain_rates(model)
        self.output, self.recorded = np.repeat(initial[:, None], len(grid), axis=1), 1
        self.logged, self.sunk, self.returned = np.zeros((3, len(initial)), dtype=bool)
        size = np.abs(initial)
        self.scale = np.where(size > 0, size, size[size > 0].min() if size.any() else 1e-6)
        self.steps, self.milestone = 0, grid[0]
        self.stalled, self.noise = False, np.zeros(len(initial))  # a tolerance granted after a stall
        self.crawl = 0.0  # LSODA's step when BDF took over from it

    def through(self, stretches: list[Phase]) -> np.ndarray:
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # LSODA warns of the failures that are raised here
            for start, end, values in stretches:
                parameters = np.array(values)
                for low, high in itertools.pairwise(
                    switch_times(self.model, parameters[:, None], start, end)[0]
                ):
                    while low < high:
                        low = self.advance(low, high, parameters)
        return self.output

    def advance(self, start: float, end: float, parameters: np.ndarray) -> float:
        """Integrate towards `end`, and return the time reached: a trough or a stall ends it early."""
        margin = min(512 * np.spacing(max(abs(start), abs(end))), (end - start) / 2)

        def rates(elapsed: float, state: np.ndarray) -> list:
            # The clock stays inside the stretch, so the solver never sees the far side of a switch.
            time = np.float64(min(max(start + elapsed, start + margin), end - margin))
            return self.function(time, state, parameters)

        stalled, self.stalled = self.stalled, False
        self._release_seeded(rates, self._moment(start) * stalled)
        first, later = np.abs(np.array([rates(0, self.state), rates(4 * margin, self.state)], dtype=float))
        pole = (first > 3.9 * later) & (first * margin > 1e-12 * self.scale)
        self._require_finite(np.where(pole, np.inf, first), start)
        solver = self._solver(rates, start, end, stalled)
        trough = np.where(self.fading & ~self.logged, TROUGH * self.scale, -np.inf)
        for steps in itertools.count(1):
            before, elapsed = self.state, solver.t
            moved = self._step(solver, start, end)
            if solver.status == "finished":
                break
            if not moved:
                if stalled and steps == 1:
                    self._fail(start)
                self.stalled, self.noise = True, self._jump_error(rates, start, elapsed)
                return start + elapsed
            deep = self.state < trough
            if deep.any() and (deep & (self.state > 0) & (self.state < before)).any():
                entering = (self.state > 0) & (self.state < 1e15 * trough)
                self.state[entering] = np.log(self.state[entering])
                self.logged |= entering
                return start + solver.t
            if steps % 200 == 0:
                if (step := solver.t - elapsed) < self._moment(start + solver.t):
                    self.noise = self._jump_error(rates, start, solver.t)
                    self.stalled = bool((self.noise > self._atol() + self.rtol * np.abs(self.state)).any())
                elif steps >= 2000 and not solver.njev and solver.t / steps < 1e-5 * (end - start):
                    # Started on the slow part of a stiff solution, LSODA may never notice the stiffness.
                    self.stalled, self.noise, self.crawl = True, 0 * self.noise, solver.t / steps
                if stalled and step < 10 * self.crawl:
                    self.crawl = 0.0
                if stalled or self.stalled:  # a widened tolerance is not kept for long
                    return start + solver.t
        return end

    def _solver(self, rates: Callable, start: float, end: float, stalled: bool) -> OdeSolver:
        rtol = np.where(self.logged, max(self.rtol / 1000, 1e-13), self.rtol)
        return (BDF if self.crawl else LSODA)(
            rates,
            0.0,
            self.state,
            end - start,
            rtol=rtol.min() if self.crawl else rtol,
            atol=np.fmax(self._atol(), self.noise * stalled),
            first_step=min(self._moment(start), end - start) if stalled else None,
            max_step=self.span / 1000 if needs_short_steps(self.model) else np.inf,
        )

    def _atol(self) -> np.ndarray:
        return self.rtol * np.where(self.logged, 1, np.where(self.fading, TROUGH, 1e-3) * self.scale)

    def _moment(self, time: float) -> float:
        """A time too short to matter, but long enough for the clock to resolve."""
        return 1e-11 * max(abs(time), 1e-3 * min(self.span, 1))

    def _jump_error(self, rates: Callable, start: float, elapsed: float) -> np.ndarray:
        """What a jump in the rates just ahead must cost, since no step can end exactly on it."""
        now, moment = np.array(rates(elapsed, self.state), dtype=float), self._moment(start + elapsed)
        noise = moment / 100 * np.abs(rates(elapsed + moment, self.state + moment * now) - now)
        return np.fmin(noise, 1e-9 * max(self.scale.max(), 1))  # a pole must still fail

    def _release_seeded(self, rates: Callable, ahead: float) -> None:
        """Take the states that a switch seeds, now or just `ahead`, out of logarithms."""
        probe, filled = self.state.copy(), np.zeros_like(self.logged)
        while self.logged.any():
            self.function = mixed_rates(self.model, tuple(self.logged))
            growth = np.array(rates(0, probe), dtype=float)
            if ahead:
                growth = np.array(rates(ahead, probe + ahead * growth * ~self.logged), dtype=float)
            seeded = self.logged & ~(np.abs(growth) * self.span < 1e15)
            filling = seeded | (~self.logged & ~filled & (probe == 0) & (growth > 0))
            if not filling.any():
                return
            self.state[seeded] = np.exp(self.state[seeded])
            self.logged &= ~seeded
            probe[filling] = self.scale[filling]  # to see which states these will seed in turn
            filled |= filling
        self.function = plain_rates(self.model)

    def _step(self, solver: OdeSolver, start: float, end: float) -> bool:
        """Take a step and record the times that it passes. False if the solver cannot move."""
        before = solver.t
        try:
            solver.step()
        except ValueError:  # BDF met a Jacobian that is not finite
            self._fail(start + before)
        now = end if solver.status == "finished" else start + solver.t
        self.steps += 1
        if self.steps % PATIENCE == 0:
            if now - self.milestone < self.span / 1000:
                self._fail(now)
            self.milestone = now
        self._require_finite(solver.y, now)
        if solver.status == "failed" or solver.t == before:
            return False
        if not self.fading.any():
            self.sunk |= (solver.y < self.state) & (solver.y < 10 * self.rtol * self.scale)
            self.returned |= self.sunk & (np.abs(solver.y) > 1000 * self.rtol * self.scale)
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
