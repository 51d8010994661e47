"""Derived facts, their reasons and the summaries, as the editor asks for them."""

from foidls.analysis.settings import Precision
from foidls.engine.explaining.steps import Literal, Within
from tests.reasoning.specs import reasoning_on, sample, spec, symbol

FLAGS = "p, q, r, s: () -> Bool"


def test_given_facts_are_apart_from_derived_ones():
    reasoning = reasoning_on(sample("courses.idp"))
    facts = reasoning.facts(symbol(reasoning, "Selected"))
    assert [facts.truth((item,)) for item in ("c1", "c3", "c2", "c4")] == [
        (True, True),
        (True, False),
        (False, False),
        (None, False),
    ]
    assert reasoning.summary() == "4 facts derived, 1 still unknown"


def test_each_statement_has_a_summary():
    reasoning = reasoning_on(spec(FLAGS, "p() => q(). p() | r(). r() | s().", "p := true."))
    assert [each.text for each in reasoning.statements.values()] == [
        "derives q()",
        "already true in S",
        "derives nothing yet",
    ]


def test_only_the_statements_in_a_conflict_are_blamed():
    reasoning = reasoning_on(spec(FLAGS, "p() <=> q(). r() | s(). p() <=> ~q()."), Precision.AUTO)
    assert [each.state for each in reasoning.statements.values()] == ["conflict", "silent", "conflict"]


def test_a_derived_value_hides_the_excluded_ones():
    [summary] = reasoning_on(spec("type D := {1..5}\nf: () -> D", "f() > 4.")).statements.values()
    assert summary.text == "derives f() = 5"


def test_why_a_fact_that_only_search_proves():
    reasoning = reasoning_on(spec(FLAGS, "p() | q(). s() | p(). p() => r(). q() => r()."), Precision.EXACT)
    explanation = reasoning.why(Literal(symbol(reasoning, "r"), ()))
    assert [line.conclusion for line in explanation.lines] == ["p() | q()", "p() => r()", "q() => r()", "r()"]
    assert explanation.minimal


def test_why_a_bound_that_only_search_proves():
    reasoning = reasoning_on(
        spec("n: () -> Int\np, q: () -> Bool", "p() | q(). n() = 3 | n() = 9."), Precision.EXACT
    )
    n = symbol(reasoning, "n")
    explanation = reasoning.why(Within(n, (), reasoning.facts(n).ranges[()]))
    assert [line.conclusion for line in explanation.lines] == ["n() = 3 | n() = 9", "3 =< n() =< 9"]


def test_an_assumption_takes_part_in_a_conflict():
    reasoning = reasoning_on(spec(FLAGS, "r() => (p() <=> q()). p() <=> ~q()."), Precision.AUTO)
    facts = [Literal(symbol(reasoning, name), ()) for name in "sr"]
    [conflict] = reasoning.assume(facts).refine().conflicts
    assert [line.fact for line in conflict.explanation.lines if line.kind == "assumed"] == facts[1:]
