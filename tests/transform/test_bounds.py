from dataclasses import replace

import pytest

from foidls.logic import formulas as f
from foidls.logic.theory import Query
from foidls.logic.traversal import substitute
from foidls.logic.vocabulary import Symbol, Type
from foidls.transform.schema import Schema
from foidls.transform.symbolic.bounds import Bounds, Caps
from foidls.transform.symbolic.contradictions import find_contradiction
from foidls.transform.symbolic.inputs import Inputs
from tests.transform.running import bounds_facts, on_inputs, satisfying
from tests.twin import brute, paper
from tests.twin.examples import (
    atom,
    both,
    courses,
    either,
    hamiltonian,
    planning,
    problem_of,
    rows_of,
    symbol_named,
    variables,
)
from tests.twin.generate import Features, random_problem, show

A = Type("A")
P, Q, R = (Symbol(name, (A,)) for name in "PQR")
x, y = variables("xy", A)
QUICK = Caps(effort=8000)


def bounds_of(problem, caps=None):
    return Bounds(problem, Inputs.given_in(problem), Schema(), caps)


def conditions(bounds, symbol, value, *names):
    return [
        substitute(c, dict(zip(bounds.row(symbol), names, strict=True))) for c in bounds.when(symbol, value)
    ]


def test_rhombus():
    quadrilateral, equal_sides, rhombus = (
        Symbol(n, (A,)) for n in ("Quadrilateral", "EqualSides", "Rhombus")
    )
    meaning = both(atom(quadrilateral, x), atom(equal_sides, x))
    data = {quadrilateral: ["a", "b"], equal_sides: ["b", "c"]}
    problem = problem_of(
        [*data, rhombus], [f.Forall((x,), f.Equivalent(atom(rhombus, x), meaning))], {A: "abc"}, data
    )
    bounds = bounds_of(problem)
    assert conditions(bounds, rhombus, True, x) == [meaning]
    assert set(conditions(bounds, rhombus, False, x)) == {f.Not(part) for part in meaning.operands}
    assert rows_of(bounds_facts(problem, bounds), "Rhombus", True) == {("b",)}
    assert bounds.caps_reached == ()
    some = bounds.answers(Query("Q", (), f.Exists((y,), atom(rhombus, y))))
    assert some.certain == f.Exists((y,), substitute(meaning, {x: y}))


def test_courses_before_propagation():
    problem = courses()
    selected, inside = symbol_named(problem, "Selected"), symbol_named(problem, "In")
    c, m = variables("cm", selected.arguments[0])
    sentence = f.Forall(
        (c, m), either(f.Not(atom(selected, m)), f.Not(atom(inside, m, c)), atom(selected, c))
    )
    bounds = bounds_of(replace(problem, theory=()))
    answers, evaluator = bounds.answers(Query("Q", (), sentence)), on_inputs(problem, bounds.inputs)
    assert [symbol.name for symbol in bounds.inputs.listed.values()] == ["Selected_ct"]
    assert (satisfying(evaluator, (), answers.certain), answers.possible) == (set(), f.TRUE)


def test_courses():
    problem = courses()
    facts = bounds_facts(problem, bounds_of(problem, Caps(rounds=2)))
    assert rows_of(facts, "Selected", False) == {("m2",), ("c2",)}
    assert rows_of(facts, "Selected", True) >= {("c1",), ("m1",)}


def test_hamiltonian_path():
    problem = hamiltonian([("a", "b"), ("b", "c"), ("a", "c")])
    edge, start, chosen, _ = problem.symbols
    a, b = variables("xy", start.arguments[0])
    bounds = bounds_of(problem, Caps(size=6))
    assert conditions(bounds, chosen, False, a, b)[:2] == [f.Not(atom(edge, a, b)), atom(start, b)]
    assert ("a", "b") in rows_of(bounds_facts(problem, bounds), "InHam", True)


@pytest.mark.parametrize("cap", ["rounds", "size", "effort"])
def test_a_cap_is_stated_and_costs_only_precision(cap):
    problem = planning(3, 3)
    bounds = bounds_of(problem, replace(Caps(), **{cap: {"rounds": 1, "size": 2, "effort": 50}[cap]}))
    assert cap in bounds.caps_reached
    assert bounds_facts(problem, bounds).items() < brute.consequences(problem).items()


def test_the_deadline_is_a_cap_too():
    assert bounds_of(planning(3, 3), Caps(seconds=-1)).caps_reached == ("time",)


def test_bounds_are_sound_and_without_a_cap_match_the_paper():
    uncapped = 0
    for seed in range(24):
        rich = seed % 3 == 0
        problem = random_problem(
            seed,
            Features.paper(variables=2, depth=1, candidates=40, arithmetic=rich, aggregates=rich, order=rich),
        )
        bounds = Bounds(problem, Inputs.given_in(problem), Schema(problem.structure.domains), QUICK)
        facts, exact = bounds_facts(problem, bounds), brute.consequences(problem)
        assert exact is None or (facts is not None and facts.items() <= exact.items()), show(problem)
        if not bounds.caps_reached and not bounds.left_out:
            uncapped += 1
            assert facts == paper.propagate(problem, unfounded_sets=False), show(problem)
    assert uncapped >= 8


@pytest.mark.parametrize("seed", range(25))
def test_bounds_on_the_whole_logic_are_sound(seed):
    problem = random_problem(seed, Features(candidates=40))
    facts, exact = bounds_facts(problem, bounds_of(problem, QUICK)), brute.consequences(problem)
    assert exact is None or (facts is not None and facts.items() <= exact.items()), show(problem)


def test_cases_that_cover_everything_merge():
    theory = [
        f.Forall((x,), f.Implies(both(atom(P, x), part), atom(R, x)))
        for part in (atom(Q, x), f.Not(atom(Q, x)))
    ]
    bounds = Bounds(problem_of([P, Q, R], theory), Inputs((P, Q)), Schema())
    assert conditions(bounds, R, True, x) == [atom(P, x)]


def test_a_contradiction_needs_no_structure_and_names_its_sentences():
    theory = [
        f.Forall((x,), atom(P, x)),
        f.Forall((x,), atom(R, x)),
        f.Forall((x,), f.Implies(atom(P, x), atom(Q, x))),
        f.Exists((x,), f.Not(atom(Q, x))),
    ]
    problem = problem_of([P, Q, R], theory)
    found = find_contradiction(problem, Schema())
    assert found.statements == (problem.theory[0], *problem.theory[2:])
    assert found.unless_empty == ()


def test_a_contradiction_may_need_an_element():
    theory = [f.Forall((x,), atom(P, x)), f.Forall((x,), f.Not(atom(P, x)))]
    assert find_contradiction(problem_of([P], theory), Schema()).unless_empty == (A,)
    assert find_contradiction(problem_of([P, Symbol("c", (), A)], theory), Schema()).unless_empty == ()


@pytest.mark.parametrize("problem", [courses(), planning(2, 2), hamiltonian([])])
def test_a_sound_theory_has_no_contradiction(problem):
    assert find_contradiction(problem, Schema()) is None
