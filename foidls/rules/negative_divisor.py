"""An integer division or a remainder whose divisor can be negative, on which neither system is consistent."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.logic import formulas as f
from foidls.rules.linear import Unknown, ends_of
from foidls.rules.subjects import Subject
from foidls.source.findings import Finding, Severity

_ROUNDING = (f.Operator.QUOTIENT, f.Operator.REMAINDER)


def negative_divisor(subject: Subject) -> Iterator[Finding]:
    for node in subject.nodes:
        if not (isinstance(node, f.Arithmetic) and node.operator in _ROUNDING):
            continue
        divisor = node.operands[-1]
        if isinstance(divisor, Unknown) and divisor.at and _can_be_negative(divisor, subject):
            message = (
                f"{subject.quote(divisor)} can be negative, and the dialect does not settle the result then"
            )
            yield Finding("unsettled", Severity.WARNING, message, subject.span(divisor))


def _can_be_negative(divisor: Unknown, subject: Subject) -> bool:
    if not subject.takes_any_value(divisor):
        return False
    bounded = any(
        isinstance(node, f.Compare)
        and node.comparator is not f.Comparator.EQUAL
        and divisor in (node.left, node.right)
        for node in subject.nodes
    )
    ends = ends_of(divisor, subject.background.domains)
    return ends is not None and ends[0] < 0 and not bounded
