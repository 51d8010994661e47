"""A divisor that can be zero, with nothing to rule that out."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.logic.elements import encode_all
from foidls.logic.vocabulary import Type
from foidls.rules.guards import places
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity

_DIVISIONS = (f.Operator.DIVIDE, f.Operator.QUOTIENT, f.Operator.REMAINDER)


def division_by_zero(subject: Subject) -> Iterator[Finding]:
    if not any(isinstance(node, f.Arithmetic) and node.operator in _DIVISIONS for node in subject.nodes):
        return
    for node, place in places(subject):
        if not (isinstance(node, f.Arithmetic) and node.operator in _DIVISIONS and node.operands[-1].at):
            continue
        divisor = node.operands[-1]
        if divisor == f.Value(0):
            message = "this divides by zero"
        elif not _can_be_zero(divisor, subject) or place.guards(divisor, subject):
            continue
        elif subject.fodot:
            effect = (
                "gives it any remainder" if node.operator is f.Operator.REMAINDER else "refuses the division"
            )
            message = f"{subject.quote(divisor)} can be 0, and IDP-Z3 {effect} unless a test comes first"
        elif place.demands(divisor):
            message = f"{subject.quote(divisor)} can be 0, and the atom around it is then false; guard it"
        else:
            continue
        yield Finding("division-by-zero", Severity.WARNING, message, subject.span(divisor))


def _can_be_zero(term: f.Term, subject: Subject) -> bool:
    def holds_zero(of: Type | None) -> bool:
        domain = subject.background.domains.get(of) if of else None
        return domain is not None and bool(domain.contains(encode_all([0]))[0])

    match term:
        case f.Variable():
            return holds_zero(term.type)
        case f.Apply(function):  # IDP3 just finds no model in which it is
            return subject.fodot and subject.background.is_open(function) and holds_zero(function.result)
    return False
