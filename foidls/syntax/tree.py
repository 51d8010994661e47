"""A file as blocks and statements, each with its place in the file.

What a statement says is in `statements`, `expressions` and `tables`. Those nodes hold extents relative
to their statement and outlive edits: `statement.span.part(node.at)` is a node's place in the file.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import field
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from foidls.source.findings import Finding
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.syntax.expressions import Name
from foidls.syntax.statements import Content


class Dialect(StrEnum):
    IDP3 = "idp3"
    FODOT = "fodot"


class BlockKind(StrEnum):
    VOCABULARY = "vocabulary"
    LTC_VOCABULARY = "LTCvocabulary"
    THEORY = "theory"
    STRUCTURE = "structure"
    FACTLIST = "factlist"
    QUERY = "query"
    TERM = "term"
    PROCEDURE = "procedure"
    NAMESPACE = "namespace"
    FOBDD = "fobdd"
    DISPLAY = "display"
    TEMPLATE = "template"


class Statement(NamedTuple):
    """The span runs from the first token, annotations included, to the final dot if there is one."""

    span: Span
    content: Content


@record(eq=False)
class Definition:
    """Each rule's content is a Rule or, if the definition is incomplete, Broken."""

    span: Span
    rules: tuple[Statement, ...]
    # None if not written; else "well-founded", "stable", "completion", "Kripke-Kleene", "co-induction"
    # or "recursive". IDP3's `LFD [ ]` and `GFD [ ]` give "LFD" and "GFD", with all rules inside them.
    mode: str | None = None
    annotations: tuple[str, ...] = ()


class Parameter(NamedTuple):
    name: Name
    type: Name | None = None  # in a template; `q: X -> Bool` is `Concept[X -> Bool]`


@record(eq=False)
class Block:
    """Names in the header have extents relative to `span`. Default names are not filled in."""

    kind: BlockKind
    span: Span  # from the keyword to the closing brace
    header: Span  # up to the opening brace, without trailing space
    body: Span  # between the braces; a procedure's code is `document.text_of(block.body)`
    name: Name | None = None
    vocabulary: Name | None = None
    items: tuple[Item, ...] = ()  # only a namespace holds blocks; a procedure and an fobdd hold nothing
    parameters: tuple[Parameter, ...] = ()  # of a procedure, a template, or `LTCvocabulary V(T, S, N)`
    type_parameters: tuple[Name, ...] = ()  # of a template
    broken: bool = False  # the header has a syntax error, so its names may be missing or wrong


Item: TypeAlias = Block | Definition | Statement


def parts_of(item: Item) -> tuple[Item, ...]:
    return item.items if isinstance(item, Block) else item.rules if isinstance(item, Definition) else ()


@record(eq=False)
class Document:
    path: str
    text: str = field(repr=False)
    dialect: Dialect
    items: tuple[Item, ...]  # blocks, and Include, Using, Prefix or Broken statements
    comments: tuple[Span, ...] = ()  # in order, with their markers; none from procedure bodies
    findings: tuple[Finding, ...] = ()
    foreign: bool = False  # not FO(ID) at all, or refused: there are no items, and one finding says why

    def text_of(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def walk(self) -> Iterator[Item]:
        """Yield every block, definition and statement, parents first, in the order of the text."""
        pending = list(reversed(self.items))
        while pending:
            item = pending.pop()
            yield item
            if not isinstance(item, Statement):
                pending.extend(reversed(parts_of(item)))

    def blocks(self) -> list[Block]:
        """Return all blocks, those inside namespaces too."""
        found, pending = [], list(reversed(self.items))
        while pending:
            if isinstance(item := pending.pop(), Block):
                found.append(item)
                if item.kind is BlockKind.NAMESPACE:
                    pending.extend(reversed(item.items))
        return found
