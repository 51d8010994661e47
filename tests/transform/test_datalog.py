from dataclasses import replace

import pytest

from foidls.logic import formulas as f
from foidls.logic.domains import Numbers
from foidls.logic.structure import Structure
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.transform.datalog.program import to_datalog
from tests.engine.harness import engine_facts
from tests.transform.running import clingo_facts
from tests.twin import brute, paper
from tests.twin.examples import atom, courses, equal, hamiltonian, planning, problem_of, rows_of
from tests.twin.generate import Features, random_problem, show

N = Type("N", Sort.INTEGER)
P = Symbol("P", (N,))
x = f.Variable("x", N)


def test_clingo_derives_what_the_paper_does():
    compared = 0
    for seed in (*range(40), 193):  # in the last, a rule's body lacks a variable of its head
        problem = random_problem(seed, Features.paper(variables=2))
        facts, left_out = clingo_facts(problem)
        if not left_out:
            compared += 1
            assert facts == paper.propagate(problem, unfounded_sets=False), show(problem)
    assert compared >= 20


@pytest.mark.parametrize("seed", range(40))
def test_the_engine_is_at_least_as_precise_as_clingo(seed):
    problem = random_problem(seed, Features.paper())
    facts, engine = clingo_facts(problem)[0], engine_facts(problem)
    assert engine is None or (facts is not None and facts.items() <= engine.items()), show(problem)


@pytest.mark.parametrize("seed", range(60))
def test_clingo_derives_only_what_holds_in_every_model(seed):
    problem = random_problem(seed, Features(candidates=40))
    facts, exact = clingo_facts(problem)[0], brute.consequences(problem)
    assert exact is None or (facts is not None and facts.items() <= exact.items()), show(problem)


@pytest.mark.parametrize(
    "problem", [courses(), planning(3, 3), hamiltonian([("a", "b"), ("b", "c"), ("a", "c")])]
)
def test_the_papers_examples(problem):
    assert clingo_facts(problem) == (brute.consequences(problem), ())


def test_rule_bodies_are_positive():
    rules, _ = to_datalog(courses()).text.split("% The structure.")
    assert "cf_Selected(Y) :- ct_MutExcl(X,Y), ct_Selected(X)." in rules
    assert "not " not in rules


def test_awkward_names():
    item = Type("a b")
    one, other = Symbol("p q", (item,)), Symbol("p_q", (item,))
    name, y = 'a "b" \\\n%é', f.Variable("é'", item)
    problem = problem_of(
        [one, other], [f.Forall((y,), atom(one, y)), f.Not(atom(other, name))], {item: [name]}
    )
    assert clingo_facts(problem)[0] == {(one, (name,)): True, (other, (name,)): False}


def test_what_could_overflow_is_named_and_left_out():
    square = f.Arithmetic(f.Operator.MULTIPLY, (x, x))
    sentence = f.Forall((x,), f.Implies(equal(square, f.Value(0)), atom(P, x)))
    facts, [left_out] = clingo_facts(problem_of([P], [sentence], {N: [65536]}))
    assert facts == {}
    assert "only with integers" in left_out.reason


def test_a_product_of_unknown_factors_is_named_and_left_out():
    sentence = equal(f.Aggregate(f.Fold.PRODUCT, (f.Bag((x,), atom(P, x), x),)), f.Value(6))
    facts, [left_out] = clingo_facts(problem_of([P], [sentence], {N: [2, 3]}))
    assert facts == {}
    assert "product" in left_out.reason


def test_given_weights_may_range_over_all_integers():
    integers = Type("Int", Sort.INTEGER)
    weight = Symbol("weight", (N,), integers)
    total = f.Aggregate(f.Fold.SUM, (f.Bag((x,), atom(P, x), f.Apply(weight, (x,))),))
    problem = problem_of([P, weight], [equal(total, f.Value(-5))], {N: [1, 2]}, {weight: [(1, 70), (2, -5)]})
    domains = {**problem.structure.domains, integers: Numbers(integral=True)}
    facts, left_out = clingo_facts(
        replace(problem, structure=Structure(domains, problem.structure.interpretations))
    )
    assert (rows_of(facts, "P", True), rows_of(facts, "P", False), left_out) == ({(2,)}, {(1,)}, ())
