"""One symbol at the head of rules in two definitions, which are not merged."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic.theory import Definition, Rule
from foidls.logic.vocabulary import Symbol
from foidls.resolve.program import TheoryBlock
from foidls.source.findings import Finding, Related, Severity


def defined_twice(theory: TheoryBlock) -> Iterator[Finding]:
    first: dict[Symbol, Rule] = {}
    for definition in theory.statements:
        if not isinstance(definition, Definition):
            continue
        for symbol, rule in {rule.symbol: rule for rule in reversed(definition.rules)}.items():
            if (earlier := first.setdefault(symbol, rule)).span != rule.span:
                yield Finding(
                    "defined-twice",
                    Severity.WARNING,
                    f"`{symbol.name}` already has a definition; the two are not merged, and must agree",
                    rule.span,
                    (Related(earlier.span, "the other definition"),),
                )
