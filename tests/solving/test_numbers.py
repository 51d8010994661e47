"""Unbounded numbers, large weights, and quantifiers without end."""

from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

import foidls
from foidls.engine.budget import Budget, OutOfReach
from foidls.engine.data import Data
from foidls.engine.propagation import Verdict, propagate
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.theory import Sentence
from foidls.solving import unexpanded
from foidls.solving.consequences import consequences
from foidls.solving.descent import simplest_between
from foidls.solving.limits import Limits
from foidls.solving.z3_solver import Z3Solver
from tests.engine.harness import BUDGETS
from tests.solving.problems import count, exact, spec, verdict
from tests.solving.test_against_brute_force import agreed, exact_facts
from tests.twin import brute
from tests.twin.generate import Features, random_problem, show


def test_values_that_propagation_misses_are_found():
    result = exact(spec("x, y: () -> Real", "x() + y() = 4. x() - y() = 1."))
    assert (result.symbols["x"].true, result.symbols["y"].true, result.complete) == ([[2.5]], [[1.5]], True)


def test_bounds_are_tight_and_holes_are_false():
    symbols = exact(spec("x: () -> Int\ny: () -> Real", "x() = 2 | x() = 5. 3 * y() > x().")).symbols
    assert (symbols["x"].bounds, symbols["x"].false) == ([([], 2, 5, True, True)], [[3], [4]])
    assert symbols["y"].bounds == [([], 2 / 3, None, False, False)]


def test_an_unbounded_number_has_no_bounds_and_spoils_none():
    theory = """income() >= 0. total() = tax() + 8500. free() ~= 3.
    { tax() = income() * 0.25 <- income() =< 10000. tax() = 2500 + income() * 0.4 <- income() > 10000. }"""
    result = exact(spec("free, income, tax, total: () -> Real", theory))
    lows = {name: [(x.low, x.high, x.low_included) for x in s.bounds] for name, s in result.symbols.items()}
    assert lows == {
        "free": [],
        "income": [(0, None, True)],
        "tax": [(0, None, True)],
        "total": [(8500, None, True)],
    }
    assert "free" not in result.structure


def test_weights_beyond_32_bits_are_exact():
    weights = "w := {1 -> 5000000000, 2 -> 5000000001, 3 -> 1}."
    vocabulary = "type N := {1..3}\np: N -> Bool\nw: N -> Int"
    assert count(spec(vocabulary, "sum{{ w(x) | x in N: p(x) }} = 5000000001.", weights)) == 2


@pytest.mark.parametrize(
    ("vocabulary", "theory", "minimum", "complete"),
    [
        ("x: () -> Int", "x() * 3 > 1000000.", 333334, True),
        ("x, y: () -> Real", "3 * x() >= y() & (y() = 2 | y() > 7).", 2 / 3, True),
        ("x: () -> Real", "x() > 1.", None, False),
        ("x: () -> Int", "x() < 1.", None, False),
    ],
)
def test_a_minimum_is_complete_only_if_there_is_one(vocabulary, theory, minimum, complete):
    result = foidls.expand(text=spec(vocabulary, theory), minimize="x()")
    assert (result.verdict, result.complete) == ("satisfiable", complete)
    assert result.minimum == minimum if complete else "no least value" in result.findings[0].message


def test_the_simplest_fraction():
    assert simplest_between(Fraction(3, 10), Fraction(7, 20)) == Fraction(1, 3)
    assert simplest_between(-1, Fraction(-3, 4)) == Fraction(-4, 5)


@pytest.mark.parametrize(
    ("theory", "expected"),
    [
        ("!x in Int: f(x) > x. f(k()) < k().", "inconsistent"),
        ("!x in Int: p(x) => p(x + 1). p(0). ~p(3).", "inconsistent"),
        ("!x in Real: x > 1 => x > k().", "satisfiable"),
        ("!x in Real: x > k().", "inconsistent"),
        ("!x in Int: f(x) > x.", "open"),  # no table is a model
        ("{ !x in Int: f(x) = 1 <- x > 0. }", "open"),  # the dialects differ until f(0) occurs
        ("{ !x in Int: f(x) = 1 <- x > 0. } k() > 0. f(k()) = 2.", "inconsistent"),
    ],
)
def test_quantifiers_over_numbers(theory, expected):
    assert verdict(spec("f: Int -> Int\np: Int -> Bool\nk: () -> Int", theory)) == expected


def test_consequences_of_a_definition_over_all_integers():
    rules = "{ !x in Int: f(x) = 1 <- x =< 0. !x in Int: f(x) = x * f(x - 1) <- x > 0. }"
    result = exact(spec("f: Int -> Int\nk: () -> Int", f"{rules} k() = f(4)."))
    assert (result.symbols["k"].true, result.complete) == ([[24]], False)


@pytest.mark.parametrize(("expanded", "features"), [(0, Features(arithmetic=False)), (64, Features())])
def test_unexpanded_formulas_mean_what_brute_force_says(monkeypatch, expanded, features):
    monkeypatch.setattr(unexpanded, "_EXPANDED", expanded)
    truths = []
    for seed in range(expanded, expanded + 25):
        problem = random_problem(seed, features)
        for model in islice(brute.models(replace(problem, theory=())), 5, 6):
            rows = {
                s: [row for (own, row), true in model.items() if true and own is s] for s in problem.symbols
            }
            tables = {s: Interpretation.exactly(Table.of(len(s.columns), own)) for s, own in rows.items()}
            data = Data.given(Structure(problem.structure.domains, tables))
            for sentence in (each for each in problem.theory if isinstance(each, Sentence)):
                try:
                    text = unexpanded.Writer(data).formula(sentence.formula, unexpanded.Scope())
                    truths.append(Z3Solver(np.array([True, False])).is_true(text, Limits(Budget(), 300)))
                except OutOfReach:
                    continue
                assert truths[-1] == brute.holds(problem, model, sentence.formula), show(problem)
    assert len(truths) > 10 and set(truths) == {True, False}


def test_what_follows_from_unexpanded_statements_holds_in_every_model():
    gains = 0
    for seed in range(15):
        problem = random_problem(seed)
        propagation = propagate(problem, replace(BUDGETS["intervals"], instances=0))
        found, models = consequences(propagation, Limits(Budget.of(10))), list(brute.models(problem))
        assert found.decision.verdict is not (Verdict.INCONSISTENT if models else Verdict.SATISFIABLE)
        assert not models or exact_facts(found.refined).items() <= agreed(models).items(), show(problem)
        proved = found.refined.truth.sum() - propagation.fixpoint.assignment.truth.sum()
        gains += bool(propagation.instantiation.unfinished and proved)
    assert gains


def test_a_bound_on_one_side_leaves_the_other_end_of_the_type():
    text = spec(
        "type N := {0..100000000000000000}\nk: () -> N\np: () -> Bool", "p() => k() > 5. ~p() => k() > 7.", ""
    )
    k = exact(text).symbols["k"]
    assert (k.bounds[0].low, k.bounds[0].high, k.counts.false) == (6, 10**17, 6)
