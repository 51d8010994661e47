"""Inferences of the paper that a smaller or simpler network is apt to lose."""

import pytest

import foidls
from foidls.logic import formulas as f
from foidls.logic.problem import Problem
from foidls.logic.structure import Structure
from foidls.logic.theory import Sentence
from foidls.logic.vocabulary import Symbol
from tests.engine.harness import engine_facts

VOCABULARY = """vocabulary V {
    type N = {1..3} isa int
    A
    B
    Q(N)
    S(N, N)
    partial f : N
    partial g : N
}
"""


def true_tuples(theory, name):
    return foidls.propagate(text=f"{VOCABULARY}theory T : V {{\n{theory}\n}}\n").symbols[name].true


@pytest.mark.parametrize("body", ["Q(x) | A", "?z[N]: Q(z) & z >= x"])
def test_atoms_that_share_a_body_share_its_fate(body):
    assert [1, 3] in true_tuples(f"{{ !x[N] y[N]: S(x, y) <- {body}. }} S(1, 2).", "S")


def test_a_conjunct_beside_a_quantifier_follows_from_the_head():
    assert true_tuples("{ A <- B & (?z[N]: Q(z)). } A.", "B") == [[]]


def test_a_minimum_is_large_only_if_some_member_is():
    # Both dialects leave the minimum of nothing unsettled, so this is said in the logic.
    a, b = Symbol("A"), Symbol("B")
    least = f.Aggregate(f.Fold.MINIMUM, (f.Bag((), f.Atom(a), f.Value(1)),))
    sentence = Sentence(f.Or((f.Atom(b), f.Compare(f.Comparator.LESS, f.Value(2), least))))
    assert engine_facts(Problem((a, b), (sentence,), Structure({}, {}))) == {(b, ()): True}


def test_a_missing_value_does_not_loosen_a_comparison():
    assert true_tuples("f ~= 1. f ~= 2. g ~= 3. f < g | B.", "B") == [[]]
