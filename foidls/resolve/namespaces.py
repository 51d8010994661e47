"""The names of blocks, and which of them can be seen from where."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import field

from foidls.resolve.declarations import Declaration, Kind
from foidls.resolve.sources import Site
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.syntax.expressions import qualified
from foidls.syntax.statements import Using
from foidls.syntax.tree import BlockKind, Dialect, Statement

KINDS = {
    BlockKind.VOCABULARY: Kind.VOCABULARY,
    BlockKind.LTC_VOCABULARY: Kind.VOCABULARY,
    BlockKind.THEORY: Kind.THEORY,
    BlockKind.STRUCTURE: Kind.STRUCTURE,
    BlockKind.FACTLIST: Kind.STRUCTURE,
    BlockKind.QUERY: Kind.QUERY,
    BlockKind.TERM: Kind.TERM,
    BlockKind.PROCEDURE: Kind.PROCEDURE,
    BlockKind.TEMPLATE: Kind.TEMPLATE,
    BlockKind.NAMESPACE: Kind.NAMESPACE,
}
_DEFAULT_NAMES = {Kind.VOCABULARY: "V", Kind.THEORY: "T", Kind.STRUCTURE: "S"}


def _short_name(site: Site) -> str:
    block = site.block
    return block.name.text if block.name else _DEFAULT_NAMES.get(KINDS.get(block.kind, Kind.NAMESPACE), "")


def full_name(site: Site) -> str:
    return site.namespace + _short_name(site)


def name_span(site: Site) -> Span:
    return site.block.span.part(site.block.name.at) if site.block.name else site.block.header


def declaration_of(site: Site) -> Declaration:
    return Declaration(KINDS[site.block.kind], _short_name(site), name_span(site), site.block.span)


@record(frozen=False)
class Namespaces:
    blocks: dict[tuple[Kind, str], Declaration] = field(default_factory=dict)  # by full name

    def find(self, kind: Kind, written: str, prefixes: Iterable[str]) -> str | None:
        """Return the full name of the block that a name stands for."""
        return next(
            (prefix + written for prefix in prefixes if (kind, prefix + written) in self.blocks), None
        )

    def prefixes(self, site: Site) -> list[str]:
        """Return the namespaces whose members a block can name without scope, the nearest first."""
        found = list(enclosing(site.namespace))
        if site.document.dialect is Dialect.IDP3:
            inner = [(site.namespace, item) for item in site.items if isinstance(item, Statement)]
            for namespace, (_, content) in (*site.usings, *inner):
                if isinstance(content, Using) and content.kind == "namespace":
                    written = qualified(content.name)
                    if used := self.find(Kind.NAMESPACE, written, [*enclosing(namespace), *found]):
                        found.append(f"{used}::")
        return found


def enclosing(namespace: str) -> Iterator[str]:
    parts = namespace.split("::")[:-1]
    for length in range(len(parts), -1, -1):
        yield "".join(f"{part}::" for part in parts[:length])
