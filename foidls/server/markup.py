"""Writing a hover in Markdown or in plain text. Whatever comes from the user's files stays text."""

from __future__ import annotations

import re
from dataclasses import dataclass

from lsprotocol import types as lsp

# No more than is needed, since some editors show the backslashes: marks, starts of blocks, and bare links.
_ACTIVE = re.compile(r"[\\`*_\[\]<>|~&$@]|^[-+=#]|:(?=/)|(?<=www)\.", re.IGNORECASE)
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?!\S)")


@dataclass(frozen=True, slots=True)
class Markup:
    markdown: bool

    def text(self, text: str) -> str:
        if not self.markdown:
            return text
        lines = (_ACTIVE.sub(r"\\\g<0>", line.strip()) for line in text.splitlines())
        return "  \n".join(_LIST_NUMBER.sub(r"\1\\\2", line) for line in lines)

    def strong(self, text: str) -> str:
        return f"**{self.text(text)}**" if self.markdown else text

    def code(self, text: str) -> str:
        if not self.markdown or not text:
            return text
        fence, padding = _fence(text, 1), " " * ("`" in text)
        return fence + padding + " ".join(text.splitlines()) + padding + fence

    def block(self, text: str) -> str:
        fence = _fence(text, 3)
        return f"{fence}idp\n{text}\n{fence}" if self.markdown else text

    def content(self, paragraphs: list[str]) -> lsp.MarkupContent:
        kind = lsp.MarkupKind.Markdown if self.markdown else lsp.MarkupKind.PlainText
        return lsp.MarkupContent(kind, "\n\n".join(filter(None, paragraphs)))


def _fence(text: str, shortest: int) -> str:
    return "`" * max(shortest, *(len(run) + 1 for run in re.findall("`*", text)))
