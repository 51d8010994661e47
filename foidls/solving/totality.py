"""Looks for values of its open symbols under which a definition leaves an atom undecided.

The well-founded model is the least precise partial stable model, so it has such an atom exactly when
some partial stable model has. Those are the stable models of rules over two copies of each defined
symbol, one for "certainly true" and one for "possibly true".
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from foidls.engine.budget import OutOfReach
from foidls.engine.data import Data
from foidls.engine.explaining.evaluated import by_polarity
from foidls.engine.explaining.loops import Loop, loop_of
from foidls.engine.known.evaluation import evaluate
from foidls.engine.known.seminaive import as_predicates
from foidls.logic import formulas as f
from foidls.logic.problem import Problem
from foidls.logic.structure import Structure
from foidls.logic.theory import Definition, Mode, Rule, Sentence, Statement
from foidls.logic.vocabulary import Symbol
from foidls.solving.relaxing import Relaxing
from foidls.transform.building import conjoin, disjoin, for_all, fresh_variable, there_is
from foidls.transform.flattening import symbols_of
from foidls.transform.rules import Component


def find_gap(relaxing: Relaxing, problem: Problem, component: Component) -> Loop | None:
    """Return None if there are no such values, or if they are too hard to find.

    They extend the data, and satisfy each statement that does not use the defined symbols.
    """
    with suppress(OutOfReach):
        if model := relaxing.decide(_gap_problem(problem, component)).model:
            data = Data.given(model)
            evaluation = evaluate(component, data, relaxing.budget)
            return loop_of(evaluation, data, relaxing.budget) if evaluation.undecided else None
    return None


def _gap_problem(problem: Problem, component: Component) -> Problem:
    own, (copies, rules, undecided) = set(component.symbols), _doubled(component)
    theory: list[Statement] = [Definition(rules, Mode.STABLE), Sentence(undecided)]
    for statement in problem.theory:
        if statement is component.definition:
            theory.append(replace(statement, rules=tuple(r for r in statement.rules if r.symbol not in own)))
        elif isinstance(statement, Definition) or not own & symbols_of(statement):
            theory.append(statement)
    tables = {
        symbol: given for symbol, given in problem.structure.interpretations.items() if symbol not in own
    }
    theory = [each for each in theory if isinstance(each, Sentence) or each.rules]
    return Problem((*problem.symbols, *copies), tuple(theory), Structure(problem.structure.domains, tables))


def _doubled(component: Component) -> tuple[list[Symbol], tuple[Rule, ...], f.Formula]:
    """Return the copies of the defined symbols, their rules, and the sentence that some atom is undecided."""
    certain, possible = as_predicates(component.symbols), as_predicates(component.symbols)
    rules = tuple(
        Rule(rule.variables, own[rule.symbol], rule.head, by_polarity(rule.body, own, other))
        for rule in component.rules
        for own, other in ((certain, possible), (possible, certain))
    )
    ordered, apart = [], []
    for symbol in component.symbols:
        variables = tuple(map(fresh_variable, symbol.columns))
        surely, maybe = f.Atom(certain[symbol], variables), f.Atom(possible[symbol], variables)
        ordered.append(for_all(variables, f.Implies(surely, maybe)))
        apart.append(there_is(variables, f.And((maybe, f.Not(surely)))))
    return [*certain.values(), *possible.values()], rules, conjoin([*ordered, disjoin(apart)])
