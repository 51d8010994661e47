"""Conformant planning: a problem that quantifies over symbols, as one that does not."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.formulas import FALSE, Formula
from foidls.logic.problem import Problem
from foidls.logic.structure import Structure
from foidls.logic.theory import Definition, LeftOut, Rule, Sentence, Statement
from foidls.logic.traversal import map_children, symbols_in
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.source.spans import NOWHERE
from foidls.transform.building import conjoin, disjoin, fresh_variable
from foidls.transform.flattening import symbols_of
from foidls.transform.negation import push_negations
from foidls.transform.rule_set import RuleSet
from foidls.transform.rules import components
from foidls.transform.schema import Schema
from foidls.transform.symbolic.inputs import Inputs


class GoalError(ValueError):
    """The goal cannot be planned for. The message says why."""


@record(eq=False)
class Conformant:
    """Each model of `problem`, cut down to `plan`, is a plan. Several models may give the same one.

    That `problem` has no model proves nothing.
    """

    problem: Problem
    plan: tuple[Symbol, ...]
    uncertain: tuple[Symbol, ...]  # those asked for, and what is defined in terms of them
    weakened: tuple[LeftOut, ...]  # what did not help to prove the goal; plans are sound all the same


def conformant(problem: Problem, uncertain: Collection[Symbol], goal: Sequence[Statement]) -> Conformant:
    """A plan fixes the other symbols so that the theory has a model, and the goal holds in every such model.

    The rule set of the theory and the negated goal becomes a definition with the plan as its parameters,
    and a plan must make it derive a conflict. The theory itself stays, so no plan holds vacuously.
    """
    sentences = [statement for statement in goal if isinstance(statement, Sentence)]
    if len(sentences) < len(goal):
        raise GoalError("a goal holds sentences only; move its definitions to the theory")
    unknown = _dependants(problem, uncertain) - set(Inputs.given_in(problem).known)
    plan = tuple(symbol for symbol in problem.symbols if symbol not in unknown)
    span = sentences[0].span if sentences else NOWHERE
    failure = Sentence(f.Not(conjoin(sentence.formula for sentence in sentences)), span)
    relevant = [statement for statement in problem.theory if unknown & symbols_of(statement)]
    rule_set = RuleSet(
        Problem(problem.symbols, (*relevant, failure), problem.structure),
        set(plan),
        Schema(problem.structure.domains),
    )

    parts = [
        (symbol, value)
        for symbol in problem.symbols
        if symbol in problem.structure.interpretations
        for value in (True, False)
    ]
    inputs = Inputs.of(plan, parts)
    rules = [_without_sums(rule, rule_set) for rule in rule_set.rules]
    for key, certain in rule_set.certain.items():
        row = tuple(map(fresh_variable, certain.columns))
        given = f.Atom(inputs.listed[key], row) if key in inputs.listed else FALSE
        rules.append(Rule(row, certain, row, given, key[0].span))

    refuted = Sentence(disjoin(conflict.formula for conflict in rule_set.conflicts), span)
    data = {**problem.structure.interpretations, **inputs.data(problem.structure).interpretations}
    extended = Problem(
        (*problem.symbols, *inputs.listed.values(), *rule_set.certain.values()),
        (*problem.theory, *([Definition(tuple(rules), span=span)] if rules else []), refuted),
        Structure(problem.structure.domains, data),
        problem.left_out,
    )
    return Conformant(
        extended, plan, tuple(s for s in problem.symbols if s in unknown), tuple(rule_set.left_out)
    )


def _dependants(problem: Problem, uncertain: Iterable[Symbol]) -> set[Symbol]:
    found = set(uncertain)
    parts = [part for s in problem.theory if isinstance(s, Definition) for part in components(s)]
    while new := [p for p in parts if found.intersection(p.open_symbols) and not found.issuperset(p.symbols)]:
        found.update(symbol for part in new for symbol in part.symbols)
    return found


def _without_sums(rule: Rule, rule_set: RuleSet) -> Rule:
    """Recursion through an aggregate has no agreed meaning, so sums only serve to find conflicts."""
    derived = set(rule_set.certain.values())

    def visit(node: Any) -> Any:
        atom: Formula = node.operand if isinstance(node, f.Not) else node
        if not isinstance(atom, f.Compare):
            return map_children(node, visit)
        if derived.isdisjoint(symbols_in(atom)):
            return node
        rule_set.leave_out(rule.span, "an aggregate of uncertain symbols is checked, but derives nothing")
        return FALSE

    return replace(rule, body=push_negations(visit(rule.body)))
