"""The paths that only larger problems take, and what happens past the budget."""

import random
from dataclasses import replace

import pytest

from foidls.engine import zones
from foidls.engine.budget import Budget
from foidls.engine.grounding import prefixes, sentences
from foidls.engine.propagation import Verdict, propagate
from foidls.engine.propagators import occurrences, unfounded, units
from foidls.engine.refined import Refined
from foidls.resolve.problems import build_problem
from foidls.resolve.workspace import Workspace
from tests.engine.harness import at_most_as_precise, engine_facts, facts_of
from tests.memory_files import MemoryFiles
from tests.twin import brute
from tests.twin.generate import Features, random_problem, show


def problem_of(vocabulary, theory, structure=""):
    text = f"vocabulary {{\n{vocabulary}\n}}\ntheory {{\n{theory}\n}}\nstructure {{\n{structure}\n}}\n"
    program = Workspace(MemoryFiles({"/a.idp": text})).load("/a.idp")
    assert not [finding.message for finding in program.findings if finding.severity == "error"]
    return build_problem(program.pairings[0]).problem


def meaning(propagation, name):
    symbol = next(symbol for symbol in propagation.instantiation.problem.symbols if symbol.name == name)
    return Refined.of(propagation).interpretation(symbol)


@pytest.mark.parametrize("scans", [0, 2, 1000])
def test_whole_frontiers_give_what_single_steps_do(monkeypatch, scans):
    problems = [random_problem(seed, Features()) for seed in range(120)]
    expected = list(map(engine_facts, problems))
    monkeypatch.setattr(occurrences, "_SMALL_NETWORK", 0)
    monkeypatch.setattr(occurrences, "_SCANS_PER_INDEX", scans)
    monkeypatch.setattr(zones, "_WORTH_ZONES", range(3, 100))
    monkeypatch.setattr(zones, "_ZONE_BITS", 2)
    monkeypatch.setattr(units, "_TINY_FRONTIER", 0)
    monkeypatch.setattr(unfounded, "_TINY_FRONTIER", 0)
    for problem, facts in zip(problems, expected, strict=True):
        assert engine_facts(problem) == facts, show(problem)


@pytest.mark.parametrize("comparison", ["u < t", "u =< t", "u > t", "t =< u - 2", "~(u < t)"])
def test_shared_prefixes_lose_nothing(monkeypatch, comparison):
    for seed in range(8):
        rng = random.Random(seed)
        times = rng.sample(range(12), 6)
        given = ", ".join(
            f"({a}, {t}) -> {rng.choice(['true', 'false'])}" for a in (1, 2) for t in times[a : a + 2]
        )
        problem = problem_of(
            f"type A := {{1, 2}}\ntype T := {{{', '.join(map(str, times))}}}\nP, Q: A * T -> Bool",
            f"!a in A, t in T: Q(a, t) <=> (?u in T: {comparison} & P(a, u)). Q(1, {times[0]}).",
            f"P :> {{{given}}}.",
        )
        shared = propagate(problem, Budget())
        with monkeypatch.context() as patch:
            patch.setattr(prefixes, "_LEAST_SHARING", 1000)
            plain = propagate(problem, Budget())
        facts, least = facts_of(shared), facts_of(plain)
        assert facts is None or (least is not None and least.items() <= facts.items())
        assert facts is not None or least is None or next(iter(brute.models(problem)), None) is None


@pytest.mark.parametrize("distance", ["y - x", "abs(x - y)", "1", "0", "x / 2"])
def test_a_distance_as_two_disequalities_loses_nothing(monkeypatch, distance):
    for facts in ("", "q(1) = 2.", "q(2) = 1. q(3) ~= 4.", "q(1) = 1. q(3) = 3."):
        theory = f"!x, y in N: x ~= y => abs(q(x) - q(y)) ~= {distance}. {facts}"
        problem = problem_of("type N := {1..3}\ntype V := {1..4}\nq: N -> V", theory)
        split = propagate(problem, Budget())
        with monkeypatch.context() as patch:
            patch.setattr(sentences, "without_distance", lambda *_: None)
            assert at_most_as_precise(engine_facts(problem), facts_of(split))
        assert at_most_as_precise(facts_of(split), brute.consequences(problem))
        assert not len(split.fixpoint.network.sums.owners)


def test_a_prefix_chain_is_linear():
    problem = problem_of("type T := {1..500}\nP, Q: T -> Bool", "!t in T: Q(t) => (?u in T: u < t & P(u)).")
    assert len(propagate(problem, Budget()).fixpoint.network.clauses.literals) < 10 * 500


def test_only_possible_atoms_are_built():
    problem = problem_of(
        "type N := {1..100000}\nLink, Up: N * N -> Bool",
        "!x, y in N: Up(x, y) => Link(x, y). !x, y in N: Link(x, y) & x < 2 => Up(x, y).",
        "Link := {(1, 2), (2, 3)}.",
    )
    propagation = propagate(problem, Budget())
    up = meaning(propagation, "Up")
    assert (up.true.rows(), up.unknown.rows(), up.rest) == ([(1, 2)], [(2, 3)], False)
    assert propagation.fixpoint.network.size == 3


def test_a_long_induction_on_known_data_is_data():
    problem = problem_of(
        "type N := {0..2000}\nEven, Reach: N -> Bool",
        """{ Even(0). !x in N: Even(x) <- x > 0 & ~Even(x - 1). }
        { Reach(0). !x in N: Reach(x) <- x > 0 & Reach(x - 1). }""",
    )
    propagation = propagate(problem, Budget())
    assert propagation.verdict is Verdict.SATISFIABLE
    assert sorted(meaning(propagation, "Even").true.rows()) == [(x,) for x in range(0, 2001, 2)]
    assert meaning(propagation, "Reach").true.size == 2001


def test_a_sentence_that_is_too_large_is_named_and_the_rest_goes_on():
    problem = problem_of(
        "type N := {1..2000}\nP, Q, R: N -> Bool", "!x, y, z in N: P(x) | Q(y) | R(z).\n!x in N: P(x)."
    )
    propagation = propagate(problem, Budget())
    [omitted] = propagation.left_out
    assert omitted.span == problem.theory[0].span
    assert "about 8 billion instances" in omitted.reason
    assert meaning(propagation, "P").true.size == 2000


def test_without_time_nothing_is_claimed():
    problem = problem_of("P: () -> Bool", "P(). ~P().")
    propagation = propagate(problem, replace(Budget(), deadline=0))
    assert propagation.verdict is Verdict.OPEN
    assert "time ran out" in propagation.left_out[0].reason


def test_endless_narrowing_stops():
    problem = problem_of("x, y: () -> Int", "x() > 0. x() < y(). y() < x().")
    assert propagate(problem, Budget()).verdict is Verdict.OPEN
