"""Definitions keep their meaning, which is not a solver's."""

import pytest

import foidls
from tests.solving.problems import count, exact, spec

PQR = "p, q, r: () -> Bool"
NUMBER = "k: () -> Int"  # an unbounded number sends a problem to Z3


@pytest.mark.parametrize("extra", ["", "0 < 2 * k() < 3 & (p() | ~p() | k() = 7)."], ids=["clingo", "Z3"])
@pytest.mark.parametrize(
    ("mode", "loop", "through_negation"),
    [
        ("well-founded", 2, 0),
        ("stable", 2, 2),
        ("completion", 4, 2),
        ("Kripke-Kleene", 0, 0),
        ("co-induction", 2, 0),
    ],
)
def test_each_mode_has_its_own_models(mode, loop, through_negation, extra):
    vocabulary = f"{PQR}\n{NUMBER if extra else ''}"
    hidden = "(r() | q()) & (r() | ~q())."  # r, in a way that propagation does not see
    assert count(spec(vocabulary, f"{{ ({mode}) p() <- p() & r(). }} {hidden} {extra}")) == loop
    rules = f"{{ ({mode}) p() <- ~q() & r(). q() <- ~p(). }}"
    assert count(spec(vocabulary, f"{rules} {hidden} {extra}")) == through_negation


@pytest.mark.parametrize(
    ("theory", "models"),
    [
        ("{ p() <- r() & (p() | ~p()). }", 2),  # r is false: the body is no tautology
        ("{ p() <- q(). } { q() <- p(). }", 4),
        ("{ p() <- q(). q() <- p(). }", 2),
        ("{ p() <- q(). } { p() <- r(). }", 2),
        ("{ p() <- p() | q(). } { p() <- p() | r(). }", 2),  # neither supports the other's loop
    ],
)
def test_traps(theory, models):
    assert count(spec(PQR, theory)) == models


@pytest.mark.parametrize(
    "rules", ["p() <- ~q() & r(). q() <- ~p().", "(Kripke-Kleene) p() <- p() & r(). q()."]
)
def test_a_given_value_does_not_hide_that_a_definition_is_not_total(rules):
    result = exact(spec(PQR, f"{{ {rules} }}", "p := false."))
    assert (result.complete, result.symbols["r"].false) == (True, [[]])


def test_one_clause_rules_out_all_parameters_that_leave_a_gap():
    text = spec(
        "type N := {1..40}\nbad, other, p, q: N -> Bool",
        "{ !x in N: p(x) <- ~q(x) & bad(x). !x in N: q(x) <- ~p(x) | other(x) & ~bad(x). } ?x in N: bad(x).",
    )
    assert foidls.check(text=text).problems[0].verdict == "inconsistent"


@pytest.mark.parametrize("extra", ["", "k() > #{x in N: go(x, x)}. k() < 2."], ids=["clingo", "Z3"])
def test_hamiltonian_cycles_are_counted(extra):
    text = spec(
        f"type N := {{1..4}}\ngo: N * N -> Bool\nseen: N -> Bool\n{NUMBER if extra else ''}",
        "!x in N: #{y in N: go(x, y)} = 1 & #{y in N: go(y, x)} = 1. !x in N: seen(x)."
        f"{{ !y in N: seen(y) <- go(1, y). !x, y in N: seen(y) <- seen(x) & go(x, y). }} {extra}",
    )
    assert count(text) == 6
