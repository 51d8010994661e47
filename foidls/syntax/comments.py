"""What comments say about the code near them, and the places where an engine reads them otherwise."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from foidls.source.findings import Finding
from foidls.source.spans import Extent, Span
from foidls.syntax.notes import fix, note
from foidls.syntax.patterns import match_end, patterns_of
from foidls.syntax.tree import Dialect, Document

_SPACE = re.compile(r"\s*")
_ONE_LINE_END = re.compile(r"[^\S\r\n]*(?:\r\n?|\n)?[^\S\r\n]*")
_MARKERS = re.compile(r"\A(?:/\*+|//+|--+|%+)|\*+/\Z|(?<=[\r\n])[ \t]*\*(?!/)")


def documentation(document: Document, span: Span) -> str:
    """Return what the comments directly above `span` say or, without any, the one that ends its line."""
    text, comments = document.text, document.comments
    index = bisect_left(comments, span.start, key=lambda comment: comment.start)
    found: list[Span] = []
    for comment in (comments[each] for each in range(index - 1, -1, -1)):
        below = found[0].start if found else span.start
        before = text[max(comment.start - 200, 0) : comment.start].rstrip(" \t")
        if not _ONE_LINE_END.fullmatch(text, comment.end, below) or before[-1:] not in "\r\n":
            break
        found.insert(0, comment)
    if not found:
        after = bisect_left(comments, span.end, key=lambda comment: comment.start)
        found = [each for each in comments[after : after + 1] if not text[span.end : each.start].strip(" \t")]
    lines = [line.strip() for each in found for line in _MARKERS.sub("", document.text_of(each)).splitlines()]
    return "\n".join(line for line in lines if not line.startswith("foidls:")).strip()


def check_comments(text: str, comments: Sequence[Span], dialect: Dialect) -> Iterator[Finding]:
    blocks = [comment for comment in comments if text.startswith("/*", comment.start)]
    if blocks and not text.endswith("*/", blocks[-1].start + 2, blocks[-1].end):
        start = blocks.pop().start
        yield note("syntax-error", "this comment is never closed with `*/`", Extent(start, start + 2))
    if dialect is Dialect.FODOT:
        if blocks and match_end(patterns_of(dialect).trivia, text, blocks[0].end) < blocks[-1].start:
            message = "IDP-Z3 lets this comment run to the last `*/` of the file, and drops the code between"
            yield note("swallowed-code", message + ": use `//`", Extent(blocks[0].start, blocks[0].start + 2))
        return
    for start in (each.start for each in blocks if text.startswith("/**/", each.start, each.end - 1)):
        message = "to IDP3, `/**/` only opens a comment, which runs to the next `*/`"
        yield note("swallowed-code", message, Extent(start, start + 4))
    for comment in comments:
        if comment.end - comment.start == 2 and text[comment.start] != "%":
            following = match_end(_SPACE, text, comment.end)
            if following < len(text) and not text.startswith(("//", "--"), following):
                at = Extent(comment.start, comment.end)
                message = "after an empty comment, IDP3 may skip the next line as well"
                yield note("swallowed-code", message, at, fix("Remove the empty comment", (at, "")))
