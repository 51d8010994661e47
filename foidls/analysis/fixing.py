"""Applying the certain fixes of many findings to one text."""

from __future__ import annotations

import re
from collections.abc import Iterable

from foidls.source.findings import Edit, Finding

_LINE_END = re.compile(r"\r\n?|\n")


def apply_certain_fixes(path: str, text: str, findings: Iterable[Finding]) -> tuple[str, int]:
    """Return the new text and the number of fixes in it. One that touches an earlier one has to wait."""
    taken = bytearray(len(text) + 1)
    edits: list[Edit] = []
    count = 0
    for finding in sorted(findings, key=lambda finding: finding.span):
        fix = next((fix for fix in finding.fixes if fix.certain and fix.edits), None)
        spans = [edit.span for edit in fix.edits] if fix else []
        if fix and all(span.path == path and taken.find(1, span.start, span.end + 1) < 0 for span in spans):
            for _, start, end in spans:
                taken[start : end + 1] = b"\1" * (end + 1 - start)
            edits += fix.edits
            count += 1
    return edited(text, edits), count


def edited(text: str, edits: Iterable[Edit]) -> str:
    """The edits must not overlap. Their new lines end as the text's first one does."""
    first_line_end = _LINE_END.search(text)
    line_end = first_line_end[0] if first_line_end else "\n"
    pieces, done = [], 0
    for edit in sorted(edits, key=lambda edit: edit.span):
        pieces += [text[done : edit.span.start], _LINE_END.sub(line_end, edit.text)]
        done = edit.span.end
    return "".join(pieces) + text[done:]
