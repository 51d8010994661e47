"""Recursion that a system refuses or leaves unsettled: through an aggregate, or through a function."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from foidls.logic.dependencies import strongly_connected
from foidls.logic.theory import Rule
from foidls.logic.vocabulary import Symbol
from foidls.rules.subjects import Uses
from foidls.source.findings import Finding, Severity
from foidls.syntax.tree import Dialect


def refused_recursion(rules: Sequence[tuple[Rule, Uses]], dialect: Dialect) -> Iterator[Finding]:
    """Check the rules of one definition."""
    defined = {rule.symbol for rule, _ in rules}
    fodot = dialect is Dialect.FODOT
    suspects = [
        (rule, used, used in uses.nested)
        for rule, uses in rules
        for used in (uses.symbols if fodot and rule.symbol.result else uses.nested) & defined
        if not (fodot and used.result)
    ]
    if not suspects:
        return
    needs: dict[Symbol, set[Symbol]] = defaultdict(set)
    for rule, uses in rules:
        needs[rule.symbol] |= uses.symbols & defined
    group_of = {symbol: group for group in strongly_connected(needs) for symbol in group}
    for rule, used, nested in sorted(suspects, key=lambda suspect: suspect[1].span):
        if group_of[rule.symbol] is not group_of[used]:
            continue
        name = rule.symbol.name
        if not fodot:
            message = f"`{name}` depends on itself through an aggregate; IDP3 does not settle what that means"
            yield Finding("aggregate-recursion", Severity.WARNING, message, rule.span)
        else:
            way = "an aggregate or an `if`" if nested else f"the predicate `{used.name}`"
            message = f"IDP-Z3 refuses that `{name}` depends on itself through {way}"
            yield Finding("refused-by-idp", Severity.WARNING, message, rule.span)
