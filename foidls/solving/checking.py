"""Whether a two-valued structure is a model, judged from the theory itself and not from its network."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from foidls.engine.budget import Budget, OutOfReach, OutOfTime, TooLarge, Unsupported
from foidls.engine.data import Data
from foidls.engine.frames import NO_VARIABLES
from foidls.engine.grounding.atoms import Atoms
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.definitions import require_component
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.grounding.open_symbols import OpenSymbols
from foidls.engine.known.answers import evaluator
from foidls.engine.known.evaluation import disagreement, evaluate
from foidls.engine.known.seminaive import as_predicates, rename
from foidls.engine.lowering import lower
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.relations import distinct_rows
from foidls.logic.formulas import Formula
from foidls.logic.problem import Problem
from foidls.logic.structure import Interpretation, Structure
from foidls.logic.theory import Definition, LeftOut, Mode, Sentence, Statement
from foidls.logic.vocabulary import Symbol
from foidls.solving.induction import Induction
from foidls.solving.limits import Limits, OutOfEffort
from foidls.transform.building import conjoin
from foidls.transform.completion import completion
from foidls.transform.rules import Component, Recursion, components

_FALSE = "the solutions that were found do not satisfy it"


def objection(
    problem: Problem, model: Structure, statements: Iterable[Statement], budget: Budget
) -> LeftOut | None:
    """Return what `model` violates or cannot be shown to satisfy, or None. Raises OutOfTime."""
    data = Data.given(model)
    for symbol in problem.symbols:
        if not _extends(symbol, problem.structure.interpretations.get(symbol), data, budget):
            return LeftOut(symbol.span, "the solution that was found does not agree with its data")
    ground = evaluator(data, budget)
    for statement in statements:
        try:
            holds = _satisfies(statement, ground)
        except OutOfTime:
            raise
        except OutOfReach as limit:
            return LeftOut(statement.span, str(limit))
        if not holds:
            return LeftOut(statement.span, _FALSE)
    return None


def _satisfies(statement: Statement, ground: Instantiator) -> bool:
    data, budget = ground.data, ground.budget
    try:
        if isinstance(statement, Sentence):
            return _is_true(statement.formula, ground)
        return all(_defines(component, data, budget) for component in components(statement))
    except (Unsupported, TooLarge):
        if isinstance(statement, Definition) and any(part.is_inductive for part in components(statement)):
            raise
        sentences = [statement] if isinstance(statement, Sentence) else completion(statement)
        with suppress(Unsupported, TooLarge, OutOfEffort):
            return _is_true_unexpanded(conjoin(sentence.formula for sentence in sentences), data, budget)
        raise


def _is_true_unexpanded(formula: Formula, data: Data, budget: Budget) -> bool:
    """With every symbol known, what is left of a quantifier over numbers is pure arithmetic."""
    from foidls.solving.unexpanded import Scope, Writer

    text = Writer(data).formula(formula, Scope())
    from foidls.solving.z3_solver import Z3Solver

    return Z3Solver(np.array([True, False])).is_true(text, Limits.fixed_effort(budget))


def _is_true(formula: Formula, ground: Instantiator) -> bool:
    """Raises Unsupported if it depends on a doubt."""
    literal = ground.literals(lower(formula, ground.open), NO_VARIABLES)[0]
    if literal > FALSE_LITERAL:
        raise Unsupported(ground.builder.doubts[-1].reason)
    return bool(literal == TRUE_LITERAL)


def _extends(symbol: Symbol, given: Interpretation | None, data: Data, budget: Budget) -> bool:
    own = data.structure.interpretations[symbol]
    if symbol not in data.known:
        return False
    if own is given:
        return True
    true = own.true
    if symbol.result and len(distinct_rows(true.columns[:-1], true.size)[0]) < true.size:
        return False
    if true.size and not data.in_types(symbol.columns, true.columns, true.size).all():
        return False
    if given is None:
        return True
    if own.default is None and not own.rest:
        return disagreement(symbol, true, given, data, budget) is None
    holds = [data.holds(symbol, table.columns, table.size) for table in (given.true, given.false)]
    return bool(holds[0].all() and not holds[1].any())


def _defines(component: Component, data: Data, budget: Budget) -> bool:
    if component.is_inductive and component.recursion is Recursion.IN_TERM:
        raise Unsupported("it is recursive through an aggregate or a conditional term")
    names = as_predicates(component.symbols)
    if component.is_inductive and component.definition.mode is not Mode.WELL_FOUNDED:
        return _defines_by_graph(component, names, data, budget)
    # New heads leave the bodies of a completion to be read in the model.
    rules = tuple(
        replace(
            rule, symbol=names[rule.symbol], body=rename(rule.body, names if component.is_inductive else {})
        )
        for rule in component.rules
    )
    recursion = component.recursion if component.is_inductive else Recursion.NONE
    found = evaluate(Component(component.definition, tuple(names.values()), rules, recursion), data, budget)
    return not found.undecided and not any(
        disagreement(symbol, found.true[name].table, data.structure.interpretations[symbol], data, budget)
        for symbol, name in names.items()
    )


def _defines_by_graph(component: Component, names: dict[Symbol, Symbol], data: Data, budget: Budget) -> bool:
    rules = tuple(
        replace(rule, symbol=names[rule.symbol], body=rename(rule.body, names)) for rule in component.rules
    )
    symbols = OpenSymbols(data, Builder(budget), {}, recursive=frozenset(names.values()))
    require_component(Instantiator(symbols), replace(component, symbols=tuple(names.values()), rules=rules))
    network = symbols.builder.finish()
    if network.doubts:
        raise Unsupported(network.doubts[0].reason)
    truth = np.zeros(2 * network.size, bool)
    truth[TRUE_LITERAL] = True
    for symbol, name in names.items():
        atoms = symbols[name]
        assert isinstance(atoms, Atoms)
        rows = atoms.arguments_at(np.arange(len(atoms.slots())))
        truth[2 * atoms.slots()] = data.holds(symbol, rows.columns, rows.size)
    return Induction(network, network.supports[0]).accepts(truth, budget)
