"""Definitions as components of normal rules, in the order in which they depend on each other."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace
from enum import IntEnum

from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.dependencies import strongly_connected
from foidls.logic.formulas import Expression, Formula, Variable
from foidls.logic.theory import Definition, Mode, Rule, Statement
from foidls.logic.traversal import children, free_variables, substitute, symbols_in, walk
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.transform.building import conjoin, conjuncts, disjoin, disjuncts, fresh_variable, there_is
from foidls.transform.graphs import unnest_functions
from foidls.transform.negation import ATOMIC, push_negations


@record(eq=False)
class NormalRule:
    """A rule whose head is distinct variables of the symbol's own types."""

    source: Rule
    symbol: Symbol
    variables: tuple[Variable, ...]
    head: tuple[Variable, ...]
    body: Formula  # in negation normal form


class Recursion(IntEnum):
    """The hardest way in which a component depends on itself."""

    NONE = 0
    POSITIVE = 1
    NEGATIVE = 2
    IN_TERM = 3  # through an aggregate or a conditional term


@record(eq=False)
class Component:
    """The rules of symbols that all depend on each other. Inductive functions among them occur as graphs."""

    definition: Definition
    symbols: tuple[Symbol, ...]
    rules: tuple[NormalRule, ...]
    recursion: Recursion

    @property
    def is_inductive(self) -> bool:
        """Whether it says more than its completion."""
        return self.recursion is not Recursion.NONE and self.definition.mode is not Mode.COMPLETION

    @property
    def may_be_partial(self) -> bool:
        """Whether a founded solution of its completion may still be no model of it."""
        if self.definition.mode is Mode.WELL_FOUNDED:
            return self.recursion is Recursion.NEGATIVE
        return self.is_inductive and self.definition.mode is not Mode.STABLE

    @property
    def sources(self) -> tuple[Rule, ...]:
        """Its own rules, as the user wrote them."""
        return tuple(dict.fromkeys(rule.source for rule in self.rules))

    @property
    def open_symbols(self) -> tuple[Symbol, ...]:
        used = {symbol: None for rule in self.rules for symbol in symbols_in(rule.body)}
        return tuple(symbol for symbol in used if symbol not in self.symbols)


def components(definition: Definition) -> list[Component]:
    """Split a definition so that no component depends on a later one."""
    rules: dict[Symbol, list[NormalRule]] = {symbol: [] for symbol in definition.defined}
    for rule in definition.rules:
        rules[rule.symbol] += normal_rules(rule)
    uses = {
        symbol: [used for rule in own for used in symbols_in(rule.body) if used in rules]
        for symbol, own in rules.items()
    }
    found = []
    for symbols in strongly_connected(uses):
        own = [rule for symbol in symbols for rule in rules[symbol]]
        if definition.mode is not Mode.COMPLETION and any(symbol.result for symbol in symbols):
            own = [replace(rule, body=unnest_functions(rule.body, symbols)) for rule in own]
        recursion = max((_recursion_in(rule.body, symbols) for rule in own), default=Recursion.NONE)
        found.append(Component(definition, symbols, tuple(own), recursion))
    return found


def normal_rules(rule: Rule) -> list[NormalRule]:
    """Split a disjunction and unwrap an ∃ at the top of the body, where that costs propagation nothing."""
    head: list[Variable] = []
    equalities = []
    for term, type_ in zip(rule.head, rule.symbol.columns, strict=True):
        if isinstance(term, Variable) and term.type is type_ and term not in head:
            head.append(term)
        else:
            head.append(fresh_variable(type_))
            equalities.append(push_negations(equal(head[-1], term)))
    variables, body = tuple(dict.fromkeys((*rule.variables, *head))), push_negations(rule.body)
    whole = NormalRule(rule, rule.symbol, variables, tuple(head), conjoin([*equalities, body]))

    def serves_one_atom(formula: Formula) -> bool:
        """An instance that several atoms share has to stay in one piece, to carry news between them."""
        return not equalities and set(head) <= set(free_variables(formula))

    if not serves_one_atom(body):
        return [whole]
    return [
        _unwrapped(replace(whole, body=part)) if serves_one_atom(part) else replace(whole, body=part)
        for part in disjuncts(body)
    ]


def _unwrapped(rule: NormalRule) -> NormalRule:
    if not isinstance(rule.body, f.Exists) or set(rule.body.variables) & set(rule.variables):
        return rule
    return replace(rule, variables=rule.variables + rule.body.variables, body=rule.body.body)


def support(rules: Sequence[NormalRule], head: Sequence[Variable]) -> Formula:
    """Return the right side of the completion: some rule applies to `head`, which must be fresh."""
    return disjoin(
        there_is(
            [variable for variable in rule.variables if variable not in rule.head],
            substitute(rule.body, dict(zip(rule.head, head, strict=True))),
        )
        for rule in rules
    )


def _recursion_in(formula: Expression, symbols: Container[Symbol], positive: bool = True) -> Recursion:
    if isinstance(formula, ATOMIC):
        if any(symbol in symbols for term in children(formula) for symbol in symbols_in(term)):
            return Recursion.IN_TERM
        if isinstance(formula, f.Atom) and formula.symbol in symbols:
            return Recursion.POSITIVE if positive else Recursion.NEGATIVE
        return Recursion.NONE
    positive = positive and not isinstance(formula, f.Not | f.Equivalent)
    return max((_recursion_in(part, symbols, positive) for part in children(formula)), default=Recursion.NONE)


def flattened(rule: NormalRule) -> NormalRule:
    """Make the variables of the body's outer existential quantifiers variables of the rule, for one join."""
    variables, parts = list(rule.variables), []
    pending = list(conjuncts(rule.body))
    while pending:
        part = pending.pop(0)
        if not isinstance(part, f.Exists):
            parts.append(part)
            continue
        elsewhere = {node for other in parts + pending for node in walk(other) if isinstance(node, Variable)}
        renamed = {
            v: fresh_variable(v.type, v.name) for v in part.variables if v in elsewhere or v in variables
        }
        variables += [renamed.get(variable, variable) for variable in part.variables]
        pending[:0] = conjuncts(substitute(part.body, renamed))
    return replace(rule, variables=tuple(variables), body=conjoin(parts))


def loops_through_negation(theory: Iterable[Statement]) -> list[Component]:
    definitions = (s for s in theory if isinstance(s, Definition) and s.mode is Mode.WELL_FOUNDED)
    return [part for each in definitions for part in components(each) if part.recursion is Recursion.NEGATIVE]
