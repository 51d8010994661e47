"""Assumptions, cores, and the stages of a session."""

import numpy as np
import pytest

import foidls
from foidls.analysis.reasoning.session import Reasoning
from foidls.analysis.settings import Precision
from foidls.engine.budget import Budget
from foidls.engine.explaining.steps import Literal
from foidls.engine.propagation import Verdict
from foidls.host.loading import load_problem
from foidls.solving import consequences
from foidls.solving.candidates import Candidates
from foidls.solving.limits import Limits
from foidls.solving.search import Search
from tests.solving.problems import spec

HIDDEN = "p() => (q() <=> r()) & (q() <=> ~r())."  # rules out p, which propagation does not see


def reasoning_on(theory, precision=Precision.EXACT, vocabulary="p, q, r, s: () -> Bool\nk: () -> Int"):
    loaded = load_problem([], {"text": spec(vocabulary, theory)})
    reasoning = Reasoning.of(loaded.pairing, loaded.problem, precision, None)
    return reasoning, {symbol.name: symbol for symbol in reasoning.problem.symbols}


@pytest.mark.parametrize("extra", ["", "k() > 0."], ids=["clingo", "Z3"])
def test_a_core_has_the_assumptions_that_conflict(extra):
    reasoning, symbols = reasoning_on(f"{HIDDEN} {extra}")
    search, limits = Search(reasoning.propagation, Budget()), Limits(Budget())
    p, s = (2 * int(reasoning.propagation.instantiation.symbols[symbols[x]].slots()[0]) for x in "ps")
    if s >= 2 * search.candidates.size:
        s = search.candidates.fresh()
    assert search.decide(limits, np.array([s, p])).core.tolist() == [p]
    assert search.decide(limits, np.array([s, p ^ 1])).verdict is Verdict.SATISFIABLE


@pytest.mark.parametrize(
    ("precision", "verdict", "p"),
    [("fast", "open", None), ("auto", "satisfiable", None), ("exact", "satisfiable", False)],
)
def test_refining_is_a_second_stage(precision, verdict, p):
    reasoning, symbols = reasoning_on(HIDDEN, Precision(precision))
    refined = reasoning.refine()
    assert (reasoning.verdict, reasoning.facts(symbols["p"]).truth(())[0]) == ("open", None)
    assert (refined.verdict, refined.facts(symbols["p"]).truth(())[0]) == (verdict, p)


def test_exact_reasoning_goes_on_from_assumptions():
    reasoning, symbols = reasoning_on(f"s() => p() | q(). {HIDDEN}")
    assumed = reasoning.assume([Literal(symbols["s"], (), True)]).refine()
    assert assumed.facts(symbols["q"]).truth(())[0] is True
    assert reasoning.assume([Literal(symbols["p"], (), True)]).refine().verdict == "inconsistent"
    assert reasoning.refine().facts(symbols["q"]).truth(())[0] is None


def test_a_stopped_search_keeps_what_it_has_proved(monkeypatch):
    monkeypatch.setattr(consequences, "_AT_ONCE", 2)
    theory = "!x in N: (p(x) | q(x)) & (p(x) | ~q(x))."
    reasoning, symbols = reasoning_on(theory, vocabulary="type N := {1..40}\np, q: N -> Bool")
    found = consequences.consequences(reasoning.propagation, Limits(Budget(), conflicts=200))
    assert 0 < found.refined.interpretation(symbols["p"]).true.size < 40
    assert "effort" in found.left_out[0].reason


def test_each_model_of_an_exact_run_settles_many_atoms(monkeypatch):
    text = """vocabulary { type N := {1..40}
        f: N -> N
    }
    theory { !x, y in N: x ~= y => f(x) + x ~= f(y) + y. f(1) in {5, 6}. f(2) in {4, 5}. }"""
    calls, solve = [], Candidates.solve
    monkeypatch.setattr(Candidates, "solve", lambda *arguments: calls.append(1) or solve(*arguments))
    assert foidls.propagate(text=text, precision="exact").complete
    assert len(calls) < 55  # each cell has 40 values to be shown possible
