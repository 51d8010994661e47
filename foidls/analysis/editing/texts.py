"""Small operations on the user's text that several features share."""

from __future__ import annotations

from foidls.source.spans import Span


def line_start(text: str, offset: int) -> int:
    after_feed = text.rfind("\n", 0, offset) + 1
    return max(after_feed, text.rfind("\r", after_feed, offset) + 1)


def indentation(text: str, offset: int) -> str:
    """Return the white space that starts the line of a place."""
    line = text[line_start(text, offset) : offset]
    return line[: len(line) - len(line.lstrip(" \t"))]


def starts_line(text: str, offset: int) -> bool:
    return not text[line_start(text, offset) : offset].strip()


def with_its_lines(text: str, span: Span) -> Span:
    """Return what to delete with a span: its lines too, if nothing else is on them."""
    rest = text[span.end : span.end + 200]
    after = rest.lstrip(" \t")
    if not starts_line(text, span.start) or not after.startswith(("\r", "\n")):
        return span
    end = span.end + len(rest) - len(after) + 1 + after.startswith("\r\n")
    return Span(span.path, line_start(text, span.start), end)


def one_line(text: str, width: int = 120) -> str:
    words = " ".join(text[: 20 * width].split())
    return words if len(words) <= width else words[: width - 1] + "…"
