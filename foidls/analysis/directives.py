"""Comments that start with `foidls:`, as plain data. `attach` belongs to the resolver."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import field
from typing import Literal

from foidls.analysis.settings import unknown
from foidls.resolve.program import Pairing
from foidls.rules.catalogue import catalogue
from foidls.source.findings import Finding, Severity
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.syntax.tree import Block, BlockKind, Document, Item, Statement, parts_of

_MARK = "foidls:"
_DIRECTIVE = re.compile(
    r"(?://+|--+|/\*+)\s*foidls:\s*(?P<verb>[\w-]*)\s*(?P<rest>.*?)\s*(?:\*/)?", re.DOTALL
)
_CODES = re.compile(r"\[([^\]]*)\]")
_VERBS = ("ignore", "expect", "attach")


@record
class Suppression:
    code: str
    span: Span  # of the code in the comment
    comment: Span
    scope: Span  # a statement, a definition, a block or the whole file

    def hides(self, finding: Finding) -> bool:
        span, scope = finding.span, self.scope
        inside = scope.start <= span.start < scope.end or span.start == span.end == scope.end
        return finding.code == self.code and span.path == scope.path and inside


@record
class Expectation:
    """What must hold of each problem with this structure: a verdict, or a formula in every model."""

    kind: Literal["satisfiable", "inconsistent", "formula"]
    text: str  # as written after `expect`
    span: Span  # of that text
    structure: Span  # of the block


@record(frozen=False)
class Directives:
    suppressions: list[Suppression] = field(default_factory=list)
    expectations: list[Expectation] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def expectations_of(pairing: Pairing) -> list[Expectation]:
    return [
        expectation
        for structure in pairing.structures
        for expectation in read_directives(pairing.program.documents[structure.span.path]).expectations
        if expectation.structure == structure.span
    ]


def read_directives(document: Document) -> Directives:
    found = Directives()
    for comment in _marked_comments(document):
        match = _DIRECTIVE.fullmatch(document.text, comment.start, comment.end)
        if match is None or match["verb"] == "attach":
            continue
        rest = Span(comment.path, *match.span("rest"))
        if match["verb"] == "ignore":
            _read_ignore(document, comment, rest, found)
        elif match["verb"] == "expect":
            _read_expect(document, comment, rest, found)
        else:
            found.findings.append(_invalid(unknown("directive", match["verb"], _VERBS), comment))
    return found


def _marked_comments(document: Document) -> Iterator[Span]:
    return (comment for comment in document.comments if document.text.find(_MARK, *comment[1:]) >= 0)


def _read_ignore(document: Document, comment: Span, rest: Span, found: Directives) -> None:
    listed = _CODES.match(document.text, rest.start, rest.end)
    words = list(re.compile(r"[^\s,]+").finditer(document.text, *listed.span(1))) if listed else []
    if not words:
        found.findings.append(_invalid("say what to ignore, as in `ignore[unused-variable]`", comment))
    scope = _scope(document, comment)
    for word in words:
        span = Span(comment.path, *word.span())
        if word[0] in catalogue():
            found.suppressions.append(Suppression(word[0], span, comment, scope))
        else:
            found.findings.append(_invalid(unknown("code", word[0], catalogue()), span))


def _read_expect(document: Document, comment: Span, rest: Span, found: Directives) -> None:
    blocks = (block for block in document.blocks() if block.kind is not BlockKind.NAMESPACE)
    block = next((block for block in blocks if block.span.end > comment.start), None)
    text = document.text_of(rest).removesuffix(".")
    # A test that is not run must not pass, so these are errors.
    if block is None or block.kind not in (BlockKind.STRUCTURE, BlockKind.FACTLIST):
        message = "an expectation goes inside a structure or just above it"
        found.findings.append(_invalid(message, comment, Severity.ERROR))
    elif not text:
        message = "say what to expect: `satisfiable`, `inconsistent`, or a fact that must hold"
        found.findings.append(_invalid(message, comment, Severity.ERROR))
    else:
        span = rest._replace(end=rest.start + len(text))
        found.expectations.append(Expectation(_kind(text), text, span, block.span))


def _kind(text: str) -> Literal["satisfiable", "inconsistent", "formula"]:
    if text == "satisfiable":
        return "satisfiable"
    return "inconsistent" if text == "inconsistent" else "formula"


def _scope(document: Document, comment: Span) -> Span:
    """A comment is about what it is in or trails, else what follows it in its block, else the file."""
    scope = Span(document.path, 0, len(document.text))
    items: Sequence[Item] = document.items
    while True:
        index = bisect_right(items, comment.start, key=lambda item: item.span.start)
        above = items[index - 1] if index else None
        if above and above.span.end > comment.start:
            if isinstance(above, Statement):
                return above.span
            scope, items = above.span, parts_of(above)
            opening = above.body.start if isinstance(above, Block) else above.span.start
            if _one_line(document, opening, comment.start) and not (items and items[0].span < comment):
                return scope
        elif above and _one_line(document, above.span.end, comment.start):
            return above.span
        else:
            return items[index].span if items is not document.items and index < len(items) else scope


def _one_line(document: Document, start: int, end: int) -> bool:
    return document.text.find("\n", start, end) < 0 and document.text.find("\r", start, end) < 0


def _invalid(message: str, span: Span, severity: Severity = Severity.WARNING) -> Finding:
    return Finding("invalid-directive", severity, message, span)
