"""Reading a vocabulary block, one declaration after the other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from foidls.logic.theory import LeftOut
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.resolve import builtins
from foidls.resolve.builtins import UNKNOWN
from foidls.resolve.declarations import Declaration, Kind, standing_for
from foidls.resolve.entries import Data, Entry
from foidls.resolve.identities import Identities
from foidls.resolve.members import add, add_elements, adopt
from foidls.resolve.reporting import HAS_ERROR, Report
from foidls.resolve.scope import Scope, a_kind, qualifier
from foidls.resolve.signatures import declare_symbols
from foidls.resolve.type_entries import read_type, sort_of_cells
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.findings import Finding, Related
from foidls.source.spans import Span
from foidls.syntax import statements as t
from foidls.syntax.expressions import Name, qualified
from foidls.syntax.tree import Dialect, Statement


def read_vocabulary(
    name: str,
    dialect: Dialect,
    span: Span,
    name_span: Span,
    statements: tuple[Statement, ...],
    visible: tuple[tuple[str, Vocabulary], ...],
    used: tuple[Vocabulary, ...],
    sorts: tuple[tuple[str, Sort], ...],
    identities: Identities,
) -> Vocabulary:
    """`sorts` tells what the elements are that other blocks list for a type of each name."""
    vocabulary = Vocabulary(name, dialect, span, name_span)
    own = {name: vocabulary, name.rpartition("::")[2]: vocabulary} if dialect is Dialect.IDP3 else {}
    scope, given = Scope(vocabulary, dict(visible) | own, used=used, identities=identities), dict(sorts)
    for place, content in statements:
        report = Report(place)
        match content:
            case t.TypeDeclaration():
                _declare_type(content, scope, given, report)
            case t.SymbolDeclaration():
                declare_symbols(content, scope, report)
            case t.VariableDeclaration():
                _declare_variable(content, scope, report)
            case t.Import():
                _import(content.vocabulary, scope, report)
            case t.Extern():
                _extern(content, scope, report)
            case t.Using(kind="vocabulary") if other := _vocabulary(content.name, scope, report):
                scope = replace(scope, used=(*scope.used, other))
            case t.Broken():
                # A type also declares its elements and constructors.
                names = set() if content.kind == "type" else {each.text for each in content.names}
                vocabulary.broken |= names or content.mentions
                report.give_up(HAS_ERROR)
            case t.Include():
                vocabulary.incomplete = True
                report.give_up("its file cannot be read")
        vocabulary.findings += [_if_declared_later(each, place, statements) for each in report.findings]
        vocabulary.references += report.references
        if report.failure:
            vocabulary.left_out.append(LeftOut(place, report.failure))
    return vocabulary


def _if_declared_later(finding: Finding, place: Span, statements: Sequence[Statement]) -> Finding:
    for span, content in statements if finding.code == "unknown-type" else ():
        if isinstance(content, t.TypeDeclaration) and span > place:
            name = content.name.text
            if finding.message.startswith(f"there is no type `{name}` "):
                related = (Related(span.part(content.name.at), "declared here"),)
                message = f"the type `{name}` has to be declared above its first use"
                return Finding("declared-later", finding.severity, message, finding.span, related)
    return finding


def _declare_type(node: t.TypeDeclaration, scope: Scope, given: Mapping[str, Sort], report: Report) -> None:
    vocabulary, name = scope.vocabulary, node.name
    parents = [_type(each, scope, report) for each in node.supertypes]
    children = [_type(each, scope, report) for each in node.subtypes]
    if UNKNOWN in parents:
        vocabulary.broken.add(name.text)
        return
    declared = scope.identities.get(Type, name.text, _sort(node, parents, vocabulary, given))
    span = report.origin.part(name.at)
    declaration = Declaration(
        Kind.TYPE,
        name.text,
        span,
        report.origin,
        declared,
        (declared,),
        annotations=node.annotations,
    )
    if not add(vocabulary, declaration, name.at, report):
        return
    if declared.numeric and not parents:
        parents = [builtins.NUMBERS[vocabulary.dialect][declared.sort]]
        vocabulary.presumed |= set() if node.elements else {declared}
    if parents:
        vocabulary.supertypes[declared] = tuple(parents)
    for written, child in zip(node.subtypes, children, strict=True):
        if vocabulary.is_subtype(declared, child):
            report.error(
                "type-cycle", written.at, f"`{child.name}` cannot be both inside and around `{name.text}`"
            )
        elif child is not UNKNOWN:
            above = vocabulary.supertypes.get(child) or builtins.SUPERTYPES.get(child, ())
            vocabulary.supertypes[child] = (*above, declared)
    _list_elements(node, declared, scope, report)


def _sort(
    node: t.TypeDeclaration, parents: Sequence[Type], vocabulary: Vocabulary, given: Mapping[str, Sort]
) -> Sort:
    if isinstance(node.elements, t.Constructors):
        return Sort.CONSTRUCTED
    if vocabulary.dialect is Dialect.FODOT and not parents:
        return sort_of_cells(node.elements) if node.elements else given.get(node.name.text, Sort.OPAQUE)
    inherited = set(map(vocabulary.sort_of, parents))
    return next((sort for sort in Sort if sort in inherited), Sort.OPAQUE)  # integers go before reals


def _list_elements(node: t.TypeDeclaration, declared: Type, scope: Scope, report: Report) -> None:
    if not node.elements:
        return
    data = Data(Report(report.origin), node.name.at)
    read_type(data, declared, node.elements, scope)
    for part in (part for made in data.constructors or () for part in made.arguments):
        adopt(part, scope)
    scope.vocabulary.enumerations[declared] = Entry(report.origin, data)
    add_elements(scope.vocabulary, data, data.report)
    report.findings += data.report.findings
    report.references += data.report.references
    report.failure = report.failure or data.report.failure


def _type(name: Name, scope: Scope, report: Report) -> Type:
    return adopt(scope.type(name, report), scope)


def _declare_variable(node: t.VariableDeclaration, scope: Scope, report: Report) -> None:
    domain = scope.predicate(node.domain, report)
    if domain is None or len(domain.arguments) != 1:
        domain = standing_for(scope.type(node.domain, report))
    scope.vocabulary.variables[node.name.text] = domain
    span = report.origin.part(node.name.at)
    report.refer(
        node.name.at,
        Declaration(Kind.VARIABLE, node.name.text, span, report.origin, result=domain.arguments[0]),
    )


def _vocabulary(name: Name, scope: Scope, report: Report) -> Vocabulary | None:
    wanted = qualified(name)
    found = scope.visible.get(wanted)
    if found is None or found is scope.vocabulary:
        scope.vocabulary.incomplete = True
        message = f"there is no other vocabulary `{wanted}` to take names from"
        report.unknown("unknown-vocabulary", name.at, wanted, message, scope.visible)
        return None
    report.refer(name.at, found.declaration)
    return found


def _import(name: Name, scope: Scope, report: Report) -> None:
    vocabulary, other = scope.vocabulary, _vocabulary(name, scope, report)
    if other is None:
        return
    if vocabulary.dialect is Dialect.FODOT:
        clashes = [text for text, found in other.names.items() if vocabulary.names.get(text, found) != found]
        for text in clashes[:1]:
            report.error(
                "duplicate-declaration",
                name.at,
                f"`{other.name}` declares `{text}`, which is declared already",
            )
    vocabulary.absorb(other)


def _extern(node: t.Extern, scope: Scope, report: Report) -> None:
    name, vocabulary = node.name, scope.vocabulary
    owner = scope.visible.get(qualifier(name))
    # A signature may name the owner's types without their scope.
    wider = replace(scope, used=(*scope.used, owner)) if owner else scope
    scope.refer_to_scope(name, report)
    for part in filter(None, (*name.signature.arguments, name.signature.result)) if name.signature else ():
        wider.type(part, report)
    found = [each for each in wider.candidates(name) if _is_meant(each, node)]
    if report.failure or not found:
        if not report.failure and (meanings := scope.meanings(name)):
            message = f"`{name.text}` is {a_kind(meanings[0])} that does not fit this description"
            report.error("unknown-symbol", name.at, message)
        elif not report.failure:
            scope.report_unknown(name, report)
        vocabulary.broken.add(name.text)
    for declaration in found[:1]:
        report.refer(name.at, declaration)
    for declaration in found:
        for of_type in filter(None, (*declaration.arguments, declaration.result)):
            adopt(of_type, wider)
        if declaration not in vocabulary.lookup(name.text):
            vocabulary.names.setdefault(name.text, []).append(declaration)
            vocabulary.symbols += [declaration.meaning] if isinstance(declaration.meaning, Symbol) else []


def _is_meant(declaration: Declaration, node: t.Extern) -> bool:
    if node.is_type:
        return declaration.kind is Kind.TYPE
    if node.arity is None:
        return True
    return len(declaration.arguments) == node.arity and (declaration.result is not None) == node.is_function
