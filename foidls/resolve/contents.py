"""Resolving what theories, structures, queries and term blocks hold."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import field, replace
from functools import cached_property, partial
from typing import TypeGuard

from foidls.logic.theory import Definition, LeftOut, Query, Statement
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.assembly import assemble
from foidls.resolve.definitions import MODES, definition_of
from foidls.resolve.entries import Data, Entry
from foidls.resolve.members import extended
from foidls.resolve.memory import C, Memory, R
from foidls.resolve.namespaces import full_name, name_span
from foidls.resolve.program import Program, QueryBlock, StructureBlock, TermBlock, TheoryBlock
from foidls.resolve.reporting import HAS_ERROR, Report, placed
from foidls.resolve.resolved import Placed, Resolved, resolve
from foidls.resolve.scope import Scope
from foidls.resolve.sources import Site
from foidls.resolve.symbol_entries import nothing_true, read_entry
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.findings import Finding, Severity
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.syntax import statements as t
from foidls.syntax import tree
from foidls.syntax.tree import BlockKind, Dialect


@record(frozen=False, slots=False)
class _Body:
    program: Program
    site: Site
    scope: Scope
    left_out: list[LeftOut] = field(default_factory=list)
    parts: list[Placed] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)

    def common(
        self,
    ) -> tuple[str, Span, Span, Vocabulary, tuple[LeftOut, ...], tuple[Placed, ...], tuple[Entry, ...]]:
        """Return the fields that all blocks have."""
        header = full_name(self.site), self.site.block.span, name_span(self.site)
        return *header, self.scope.vocabulary, tuple(self.left_out), tuple(self.parts), tuple(self.entries)

    def note(self, span: Span, report: Report) -> None:
        if report.findings:
            self.program.findings += [placed(finding, span) for finding in report.findings]

    def memory(self, read: Callable[[C, Scope], R]) -> Memory[C, R]:
        key = read, self.site.block.span.path, self.site.block.kind, full_name(self.site)
        return self.program.cache.renew(key, lambda last: Memory(read, self.scope, last))

    @cached_property
    def _statements(self) -> Memory[t.Content, Resolved]:
        return self.memory(resolve)

    def resolved(self, span: Span, content: t.Content) -> Resolved:
        resolved = self._statements.get(content)
        self.parts.append(Placed(span, resolved))
        self.note(span, resolved.report)
        return resolved


def read_blocks(program: Program, scoped: Sequence[tuple[Site, Scope]]) -> None:
    bodies = [_Body(program, site, scope) for site, scope in scoped]
    for body in bodies:
        _read_entries(body)
    shared = [entry for body in bodies if body.site.block.kind is BlockKind.THEORY for entry in body.entries]
    for body in bodies:
        match body.site.block.kind:
            case BlockKind.THEORY:
                program.theories.append(_theory(body, shared))
            case BlockKind.STRUCTURE | BlockKind.FACTLIST:
                program.structures.append(_structure(body))
            case _:
                _read_query_or_term(body)


def _is_data(content: t.Content, kind: BlockKind) -> TypeGuard[t.Interpretation | t.Broken]:
    if isinstance(content, t.Broken):
        return content.kind == "interpretation" or kind in (BlockKind.STRUCTURE, BlockKind.FACTLIST)
    return isinstance(content, t.Interpretation)


def _entry_reader(_path: str, _block: str) -> Callable[[t.Interpretation | t.Broken, Scope], Data]:
    return partial(read_entry, checks={})


def _read_entries(body: _Body) -> None:
    block = body.site.block
    kind = block.kind
    memory = body.memory(body.program.cache.get(_entry_reader, block.span.path, full_name(body.site)))
    for item in body.site.items:
        if isinstance(item, tree.Statement) and not isinstance(item.content, t.Sentence):
            content = item.content
            if isinstance(content, t.Include) and kind is not BlockKind.THEORY:
                content = t.Broken("interpretation", at=content.at)
            if _is_data(content, kind):
                data = memory.get(content)
                body.entries.append(Entry(item.span, data))
                body.note(item.span, data.report)
                if data.report.failure:
                    body.left_out.append(LeftOut(item.span, data.report.failure))


def _theory(body: _Body, shared: Sequence[Entry]) -> TheoryBlock:
    program, base = body.program, body.scope.vocabulary
    # IDP-Z3 lets every theory use the elements and constructors that any of them gives to a type.
    given = [entry for entry in dict.fromkeys([*body.entries, *shared]) if entry.data.target in base.types]
    if given:
        body.scope = program.cache.get(_with_vocabulary, body.scope, with_elements(program, base, given))
        program.findings += body.scope.vocabulary.findings
    if body.entries:
        program.findings += assemble(base, body.entries, {}, program.cache).findings
    statements: list[Statement] = []
    for item in body.site.items:
        if isinstance(item, tree.Definition):
            statements += _definition(body, item)
        elif not (isinstance(item.content, t.Using) or _is_data(item.content, BlockKind.THEORY)):
            resolved = body.resolved(*item)
            if resolved.report.failure:
                body.left_out.append(LeftOut(item.span, resolved.report.failure))
            else:
                statements.append(resolved.sentence_at(item.span))
    return TheoryBlock(*body.common(), tuple(statements))


def with_elements(program: Program, base: Vocabulary, entries: Iterable[Entry]) -> Vocabulary:
    # Listed elements have no place of their own, so moving their table must not give a new vocabulary.
    given = [
        (data, span if data.constructors else None) for span, data in entries if isinstance(data.target, Type)
    ]
    return program.cache.get(extended, base, tuple(given))


def _with_vocabulary(scope: Scope, vocabulary: Vocabulary) -> Scope:
    return replace(scope, vocabulary=vocabulary)


def _definition(body: _Body, item: tree.Definition) -> list[Definition]:
    if item.mode in ("LFD", "GFD"):
        message = f"`{item.mode}` blocks are not supported, so this one is left out"
        opening = item.span._replace(end=item.span.start + len(item.mode))
        body.program.findings.append(Finding("unsupported", Severity.WARNING, message, opening))
    written = [rule for rule in item.rules if not isinstance(rule.content, t.Using)]
    rules = [Placed(span, body.resolved(span, content)) for span, content in written]
    reason = next((failure for _, resolved in rules if (failure := resolved.report.failure)), None)
    if reason == HAS_ERROR:
        reason = "one of its rules has an error"
    if any(isinstance(rule.content, t.Include) for rule in written):
        reason = "an include inside a definition is not supported"
    if item.mode not in MODES:
        reason = f"the mode `{item.mode}` is not supported"
    if reason:
        body.left_out.append(LeftOut(item.span, reason))
    if reason or not rules:
        return []
    return [body.program.cache.get(definition_of, tuple(rules), item.mode, item.span)]


def _structure(body: _Body) -> StructureBlock:
    program, vocabulary, place = body.program, body.scope.vocabulary, name_span(body.site)
    facts = body.site.block.kind is BlockKind.FACTLIST
    if facts:
        _close_factlist(body, place)
    completed = completed_types(vocabulary, body.entries, facts, place)
    assembly = assemble(vocabulary, body.entries, completed, program.cache)
    program.findings += assembly.findings
    return StructureBlock(*body.common(), assembly.structure, completed)


def _close_factlist(body: _Body, place: Span) -> None:
    mentioned = {entry.data.target for entry in body.entries}
    for entry in body.entries:
        if isinstance(symbol := entry.data.target, Symbol) and symbol.result:
            message = f"a factlist cannot give values to the function `{symbol.name}`"
            body.program.findings.append(
                Finding("invalid-interpretation", Severity.ERROR, message, entry.name_span)
            )
    # A fact that cannot be read may be about any predicate.
    for symbol in body.scope.vocabulary.symbols if None not in mentioned else ():
        if not symbol.result and symbol not in mentioned:
            body.entries.append(Entry(place, body.program.cache.get(nothing_true, symbol)))


def completed_types(
    vocabulary: Vocabulary, entries: Sequence[Entry], facts: bool, place: Span
) -> dict[Type, Span]:
    """Return the types whose elements IDP3 collects from a structure's tables."""
    if vocabulary.dialect is not Dialect.IDP3:
        return {}
    listed = set() if facts else {entry.data.target for entry in entries}
    used = {
        each
        for entry in entries
        if isinstance(entry.data.target, Symbol)
        for each in entry.data.target.columns
    }
    # A structure for progression says nothing about time, which does not mean that there is none.
    endless = vocabulary.time if vocabulary.time not in used else None
    return {
        each: place
        for each in vocabulary.types
        if each not in listed and each not in vocabulary.enumerations and each is not endless
    }


def _read_query_or_term(body: _Body) -> None:
    statements = [item for item in body.site.items if isinstance(item, tree.Statement)]
    found = [
        (span, body.resolved(span, content))
        for span, content in statements
        if not isinstance(content, t.Using)
    ]
    body.left_out += [LeftOut(span, failure) for span, each in found if (failure := each.report.failure)]
    span, resolved = found[0] if found and not body.left_out else (body.site.block.span, None)
    if body.site.block.kind is BlockKind.QUERY:
        query = Query(full_name(body.site), resolved.variables, resolved.formula, span) if resolved else None
        body.program.queries.append(QueryBlock(*body.common(), query))
    else:
        body.program.terms.append(TermBlock(*body.common(), resolved.terms[0] if resolved else None))
