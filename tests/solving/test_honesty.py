"""No verdict, count or fact rests on what is unsettled, left out or not yet proved."""

from dataclasses import replace

import pytest

import foidls
from foidls.engine.budget import Budget
from foidls.engine.propagation import propagate
from foidls.logic import formulas as f
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.theory import Mode, Sentence
from foidls.logic.traversal import map_children
from foidls.solving import search
from foidls.solving.checking import objection
from foidls.solving.enumeration import count_models
from foidls.solving.limits import Limits
from foidls.transform.building import fresh_variable
from tests.solving.problems import count, exact, pigeons, spec, verdict
from tests.twin import brute
from tests.twin.generate import Features, random_problem, show

DIVISION = "type D := {-2, 2}\nd: () -> D\np: () -> Bool"


def test_a_model_is_found_where_the_doubt_does_not_matter():
    text = spec(DIVISION, "7 / d() = 3.")
    [problem] = foidls.check(text=text).problems
    assert (problem.verdict, problem.complete) == ("satisfiable", True)
    assert foidls.expand(text=text).models[0].symbols["d"].true == [[2]]


def test_counts_and_facts_that_depend_on_a_doubt_are_not_complete():
    text = spec(DIVISION, "7 / d() = 3.")
    counted, facts = foidls.expand(text=text, count=True), exact(text)
    assert (counted.count, counted.complete) == (2, False)
    assert (facts.complete, facts.symbols["d"].true) == (False, [])


def test_a_guard_makes_them_complete():
    text = spec(DIVISION, "d() < 0 | 7 / d() = 3.")
    assert count(text) == 4
    assert exact(text).complete


def test_a_verdict_that_depends_on_a_doubt_is_open():
    assert verdict(spec(DIVISION, "d() < 0. 7 / d() = -3.")) == "open"


def test_complete_answers_hold_for_any_reading_of_the_doubts():
    def doubted(problem, doubt):
        """Make each atom in a sentence depend on the doubt where another atom is true."""
        symbol = problem.symbols[-1]
        row = tuple(map(fresh_variable, symbol.columns))
        guard = f.Forall(row, f.Atom(symbol, row)) if row else f.Atom(symbol)

        def visit(node):
            return (
                f.Or((node, f.And((guard, doubt)))) if isinstance(node, f.Atom) else map_children(node, visit)
            )

        theory = (Sentence(visit(s.formula)) if isinstance(s, Sentence) else s for s in problem.theory)
        return replace(problem, theory=tuple(theory))

    outcomes = set()
    for seed in range(30):
        problem = random_problem(seed, Features(candidates=40))
        propagation = propagate(doubted(problem, f.Unsettled("it is doubtful")), Budget())
        found = count_models(propagation, Limits(Budget()))
        for reading in (f.TRUE, f.FALSE):
            models = len(list(brute.models(doubted(problem, reading))))
            assert found.count <= models if found.left_out else found.count == models, show(problem)
        outcomes.add((bool(propagation.instantiation.network.doubts), bool(found.left_out)))
    assert {(True, True), (True, False)} <= outcomes


def test_a_conflict_stands_whatever_is_left_out():
    broken = "p() <=> q(). missing()."
    assert verdict(spec("p, q: () -> Bool", broken)) == "open"
    assert verdict(spec("p, q: () -> Bool", f"{broken} p() <=> ~q().")) == "inconsistent"


def test_a_solution_that_the_evaluator_rejects_is_no_model():
    for seed in range(20):
        problem = random_problem(seed)
        if not any(brute.models(problem)):
            # As if instantiation had lost the whole theory.
            faulty = propagate(replace(problem, theory=()), Budget())
            left_out = (search.stopped(Exception("a fault")),)
            faulty = replace(
                faulty, instantiation=replace(faulty.instantiation, problem=problem, left_out=left_out)
            )
            assert search.decide(faulty, Limits(Budget())).model is None


def test_the_evaluator_agrees_with_brute_force():
    accepted = []
    for seed in range(20):
        problem = random_problem(seed, Features(modes=tuple(Mode), candidates=16))
        models = list(brute.models(problem))
        for candidate in [*models[:1], *brute.models(replace(problem, theory=()))][:6]:
            rows = {
                s: [row for (own, row), true in candidate.items() if true and own is s]
                for s in problem.symbols
            }
            tables = {s: Interpretation.exactly(Table.of(len(s.columns), own)) for s, own in rows.items()}
            fault = objection(problem, Structure(problem.structure.domains, tables), problem.theory, Budget())
            assert (fault is None) == (candidate in models), show(problem)
            accepted.append(fault is None)
    assert set(accepted) == {True, False}


def test_out_of_effort_is_open_and_says_so():
    report = foidls.check(text=pigeons(12), strict=True)
    [problem], [finding] = report.problems, report.findings
    assert (problem.verdict, problem.complete, finding.code) == ("open", False, "search-stopped")
    assert all(x in finding.message for x in ("fixed effort", "--precision exact", "--precision fast"))
    assert not report.passed
    assert foidls.check(text=pigeons(12)).passed
    assert foidls.check(text=pigeons(12), strict=True, precision="fast").passed


def test_strict_fails_when_an_exact_search_runs_out_of_time():
    report = foidls.check(text=pigeons(16), strict=True, precision="exact", timeout=0.5)
    [finding] = report.findings
    assert (report.passed, finding.code) == (False, "search-stopped")
    assert "a longer `--timeout`" in finding.message


@pytest.mark.parametrize("extra", ["", "k() > home(0)."], ids=["clingo", "Z3"])
def test_the_timeout_stops_a_solver(extra):
    text = pigeons(16).replace("home:", "k: () -> Int\nhome:").replace("!x, y", f"{extra} !x, y")
    result = foidls.expand(text=text, timeout=0.5)
    assert (result.verdict, result.complete, result.count) == ("open", False, 0)
    assert "time ran out" in result.findings[0].message


@pytest.mark.parametrize(
    ("vocabulary", "theory", "models"),
    [
        ("type N := {1..100}\np: N -> Bool\nf: N -> N", "p(1).", 2**99 * 100**100),
        ("type N := {1..3000}\np: N * N -> Bool\nq: () -> Bool", "!x, y in N: p(x, y) => x = y & x < 3.", 8),
        ("type N := {1..1000000}\nk: () -> N", "", 10**6),
        ("type N := {1..50}\np, q: N -> Bool", "!x in N: p(x) => q(x).", 3**50),
        ("type N := {1..16}\np: N -> Bool", "#{x in N: p(x)} = 8.", 12870),
        ("k: () -> Int", "0 < k() < 4.", 3),
        ("k: () -> Int", "", None),
        ("k: () -> Int", "k() > 3 & k() ~= 5.", None),
        ("k: () -> Real", "0 < k() < 1.", None),
        ("k: () -> Real", "k() = 0.5 | k() = 1.5.", 2),
        ("k, m: () -> Int", "0 < k() & k() < m() & m() < 5.", 6),
        ("p: Int -> Bool", "p(1).", None),
        ("type N := {1..2}\nf: N -> Int", "f(1) = 1 & f(2) = f(1) + 1.", 1),
    ],
)
def test_what_no_sentence_mentions_still_varies(vocabulary, theory, models):
    assert count(spec(vocabulary, theory)) == models


def test_lazily_held_cells_get_values_in_a_model():
    result = foidls.expand(text=spec("f: Int -> Int\np: Int -> Bool", "f(3) = 7. p(4)."), models=3)
    assert (result.complete, len({model.structure for model in result.models})) == (True, 3)
    for model in result.models:
        assert [3, 7] in model.symbols["f"].true and model.symbols["f"].default is not None
        assert [4] in model.symbols["p"].true
