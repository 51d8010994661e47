"""Solver calls that do not listen. The fakes block until the test lets them go."""

import subprocess
import sys
import threading

import clingo
import pytest
import z3

import foidls
from foidls.engine.budget import Budget, OutOfTime
from foidls.solving import waiting
from foidls.solving.waiting import solvers_have_stopped, wait_for
from tests.solving.problems import spec

CLINGO = spec("p, q: () -> Bool", "p() | q().")
Z3 = spec("k: () -> Int", "k() * k() > 4.")


class UntilCalled(Budget):
    """Time is up once the solver has been reached."""

    reached = threading.Event()

    @property
    def seconds_left(self):
        return 0.0 if self.reached.is_set() else 60.0

    def check_time(self):
        if self.reached.is_set():
            raise OutOfTime


@pytest.fixture
def deaf(monkeypatch):
    """A call that ignores every interruption."""
    released = threading.Event()

    def call(*_, **__):
        UntilCalled.reached.set()
        released.wait()

    UntilCalled.reached.clear()
    monkeypatch.setattr(Budget, "of", lambda _: UntilCalled())
    yield call
    released.set()
    monkeypatch.undo()
    assert solvers_have_stopped()


@pytest.mark.parametrize(
    ("text", "owner", "method"),
    [(CLINGO, clingo.Control, "solve"), (Z3, z3.Solver, "check"), (Z3, z3.Solver, "from_string")],
    ids=["clingo", "Z3", "Z3 reading"],
)
def test_a_call_that_does_not_end_is_left_behind(monkeypatch, deaf, text, owner, method):
    monkeypatch.setattr(owner, method, deaf)
    monkeypatch.setattr("foidls.solving.z3_solver._QUICKLY_READ", 0)
    result = foidls.expand(text=text)
    assert (result.verdict, result.complete) == ("open", False)
    assert "time ran out" in result.findings[0].message
    assert not solvers_have_stopped()


def test_a_call_that_stops_when_asked_gives_what_it_has(monkeypatch, deaf):
    monkeypatch.setattr(waiting, "_SECONDS_TO_STOP", None)
    asked = threading.Event()

    def count():
        UntilCalled.reached.set()
        asked.wait()
        return 7

    assert wait_for(count, asked.set, UntilCalled()) == 7


def test_a_fault_in_the_call_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        wait_for(lambda: 1 // 0, pytest.fail, Budget())


def test_ctrl_c_interrupts_the_call():
    class CtrlC(Budget):
        @property
        def seconds_left(self):
            raise KeyboardInterrupt

    asked = threading.Event()
    with pytest.raises(KeyboardInterrupt):
        wait_for(asked.wait, asked.set, CtrlC())
    assert asked.is_set()


def test_a_script_ends_though_a_solver_does_not():
    script = f"""
import threading, clingo, foidls
from foidls.solving import waiting
waiting._SECONDS_TO_END = 0
clingo.Control.solve = lambda *_, **__: threading.Event().wait()
print(foidls.expand(text={CLINGO!r}, timeout=0.5).verdict)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("open\n", "")
