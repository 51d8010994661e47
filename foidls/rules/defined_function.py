"""Definitions of functions that IDP-Z3 does not read as inductive ones: with a gap, or with a loop."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from foidls.logic import formulas as f
from foidls.logic.domains import Numbers
from foidls.logic.theory import Definition, Mode, Rule
from foidls.logic.traversal import walk
from foidls.logic.vocabulary import Symbol
from foidls.rules.background import Background
from foidls.rules.trying import can_be
from foidls.source.findings import Finding, Severity
from foidls.syntax.tree import Dialect

_MOST_NUMBERS = 50  # of those in a definition, around which a gap is looked for


def defined_function(definition: Definition, background: Background) -> Iterator[Finding]:
    if background.dialect is not Dialect.FODOT or definition.mode is Mode.COMPLETION:
        return
    by_function: dict[Symbol, list[Rule]] = defaultdict(list)
    for rule in definition.rules:
        if rule.symbol.result:
            by_function[rule.symbol].append(rule)
    for function, rules in by_function.items():
        name = function.name
        if circular := next(filter(_may_loop, rules), None):
            message = f"`{name}` depends on itself, and IDP-Z3 lets a value of a function support itself"
            yield Finding("circular-function", Severity.WARNING, message, circular.span)
        if (gap := _gap(function, rules, background)) is not None:
            message = f"no rule gives `{name}({gap})` a value, which IDP-Z3 only notices if that term occurs"
            yield Finding("unsettled", Severity.WARNING, message, rules[0].span)


def _nodes(rule: Rule) -> list[f.Expression]:
    return [node for part in (rule.body, *rule.head) for node in walk(part)]


def _may_loop(rule: Rule) -> bool:
    """A recursion on `n - 1`, on a part of a value or under a comparison is taken to make progress."""
    nodes, own = _nodes(rule), rule.head[:-1]
    calls = [node.arguments for node in nodes if isinstance(node, f.Apply) and node.function is rule.symbol]
    compared = any(isinstance(node, f.Compare) for node in nodes)
    return any(
        call == own or (not compared and all(isinstance(each, f.Variable) for each in (*call, *own)))
        for call in calls
    )


def _gap(function: Symbol, rules: Sequence[Rule], background: Background) -> int | None:
    """Return a number that plainly no rule covers, for a total function of one unbounded argument."""
    domains = [background.domains.get(each) for each in function.arguments]
    if function.partial or len(domains) != 1 or not isinstance(domains[0], Numbers):
        return None
    written = [node.element for rule in rules for node in _nodes(rule) if isinstance(node, f.Value)]
    numbers = [0, *(each for each in written if isinstance(each, int))][:_MOST_NUMBERS]
    candidates = dict.fromkeys(number + step for number in numbers for step in (0, 1, -1))
    return next((each for each in candidates if all(_misses(rule, each) for rule in rules)), None)


def _misses(rule: Rule, number: int) -> bool:
    match rule.head[0]:
        case f.Value(element):
            return element != number
        case f.Variable() as variable:
            return can_be(False, rule.body, {variable: number}, lambda _: False)
    return False
