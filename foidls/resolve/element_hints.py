"""A better message for a name in a theory that only a structure knows, as an element."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from foidls.logic.domains import Listed
from foidls.logic.vocabulary import Type
from foidls.resolve.program import Program
from foidls.source.findings import Finding, Severity
from foidls.syntax.tree import Dialect

_CODES = ("free-variable", "misspelt-constant", "untyped-variable", "unknown-symbol")


def with_element_hints(program: Program, findings: Sequence[Finding]) -> list[Finding]:
    domains = [
        (each, domain) for block in program.structures for each, domain in block.structure.domains.items()
    ]
    domains += [
        (each, entry.data.domain)
        for vocabulary in program.vocabularies
        for each, entry in vocabulary.enumerations.items()
        if entry.data.domain
    ]

    @cache
    def owner(name: str) -> Type | None:
        listed = ((each, domain) for each, domain in domains if each.span.path and isinstance(domain, Listed))
        return next((each for each, domain in listed if domain.holds(name)), None)

    def hinted(finding: Finding) -> Finding:
        document = program.documents[finding.span.path]
        name = document.text_of(finding.span)
        in_theory = any(theory.span.covers(*finding.span[:2]) for theory in program.theories)
        if not in_theory or document.text.startswith("(", finding.span.end) or not (of_type := owner(name)):
            return finding
        if document.dialect is Dialect.FODOT:
            advice = f"list the elements of `{of_type.name}` in the vocabulary"
        elif finding.code == "free-variable" and len(name.rstrip("0123456789'")) == 1:
            return finding  # more likely a variable that happens to have an element's name
        else:
            advice = f"declare a constant `{name} : {of_type.name}`, or use `constructed from`"
        message = f"a theory cannot name the element `{name}` of `{of_type.name}`"
        if finding.severity is Severity.ERROR:
            return replace(finding, message=f"{message}: {advice}", fixes=())
        message += f', so IDP3 reads this as "for all {name}": {advice}'
        return Finding("misspelt-constant", Severity.WARNING, message, finding.span)

    return [hinted(finding) if finding.code in _CODES else finding for finding in findings]
