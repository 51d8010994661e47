"""Cuts the body of a block into statements and definitions, and places each reading in the file."""

from __future__ import annotations

import re

from foidls.source.findings import Finding, Fix
from foidls.source.spans import Extent, Span
from foidls.syntax.cache import ParseCache
from foidls.syntax.known_tables import Recognised
from foidls.syntax.lexicon import LEXICONS
from foidls.syntax.limits import MAX_BROKEN
from foidls.syntax.notes import ReadingError, fix, inserting, note, placed, quote, replacing
from foidls.syntax.patterns import match_end, patterns_of
from foidls.syntax.reading import Reading
from foidls.syntax.scanning import (
    comments_in,
    declaration_end,
    ends_block,
    indentation,
    interpretation_end,
    sentence_end,
    starts_line,
)
from foidls.syntax.statements import Broken, Include, Prefix
from foidls.syntax.tree import Block, BlockKind, Definition, Dialect, Item, Statement
from foidls.syntax.unchanged import Unchanged

MODES = ("well-founded", "stable", "completion", "Kripke-Kleene", "co-induction", "recursive")

_FOREIGN_COMMENT = re.compile(r"(--+|[%#]+)(?=\s)(?!\s*[{(])[^\r\n]*")
_MODE = re.compile(r"\(\s*([\w-]+)\s*\)")


class BodyReader:
    """A position that moves through one file, with the findings and comments that it has passed."""

    def __init__(
        self, path: str, text: str, dialect: Dialect, cache: ParseCache, unchanged: Unchanged | None
    ) -> None:
        self.path = path
        self.text = text
        self.dialect = dialect
        self.position = 0
        self.findings: list[Finding] = []
        self.comments: list[Span] = []
        self.patterns = patterns_of(dialect)
        self._cache = cache
        self._unchanged = unchanged
        self._broken = 0

    def report(self, code: str, message: str, at: Extent, *fixes: Fix) -> None:
        self.findings.append(placed(note(code, message, at, *fixes), self.path, 0))

    def count_broken(self) -> None:
        self._broken += 1
        if self._broken > MAX_BROKEN:
            message = f"more than {MAX_BROKEN} statements cannot be read: is this an FO(ID) file?"
            raise ReadingError(note("limit-exceeded", message, Extent(*self.findings[0].span[1:])))

    def pass_comments(self, end: int) -> None:
        """Move to `end`, over text that belongs to no statement."""
        start, self.position = self.position, end
        for comment in comments_in(self.text[start:end], self.dialect):
            self.comments.append(Span(self.path, start + comment.start, start + comment.end))

    def skip_space(self) -> str:
        """Move to the next token, and return its first character: none at the end of the file."""
        while True:
            self.pass_comments(match_end(self.patterns.trivia, self.text, self.position))
            foreign = _FOREIGN_COMMENT.match(self.text, self.position)
            if not foreign:
                return self.text[self.position : self.position + 1]
            at = Extent(*foreign.span(1))
            message = f"{quote(foreign[1])} does not start a comment here: write `//`"
            self.report("other-dialect", message, at, replacing(at, "//"))
            self.comments.append(Span(self.path, *foreign.span()))
            self.position = foreign.end()

    def at_end_of_body(self) -> bool:
        return self.skip_space() in ("", "}") or bool(self.patterns.header.match(self.text, self.position))

    def body(self, kind: BlockKind, in_block: bool = True) -> list[Item]:
        """Read up to the closing brace, or to what shows that there is none."""
        if kind is BlockKind.FACTLIST:
            return self._facts()
        items: list[Item] = []
        text = self.text
        while True:
            if self.at_end_of_body():
                return items
            start = self.position
            if self._take_unchanged(kind, items) or self.directive(items):
                continue
            if kind in (BlockKind.VOCABULARY, BlockKind.LTC_VOCABULARY):
                known, table = self._known_table("declaration")
                self._take(
                    "declaration", declaration_end(text, start, self.dialect, in_block, table), items, known
                )
            elif kind is BlockKind.STRUCTURE or self._interprets():
                known, table = self._known_table("interpretation")
                self._take(
                    "interpretation", interpretation_end(text, start, self.dialect, table), items, known
                )
            elif kind in (BlockKind.QUERY, BlockKind.TERM):
                symbol = "query" if kind is BlockKind.QUERY else "lone_expression"
                self._take(symbol, sentence_end(text, start, self.dialect), items)
            elif opening := self.patterns.definition.match(text, start):
                items.append(self._read_definition(opening, in_block))
            else:
                self._take("sentence", sentence_end(text, start, self.dialect), items)

    def _facts(self) -> list[Item]:
        """Read the body of a factlist, which is one statement."""
        from foidls.syntax.factlists import FACT_COMMENT

        items: list[Item] = []
        code = rf"""(?:[^{{}}%/"'-]++|{FACT_COMMENT}|{LEXICONS[self.dialect].opaque}|[^{{}}])*+"""
        end = match_end(re.compile(code), self.text, self.position)
        if self.text.startswith("{", end):
            end = max(self.text.rfind("\n", 0, end), self.position)
        self._take("facts", end, items)
        return items

    def directive(self, items: list[Item]) -> bool:
        """Read an include, a `using` or a prefix, if one stands here."""
        match = self.patterns.directive.match(self.text, self.position)
        if match is None:
            return False
        start, end = match.span()
        if self.dialect is Dialect.FODOT:
            self._place(
                Reading((Prefix(match["prefix"], match["uri"], at=Extent(0, end - start)),)), end, items
            )
        elif path := match["path"]:
            at = Extent(match.start("path") - start, end - start)
            self._place(Reading((Include(path[1:-1], path[0] == "<", at=at),)), end, items)
        else:
            self._take("directive", end, items)
        return True

    def _interprets(self) -> bool:
        head = self.dialect is Dialect.FODOT and self.patterns.interpreted.match(self.text, self.position)
        return bool(head and not head[1])

    def _take_unchanged(self, kind: BlockKind | None, items: list[Item]) -> bool:
        run = self._unchanged and self._unchanged.run_at(self.position, kind)
        if run:
            items += run.items
            self.findings += run.findings
            self.comments += run.comments
            self.position = run.items[-1].span.end
        return bool(run)

    def _known_table(self, symbol: str) -> tuple[Recognised | None, Extent | None]:
        """Return the large table of the statement here, if it was read before, and its place in the file."""
        start = self.position
        known = (
            self._cache.tables.recognise(self.text, start, symbol, self.dialect) if self._unchanged else None
        )
        return known, Extent(start + known.at.start, start + known.at.end) if known else None

    def _take(self, symbol: str, end: int, items: list[Item], known: Recognised | None = None) -> None:
        start = self.position
        end = max(end, start + (symbol != "facts"))
        if known and start + known.at.end > end:
            known = None  # it belongs to a later statement
        reading = self._cache.read(self.text[start:end], symbol, self.dialect, known)
        cuts = [start + cut for cut in reading.cuts]
        if not cuts or (symbol != "declaration" and not self._lines_align(start, cuts)):
            self._place(reading, end, items)
            return
        for cut in (*cuts, end):
            part = "interpretation" if symbol == "sentence" and self._interprets() else symbol
            self._place(self._cache.read(self.text[self.position : cut], part, self.dialect), cut, items)
            if cut != end:
                self.pass_comments(match_end(self.patterns.trivia, self.text, cut))

    def _lines_align(self, start: int, cuts: list[int]) -> bool:
        """A line that is indented further goes on with its statement: it lacks an operator, not a dot."""
        margin = indentation(self.text, start)
        return all(
            indentation(self.text, match_end(self.patterns.trivia, self.text, cut)) <= margin for cut in cuts
        )

    def _place(self, reading: Reading, end: int, items: list[Item]) -> None:
        start, path = self.position, self.path
        self.position = end
        items += [Statement(Span(path, start, end), content) for content in reading.contents]
        self.findings += [placed(finding, path, start) for finding in reading.notes]
        self.comments += [Span(path, start + first, start + last) for first, last in reading.comments]
        for content in reading.contents:
            if isinstance(content, Broken):
                self.count_broken()

    def _read_definition(self, opening: re.Match[str], in_block: bool) -> Definition:
        text, start, brace = self.text, self.position, opening.end() - 1
        self.pass_comments(opening.end())
        if fixpoint := opening.groupdict().get("fixpoint"):
            return self._read_fixpoint(start, fixpoint)
        annotations = tuple(each[1:-1] for each in self.patterns.annotation.findall(text, start, brace))
        mode = self._read_mode()
        rules: list[Item] = []
        margin = indentation(text, brace)
        while True:
            end = self.position
            if self.at_end_of_body() or self.patterns.definition.match(text, self.position):
                break
            if self._take_unchanged(None, rules) or self.directive(rules):
                continue
            rule_end = sentence_end(text, self.position, self.dialect)
            if self._has_left_definition(rule_end, margin):
                break
            self._take("rule", rule_end, rules)
        position = self.position
        borrowed = in_block and starts_line(text, position) and indentation(text, position) < margin
        if text.startswith("}", position) and not (borrowed and ends_block(text, position + 1, self.dialect)):
            end = self.position = position + 1
            self._refuse_dot()
        else:
            self.report_unclosed("definition", brace, end, rules)
            rules.append(Statement(Span(self.path, brace, brace + 1), Broken("rule", at=Extent(0, 1))))
        statements = tuple(rule for rule in rules if isinstance(rule, Statement))
        return Definition(Span(self.path, start, end), statements, mode, annotations)

    def _has_left_definition(self, end: int, margin: int) -> bool:
        """Whether a sentence that is no rule stands here, as far left as the definition's brace."""
        text, start = self.text, self.position
        if not isinstance(self._cache.read(text[start:end], "rule", self.dialect).contents[0], Broken):
            return False
        if not starts_line(text, start) or indentation(text, start) > margin:
            return False
        # With the braces in balance, it is only a bad rule.
        while end < len(text) and (following := sentence_end(text, end, self.dialect)) > end:
            end = following
        close = match_end(self.patterns.trivia, text, end)
        return not text.startswith("}", close) or ends_block(text, close + 1, self.dialect)

    def _read_mode(self) -> str | None:
        before = self.position
        position = match_end(self.patterns.trivia, self.text, before)
        written = self.dialect is Dialect.FODOT and _MODE.match(self.text, position)
        if not written:
            return None
        self.pass_comments(written.end())
        if written[1] not in MODES:
            message = f"expected one of {', '.join(MODES)}, but found {quote(written[1])}"
            self.report("syntax-error", message, Extent(*written.span(1)))
        return written[1]

    def _read_fixpoint(self, start: int, mode: str) -> Definition:
        """Pass over `LFD [ … ]`, which IDP3 reads but never solves."""
        depth, end = 1, self.position
        while depth and (
            piece := self.patterns.piece.match(self.text, match_end(self.patterns.trivia, self.text, end))
        ):
            if piece[0] == "}" and ends_block(self.text, piece.end(), self.dialect):
                break
            depth += (piece[0] == "[") - (piece[0] == "]")
            end = piece.end()
        if depth:
            self.report("syntax-error", "this `[` is never closed", Extent(self.position - 1, self.position))
        self.pass_comments(end)
        span = Span(self.path, start, end)
        names = frozenset(re.findall(LEXICONS[self.dialect].name, self.text[start:end]))
        return Definition(
            span, (Statement(span, Broken("rule", (), names, at=Extent(0, end - start))),), mode
        )

    def _refuse_dot(self) -> None:
        dot = match_end(self.patterns.trivia, self.text, self.position)
        if self.text.startswith(".", dot) and not self.text[dot + 1 : dot + 2].isdigit():
            at = Extent(dot, dot + 1)
            self.report("extra-dot", "no `.` comes after a definition", at, fix("Remove the dot", (at, "")))
            self.pass_comments(dot + 1)

    def report_unclosed(self, what: str, brace: int, end: int, items: list[Item]) -> None:
        """Report a missing `}`, unless an error that is already reported may have taken it."""
        last = items[-1] if items else None
        if isinstance(last, Definition | Block):
            explained = not self.text.endswith("}", 0, last.span.end)
        else:
            explained = last is not None and isinstance(last.content, Broken)
        if not explained and not self.in_open_comment():
            mend = inserting(end, "\n" + " " * indentation(self.text, brace) + "}", certain=False)
            self.report(
                "syntax-error", f"this {what} is never closed with `}}`", Extent(brace, brace + 1), mend
            )

    def in_open_comment(self) -> bool:
        last = self.text[self.comments[-1].start : self.comments[-1].end] if self.comments else ""
        return last.startswith("/*") and not last[2:].endswith("*/")
