"""The command as a real process."""

import os
import signal
import subprocess
import sys

import pytest

from tests.cli.sources import CLEAN, with_theory

CHECK = [sys.executable, "-m", "foidls", "check", "--precision=off"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
LOUD = with_theory(*["!x, y in N: p(x)."] * 3000)  # far more output than a pipe holds


def test_a_console_that_is_not_utf8(project):
    project("a.idp", with_theory("∀x, y ∈ N: p(x)."))
    done = subprocess.run(CHECK, env={**os.environ, "PYTHONIOENCODING": "ascii"}, **PIPES)
    _, excerpt, carets, *_ = done.stdout.decode("ascii").splitlines()
    assert (done.returncode, done.stderr) == (0, b"")
    assert "\\u2200x" in excerpt
    assert excerpt[carets.index("^")] == "y"


def test_a_closed_pipe_ends_quietly(project):
    project("a.idp", LOUD)
    with subprocess.Popen(CHECK, **PIPES) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_ends_quietly(project):
    project("a.idp", LOUD)
    # A shell may have started the tests with the signal ignored.
    with subprocess.Popen(
        CHECK, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **PIPES
    ) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("solver", ["clingo.Control.solve", "z3.Solver.check"])
def test_ctrl_c_inside_a_solver_ends_quietly(project, solver):
    theory = "k() * k() > 4." if "z3" in solver else "p() | q()."
    project("a.idp", f"vocabulary {{ k: () -> Int  p, q: () -> Bool }}\ntheory {{ {theory} }}")
    script = f"""
import os, signal, threading, clingo, z3
from foidls.cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)
{solver} = lambda *_, **__: os.kill(os.getpid(), signal.SIGINT) or threading.Event().wait()
main()
"""
    done = subprocess.run([sys.executable, "-c", script, "expand", "a.idp"], **PIPES)
    assert (done.returncode, done.stdout, done.stderr) == (130, b"", b"")


def test_a_clean_run_imports_nothing_that_it_does_not_need(project):
    project("a.idp", CLEAN)
    script = (
        "import sys; from foidls.cli.main import main; main(['check', '--precision=off']);"
        "from foidls.rules.catalogue import catalogue; print(catalogue.cache_info().misses, *sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], text=True, check=True, **PIPES)
    catalogue_reads, *modules = done.stdout.splitlines()[-1].split()
    assert catalogue_reads == "0"
    assert not {"multiprocessing", "tomllib", "pathspec", "pygls", "clingo", "z3", "foidls.engine"} & set(
        modules
    )


def test_a_search_that_finds_a_model_imports_nothing_that_explains(project):
    project("a.idp", CLEAN)
    code = "import sys; from foidls.cli.main import main; main(['check']); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    modules = set(done.stdout.splitlines()[-1].split())
    assert "foidls.analysis.reasoning.lints.running" in modules
    assert not modules & {"foidls.engine.explaining.explainer", "foidls.analysis.reasoning.wording", "z3"}
