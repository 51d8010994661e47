"""A hard stop for work that looks at no clock.

Reasoning watches its own deadline and keeps what it has found. Reading, the static checks and listing a
result do not, so a second thread interrupts them, as Ctrl-C would. That needs no signals, and so works on any
thread and any system. Whatever the work had built is to be thrown away. A call into C ends first: those of
NumPy are short, and for those of the solvers there is `solving.waiting`.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import TypeVar

from foidls.analysis.report import CannotRunError

Result = TypeVar("Result")

# Even under a tiny timeout, an ordinary file is read, gets its static findings, and has its result listed.
_GRACE_SECONDS = 3.0
_REPEAT_SECONDS = 0.5  # an exception that lands in a finaliser is lost


class OverdueError(CannotRunError):
    """Some work was stopped, and nothing is left of it."""


class _Interruption(BaseException):
    """Not an Exception, so that no handler of faults takes it for one."""


def read_within(timeout: float, work: Callable[[], Result]) -> Result:
    """Raises OverdueError."""
    message = f"reading and checking the text takes longer than the timeout of {timeout:g} s"
    return _within(timeout + _GRACE_SECONDS, work, message)


def reason_within(timeout: float, work: Callable[[], Result]) -> Result:
    """Raises OverdueError, after leaving reasoning time to stop by itself and to word its results."""
    message = f"reasoning did not stop at the timeout of {timeout:g} s"
    return _within(1.2 * timeout + _GRACE_SECONDS, work, message)


def list_within(timeout: float | None, work: Callable[[], Result]) -> Result:
    """Raises OverdueError."""
    if timeout is None:
        return work()
    message = (
        f"listing the result takes longer than the timeout of {timeout:g} s; ask for less, or give more time"
    )
    return _within(timeout + _GRACE_SECONDS, work, message)


def _within(seconds: float, work: Callable[[], Result], message: str) -> Result:
    running = threading.Lock()
    watcher = threading.Thread(target=_watch, args=(threading.get_ident(), running, seconds), daemon=True)
    try:
        try:
            with running:
                watcher.start()
                return work()
        finally:
            if watcher.is_alive():
                watcher.join()  # after this, no interruption can come late
    except _Interruption:
        raise OverdueError(message) from None


def _watch(thread: int, running: threading.Lock, seconds: float) -> None:
    while not running.acquire(timeout=min(seconds, threading.TIMEOUT_MAX)):
        import ctypes

        ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_Interruption))
        seconds = _REPEAT_SECONDS
