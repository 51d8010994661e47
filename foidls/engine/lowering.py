"""Brings formulas into the form that instantiates best, given what the data leaves open."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from foidls.engine.grounding.open_symbols import OpenSymbols
from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.formulas import Expression, Formula, Term, Variable
from foidls.logic.traversal import map_children, symbols_in, walk
from foidls.transform.building import there_is
from foidls.transform.extremes import is_extreme, quantify_extreme
from foidls.transform.isolation import eliminate_variables
from foidls.transform.negation import push_negations
from foidls.transform.rules import Component, NormalRule, flattened


def lower(formula: Formula, symbols: OpenSymbols) -> Formula:
    """Return negation normal form in which no unknown minimum or maximum is compared directly, and no
    variable of a huge type merely names an unknown term."""
    data = symbols.data

    def is_open(node: Expression) -> bool:
        return any(symbol not in data.known for symbol in symbols_in(node))

    def only_a_name(variable: Variable, term: Term) -> bool:
        return _is_huge(variable, symbols) and is_open(term)

    def needs_rewriting(node: Expression) -> bool:
        match node:
            case f.Forall(variables) | f.Exists(variables):
                return any(_is_huge(variable, symbols) for variable in variables)
            case f.Atom(symbol):
                return symbol.result is not None
        return isinstance(node, f.Aggregate) and is_extreme(node)

    def without_graphs(node: Any) -> Any:
        if isinstance(node, f.Atom) and symbols.keeps_interval(node.symbol):
            node = equal(f.Apply(node.symbol, node.arguments[:-1], at=node.at), node.arguments[-1])
        return map_children(node, without_graphs)

    def without_extremes(node: Any) -> Any:
        if isinstance(node, f.Compare):
            for side, on_left in ((node.left, True), (node.right, False)):
                if is_extreme(side) and is_open(side):
                    return without_extremes(quantify_extreme(node, on_left))
        return map_children(node, without_extremes)

    formula = push_negations(formula)
    if not any(map(needs_rewriting, walk(formula))):
        return formula
    return push_negations(without_extremes(eliminate_variables(without_graphs(formula), only_a_name)))


def _is_huge(variable: Variable, symbols: OpenSymbols) -> bool:
    return symbols.data.space([variable.type]) > symbols.builder.budget.listed_values


def lower_component(component: Component, symbols: OpenSymbols) -> Component:
    def lower_rule(rule: NormalRule) -> NormalRule:
        huge = [v for v in rule.variables if v not in rule.head and _is_huge(v, symbols)]
        lowered = replace(
            rule,
            variables=tuple(v for v in rule.variables if v not in huge),
            body=lower(there_is(huge, rule.body), symbols),
        )
        return flattened(lowered) if huge else lowered

    return replace(component, rules=tuple(map(lower_rule, component.rules)))
