"""Resolving the blocks of a program: first their names, then the vocabularies, then all the others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field, replace

from foidls.logic.vocabulary import Sort
from foidls.resolve import linear_time
from foidls.resolve.assembly import assemble
from foidls.resolve.contents import read_blocks
from foidls.resolve.declarations import Declaration, Kind, Reference
from foidls.resolve.declaring import read_vocabulary
from foidls.resolve.identities import Identities
from foidls.resolve.namespaces import KINDS, Namespaces, declaration_of, enclosing, full_name, name_span
from foidls.resolve.program import Program
from foidls.resolve.reporting import Report
from foidls.resolve.scope import Scope, Template, TemplateDefinition
from foidls.resolve.sources import Site
from foidls.resolve.type_entries import sort_of_cells
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.findings import Finding, Related, Severity
from foidls.source.records import record
from foidls.source.spans import Extent, Span
from foidls.syntax import statements as t
from foidls.syntax.expressions import Name, qualified
from foidls.syntax.tables import Table
from foidls.syntax.tree import BlockKind, Dialect, Statement

_WITH_VOCABULARY = (Kind.THEORY, Kind.STRUCTURE, Kind.QUERY, Kind.TERM)
_STANDARD_NAMESPACES = ("stdspace", "idpintern")


@record(frozen=False)
class Linker:
    program: Program
    lacking: bool  # a file could not be read, which explains any block that is missing
    sorts: Mapping[str, Sort]
    names: Namespaces = field(default_factory=Namespaces)
    vocabularies: dict[str, Vocabulary] = field(default_factory=dict)  # by full name
    missing: list[str] = field(default_factory=list)  # the vocabularies that are used but not declared

    def layer(self) -> Linker:
        """Return a linker for an attached file, which sees these blocks but adds nothing to them."""
        return replace(self, names=Namespaces(dict(self.names.blocks)), vocabularies=dict(self.vocabularies))

    def link(self, sites: Sequence[Site]) -> None:
        named = self._name([site for site in sites if site.block.kind in KINDS])
        for site in _in_import_order([site for site in named if KINDS[site.block.kind] is Kind.VOCABULARY]):
            self._read_vocabulary(site)
        templates = tuple(_template(site) for site in named if site.block.kind is BlockKind.TEMPLATE)
        scoped = []
        for site in (site for site in named if KINDS[site.block.kind] in _WITH_VOCABULARY):
            visible = self._visible(site)
            if vocabulary := self._vocabulary_of(site, visible):
                qualifying = tuple(visible.items()) if vocabulary.dialect is Dialect.IDP3 else ()
                scoped.append((site, self.program.cache.get(_scope, vocabulary, qualifying, templates)))
        read_blocks(self.program, scoped)

    def check_usings(self, usings: Sequence[tuple[str, Statement]]) -> None:
        opened = [f"{name}::" for kind, name in self.names.blocks if kind is Kind.NAMESPACE]
        for namespace, (span, content) in usings:
            assert isinstance(content, t.Using)
            kind, written = Kind(content.kind), qualified(content.name)
            if found := self.names.find(kind, written, [*enclosing(namespace), *opened]):
                self.program.references.append(
                    Reference(span.part(content.name.at), self.names.blocks[kind, found])
                )
            elif not (self.lacking or written.startswith(_STANDARD_NAMESPACES)):
                report, known = Report(span), [name for each, name in self.names.blocks if each is kind]
                code = "unknown-vocabulary" if kind is Kind.VOCABULARY else "unknown-namespace"
                report.unknown(code, content.name.at, written, f"there is no {kind} `{written}`", known)
                self.program.findings += report.findings
                self.missing.append(written)

    def _name(self, sites: Sequence[Site]) -> list[Site]:
        """Declare the blocks, and return those to read: all but a second vocabulary of one name."""
        kept = []
        here: dict[tuple[Kind, str], tuple[Declaration, Site]] = {}
        for site in sites:
            declaration = declaration_of(site)
            key = declaration.kind, full_name(site)
            first, earlier = here.setdefault(key, (declaration, site))
            target = first if declaration.kind is Kind.NAMESPACE else declaration
            self.names.blocks[key] = first
            self.program.blocks += [declaration] if target is declaration else []
            if site.block.name:
                self.program.references.append(Reference(declaration.span, target))
            # Files that are only named together may each have their own `main`, or their own instance `S`.
            apart = earlier.root != site.root and declaration.kind in (Kind.PROCEDURE, Kind.STRUCTURE)
            if first is not target and not apart and not (site.block.broken or earlier.block.broken):
                message = f"there is already a {declaration.kind} `{declaration.name}`"
                related = (Related(first.span, "first declared here"),)
                self.program.findings.append(
                    Finding("duplicate-block", Severity.ERROR, message, declaration.span, related)
                )
            if first is declaration or declaration.kind is not Kind.VOCABULARY:
                kept.append(site)
        return kept

    def _visible(self, site: Site) -> dict[str, Vocabulary]:
        return {
            name.removeprefix(prefix): vocabulary
            for prefix in reversed(self.names.prefixes(site))
            for name, vocabulary in self.vocabularies.items()
            if name.startswith(prefix)
        }

    def _read_vocabulary(self, site: Site) -> None:
        program, block, visible = self.program, site.block, self._visible(site)
        statements = tuple(item for item in site.items if isinstance(item, Statement))
        usings = [content for _, (_, content) in site.usings if isinstance(content, t.Using)]
        wanted = [qualified(each.name) for each in usings if each.kind == "vocabulary"]
        types = [content.name.text for _, content in statements if isinstance(content, t.TypeDeclaration)]
        vocabulary = program.cache.get(
            read_vocabulary,
            full_name(site),
            site.document.dialect,
            block.span,
            name_span(site),
            statements,
            tuple(visible.items()),
            tuple(visible[name] for name in wanted if name in visible),
            tuple((name, self.sorts[name]) for name in types if name in self.sorts),
            program.cache.get(_identities, block.span.path, full_name(site)),
        )
        family: Sequence[Vocabulary] = [vocabulary]
        if block.kind is BlockKind.LTC_VOCABULARY:
            names = tuple(parameter.name.text for parameter in block.parameters)
            family = program.cache.get(
                linear_time.with_time, vocabulary, names if len(names) == 3 else linear_time.DEFAULT_NAMES
            )
        self.vocabularies |= {member.name: member for member in family}
        program.vocabularies += family
        for finding in family[0].findings:
            if finding.code == "unknown-vocabulary":
                self.missing.append(program.documents[finding.span.path].text_of(finding.span))
            if finding.code != "unknown-vocabulary" or not self.lacking:
                program.findings.append(finding)
        program.findings += assemble(family[0], (), {}, program.cache).findings

    def _vocabulary_of(self, site: Site, visible: Mapping[str, Vocabulary]) -> Vocabulary | None:
        block, report = site.block, Report(site.block.span)
        name = block.vocabulary or Name("V", at=Extent(0, block.header.end - block.span.start))
        wanted = qualified(name)
        found = visible.get(wanted)
        if found and block.vocabulary:
            self.program.references.append(Reference(block.span.part(name.at), found.declaration))
        if found and found.dialect is not site.document.dialect:
            report.error("other-dialect", name.at, f"vocabulary `{wanted}` is written in the other dialect")
            found = None
        elif found and _comes_too_late(found, block.span):
            message = f"IDP3 needs vocabulary `{wanted}` above its first use"
            report.error(
                "declared-later", name.at, message, None, [Related(found.name_span, "declared here")]
            )
        elif not (found or block.broken or self.lacking or wanted in self.missing):
            if block.vocabulary:
                report.unknown(
                    "unknown-vocabulary", name.at, wanted, f"there is no vocabulary `{wanted}`", visible
                )
            else:
                message = "a block that names no vocabulary is over V, and there is no vocabulary V"
                report.error("unknown-vocabulary", name.at, message)
            self.missing.append(wanted)
        self.program.findings += report.findings
        return found


def _comes_too_late(vocabulary: Vocabulary, use: Span) -> bool:
    return vocabulary.dialect is Dialect.IDP3 and vocabulary.span.path == use.path and vocabulary.span > use


def _identities(_path: str, _name: str) -> Identities:
    """The arguments are only the key under which the cache keeps the result."""
    return Identities()


def _scope(
    vocabulary: Vocabulary, visible: tuple[tuple[str, Vocabulary], ...], templates: tuple[Template, ...]
) -> Scope:
    return Scope(vocabulary, dict(visible), {template.name: template for template in templates})


def _template(site: Site) -> Template:
    block = site.block
    return Template(
        declaration_of(site),
        tuple(name.text for name in block.type_parameters),
        tuple(parameter.name.text for parameter in block.parameters),
        tuple(item.content for item in site.items if isinstance(item, Statement)),
        tuple(
            TemplateDefinition(item.mode, tuple(rule.content for rule in item.rules))
            for item in site.items
            if not isinstance(item, Statement)
        ),
    )


def _in_import_order(sites: Sequence[Site]) -> list[Site]:
    """FO(·) lets a vocabulary import one that stands below it."""
    waiting, ordered = list(sites), []
    while waiting:
        names = {full_name(site) for site in waiting}
        ready = [
            site
            for site in waiting
            if site.document.dialect is Dialect.IDP3 or names.isdisjoint(_imports(site))
        ]
        ordered += ready or waiting[:1]
        waiting = [site for site in waiting if site not in ready] if ready else waiting[1:]
    return ordered


def _imports(site: Site) -> list[str]:
    contents = [item.content for item in site.items if isinstance(item, Statement)]
    return [content.vocabulary.text for content in contents if isinstance(content, t.Import)]


def sorts_given(program: Program, sites: Sequence[Site]) -> dict[str, Sort]:
    """Return the kind of elements that other blocks list for each FO(·) type that has none of its own."""
    statements = [
        item.content
        for site in sites
        if site.document.dialect is Dialect.FODOT
        for item in site.items
        if isinstance(item, Statement) and not isinstance(item.content, t.Sentence)
    ]
    plain = {
        each.name.text for each in statements if isinstance(each, t.TypeDeclaration) and not each.elements
    }
    sorts: dict[str, Sort] = {}
    for each in statements:
        if (
            isinstance(each, t.Interpretation)
            and each.symbol.text in plain
            and isinstance(each.value, Table | t.Constructors)
        ):
            sort = program.cache.get(sort_of_cells, each.value)
            known = sorts.setdefault(each.symbol.text, sort)
            if known is not sort:
                sorts[each.symbol.text] = (
                    Sort.REAL if {known, sort} == {Sort.INTEGER, Sort.REAL} else Sort.OPAQUE
                )
    return sorts
