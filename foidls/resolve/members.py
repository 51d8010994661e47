"""Adding names to a vocabulary."""

from __future__ import annotations

from dataclasses import replace

from foidls.logic.vocabulary import Constructor, Symbol, Type
from foidls.resolve.declarations import Declaration, Kind
from foidls.resolve.entries import Data
from foidls.resolve.identities import move
from foidls.resolve.reporting import Report
from foidls.resolve.scope import Scope, a_kind
from foidls.resolve.vocabulary import Vocabulary, combined
from foidls.source.findings import Related
from foidls.source.spans import Extent, Span
from foidls.syntax import statements as t
from foidls.syntax.tree import Dialect


def add(vocabulary: Vocabulary, declaration: Declaration, at: Extent, report: Report) -> bool:
    """Declare a name, unless it is taken. IDP3 lets it be reused with another signature."""
    name = declaration.name
    clashes = list(vocabulary.lookup(name))
    if vocabulary.dialect is Dialect.IDP3:
        own = [each for each in clashes if not each.span.path or vocabulary.span.covers(*each.span[:2])]
        clashes = [each for each in own if _same_signature(each, declaration)]
    elif name in vocabulary.elements and not clashes:
        clashes = [Declaration(Kind.ELEMENT, name, vocabulary.elements[name].span)]
    if clashes:
        related = [Related(clashes[0].span, "first declared here")]
        report.error("duplicate-declaration", at, f"`{name}` is already {a_kind(clashes[0])}", None, related)
        return False
    enter(vocabulary, declaration)
    if isinstance(declaration.meaning, Type | Symbol):
        move(declaration.meaning, declaration.span)
    if not declaration.implicit:
        report.refer(at, declaration)
    return True


def enter(vocabulary: Vocabulary, declaration: Declaration) -> None:
    vocabulary.names.setdefault(declaration.name, []).append(declaration)
    if isinstance(declaration.meaning, Type):
        vocabulary.types.append(declaration.meaning)
    elif isinstance(declaration.meaning, Symbol):
        vocabulary.symbols.append(declaration.meaning)


def _same_signature(one: Declaration, other: Declaration) -> bool:
    if one.kind is Kind.TYPE and other.kind is Kind.TYPE:
        return True
    return one.arguments == other.arguments and one.result is other.result


def of_symbol(
    symbol: Symbol, span: Span, whole: Span, annotations: tuple[str, ...] = (), implicit: bool = False
) -> Declaration:
    kind = Kind.FUNCTION if symbol.result else Kind.PREDICATE
    return Declaration(
        kind,
        symbol.name,
        span,
        whole,
        symbol,
        symbol.arguments,
        symbol.result,
        annotations=annotations,
        implicit=implicit,
    )


def adopt(of_type: Type, scope: Scope) -> Type:
    """Make a type of another vocabulary part of this one, with all that it needs."""
    vocabulary = scope.vocabulary
    if of_type.span.path and of_type not in vocabulary.types:
        owner = next((other for other in scope.visible.values() if of_type in other.types), None)
        if owner:
            copy_type(of_type, owner, vocabulary)
    return of_type


def copy_type(start: Type, owner: Vocabulary, vocabulary: Vocabulary) -> None:
    needed = [start]
    for of_type in needed:
        if of_type in vocabulary.types or of_type not in owner.types:
            continue
        constructors = owner.constructors.get(of_type, ())
        for declaration in owner.declarations():
            if declaration.meaning is of_type or declaration.meaning in constructors:
                enter(vocabulary, declaration)
        if of_type in owner.supertypes:
            vocabulary.supertypes[of_type] = owner.supertypes[of_type]
        if of_type in owner.enumerations:
            vocabulary.enumerations[of_type] = owner.enumerations[of_type]
        if of_type in owner.constructors:
            vocabulary.constructors[of_type] = constructors
        needed += [
            *owner.supertypes.get(of_type, ()),
            *(part for made in constructors for part in made.arguments),
        ]


def add_elements(vocabulary: Vocabulary, data: Data, report: Report) -> None:
    """Let formulas use the constructors that a type is given and, in FO(·), the names that it lists."""
    of_type = data.target
    assert isinstance(of_type, Type)
    vocabulary.broken |= data.mentions
    if data.constructors is not None and data.constructors_node and not data.mentions:
        vocabulary.constructors[of_type] = data.constructors
        for constructor, node in zip(data.constructors, data.constructors_node.constructors, strict=True):
            _add_constructor(vocabulary, constructor, node, report)
    elif vocabulary.dialect is Dialect.FODOT:
        earlier = {name: vocabulary.elements[name] for name in data.names.keys() & vocabulary.elements.keys()}
        vocabulary.elements |= data.names
        vocabulary.elements |= earlier


def _add_constructor(
    vocabulary: Vocabulary, constructor: Constructor, node: t.Constructor, report: Report
) -> None:
    name, of_type, origin = node.name, constructor.type, report.origin
    made = Declaration(
        Kind.CONSTRUCTOR, name.text, origin.part(name.at), origin, constructor, constructor.arguments, of_type
    )
    if not add(vocabulary, made, name.at, report) or vocabulary.dialect is Dialect.IDP3:
        return
    tester = replace(
        made, kind=Kind.TESTER, name=f"is_{name.text}", arguments=(of_type,), result=None, implicit=True
    )
    if not vocabulary.lookup(tester.name):
        enter(vocabulary, tester)
    for index, (field, result) in enumerate(zip(node.fields, constructor.arguments, strict=True)):
        if field.accessor:
            span, text = origin.part(field.accessor.at), field.accessor.text
            accessor = Declaration(Kind.ACCESSOR, text, span, origin, constructor, (of_type,), result, index)
            add(vocabulary, accessor, field.accessor.at, report)


def extended(base: Vocabulary, given: tuple[tuple[Data, Span | None], ...]) -> Vocabulary:
    """Return a vocabulary with what other blocks give to its types. Constructors come with a place."""
    vocabulary = combined((base,))
    vocabulary.concepts = base.concepts
    for data, span in given:
        if not (data.constructors is not None and data.target in vocabulary.constructors):
            report = Report(span) if span else Report()
            add_elements(vocabulary, data, report)
            vocabulary.findings += report.findings
            vocabulary.references += report.references
    return vocabulary
