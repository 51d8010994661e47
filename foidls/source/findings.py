"""What we have to say about a place in a file."""

from __future__ import annotations

from enum import StrEnum

from foidls.source.records import record
from foidls.source.spans import Span


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    INFO = "info"
    HINT = "hint"


@record
class Related:
    span: Span
    message: str


@record
class Edit:
    span: Span
    text: str


@record
class Fix:
    title: str
    edits: tuple[Edit, ...]
    certain: bool = True  # a guess is offered in the editor, but never applied in bulk


@record
class Finding:
    code: str
    severity: Severity
    message: str
    span: Span
    related: tuple[Related, ...] = ()
    fixes: tuple[Fix, ...] = ()
