"""A predicate or function about which no theory says anything."""

from __future__ import annotations

import re
from collections.abc import Iterator, Set

from foidls.logic.traversal import symbols_in
from foidls.logic.vocabulary import Symbol
from foidls.resolve.program import Block, Program
from foidls.source.findings import Finding, Severity
from foidls.syntax.tree import BlockKind

# A name may be used in these without showing in the logic.
_OPAQUE = (BlockKind.PROCEDURE, BlockKind.DISPLAY, BlockKind.TEMPLATE)


def unused_symbol(program: Program, in_theories: Set[Symbol]) -> Iterator[Finding]:
    blocks: list[Block] = [*program.theories, *program.queries, *program.terms]
    if any(block.left_out for block in blocks) or any(f.severity is Severity.ERROR for f in program.findings):
        return
    # Symbols that one declaration gives rise to share its place. An included file may serve other theories.
    used = {symbol.span for symbol in (*in_theories, *_outside_theories(program))}
    unused = {
        symbol.span: symbol
        for theory in program.theories
        if theory.statements
        for symbol in reversed(theory.vocabulary.symbols)
        if symbol.span not in used and symbol.span.path in program.paths and not program.through
    }
    words = _words_in_opaque_blocks(program) if unused else set()
    for span, symbol in unused.items():
        if symbol.name not in words:
            yield Finding("unused-symbol", Severity.HINT, f"no theory uses `{symbol.name}`", span)


def _outside_theories(program: Program) -> Iterator[Symbol]:
    for theory in program.theories:
        for rule in (rule for _, call in theory.parts for _, rules in call.definitions for rule in rules):
            yield from (symbol for part in (rule.formula, *rule.terms) for symbol in symbols_in(part))
            yield from filter(None, [rule.symbol])
    for query in program.queries:
        yield from symbols_in(query.query.formula) if query.query else ()
    for term in program.terms:
        yield from symbols_in(term.term) if term.term else ()
    for vocabulary in program.vocabularies:
        for axiom in vocabulary.axioms:
            yield from symbols_in(axiom.formula)


def _words_in_opaque_blocks(program: Program) -> set[str]:
    return {
        word
        for document in program.documents.values()
        for block in document.blocks()
        if block.kind in _OPAQUE
        for word in re.findall(r"\w+", document.text_of(block.body))
    }
