"""Many runs of one model."""

import contextlib
import itertools
import os
import re
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core.errors import InputError, SimulationError
from .._core.model import Model
from .._core.values import Values, by_name, number
from .compiled import stepper_for
from .lsoda import Phase, solve
from .simulate import Trajectory, phases, time_grid, tolerance
from .stepper import LEAST_SLACK
from .switches import needs_short_steps, switch_times

QUIET_SECONDS = 3.0
# Runs in lockstep: compiled, few enough to stay in the cache; in NumPy, enough to be worth a call.
BATCH = {True: 504, False: 2048}


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Trajectory):
    """The result of :func:`sweep`: ``result["I"]`` has a row for each run and a column for each time.

    ``failed`` maps the index of each run that failed to the reason. Such a run is NaN throughout.
    """

    failed: dict[int, str]


def sweep(
    model: Model,
    values: Values,
    initial: Values,
    times: ArrayLike,
    *,
    switches: Mapping[float, Values] | None = None,
    rtol: float = 1e-9,
    allow_failures: bool = False,
    workers: int | None = None,
    progress: bool = True,
) -> Sweep:
    """Solve the equations once for each entry of the arrays among `values`, `initial` and `switches`.

    An explicit method of order 8 takes each run, compiled if the extra ``fast`` (numba) is installed.
    A run that is stiff, or that returns from below 1e-280, goes to the solver of :func:`simulate`,
    which is far slower. States below 1e-250 may read as 0.

    Args:
        model: The model.
        values: For each parameter, a number or a one-dimensional array. All arrays have the same length.
        initial: The state at the first of `times`, likewise. States that are left out start at 0.
        times: The increasing times at which the states are returned.
        switches: Interventions: for each time, the parameters that take new values from then on.
        rtol: The relative tolerance of each step.
        allow_failures: Return failed runs as NaN and list them in ``result.failed``, instead of raising
            a :class:`SimulationError` that gives their indices.
        workers: The number of threads. By default, one for each core.
        progress: Whether a sweep that lasts over three seconds shows its progress on standard error.

    Example:
        >>> runs = sweep(Model({"I": "-gamma*I"}), {"gamma": [0.0, 1.0]}, {"I": 100}, [0, 1])
        >>> runs["I"].round(2).tolist()
        [[100.0, 100.0], [100.0, 36.79]]
    """
    grid, rtol, columns = time_grid(times), tolerance(rtol), _Columns()
    if workers is not None and not (isinstance(workers, int | np.integer) and workers > 0):
        raise InputError(f"workers must be a whole number of at least 1, not {workers!r:.60}.")
    stretches = phases(model, values, switches, grid, columns.read)
    given = by_name(initial, model.states, "state", "initial")
    first = [columns.read(given.get(name, 0), f"{name} in initial") for name in model.states]
    output = _allocate(len(model.states), columns.runs, len(grid))
    stepper, compiled = stepper_for(model)
    stop, fenced = np.zeros(1, dtype=bool), np.append(grid, np.inf)
    longest = (grid[-1] - grid[0]) / 250 if needs_short_steps(model) else np.inf

    def explicit(run: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        y, given_up = _table(first, run), np.zeros(len(run), dtype=bool)
        output[:, run, 0] = y
        smallest = np.abs(y).min(axis=0, where=y != 0, initial=1.0)
        slack = np.where(y == 0, 1e-16 * smallest, LEAST_SLACK)
        for start, end, parameters in stretches:
            table = _table(parameters, run)
            for low, high in itertools.pairwise(switch_times(model, table, start, end).T.copy()):
                with np.errstate(all="ignore"):
                    stepper(y, table, slack, low, high, fenced, output, run, given_up, stop, rtol, longest)
        return run, run[given_up]

    size, failed = BATCH[compiled], {}
    batches = (np.arange(k, min(k + size, columns.runs)) for k in range(0, columns.runs, size))
    threads = (workers or _cores()) if compiled else 1
    with _progress(columns.runs, progress) as count, ThreadPoolExecutor(threads) as pool:
        try:
            for run, left in _in_order(pool, explicit, batches, 4 * threads):
                count(len(run) - len(left))
                for index in left.tolist():
                    own: list[Phase] = [(a, b, _table(p, [index])[:, 0]) for a, b, p in stretches]
                    try:
                        output[:, index] = solve(model, own, _table(first, [index])[:, 0], grid, rtol / 10)
                    except SimulationError as error:
                        output[:, index], failed[index] = np.nan, str(error)
                    count(1)
        finally:
            stop[0] = True
    if failed and not allow_failures:
        index, shown = min(failed), ", ".join(map(str, list(failed)[:20])) + ", ..." * (len(failed) > 20)
        raise SimulationError(
            f"{len(failed):,} of {columns.runs:,} runs failed, at index {shown}. "
            f"Run {index}: {failed[index]} To keep the other runs, pass allow_failures=True."
        )
    return Sweep(grid, dict(zip(model.states, output, strict=True)), failed)


class _Columns:
    """Reads numbers and arrays, and holds the arrays to one length."""

    def __init__(self) -> None:
        self.runs, self.first = 1, ""

    def read(self, value: Any, what: str) -> Any:
        if not isinstance(value, list | tuple | range) and not getattr(value, "ndim", 0):
            return number(value, what)
        if isinstance(value, tuple) and len(value) == 2 and all(isinstance(part, int) for part in value):
            return number(value, what)  # which explains that (0,5) may be a decimal comma
        try:
            array = np.ma.filled(value.astype(float), np.nan) if np.ma.isMA(value) else np.asarray(value)
        except ValueError:
            array = np.empty(0)
        if array.ndim != 1 or not array.size:
            raise InputError(
                f"The value of {what} must be a number, or a flat array with a number for each run. "
                "For a grid, flatten the arrays of numpy.meshgrid with ravel()."
            )
        if array.dtype.kind not in "biuf" or not np.isfinite([array.min(), array.max()]).all():
            array = np.array(
                [number(entry, f"{what} at index {k}") for k, entry in enumerate(array.tolist())]
            )
        if self.first and len(array) != self.runs:
            raise InputError(
                f"{what} has {len(array):,} values but {self.first} has {self.runs:,}. "
                "Each array needs one value for each run."
            )
        self.runs, self.first = len(array), self.first or what
        return array


def _table(columns: Any, run: Any) -> np.ndarray:
    table = np.empty((len(columns), len(run)))
    for k, column in enumerate(columns):
        table[k] = column if isinstance(column, float) else column[run]
    return table


def _allocate(states: int, runs: int, times: int) -> np.ndarray:
    needed = 8 * states * runs * times
    if needed < _free_memory():
        with contextlib.suppress(MemoryError, ValueError):
            return np.empty((states, runs, times))
    raise InputError(
        f"The result would take {needed / 1e9:,.1f} GB ({runs:,} runs × {times:,} times × {states} states), "
        "which is more memory than is free. Ask for fewer times, or sweep in parts."
    )


def _free_memory() -> float:
    """The least of the limits that this system reveals. Windows shows none, but refuses the allocation."""
    limits = [np.inf]
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path, pattern, unit in [
        ("/proc/meminfo", r"MemAvailable:\s*(\d+)", 1024),
        ("/sys/fs/cgroup/memory.max", r"\d+", 1),
        ("/sys/fs/cgroup/memory/memory.limit_in_bytes", r"\d+", 1),
    ]:
        with contextlib.suppress(OSError):
            limits += [unit * int(found) for found in re.findall(pattern, Path(path).read_text())]
    return min(limit for limit in limits if limit > 0)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_order(pool: ThreadPoolExecutor, work: Callable, items: Iterator, ahead: int) -> Iterator:
    """Like `pool.map`, which would queue every item at once."""
    pending: deque[Future] = deque()
    for item in items:
        pending.append(pool.submit(work, item))
        if len(pending) > ahead:
            yield pending.popleft().result()
    yield from (future.result() for future in pending)


@contextlib.contextmanager
def _progress(total: int, wanted: bool) -> Iterator[Callable[[int], None]]:
    done, shown, due = 0, False, time.monotonic() + QUIET_SECONDS

    def show(end: str) -> None:
        print(
            f"\rsweep: {done:,} of {total:,} runs ({done / total:.0%})", end=end, file=sys.stderr, flush=True
        )

    def count(runs: int) -> None:
        nonlocal done, shown, due
        done += runs
        if wanted and time.monotonic() >= due:
            shown, due = True, time.monotonic() + 0.5
            show("")

    try:
        yield count
    finally:
        if shown:
            show("\n")
