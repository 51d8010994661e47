"""Exact facts, counts, models and minima equal brute force on seeded random problems."""

from itertools import product

import pytest

from foidls.engine.budget import Budget
from foidls.engine.grounding.atoms import NumericCells
from foidls.engine.propagation import Verdict, propagate
from foidls.logic import formulas as f
from foidls.logic.elements import decode_all
from foidls.logic.theory import Mode
from foidls.solving.consequences import consequences
from foidls.solving.enumeration import count_models, list_models
from foidls.solving.limits import Limits
from foidls.solving.minimising import minimise
from foidls.transform.building import fresh_variable
from tests.engine.harness import BUDGETS
from tests.twin import brute
from tests.twin.generate import Features, random_problem, show

ALL_MODES = Features(modes=tuple(Mode))


def facts_in(structure):
    facts = {}
    for symbol, said in structure.interpretations.items():
        true, false, unknown = (set(table.rows()) for table in (said.true, said.false, said.unknown))
        valued = {row[:-1] for row in true} if symbol.result else set()
        for row in product(*(decode_all(structure.domains[type_].codes()) for type_ in symbol.columns)):
            if row in true or row in false or (symbol.result and row[:-1] in valued):
                facts[symbol, row] = row in true
            elif said.default is not None:
                facts[symbol, row] = row[-1] == said.default
            elif row not in unknown and said.rest is not None:
                facts[symbol, row] = said.rest
    return facts


def exact_facts(refined):
    """Values outside a number's bounds are in no table."""
    facts = facts_in(refined.structure())
    for symbol, held in refined.instantiation.symbols.held.items():
        for cell in held.cells.values() if isinstance(held, NumericCells) else ():
            bounds = refined.intervals.get(cell.value)
            for value in range(held.domain.low, held.domain.high + 1):
                if refined.truth[cell.defined ^ 1] or (bounds and value not in bounds):
                    facts[symbol, (*cell.value.arguments, value)] = False
    return facts


def agreed(models):
    return {atom: value for atom, value in models[0].items() if all(m[atom] == value for m in models)}


def compare(problem, budget):
    """Return whether all answers were complete."""
    models, limits = list(brute.models(problem)), Limits(Budget.of(30))
    propagation = propagate(problem, budget)
    exact, counted = consequences(propagation, limits), count_models(propagation, limits)
    expected = Verdict.SATISFIABLE if models else Verdict.INCONSISTENT
    assert exact.decision.verdict is expected or (exact.decision.verdict is Verdict.OPEN and exact.left_out)
    assert counted.count == len(models) or (counted.left_out and counted.count < len(models))
    if models and exact.left_out:
        assert exact_facts(exact.refined).items() <= agreed(models).items()
    elif models:
        assert exact_facts(exact.refined) == agreed(models)
    listed = list_models(propagation, 4, limits)
    found = [facts_in(model) for model in listed.models]
    assert all(model in models and found.count(model) == 1 for model in found)
    assert len(found) == min(4, len(models)) or listed.left_out
    return not (exact.left_out or counted.left_out or listed.left_out)


@pytest.mark.parametrize("budget", BUDGETS)
@pytest.mark.parametrize("features", [Features(), ALL_MODES], ids=["well-founded", "all modes"])
def test_facts_counts_and_models_are_those_of_brute_force(features, budget):
    seeds = range(100 * list(BUDGETS).index(budget), 100 * list(BUDGETS).index(budget) + 12)
    complete = 0
    for seed in seeds:
        problem = random_problem(seed, features)
        try:
            complete += compare(problem, BUDGETS[budget])
        except AssertionError as failure:
            raise AssertionError(f"seed {seed}\n{show(problem)}") from failure
    assert complete >= len(seeds) - (0 if budget == "default" else 2)


def test_all_models_are_listed_once():
    for seed in range(500, 506):
        problem = random_problem(seed, ALL_MODES)
        listed = list_models(propagate(problem, Budget()), None, Limits(Budget()))
        found, models = [facts_in(model) for model in listed.models], list(brute.models(problem))
        assert not listed.left_out
        assert len(found) == len(models) and all(model in found for model in models), show(problem)


def test_the_minimum_is_that_of_brute_force():
    for seed in range(600, 615):
        problem = random_problem(seed)
        weights = dict(zip(problem.symbols, (3, -2, 5, -7, 1), strict=False))
        rows = {symbol: tuple(map(fresh_variable, symbol.columns)) for symbol in weights}
        bags = (f.Bag(rows[s], f.Atom(s, rows[s]), f.Value(weight)) for s, weight in weights.items())
        found = minimise(problem, f.Aggregate(f.Fold.SUM, tuple(bags)), Limits(Budget()))
        costs = [sum(weights[s] for (s, _), true in m.items() if true) for m in brute.models(problem)]
        assert (found.value, found.left_out) == (min(costs, default=None), ()), show(problem)
