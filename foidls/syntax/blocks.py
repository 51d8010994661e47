"""Cuts a file into blocks."""

from __future__ import annotations

import re

from foidls.source.spans import Extent, Span
from foidls.syntax.bodies import BodyReader
from foidls.syntax.building import Header
from foidls.syntax.expressions import Name
from foidls.syntax.lexicon import BLOCK_KEYWORDS
from foidls.syntax.limits import MAX_DEPTH
from foidls.syntax.notes import fix, inserting, placed, quote, replacing, too_deep
from foidls.syntax.patterns import match_end
from foidls.syntax.procedures import body_end
from foidls.syntax.reading import read_header
from foidls.syntax.scanning import code_end
from foidls.syntax.statements import Broken
from foidls.syntax.tree import Block, BlockKind, Dialect, Item, Statement

_WORD = re.compile(r"\w+|\S")
_OLD_DISPLAY = re.compile(r"goal[ \t]+(\w+)|view[ \t]+(normal|expanded)\b")
VERSION_LINE = re.compile(r"\s*#![^\r\n]*")
_MAX_HEADER = 2000  # characters


class BlockReader(BodyReader):
    def blocks(self, depth: int = 0) -> list[Item]:
        """Read to the end of the file or, at a depth, of the namespace."""
        items: list[Item] = []
        if not self.position:
            self.position = match_end(VERSION_LINE, self.text, 0)
        while (character := self.skip_space()) and not (depth and character == "}"):
            if self.directive(items) or self._old_display():
                continue
            if keyword := self.patterns.keyword.match(self.text, self.position):
                items.append(self._block(keyword[0], keyword[0], depth))
            elif misspelt := self._misspelt_keyword():
                items.append(self._block(*misspelt, depth))
            else:
                items.append(self._stray_text())
        return items

    def _block(self, written: str, keyword: str, depth: int) -> Block:
        text, start = self.text, self.position
        kind = BlockKind(BLOCK_KEYWORDS[self.dialect][keyword])
        header, header_end, broken = self._header(written, keyword)
        self.pass_comments(match_end(self.patterns.trivia, text, header_end))
        brace = self.position
        opened = text.startswith("{", brace)
        if not opened and not broken:
            message = f"expected `{{` after {quote(text[start:header_end])}"
            self.report("syntax-error", message, Extent(start, header_end), inserting(header_end, " {"))
        self.position += opened
        items: list[Item] = []
        if kind in (BlockKind.PROCEDURE, BlockKind.FOBDD):
            self.position, closed = body_end(text, self.position, self.dialect)
        else:
            if kind is BlockKind.NAMESPACE and depth >= MAX_DEPTH:
                raise too_deep(Extent(start, header_end))
            items = self.blocks(depth + 1) if kind is BlockKind.NAMESPACE else self.body(kind)
            closed = text.startswith("}", self.position)
        body = Span(self.path, brace + opened, self.position)
        self.position += closed
        end = self.position if closed else start + len(text[start : self.position].rstrip())
        if not closed and opened:
            self.report_unclosed(kind, brace, end, items)
        elif self.dialect is Dialect.IDP3 and kind in (BlockKind.VOCABULARY, BlockKind.LTC_VOCABULARY):
            self._check_line_ends(header_end, body, items)
        name, vocabulary, parameters, types = header
        body = Span(self.path, min(body.start, end), min(body.end, end))
        spans = Span(self.path, start, end), Span(self.path, start, header_end), body
        return Block(kind, *spans, name, vocabulary, tuple(items), parameters, types, broken)

    def _header(self, written: str, keyword: str) -> tuple[Header, int, bool]:
        """Return the header, its end, and whether it is broken. One that spans lines must be faultless."""
        text, start = self.text, self.position
        ends = [code_end(text, start, match_end(self.patterns.line, text, start), self.dialect)]
        if (brace := text.find("{", start, start + _MAX_HEADER)) >= 0:
            ends.insert(0, code_end(text, start, brace, self.dialect))
        end = ends[-1]
        if written == keyword:
            for end in ends:
                header, notes = read_header(text[start:end], self.dialect)
                if header is not None or end == ends[-1]:
                    self.findings += [placed(finding, self.path, start) for finding in notes]
                    break
            if header is not None:
                return header, end, False
            self.count_broken()
        words = _WORD.finditer(text, start + len(written), end)
        names = [
            Name(w[0], at=Extent(w.start() - start, w.end() - start)) for w in words if w[0].isidentifier()
        ]
        over = len(names) > 1 and BLOCK_KEYWORDS[self.dialect][keyword] not in ("vocabulary", "procedure")
        return Header(names[0] if names else None, names[-1] if over else None), end, True

    def _check_line_ends(self, header_end: int, body: Span, items: list[Item]) -> None:
        if "\n" in self.text[header_end : body.start]:
            at = Extent(body.start - 1, body.start)
            self.report("refused-by-idp", "IDP3 wants the `{` of a vocabulary on the line of its name", at)
        if items and "\n" not in self.text[items[-1].span.end : body.end] and body.end < len(self.text):
            at = Extent(body.end, body.end + 1)
            mend = fix("Move the brace to a new line", (Extent(body.end, body.end), "\n"))
            self.report("refused-by-idp", "IDP3 wants a line end after the last declaration", at, mend)

    def _old_display(self) -> bool:
        old = self.dialect is Dialect.FODOT and _OLD_DISPLAY.match(self.text, self.position)
        if old:
            today = f"goal_symbol := {{`{old[1]}}}." if old[1] else f"view() = {old[2]}."
            at = Extent(*old.span())
            mend = fix("Move it into a display block", (at, f"display {{ {today} }}"), certain=False)
            self.report("old-spelling", f"IDP-Z3 now reads this only in a display block: {today}", at, mend)
            self.position = old.end()
        return bool(old)

    def _misspelt_keyword(self) -> tuple[str, str] | None:
        from difflib import get_close_matches

        header = re.compile(r"(\w{4,20})[\w \t:()]{0,200}\s*\{").match(self.text, self.position)
        if header is None or self._other_dialects_keyword(header[1]):
            return None
        keywords = [word for word in BLOCK_KEYWORDS[self.dialect] if word.islower() or word.startswith("LTC")]
        for keyword in get_close_matches(header[1].lower(), keywords, 1, 0.75):
            at = Extent(*header.span(1))
            self.report(
                "syntax-error",
                f"expected `{keyword}`, but found {quote(header[1])}",
                at,
                replacing(at, keyword),
            )
            self.count_broken()
            return header[1], keyword
        return None

    def _other_dialects_keyword(self, word: str) -> bool:
        if self.dialect is Dialect.IDP3:
            return word in ("display", "template")
        return word in ("include", "using", "namespace", "query", "term", "factlist", "LTCvocabulary")

    def _stray_text(self) -> Statement:
        """Report what stands between blocks once, and pass over it to the next block."""
        text, start = self.text, self.position
        at = Extent(start, match_end(_WORD, text, start))
        word = text[at.start : at.end]
        if self._other_dialects_keyword(word):
            other, own = ("FO(·)", "IDP3") if self.dialect is Dialect.IDP3 else ("IDP3", "FO(·)")
            self.report("other-dialect", f"`{word}` is {other}: {own} has nothing like it", at)
        elif word == "}":
            self.report("syntax-error", "this `}` closes nothing", at)
        elif word == "include":
            self.report("syntax-error", 'expected a file after `include`, as in `include "data.idp"`', at)
        else:
            message = (
                f"expected a block, such as `vocabulary`, `theory` or `structure`, but found {quote(word)}"
            )
            self.report("syntax-error", message, at)
        self.count_broken()
        position = end = at.end
        while True:
            position = match_end(self.patterns.trivia, text, end)
            starts = (self.patterns.header, self.patterns.directive)
            if position == len(text) or any(pattern.match(text, position) for pattern in starts):
                break
            end = max(match_end(self.patterns.line, text, position), position + 1)
        end = code_end(text, start, end, self.dialect)
        self.pass_comments(end)
        mentions = frozenset(re.findall(r"[^\W\d]\w*", text[start:end]))
        return Statement(
            Span(self.path, start, end), Broken("other", (), mentions, at=Extent(0, end - start))
        )
