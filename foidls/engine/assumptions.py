"""Adding facts to a problem that has been propagated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from foidls.engine.budget import Budget
from foidls.engine.explaining.nodes import Dictionary
from foidls.engine.explaining.steps import Defined, Literal, Within
from foidls.engine.intervals import Interval
from foidls.engine.propagation import Propagation, propagate
from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.formulas import Formula
from foidls.logic.problem import Problem
from foidls.logic.theory import Sentence


def assuming(propagation: Propagation, facts: Sequence[Literal | Defined], budget: Budget) -> Propagation:
    """Go on from the fixpoint. A fact without a node, such as a number's value, needs a new network.

    There it is a sentence that has no place.
    """
    dictionary, nodes = Dictionary(propagation.instantiation.symbols), propagation.fixpoint.network.size
    literals = [dictionary.literal(fact) for fact in facts]
    if all(literal is not None and literal >> 1 < nodes for literal in literals):
        return propagation.assuming(np.array(literals, np.int64), budget)
    problem, sentences = with_assumptions(propagation), (Sentence(formula_of(fact)) for fact in facts)
    return propagate(replace(problem, theory=(*problem.theory, *sentences)), budget)


def formula_of(fact: Literal | Defined | Within) -> Formula:
    if isinstance(fact, Within):
        return _within(f.Apply(fact.symbol, tuple(map(f.Value, fact.arguments))), fact.interval)
    formula: Formula
    if isinstance(fact, Defined):
        formula = f.HasValue(f.Apply(fact.symbol, tuple(map(f.Value, fact.arguments))))
    else:
        row = tuple(map(f.Value, fact.row))
        formula = (
            equal(f.Apply(fact.symbol, row[:-1]), row[-1]) if fact.symbol.result else f.Atom(fact.symbol, row)
        )
    return formula if fact.truth else f.Not(formula)


def _within(term: f.Term, interval: Interval) -> Formula:
    beyond = []
    if not isinstance(interval.low, float):
        below = f.Comparator.AT_MOST if interval.low_open else f.Comparator.LESS
        beyond.append(f.Compare(below, term, f.Value(interval.low)))
    if not isinstance(interval.high, float):
        above = f.Comparator.AT_MOST if interval.high_open else f.Comparator.LESS
        beyond.append(f.Compare(above, f.Value(interval.high), term))
    return f.Not(f.Or(tuple(beyond)))


def fact_of(formula: Formula, truth: bool = True) -> Literal | Defined | None:
    """The inverse of `formula_of`. Return None for a formula that is not one fact."""
    match formula:
        case f.Not(operand):
            return fact_of(operand, not truth)
        case f.Atom(symbol, terms) | f.HasValue(f.Apply(symbol, terms)):
            pass
        case f.Compare(f.Comparator.EQUAL, f.Apply(symbol, arguments), value):
            terms = (*arguments, value)
        case _:
            return None
    row = tuple(term.element for term in terms if isinstance(term, f.Value))
    kind = Defined if isinstance(formula, f.HasValue) else Literal
    return kind(symbol, row, truth) if len(row) == len(terms) else None


def with_assumptions(propagation: Propagation) -> Problem:
    """Return the problem in which all that was assumed is a sentence."""
    problem, dictionary = propagation.instantiation.problem, Dictionary(propagation.instantiation.symbols)
    facts = filter(None, map(dictionary.fact, propagation.assumed))
    return replace(problem, theory=(*problem.theory, *(Sentence(formula_of(fact)) for fact in facts)))
