"""Each step follows from what it cites, as brute force sees it."""

from dataclasses import replace

import pytest

from foidls.engine.budget import Budget
from foidls.engine.explaining.conflicts import conflicts
from foidls.engine.explaining.explainer import Explainer
from foidls.engine.explaining.steps import Defined, Kind, Literal, WholeTable, Within
from foidls.engine.propagation import Verdict, propagate
from foidls.logic import formulas as f
from foidls.logic.elements import decode_all
from foidls.logic.problem import Problem
from foidls.logic.structure import Structure
from foidls.logic.theory import Definition, Rule, Sentence
from foidls.logic.traversal import symbols_in
from tests.engine.harness import BUDGETS, facts_of
from tests.twin import brute
from tests.twin.generate import Features, random_problem, show

MOST_ATOMS = 16  # a step is checked without the data that it does not cite, so there is much to enumerate


def formula_of(fact, problem):
    def application(arguments):
        return f.Apply(fact.symbol, tuple(map(f.Value, arguments)))

    match fact:
        case Literal(symbol, row, truth):
            value = symbol.result and f.Compare(f.Comparator.EQUAL, application(row[:-1]), f.Value(row[-1]))
            atom = value or f.Atom(symbol, tuple(map(f.Value, row)))
            return atom if truth else f.Not(atom)
        case Defined(_, arguments, truth):
            return f.HasValue(application(arguments)) if truth else f.Not(f.HasValue(application(arguments)))
        case Within(symbol, arguments, interval):
            values = decode_all(problem.structure.domains[symbol.result].codes())
            outside = (Literal(symbol, (*arguments, v), False) for v in values if v not in interval)
            return f.And(tuple(formula_of(literal, problem) for literal in outside))


def statement_of(source, problem):
    if isinstance(source, Rule):
        return next(each for each in problem.theory if isinstance(each, Definition) and source in each.rules)
    return source if isinstance(source, Sentence | Definition) else None


def cited_problem(step, steps, problem):
    """The step's sources and premises, with the opposite of its conclusion."""
    theory = {statement_of(use.source, problem) for use in step.uses}
    tables = {}
    for fact in step.premises:
        if isinstance(fact, WholeTable):
            if given := problem.structure.interpretations.get(fact.symbol):
                tables[fact.symbol] = given
            inner = cited_problem(replace(steps[fact], conclusion=None), steps, problem)
            theory |= set(inner.theory)
            tables |= inner.structure.interpretations
        else:
            theory.add(Sentence(formula_of(fact, problem)))
    if step.conclusion:
        theory.add(Sentence(f.Not(formula_of(step.conclusion, problem))))
    theory.discard(None)
    rules = [rule for each in theory if isinstance(each, Definition) for rule in each.rules]
    parts = [each.formula for each in theory if isinstance(each, Sentence)]
    parts += [part for rule in rules for part in (rule.body, f.Atom(rule.symbol, rule.head))]
    used = {symbol for part in parts for symbol in symbols_in(part)} | tables.keys()
    used |= {use.source for use in step.uses}
    symbols = tuple(symbol for symbol in problem.symbols if symbol in used)
    return Problem(symbols, tuple(theory), Structure(problem.structure.domains, tables))


def check_derivation(derivation, problem):
    """Return how many steps were small enough to check."""
    assert derivation.complete
    steps, checked = {}, 0
    for step in derivation.steps:
        assert all(fact in steps for fact in step.premises), step
        steps[step.conclusion] = step
        if isinstance(step.conclusion, WholeTable):
            continue
        if step.kind is Kind.GIVEN:
            symbol = step.conclusion.symbol
            given = {symbol: problem.structure.interpretations[symbol]}
            denial = Sentence(f.Not(formula_of(step.conclusion, problem)))
            cited = Problem((symbol,), (denial,), Structure(problem.structure.domains, given))
        else:
            cited = cited_problem(step, steps, problem)
        if sum(atom_count(symbol, cited) for symbol in cited.symbols) <= MOST_ATOMS:
            assert next(iter(brute.models(cited)), None) is None, f"{step}\n{show(problem)}"
            checked += 1
    return checked


def atom_count(symbol, problem):
    count = 1
    for type_ in symbol.columns:
        count *= problem.structure.domains[type_].size
    return count


def check_explanations(problem, propagation):
    if propagation.verdict is Verdict.INCONSISTENT:
        found = list(conflicts(propagation, Budget()))
        assert found
        return sum(check_derivation(conflict.derivation, problem) for conflict in found)
    explainer, checked = Explainer(propagation, Budget()), 0
    for (symbol, row), truth in list(facts_of(propagation).items())[::3]:
        derivation = explainer.why(Literal(symbol, row, truth))
        assert derivation, (symbol, row, truth)
        checked += check_derivation(derivation, problem)
    return checked


@pytest.mark.parametrize("budget", BUDGETS)
@pytest.mark.parametrize("first", range(0, 120, 40))
def test_each_step_follows_from_what_it_cites(first, budget):
    problems = [random_problem(seed, Features()) for seed in range(first, first + 40)]
    assert sum(check_explanations(problem, propagate(problem, BUDGETS[budget])) for problem in problems) > 100
