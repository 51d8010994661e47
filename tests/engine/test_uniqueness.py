"""Counting in place of pairs derives what the pairs do, and has the same models."""

import random
from dataclasses import replace

import pytest

import foidls
from foidls.engine.budget import Budget
from foidls.engine.propagation import propagate
from tests.engine.harness import at_most_as_precise, facts_of
from tests.engine.test_scale import problem_of
from tests.twin import brute

VOCABULARY = "type N := {1..3}\ntype B := {0, 1}\nP: B * N -> Bool\nQ: N -> Bool\nf: N -> N\ng: N -> B"
COUNTED = [
    "!b in B, y, z in N: P(b, y) & P(b, z) => y = z.",
    "!b in B, y, z in N: y < z & P(b, z) => ~P(b, y).",
    "!b, c in B, y, z in N: P(b, y) & P(c, z) => b = c & y = z.",
    "!b in B: Q(b + 1) => (!y, z in N: y ~= z & Q(3) => ~(P(b, y) & P(b, z))).",
    "!y, z in N: f(y) = f(z) => y = z.",
    "!y, z in N: y ~= z => f(y) + y ~= f(z) + z.",
    "!y, z in N: y < z & g(z) = g(y) => f(y) ~= f(z).",
    "!y, z in N: Q(y) & Q(z) & y % 2 = z % 2 => y = z.",
    "!y, z in N: (Q(y) | g(y) = 1) & (Q(z) | g(z) = 1) => y = z.",
]
NOT_COUNTED = [
    "!y, z in N: Q(y) & P(0, z) => y = z.",
    "!y, z in N: y < z & Q(y) => ~Q(z) | f(y) = z.",
    "!y, z in N: y ~= z => f(y) + y ~= f(z) + y.",
    "!y, z in N: y =< z & Q(y) => ~Q(z).",
    "!y in N, z in B: Q(y) & Q(z + 1) => y = z.",
    "!b, c in B, y, z in N: P(b, y) & P(c, z) => b = c | y = z.",
]


def random_facts(rng):
    n, b = (lambda: rng.randint(1, 3)), (lambda: rng.randint(0, 1))
    kinds = [f"P({b()}, {n()})", f"Q({n()})", f"f({n()}) = {n()}", f"f({n()}) = {n()}", f"g({n()}) = {b()}"]
    return " ".join(f"{rng.choice(['', '', '~'])}({each})." for each in rng.sample(kinds, 3))


@pytest.mark.parametrize("sentence", COUNTED + NOT_COUNTED)
def test_counting_is_as_strong_as_pairs_and_sound(sentence):
    rng, counted = random.Random(sentence), False
    for _ in range(12):
        given = rng.choice(["", "f :> {1 -> 2}.", "f :> {1 -> 2, 2 -> 1}.", "P :> {(0, 1) -> true}."])
        problem = problem_of(VOCABULARY, f"{sentence} {random_facts(rng)} {random_facts(rng)}", given)
        by_pairs, by_count = (propagate(problem, replace(Budget(), pairs=pairs)) for pairs in (10**9, 0))
        counted |= len(by_count.fixpoint.network.sums.owners) > len(by_pairs.fixpoint.network.sums.owners)
        assert at_most_as_precise(facts_of(by_pairs), facts_of(by_count))
        if facts_of(by_count) != facts_of(by_pairs):
            assert at_most_as_precise(facts_of(by_count), brute.consequences(problem))
    assert counted == (sentence in COUNTED)


def test_a_conflict_among_a_hundred_million_triples_names_its_two_facts():
    text = """vocabulary { type N := {1..1000}
        Q: N * N -> Bool
    }
    theory {
        !x, y, z in N: x < 100 & Q(x, y) & Q(x, z) => y = z.
        Q(7, 8).
        Q(7, 9).
    }"""
    report = foidls.check(text=text, precision="fast")
    [finding] = report.findings
    assert finding.code == "inconsistent-theory"
    assert [each.message for each in finding.related] == [
        "Q(7, 8): required",
        "Q(7, 9): required",
        "conflict: x = 7; the count is at least 2 and the limit is 1",
    ]
