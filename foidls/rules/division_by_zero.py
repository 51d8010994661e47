"""A divisor that can be zero, with nothing to rule that out."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.logic.traversal import declared_type, symbols_in
from foidls.rules.cases import find_case, in_words
from foidls.rules.guards import Place, places
from foidls.rules.linear import Unknown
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
        elif (effect := _effect(node, place, subject)) and (fact := _is_zero(divisor, place, subject)):
            message = f"{subject.quote(divisor)} {fact}, and {effect}"
        else:
            continue
        yield Finding("division-by-zero", Severity.WARNING, message, subject.span(divisor))


def _effect(division: f.Arithmetic, place: Place, subject: Subject) -> str | None:
    """Say what the user's system does with a divisor of zero, unless that is guarded or does no harm."""
    divisor = division.operands[-1]
    if isinstance(divisor, f.Value):
        return None
    if not subject.fodot and (effect := place.unsettled_without(division, subject)):
        return f"{effect}; guard it"
    if place.guards(divisor, subject):
        return None
    if subject.fodot:
        remainder = division.operator is f.Operator.REMAINDER
        reaction = "crashes or gives any remainder" if remainder else "refuses the division"
        return f"IDP-Z3 {reaction} unless a test comes first"
    # If the divisor is open, IDP3 just finds no model in which it is zero.
    if place.fails_without(divisor) and not symbols_in(divisor):
        return "the atom around it is then false; guard it"
    return None


def _is_zero(divisor: f.Term, place: Place, subject: Subject) -> str | None:
    """Say when the divisor is zero, if it is known to be."""
    if isinstance(divisor, Unknown) and subject.takes_any_value(divisor):
        own = declared_type(divisor)
        domain = subject.background.domains.get(own) if own else None
        return "can be 0" if domain and domain.holds(0) else None
    if subject.fodot and not place.is_unguarded_for_idp_z3(subject):
        return None
    case = find_case([divisor], lambda values: values == 0, subject)
    return None if case is None else f"is 0{in_words(case, subject)}"
