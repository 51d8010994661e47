"""Formatting as edits of the lines that change, so that the cursor and the marks elsewhere stay put."""

from __future__ import annotations

import re
from difflib import SequenceMatcher
from itertools import accumulate

from foidls.source.findings import Edit
from foidls.source.spans import Span
from foidls.syntax.formatting import format_text
from foidls.syntax.formatting_statements import Symbols
from foidls.syntax.tree import Document

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_MOST_COMPARED = 2000  # lines; comparing can take quadratic time


def layout_edits(document: Document, symbols: Symbols | None = None) -> list[Edit]:
    formatted = format_text(document.text, document.dialect, symbols=symbols)
    if formatted == document.text:
        return []
    old, new = _LINE.findall(document.text), _LINE.findall(formatted)
    if max(len(old), len(new)) > _MOST_COMPARED:
        return [Edit(Span(document.path, 0, len(document.text)), formatted)]
    starts = [0, *accumulate(map(len, old))]
    return [
        Edit(Span(document.path, starts[first], starts[last]), "".join(new[low:high]))
        for tag, first, last, low, high in SequenceMatcher(None, old, new).get_opcodes()
        if tag != "equal"
    ]
