"""Every occurrence of a name in a program, with what it refers to. Built only as far as it is asked."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from foidls.logic.vocabulary import Constructor, Symbol, Type
from foidls.resolve.declarations import Declaration, Kind, Reference
from foidls.resolve.entries import Entry
from foidls.resolve.index_elements import Elements
from foidls.resolve.program import Block, Program
from foidls.resolve.reporting import Report, placed_span
from foidls.resolve.resolved import Placed
from foidls.resolve.surroundings import Surroundings, surroundings
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.spans import Span
from foidls.syntax.comments import documentation
from foidls.syntax.tree import Dialect

_APPLIED = (Kind.PREDICATE, Kind.FUNCTION, Kind.CONSTRUCTOR, Kind.ACCESSOR, Kind.TESTER)


class Index:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._blocks: list[Block] = [*program.theories, *program.structures, *program.queries, *program.terms]
        self._vocabularies = list(
            dict.fromkeys([*program.vocabularies, *(b.vocabulary for b in self._blocks)])
        )
        self._elements = Elements(program, self._vocabularies, self._blocks)

    def at(self, path: str, offset: int) -> Reference | None:
        """Return the name that touches a place, preferring the one that starts there."""
        found = [each for each in self._written(Span(path, offset, offset)) if each.span.covers(path, offset)]
        return max(found or self._elements.at(path, offset), key=lambda each: each.span.start, default=None)

    def in_file(self, path: str, start: int = 0, end: int | None = None) -> list[Reference]:
        """Return the names in a file or a part of it, in order, without those in very large tables."""
        part = Span(path, start, sys.maxsize if end is None else end)
        found = {each.span: each for each in (*self._elements.in_part(part), *self._written(part))}
        return [found[span] for span in sorted(found) if span.touches(part)]

    def references(self, declaration: Declaration) -> list[Span]:
        """Return where a thing is named in the whole program, its declaration included."""
        # A variable is only named in its own statement, unless it comes from `var`.
        local = declaration.kind is Kind.VARIABLE
        named = self._written(declaration.span) if local else self._written(name=declaration.name)
        spans = {span for span, target in named if _identity(target) == _identity(declaration)}
        if not local:
            name = "`" * isinstance(declaration.meaning, Symbol) + declaration.name
            spans |= {span for span, target in self._elements.named(name) if target == declaration}
        return sorted(spans)

    def declarations(self) -> list[Declaration]:
        """Return the blocks, and all that vocabularies declare but for elements."""
        return list(self._declared)

    def declaration_of(self, meaning: Type | Symbol | Constructor) -> Declaration | None:
        own = (each for each in self._declared if each.kind not in (Kind.ACCESSOR, Kind.TESTER))
        return next((each for each in own if each.meaning is meaning), None)

    def signature(self, declaration: Declaration) -> str:
        """Return one line that declares the thing, in its dialect."""
        kind, name, result = declaration.kind, declaration.name, declaration.result
        document = self._program.documents.get(declaration.span.path)
        idp3 = (document.dialect if document else self._program.dialect) is Dialect.IDP3
        if kind in _APPLIED:
            types = [each.name for each in declaration.arguments]
            partial = "partial " * (isinstance(declaration.meaning, Symbol) and declaration.meaning.partial)
            if idp3:
                arguments = f"({', '.join(types)})" if types else ""
                return f"{partial}{name}{arguments}" + (f" : {result.name}" if result else "")
            return f"{name}: {partial}{' * '.join(types) or '()'} -> {result.name if result else 'Bool'}"
        if result:
            return f"{name}[{result.name}]" if idp3 and kind is Kind.VARIABLE else f"{name} in {result.name}"
        if isinstance(declaration.meaning, Type):
            parents = ", ".join(each.name for each in self._supertypes(declaration.meaning))
            return f"type {name}" + (f" {'isa' if idp3 else '<:'} {parents}" if parents else "")
        block = next((each for each in self._blocks if each.name_span == declaration.span), None)
        return f"{kind} {name}" + (f"{' : ' if idp3 else ':'}{block.vocabulary.name}" if block else "")

    def documentation(self, declaration: Declaration) -> str:
        """Return the comment that goes with a declaration, and then its annotations."""
        document = self._program.documents.get(declaration.whole.path)
        described = document and declaration.kind not in (Kind.VARIABLE, Kind.ELEMENT)
        comment = documentation(document, declaration.whole) if document and described else ""
        return "\n".join(filter(None, (comment, *declaration.annotations)))

    def scope_at(self, path: str, offset: int) -> Surroundings:
        """Return what could be written at a place. The statement there need not be complete."""
        blocks: list[Block | Vocabulary] = [*self._program.vocabularies[::-1], *self._blocks]
        around = next((each for each in blocks[::-1] if each.span.covers(path, offset)), None)
        if around is None:
            return Surroundings(None, tuple(self._program.blocks), None)
        named = {
            target for _, target in self._written(Span(path, offset, offset)) if target.kind is Kind.VARIABLE
        }
        variables = sorted(
            (each for each in named if each.whole.covers(path, offset)), key=lambda each: each.span
        )
        return surroundings(self._program, around, variables, Span(path, offset, offset))

    @cached_property
    def _declared(self) -> list[Declaration]:
        members = [each for vocabulary in self._vocabularies for each in vocabulary.declarations()]
        return list(dict.fromkeys([*self._program.blocks, *members]))

    def _supertypes(self, of_type: Type) -> tuple[Type, ...]:
        owners = (each for each in self._vocabularies if of_type in each.supertypes.keys() - each.presumed)
        return next((each.supertypes[of_type] for each in owners), ())

    def _written(self, part: Span | None = None, name: str | None = None) -> Iterator[Reference]:
        """Yield the names outside tables: all, those in the statements of a part, or those of one name."""
        wanted = part.touches if part else bool
        yield from (each for each in self._program.references if wanted(each.span))
        for vocabulary in self._vocabularies:
            yield from (each for each in vocabulary.references if wanted(each.span))
        for block in self._blocks:
            parts: tuple[Placed | Entry, ...] = (*block.parts, *block.entries)
            for span, statement in parts:
                if wanted(span):
                    yield from self._placed(statement.report, span, block.vocabulary, name)

    def _placed(
        self, report: Report, statement: Span, vocabulary: Vocabulary, name: str | None
    ) -> Iterator[Reference]:
        for span, target in report.references:
            if name not in (None, target.name):
                continue
            if target.kind is Kind.VARIABLE:
                places = placed_span(target.span, statement), placed_span(target.whole, statement)
                target = replace(target, span=places[0], whole=places[1])
            elif target.kind is Kind.ELEMENT and target.result:
                target = self._elements.declaration(target.name, target.result, vocabulary)
            else:  # the declaration may have moved since the statement was resolved
                same = (each for each in vocabulary.lookup(target.name) if each.meaning is target.meaning)
                target = next(same, target)
            yield Reference(placed_span(span, statement), target)


def _identity(declaration: Declaration) -> tuple[Span, str]:
    """The symbols that an LTC vocabulary derives from one declaration count as one thing."""
    return declaration.span, declaration.name
