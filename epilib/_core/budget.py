"""A time limit for symbolic work that holds in any thread and on any operating system."""

import ctypes
import functools
import os
import threading
import time
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from .errors import AnalysisError, InputError

P = ParamSpec("P")
T = TypeVar("T")

DEFAULT_SECONDS = 15.0

_thread = threading.local()


class TooSlowError(AnalysisError):
    """Symbolic work passed its time limit. The message names the numerical route."""


def time_limit() -> float:
    text = os.environ.get("EPILIB_TIME_LIMIT", str(DEFAULT_SECONDS))
    if not text.replace(".", "", 1).isdecimal():
        raise InputError(f"EPILIB_TIME_LIMIT must be a number of seconds, such as 60, not {text!r}.")
    return float(text)


def within(seconds: float, work: Callable[[], T], advice: str = "") -> T:
    """Run `work`, and stop it after `seconds` of processor time, so that a busy machine changes no result."""

    # Signals exist only in the main thread of Unix, and a subprocess would have to import SymPy again.
    # So a watcher raises inside the working thread, with a class that `except Exception` lets through.
    class Expired(BaseException):
        pass

    worker = ctypes.c_ulong(threading.get_ident())
    deadline = time.process_time() + seconds
    running = threading.Lock()
    finished = False

    def watch() -> None:
        wait = 0.05
        while not running.acquire(timeout=wait):
            if time.process_time() > deadline and not finished:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(Expired))
                wait = 1.0  # and again, in case a bare `except` swallowed it

    running.acquire()
    watcher = threading.Thread(target=watch, daemon=True)
    try:
        try:
            watcher.start()
            return work()
        finally:
            finished = True
            running.release()
            watcher.join()
    except Expired:
        raise TooSlowError(
            f"The symbolic work was stopped after {seconds:g} s. {advice} "
            "To wait longer, set the environment variable EPILIB_TIME_LIMIT to a number of seconds."
        ) from None


def limited(advice: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Put a function under the time limit. `advice` names the numerical route."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @functools.wraps(function)
        def run(*args: P.args, **kwargs: P.kwargs) -> T:
            if getattr(_thread, "is_limited", False):  # the outermost call has the limit and the advice
                return function(*args, **kwargs)
            try:
                _thread.is_limited = True
                return within(time_limit(), lambda: function(*args, **kwargs), advice)
            finally:
                _thread.is_limited = False

        return run

    return decorate
