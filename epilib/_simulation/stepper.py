"""The Dormand-Prince method of order 8 on many runs in lockstep, each with its own step size.

The same source serves with and without numba. Compiled, `for j in each(n)` is a loop over the runs.
In plain Python it makes one pass, with `j` a slice, so NumPy does the same arithmetic on whole rows.
That is why `choose` stands wherever an `if` would depend on the run.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import DOP853

# A run is given up, and left to the stiff solver, once it falls behind this pace.
SPARE_STEPS, STEPS_PER_SPAN = 1_000, 50_000
# A fading state is held at FLOOR, which overstates it, and reads as 0 below ZERO.
# If it climbs past ZERO again, the true depth matters and the run is given up.
FLOOR, ZERO, LEAST_SLACK = 1e-280, 1e-250, 1e-290

# Rows 0 to 15 lead to the stages, of which 12 is the new state. Then come two errors and the interpolant.
NEW, ERROR5, ERROR3, DENSE = 12, 16, 17, 18
_ROWS = [*DOP853.A, DOP853.B, *DOP853.A_EXTRA, DOP853.E5, DOP853.E3, *DOP853.D]
_WEIGHTS = np.array([np.pad(row, (0, 16 - len(row))) for row in _ROWS])
# Each row's stages and weights, zeros last. Summing four at a time saves passes over memory.
STAGES = np.argsort(_WEIGHTS == 0, kind="stable")
WEIGHTS = np.take_along_axis(_WEIGHTS, STAGES, axis=1)
STAGES[WEIGHTS == 0] = 0
NODES = np.array([*DOP853.C, 1, *DOP853.C_EXTRA])


def each(count: int) -> Any:
    return (slice(None),)


def choose(condition: Any, yes: Any, no: Any) -> Any:
    return np.where(condition, yes, no)


def most(value: Any) -> Any:
    return value.max()


def advance(
    rates: Callable[..., None],
    y: np.ndarray,
    parameters: np.ndarray,
    slack: np.ndarray,
    start: np.ndarray,
    end: np.ndarray,
    grid: np.ndarray,
    output: np.ndarray,
    run: np.ndarray,
    given_up: np.ndarray,
    stop: np.ndarray,
    rtol: float,
    longest: float,
) -> None:
    """Take each column of `y` from its `start` to its `end`, and fill in `output[:, run]` on the way.

    `grid` holds the times of the output, and then infinity.
    Errors are relative to each state's own size, plus its `slack` until it first outgrows that.
    A negative slack marks a state that has been held at FLOOR. Setting `stop[0]` ends the work early.
    """
    states, runs = y.shape
    k, sums = np.zeros((16, states, runs)), np.empty((len(WEIGHTS), states, runs))
    flat_k, flat_sums, flat_y = k.reshape(16, -1), sums.reshape(len(WEIGHTS), -1), y.reshape(-1)
    t, reached, h, clock = start.copy(), start.copy(), np.empty(runs), np.empty(runs)
    wanted, margin, slot = np.empty(runs), np.empty(runs), np.searchsorted(grid, start, side="right")
    error5, error3, accepted = np.empty(runs), np.empty(runs), np.empty(runs, np.bool_)
    for j in each(runs):
        wanted[j] = np.minimum((end[j] - start[j]) / 100, longest)
        margin[j] = np.minimum(1e-13 * np.maximum(np.abs(start[j]), np.abs(end[j])), (end[j] - start[j]) / 2)
    steps, busy = 0, True
    while busy and not stop[0]:
        steps += 1
        # Errors add up, so a run that goes on for long is held to a finer tolerance.
        tolerance = max(rtol * min(1.0, 100 / steps) ** 2, rtol / 100, 1e-13)
        for j in each(runs):
            h[j] = np.minimum(wanted[j], end[j] - t[j])
            error5[j] = error3[j] = 0.0

        for row in range(len(WEIGHTS)):
            for first in range(0, 12, 4):
                a, b, c, d = WEIGHTS[row, first : first + 4]
                ka, kb, kc, kd = STAGES[row, first : first + 4]
                if a != 0 or first == 0:
                    for m in each(states * runs):
                        part = a * flat_k[ka, m] + b * flat_k[kb, m] + c * flat_k[kc, m] + d * flat_k[kd, m]
                        if first:
                            flat_sums[row, m] += part
                        else:
                            flat_sums[row, m] = flat_y[m] + part if row < 16 else part
            if row < 16:
                for j in each(runs):  # the clock stays inside, so no stage sees the far side of a switch
                    now = np.maximum(t[j] + NODES[row] * h[j], start[j] + margin[j])
                    clock[j] = np.minimum(now, end[j] - margin[j])
                rates(clock, h, sums[row], parameters, k[row])

        for i in range(states):
            for j in each(runs):
                size = (np.abs(y[i, j]) + np.abs(sums[NEW, i, j])) / 2
                scale = 1 / (tolerance * (size + np.abs(slack[i, j])))
                # The product with 0 lets a NaN in the interpolant reject the step.
                error5[j] += (sums[ERROR5, i, j] * scale) ** 2 + 0 * sums[DENSE, i, j]
                error3[j] += (sums[ERROR3, i, j] * scale) ** 2
        busy = False
        for j in each(runs):
            error = error5[j] / np.sqrt(error5[j] + 0.01 * error3[j] + 1e-300) + 0 * error3[j]
            accepted[j] = (error <= 1) & (h[j] > 0) & ~given_up[j]
            factor = 0.9 / np.sqrt(np.sqrt(np.sqrt(error)))
            wanted[j] = np.minimum(h[j] * choose(factor > 0.2, np.minimum(factor, 5.0), 0.2), longest)
            reached[j] = choose(accepted[j], choose(h[j] < end[j] - t[j], t[j] + h[j], end[j]), t[j])
            behind = steps > SPARE_STEPS + STEPS_PER_SPAN * (t[j] - start[j]) / (grid[-2] - grid[0])
            given_up[j] |= (reached[j] < end[j]) & (behind | (wanted[j] < margin[j]))
            busy |= most((reached[j] < end[j]) & ~given_up[j])

        for j in each(runs):
            last = slot[j] + 0
            while most(grid[last] <= reached[j]):
                last += grid[last] <= reached[j]
            count, begin, step, target = most(last - slot[j]), t[j], 1 / h[j], np.uint64(run[j])
            for i in range(states * (count > 0)):
                old, rise = y[i, j], sums[NEW, i, j] - y[i, j]
                c1, c2 = k[0, i, j] - rise, 2 * rise - k[0, i, j] - k[NEW, i, j]
                c3, c4, c5, c6 = sums[-4, i, j], sums[-3, i, j], sums[-2, i, j], sums[-1, i, j]
                for later in range(count):
                    column = np.uint64(np.minimum(slot[j] + later, last - 1))
                    x = (grid[column] - begin) * step
                    value = c2 + (1 - x) * (c3 + x * (c4 + (1 - x) * (c5 + x * c6)))
                    value = old + x * (rise + (1 - x) * (c1 + x * value))
                    value = choose(np.abs(value) < ZERO, 0.0, value)
                    output[i, target, column] = choose(last > slot[j], value, output[i, target, column])
            slot[j], t[j] = last, reached[j]

        for i in range(states):
            for j in each(runs):
                before, spare = y[i, j], slack[i, j]
                new = choose(accepted[j], sums[NEW, i, j], before)
                held = (np.abs(new) < FLOOR) & (np.abs(before) >= FLOOR)
                given_up[j] |= (spare < 0) & (np.abs(new) > ZERO)
                outgrown = (np.abs(new) > spare) & (spare > 0)
                slack[i, j] = choose(held, -LEAST_SLACK, choose(outgrown, LEAST_SLACK, spare))
                y[i, j] = choose(held, np.copysign(FLOOR, before), new)
