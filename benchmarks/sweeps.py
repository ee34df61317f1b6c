"""Many runs of the mask model, by epilib.sweep and by loops over other solvers."""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import roadrunner
import sympy as sp
from scipy.integrate import odeint, solve_ivp

import epilib
from epilib import uncertainty
from epilib.papers.masks import INITIAL, MODEL, VALUES

RUNS, CHECKED, ROUNDS = 10_000, 100, 5
TIMES = np.linspace(0, 1095, 200)
VARIED = ["beta", "u1"]
RTOL, ATOL = 1e-8, 1e-8


def drawn(runs: int) -> dict[str, Any]:
    return uncertainty.sample(uncertainty.around(VALUES, 0.5, VARIED), runs)


def swept(values: dict[str, Any], model: epilib.Model = MODEL, workers: int | None = None) -> epilib.Sweep:
    return epilib.sweep(model, values, INITIAL, TIMES, workers=workers, progress=False)


def speed() -> list[list[str]]:
    values = drawn(RUNS)
    pairs = np.array([values[name][:CHECKED] for name in VARIED]).T.tolist()
    first = [float(INITIAL.get(name, 0)) for name in MODEL.states]
    fixed = {MODEL.symbols[name]: float(value) for name, value in VALUES.items() if name not in VARIED}
    arguments = [MODEL.time, MODEL.symbols_of(MODEL.states), *MODEL.symbols_of(VARIED)]
    plain = sp.lambdify(arguments, [rate.subs(fixed) for rate in MODEL.equations.values()], "math")

    def rates(t: float, y: np.ndarray, *pair: float) -> list[float]:
        return plain(t, y.tolist(), *pair)  # Python's floats are faster than NumPy's

    def by_solve_ivp(pair: list[float], method: str = "LSODA", rtol: float = RTOL, atol: float = ATOL) -> Any:
        return solve_ivp(rates, TIMES[[0, -1]], first, method, TIMES, args=pair, rtol=rtol, atol=atol).y

    def by_odeint(pair: list[float]) -> Any:
        return odeint(rates, first, TIMES, tuple(pair), rtol=RTOL, atol=ATOL, tfirst=True).T

    with tempfile.TemporaryDirectory() as folder:
        epilib.write_sbml(path := Path(folder, "masks.xml"), MODEL, VALUES, INITIAL)
        runner = roadrunner.RoadRunner(str(path))
    runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = RTOL, 1e-12
    runner.timeCourseSelections = list(MODEL.states)

    def by_roadrunner(pair: list[float]) -> Any:
        runner.reset()
        for name, value in zip(VARIED, pair, strict=True):
            runner[name] = value
        return np.array(runner.simulate(TIMES[0], TIMES[-1], len(TIMES))).T

    uncompiled, fewer = MODEL.replace(), values | {name: values[name][:2000] for name in VARIED}
    with mock.patch.dict(sys.modules, numba=None):
        swept(VALUES, uncompiled)
    swept(VALUES)
    cpu, wall = time.process_time, time.perf_counter
    contenders: dict[str, tuple[Callable[[], Any], Callable[[], float], int]] = {
        "`solve_ivp`, LSODA": (lambda: list(map(by_solve_ivp, pairs)), cpu, CHECKED),
        "`odeint`": (lambda: list(map(by_odeint, pairs)), cpu, CHECKED),
        "libroadrunner": (lambda: list(map(by_roadrunner, pairs)), cpu, CHECKED),
        "`epilib.sweep`, without numba": (lambda: swept(fewer, uncompiled), cpu, 2000),
        "`epilib.sweep`, one core": (lambda: swept(values, workers=1), cpu, RUNS),
        "`epilib.sweep`, all cores (elapsed time)": (lambda: swept(values), wall, RUNS),
    }
    exact = np.array([by_solve_ivp(pair, "Radau", 1e-10, 1e-12) for pair in pairs[:20]])
    fine = epilib.sweep(MODEL, values, INITIAL, TIMES, rtol=1e-13, progress=False)
    reference = np.stack(list(fine.values()), axis=1)
    assert _error(reference[:20], exact) < 1e-8, "the reference disagrees with Radau"

    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    errors = {}
    for _ in range(ROUNDS):  # in turns, so that a change in the machine's load falls on all alike
        for name, (work, clock, runs) in contenders.items():
            start = clock()
            result = work()
            seconds[name].append((clock() - start) / runs)
            found = np.array(result) if isinstance(result, list) else np.stack(list(result.values()), axis=1)
            errors[name] = _error(found, reference[:runs])
    each = {name: float(np.median(taken)) for name, taken in seconds.items()}
    slowest = next(iter(each.values()))
    return [["Solver", "Time per run (µs)", "Speed-up", "Largest error"]] + [
        [name, f"{1e6 * each[name]:,.0f}", f"{slowest / each[name]:,.0f}", f"{errors[name]:.0e}"]
        for name in contenders
    ]


def _error(found: np.ndarray, exact: np.ndarray) -> float:
    return float((np.abs(found - exact).max(axis=-1) / exact.max(axis=-1)).max())


def growth() -> list[list[str]]:
    rows = [["Runs", "Time on one core (s)", "Result (MB)", "Other memory (MB)"]]
    for runs in (1_000, 10_000, 100_000):
        values, start = drawn(runs), time.process_time()
        size = sum(state.nbytes for state in swept(values, workers=1).values())
        seconds = time.process_time() - start
        tracemalloc.start()
        swept(values, workers=1)
        other = tracemalloc.get_traced_memory()[1] - size
        tracemalloc.stop()
        rows.append([f"{runs:,}", f"{seconds:.2f}", f"{size / 1e6:,.0f}", f"{other / 1e6:.1f}"])
    return rows


def compilation() -> list[list[str]]:
    script = f"""
import time
import epilib
from epilib.papers.masks import INITIAL, MODEL, VALUES
for model in MODEL, MODEL.replace():
    start = time.process_time()
    epilib.sweep(model, VALUES, INITIAL, {TIMES[[0, -1]].tolist()})
    print(time.process_time() - start)
"""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        (cold, _), (cached, further) = (
            map(float, subprocess.check_output([sys.executable, "-c", script], env=environment).split())
            for _ in range(2)
        )
    return [
        ["Compiling", "Time (s)"],
        ["The first sweep after installing", f"{cold:.1f}"],
        ["The first sweep of a later session", f"{cached:.1f}"],
        ["Each further model", f"{further:.1f}"],
    ]
