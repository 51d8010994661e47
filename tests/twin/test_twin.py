from fractions import Fraction

import pytest

from foidls.logic import formulas as f
from foidls.logic.theory import Definition, Mode, Rule
from foidls.logic.traversal import walk
from foidls.logic.vocabulary import Sort, Symbol, Type
from tests.twin import brute, paper
from tests.twin.evaluation import U, calculate
from tests.twin.examples import atom, courses, either, equal, hamiltonian, planning, problem_of, rows_of
from tests.twin.generate import Features, random_problem, show

P, Q, R = (Symbol(name) for name in "PQR")
N = Type("N", Sort.INTEGER)
both_ways = pytest.mark.parametrize("derive", [paper.propagate, brute.consequences])


def test_the_paper_derives_only_what_holds_in_every_model():
    informative = 0
    for seed in range(40):
        problem = random_problem(seed, Features.paper(variables=2, candidates=60))
        derived, exact = paper.propagate(problem), brute.consequences(problem)
        if exact is not None:
            assert derived is not None and derived.items() <= exact.items(), show(problem)
            informative += len(derived) > sum(truth != U for truth in brute.given(problem).values())
    assert informative >= 20


def test_random_problems_hold_every_kind_of_node():
    seen = set()
    for seed in range(150):
        for statement in random_problem(seed).theory:
            rules = statement.rules if isinstance(statement, Definition) else ()
            for formula in [rule.body for rule in rules] or [statement.formula]:
                seen |= {getattr(n, "operator", None) or getattr(n, "fold", type(n)) for n in walk(formula)}
    kinds = {*f.Term.__args__, *f.Formula.__args__, *f.Operator, *f.Fold}
    assert kinds - seen == {f.Unsettled, f.Arithmetic, f.Aggregate}  # the last two are seen by their kind


@both_ways
def test_courses(derive):
    facts = derive(courses())
    assert rows_of(facts, "Selected", True) == {("m1",), ("c1",), ("c3",)}
    assert rows_of(facts, "Selected", False) == {("m2",), ("c2",)}


@both_ways
def test_an_action_waits_for_the_chain_before_it(derive):
    assert rows_of(derive(planning(3, 3)), "Do", False) == {("d1", 1), ("d2", 1), ("d2", 2)}


@both_ways
def test_hamiltonian_path(derive):
    facts = derive(hamiltonian([("a", "b"), ("b", "c"), ("a", "c"), ("c", "a")]))
    assert rows_of(facts, "InHam", True) == {("a", "b"), ("b", "c")}


def test_propagation_misses_what_needs_two_sentences_at_once():
    problem = problem_of([P, Q], [f.Equivalent(atom(P), atom(Q)), f.Equivalent(atom(P), f.Not(atom(Q)))])
    assert paper.propagate(problem) == {}
    assert brute.consequences(problem) is None


def test_the_paper_does_not_share_subformulas():
    problem = problem_of([P, Q, R], [either(atom(P), atom(Q)), f.Implies(either(atom(P), atom(Q)), atom(R))])
    assert paper.propagate(problem) == {}
    assert brute.consequences(problem) == {(R, ()): True}


def test_only_the_well_founded_propagator_sees_a_loop():
    problem = problem_of([P], [Definition((Rule((), P, (), atom(P)),))])
    assert paper.propagate(problem, unfounded_sets=False) == {}
    assert paper.propagate(problem) == {(P, ()): False}


@pytest.mark.parametrize(
    ("mode", "loop", "choice", "excluded_middle"),
    [
        (Mode.WELL_FOUNDED, [False], [], []),
        (Mode.STABLE, [False], [False, True], []),
        (Mode.COMPLETION, [False, True], [False, True], [True]),
        (Mode.KRIPKE_KLEENE, [], [], []),
        (Mode.COINDUCTION, [True], [], [True]),
    ],
)
def test_modes(mode, loop, choice, excluded_middle):
    def values_of_p(*bodies):
        rules = tuple(Rule((), symbol, (), body) for symbol, body in zip((P, Q), bodies, strict=False))
        problem = problem_of([rule.symbol for rule in rules], [Definition(rules, mode)])
        return [model[P, ()] for model in brute.models(problem)]

    assert values_of_p(atom(P)) == loop
    assert values_of_p(f.Not(atom(Q)), f.Not(atom(P))) == choice
    assert values_of_p(either(atom(P), f.Not(atom(P)))) == excluded_middle


@both_ways
@pytest.mark.parametrize(
    ("fold", "total", "true", "false"),
    [(f.Fold.SUM, 5, {(2,), (3,)}, {(-2,)}), (f.Fold.MINIMUM, 3, {(3,)}, {(-2,), (0,), (2,)})],
)
def test_aggregates(derive, fold, total, true, false):
    chosen, x = Symbol("Chosen", (N,)), f.Variable("x", N)
    sentence = equal(f.Aggregate(fold, (f.Bag((x,), atom(chosen, x), x),)), f.Value(total))
    facts = derive(problem_of([chosen], [sentence], {N: [-2, 0, 2, 3]}))
    assert (rows_of(facts, "Chosen", True), rows_of(facts, "Chosen", False)) == (true, false)


@pytest.mark.parametrize(
    ("operator", "operands", "result"),
    [
        (f.Operator.QUOTIENT, (-7, 2), -4),
        (f.Operator.REMAINDER, (-7, 2), 1),
        (f.Operator.QUOTIENT, (7, -2), None),
        (f.Operator.DIVIDE, (1, 0), None),
        (f.Operator.POWER, (2, -1), Fraction(1, 2)),
        (f.Operator.POWER, (0, -1), None),
        (f.Operator.POWER, (4, Fraction(1, 2)), None),
    ],
)
def test_arithmetic(operator, operands, result):
    assert calculate(operator, operands) == result
