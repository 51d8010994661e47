from dataclasses import replace

import pytest

from foidls.logic import formulas as f
from foidls.logic.theory import Definition, Rule, Sentence
from foidls.logic.vocabulary import Symbol, Type
from foidls.transform.conformant import GoalError, conformant
from tests.twin import brute
from tests.twin.examples import atom, both, equal, problem_of
from tests.twin.generate import Features, random_problem, show

PARCEL = Type("Parcel")
BOMB, SOAK, ARMED = (Symbol(name, (PARCEL,)) for name in ("Bomb", "Soak", "Armed"))
p = f.Variable("p", PARCEL)
EFFECT = Definition((Rule((p,), ARMED, (p,), both(atom(BOMB, p), f.Not(atom(SOAK, p)))),))
SAFE = [Sentence(f.Forall((p,), f.Not(atom(ARMED, p))))]


def true_atoms(model, symbols):
    return frozenset(atom for atom, value in model.items() if value and atom[0] in symbols)


def plans_found(found):
    return {true_atoms(model, found.plan) for model in brute.models(found.problem)}


def true_plans(problem, found, goal):
    works = {}
    for model in brute.models(problem):
        plan = true_atoms(model, found.plan)
        works[plan] = works.get(plan, True) and all(brute.holds(problem, model, s.formula) for s in goal)
    return {plan for plan, always in works.items() if always}


def soaked(theory, goal=SAFE):
    problem = problem_of([BOMB, SOAK, ARMED], [EFFECT, *theory], {PARCEL: "abc"})
    found = conformant(problem, [BOMB], goal)
    assert (found.plan, found.uncertain) == ((SOAK,), (BOMB, ARMED))
    plans = plans_found(found)
    assert plans <= true_plans(problem, found, goal)
    return {"".join(sorted(parcel for _, (parcel,) in plan)) for plan in plans}


def test_every_parcel_that_may_hold_the_bomb_is_soaked():
    assert soaked([]) == {"abc"}
    assert soaked([f.Not(atom(BOMB, "b"))]) == {"ac", "abc"}


def test_no_plan_holds_only_because_it_is_impossible():
    assert soaked([f.Not(atom(BOMB, "b")), f.Implies(atom(SOAK, "b"), atom(BOMB, "b"))]) == {"ac"}


def test_a_goal_may_count():
    armed = f.Aggregate(f.Fold.SUM, (f.Bag((p,), atom(ARMED, p), f.Value(1)),))
    assert soaked([], [Sentence(f.Compare(f.Comparator.AT_MOST, armed, f.Value(1)))]) == {
        "ab",
        "ac",
        "bc",
        "abc",
    }


def test_an_uncertain_constant():
    where = Symbol("where", (), PARCEL)
    problem = problem_of([where, SOAK], [f.Not(equal(f.Apply(where), f.Value("a")))], {PARCEL: "abc"})
    goal = [Sentence(atom(SOAK, f.Apply(where)))]
    found = conformant(problem, [where], goal)
    assert plans_found(found) == true_plans(problem, found, goal) != set()


def test_a_definition_is_no_goal():
    with pytest.raises(GoalError, match="move its definitions"):
        conformant(problem_of([BOMB, SOAK, ARMED], []), [BOMB], [EFFECT])


def check_random(seed):
    problem = random_problem(seed, Features(variables=2, depth=1, candidates=12))
    problem, goal = replace(problem, theory=problem.theory[:-1]), problem.theory[-1:]
    found = conformant(problem, problem.symbols[-1:], goal)
    plans = plans_found(found)
    assert plans <= true_plans(problem, found, goal), show(problem)
    return bool(plans)


def test_brute_force_confirms_every_plan():
    # In problem 107, the uncertain function has a default value.
    assert sum(map(check_random, [*range(24), 107])) >= 10
