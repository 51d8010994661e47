"""Waiting for a call into a solver, but no longer than the budget allows.

A solver does not always listen: clingo prepares a large program for seconds on end, and Z3 can be lost in
nonlinear arithmetic. Both release the GIL, so the call runs on a thread of its own. When time is up, or on
Ctrl-C, it is asked to stop, and if it does not, it is left to end by itself.
"""

from __future__ import annotations

import atexit
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TypeVar

from foidls.engine.budget import Budget, OutOfTime

Result = TypeVar("Result")

_THREAD_NAME = "foidls solver"
_SECONDS_BETWEEN_SIGNALS = 0.2  # on Windows, Ctrl-C does not end a wait
_SECONDS_TO_STOP = 0.25
_SECONDS_TO_END = 5.0


def wait_for(call: Callable[[], Result], interrupt: Callable[[], None], budget: Budget) -> Result:
    """Return or raise as the call does, or raise OutOfTime. After an exception it may still be running."""
    outcomes: SimpleQueue[tuple[Result] | BaseException] = SimpleQueue()

    def run() -> None:
        try:
            outcomes.put((call(),))
        except BaseException as error:
            outcomes.put(error)

    def within(seconds: float) -> tuple[Result] | BaseException | None:
        with suppress(Empty):
            return outcomes.get(timeout=seconds)
        return None

    budget.check_time()
    outcome = None
    try:
        threading.Thread(target=run, name=_THREAD_NAME, daemon=True).start()
        while outcome is None and (seconds := budget.seconds_left):
            outcome = within(min(seconds, _SECONDS_BETWEEN_SIGNALS))
    finally:
        if outcome is None:
            interrupt()
    if outcome is None and isinstance(outcome := within(_SECONDS_TO_STOP), Exception | None):
        raise OutOfTime  # whatever the solver makes of being interrupted
    if isinstance(outcome, BaseException):
        raise outcome
    return outcome[0]


@atexit.register  # a library that is taken apart under a running call may crash
def solvers_have_stopped() -> bool:
    """Give the calls that nobody waits for a few seconds to end. One that does not keeps a core busy."""
    budget = Budget.of(_SECONDS_TO_END)
    threads = [thread for thread in threading.enumerate() if thread.name == _THREAD_NAME]
    for thread in threads:
        thread.join(budget.seconds_left)
    return not any(thread.is_alive() for thread in threads)
