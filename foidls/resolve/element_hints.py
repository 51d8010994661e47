"""A better message for a name in a theory that only a structure knows, as an element."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from foidls.logic.domains import Listed
from foidls.logic.elements import encode_all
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
        (each, e.data.domain)
        for v in program.vocabularies
        for each, e in v.enumerations.items()
        if e.data.domain
    ]

    @cache
    def owner(name: str) -> Type | None:
        code = encode_all([name])
        return next(
            (
                t
                for t, domain in domains
                if t.span.path and isinstance(domain, Listed) and domain.contains(code)[0]
            ),
            None,
        )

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
