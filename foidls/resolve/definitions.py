"""Giving a definition the meaning that its dialect has for it.

The logic's definitions are IDP3's. IDP-Z3 differs for functions: a value outside its type gives no model,
a function that depends on itself is read by completion, and one with infinitely many arguments is only
checked where it is used.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.building import all_of, any_of, equal, for_every, for_some, fresh_variables, provided
from foidls.logic.dependencies import strongly_connected
from foidls.logic.domains import Finite
from foidls.logic.theory import Definition, LeftOut, Mode, Rule, Sentence, Statement
from foidls.logic.traversal import symbols_in
from foidls.logic.vocabulary import Symbol
from foidls.resolve.builtins import INT
from foidls.resolve.knowledge import Knowledge
from foidls.resolve.resolved import Placed, Resolved
from foidls.resolve.undefined import ODD_VALUE, Settler
from foidls.source.spans import Span
from foidls.syntax.tree import Dialect

_OPEN_DOMAIN = f.Unsettled("IDP-Z3 makes a defined function total unless the structure gives its domain")
_GAP = f.Unsettled("IDP-Z3 checks a definition over an infinite type only for the terms that occur")

MODES = (None, *Mode, "recursive")  # those that are supported, as they are written


class Equations(Definition):
    """FO(·)'s mode `(recursive)`: the last rule that applies gives the value, and none gives 0."""

    __slots__ = ()


def definition_of(rules: Sequence[Placed], mode: str | None, span: Span) -> Definition:
    made = tuple(
        Rule(each.variables, each.symbol, each.terms, each.formula, at) for at, each in rules if each.symbol
    )
    if mode == "recursive":
        return Equations(made, Mode.COMPLETION, span)
    return Definition(made, Mode(mode or Mode.WELL_FOUNDED), span)


class SettledRule(NamedTuple):
    rule: Rule  # without its place
    demands: tuple[f.Formula, ...]


def settle_definition(
    definition: Definition, settled: tuple[SettledRule, ...], knows: Knowledge, stable: bool
) -> Sequence[Statement | LeftOut]:
    besides: list[Sentence] = []
    rules = []
    for written, (rule, demands) in zip(definition.rules, settled, strict=True):
        same = rule.body is written.body and rule.head is written.head
        rules.append(written if same else replace(rule, span=written.span))
        besides += [Sentence(demand, written.span) for demand in demands]
    if knows.vocabulary.dialect is Dialect.IDP3:
        return [_with(definition, rules, Mode.STABLE if stable else definition.mode)]
    if isinstance(definition, Equations):
        return [*_as_equations(rules, definition.span), *besides]
    return _with_fodot_functions(definition, rules, besides, knows)


def _with_fodot_functions(
    definition: Definition, rules: Sequence[Rule], demands: Sequence[Sentence], knows: Knowledge
) -> Sequence[Statement | LeftOut]:
    """Split off the functions that IDP-Z3 does not read inductively: circular ones, and endless ones."""
    besides = list(demands)
    functions = [symbol for symbol in definition.defined if symbol.result]
    loops = [loop for loop in _loops(rules) if any(each.result for each in loop)] if functions else []
    if not all(symbol.result for loop in loops for symbol in loop):
        reason = "IDP-Z3 refuses a function and a predicate that are defined by each other"
        return [LeftOut(definition.span, reason)]
    endless = [symbol for symbol in functions if _has_endless_arguments(symbol, knows)]
    circular = {symbol for loop in loops for symbol in loop}.difference(endless)
    apart = circular.union(endless)
    for symbol in endless:
        besides += _as_sentences(symbol, [rule for rule in rules if rule.symbol is symbol], definition, knows)

    besides += [
        Sentence(_has_all_values(symbol), definition.span)
        for symbol in functions
        if symbol.partial and _has_open_domain(symbol, knows)
    ]
    groups = (
        ([rule for rule in rules if rule.symbol not in apart], definition.mode),
        ([rule for rule in rules if rule.symbol in circular], Mode.COMPLETION),
    )
    return [*(_with(definition, own, mode) for own, mode in groups if own), *besides]


def _with(definition: Definition, rules: Sequence[Rule], mode: Mode) -> Definition:
    same = tuple(rules) == definition.rules and mode is definition.mode
    return definition if same else Definition(tuple(rules), mode, definition.span)


def settle_rule(resolved: Resolved, knows: Knowledge) -> SettledRule:
    assert resolved.symbol
    settler = Settler(knows)
    rule = _settled(Rule(resolved.variables, resolved.symbol, resolved.terms, resolved.formula), settler)
    return SettledRule(rule, (*settler.demands, *_no_overflow(rule, knows)))


def _settled(rule: Rule, settler: Settler) -> Rule:
    """A term of the head whose value may be in doubt moves to the body, which can leave it unsettled."""
    body, head = settler.formula(rule.body), [settler.term(term) for term in rule.head]
    variables, conditions = list(rule.variables), []
    for index, stand_in in enumerate(fresh_variables(rule.symbol.columns, "v")):
        if doubts := list(settler.doubts(head[index])):
            doubt = any_of(doubts)
            conditions.append(
                f.Or((f.And((equal(stand_in, head[index]), f.Not(doubt))), f.And((doubt, ODD_VALUE))))
            )
            variables.append(stand_in)
            head[index] = stand_in
    if body is rule.body and all(new is old for new, old in zip(head, rule.head, strict=True)):
        return rule
    return replace(rule, variables=tuple(variables), head=tuple(head), body=all_of([body, *conditions]))


def _loops(rules: Sequence[Rule]) -> list[tuple[Symbol, ...]]:
    """Return the groups of defined symbols that depend on themselves and on each other."""
    uses: dict[Symbol, set[Symbol]] = {rule.symbol: set() for rule in rules}
    for rule in rules:
        uses[rule.symbol].update(s for part in (rule.body, *rule.head) for s in symbols_in(part) if s in uses)
    return [group for group in strongly_connected(uses) if len(group) > 1 or group[0] in uses[group[0]]]


def _has_endless_arguments(function: Symbol, knows: Knowledge) -> bool:
    return any(
        each in knows.domains and not isinstance(knows.domains[each], Finite) for each in function.arguments
    )


def _has_open_domain(function: Symbol, knows: Knowledge) -> bool:
    axioms = [set(symbols_in(axiom.formula)) for axiom in knows.vocabulary.axioms]
    return any(function in used and not used - {function} <= knows.fixed for used in axioms)


def _has_all_values(function: Symbol) -> f.Formula:
    arguments = fresh_variables(function.arguments)
    return for_every(arguments, f.Or((f.HasValue(f.Apply(function, arguments)), _OPEN_DOMAIN)))


def _applies(rule: Rule, knows: Knowledge) -> list[f.Formula]:
    """Return the conditions under which a function's rule gives a value to an argument."""
    pairs = zip(rule.head, rule.symbol.arguments, strict=False)
    return [rule.body, *(f.InType(term, each) for term, each in pairs if not knows.within(term, each))]


def _no_overflow(rule: Rule, knows: Knowledge) -> Iterator[f.Formula]:
    result = rule.symbol.result
    if result and knows.vocabulary.dialect is Dialect.FODOT and not knows.within(rule.head[-1], result):
        demand = provided(_applies(rule, knows), f.InType(rule.head[-1], result))
        yield for_every(rule.variables, demand)


def _as_sentences(
    function: Symbol, rules: Sequence[Rule], definition: Definition, knows: Knowledge
) -> Iterator[Sentence]:
    """Each rule gives its value. Whether an argument may be left without one is not settled."""
    arguments, cases = fresh_variables(function.arguments), []
    for rule in rules:
        gives = equal(f.Apply(function, rule.head[:-1]), rule.head[-1])
        yield Sentence(for_every(rule.variables, provided(_applies(rule, knows), gives)), rule.span)
        cases.append(for_some(rule.variables, _matches(rule, arguments)))
    if not any(_covers_all(rule) for rule in rules):
        outside = [f.Not(f.HasValue(f.Apply(function, arguments)))] if function.partial else []
        yield Sentence(for_every(arguments, f.Or((*cases, *outside, _GAP))), definition.span)


def _matches(rule: Rule, arguments: Sequence[f.Variable]) -> f.Formula:
    return all_of([*map(equal, arguments, rule.head), rule.body])


def _as_equations(rules: Sequence[Rule], span: Span) -> Iterator[Statement | LeftOut]:
    functions = dict.fromkeys(rule.symbol for rule in rules if rule.symbol.result)
    if any(each.partial or each.result is not INT for each in functions):
        yield LeftOut(span, "the mode `(recursive)` is only for predicates and total functions to `Int`")
        return
    if of_predicates := tuple(rule for rule in rules if not rule.symbol.result):
        yield Definition(of_predicates, Mode.COMPLETION, span)
    for function in functions:
        arguments, later = fresh_variables(function.arguments), list[f.Formula]()
        term = f.Apply(function, arguments)
        for rule in reversed([rule for rule in rules if rule.symbol is function]):
            gives = for_every(
                rule.variables, f.Implies(_matches(rule, arguments), equal(term, rule.head[-1]))
            )
            yield Sentence(for_every(arguments, any_of([*later, gives])), rule.span)
            later.append(for_some(rule.variables, _matches(rule, arguments)))
        yield Sentence(for_every(arguments, any_of([*later, equal(term, f.Value(0))])), span)


def _covers_all(rule: Rule) -> bool:
    """Whether a function's rule plainly gives a value to every argument."""
    own = rule.head[:-1]
    plain = set(own) == set(rule.variables) and len(own) == len(rule.variables)
    types = tuple(term.type for term in own if isinstance(term, f.Variable))
    return plain and rule.body == f.TRUE and types == rule.symbol.arguments
