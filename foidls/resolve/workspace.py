"""The way into this layer: paths in, a program out, with whatever did not change since last time reused."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from foidls.resolve.attachments import Attachment, attachments_of
from foidls.resolve.caching import Cache
from foidls.resolve.declarations import Kind
from foidls.resolve.element_hints import with_element_hints
from foidls.resolve.files import Files, Layout
from foidls.resolve.homes import Homes
from foidls.resolve.linking import Linker, sorts_given
from foidls.resolve.namespaces import KINDS
from foidls.resolve.pairings import Matcher
from foidls.resolve.program import Link, Program, StructureBlock
from foidls.resolve.sources import Site, Sources
from foidls.source.findings import Finding, Severity
from foidls.source.spans import Span
from foidls.syntax.decoding import UndecodableError, decode
from foidls.syntax.parser import ParseCache, parse
from foidls.syntax.tree import Block, BlockKind, Dialect, Document


class _Parsed(NamedTuple):
    content: bytes | str
    document: Document
    cache: ParseCache


class Workspace:
    def __init__(self, files: Files, layout: Layout | None = None) -> None:
        self.files = files
        self.layout = layout or Layout()
        self._parsed: dict[tuple[str, Dialect | None, BlockKind | None], _Parsed] = {}
        self._caches: dict[tuple[str, ...], Cache] = {}
        self._homes: dict[tuple[str, ...], str] = {}

    def load(self, *paths: str, attach: Sequence[str] = ()) -> Program:
        """Read files as one program, with the structures in `attach`. Raises OSError only for these paths."""
        asked = tuple(dict.fromkeys(map(self.files.canonical, paths)))
        extra = tuple(map(self.files.canonical, attach))
        cache = self._caches.setdefault(asked, Cache())
        cache.advance()
        program, missing = self._build(asked, None, extra, cache)
        if missing or _is_fragment(program.documents[asked[0]]):
            homes = Homes(asked[0], self.files, self.layout, self._document)
            for home in homes.candidates(missing, self._homes.pop(asked, None)):
                try:
                    wider, still_missing = self._build(asked, home, extra, cache)
                except OSError:
                    continue
                if not still_missing:
                    self._homes[asked] = home
                    return wider
        return program

    def forget(self, path: str) -> None:
        """Drop what is remembered about a file, such as one that was closed."""
        path = self.files.canonical(path)
        self._parsed = {key: parsed for key, parsed in self._parsed.items() if key[0] != path}
        self._caches = {paths: cache for paths, cache in self._caches.items() if path not in paths}

    def _build(
        self, asked: tuple[str, ...], home: str | None, extra: Sequence[str], cache: Cache
    ) -> tuple[Program, list[str]]:
        """Return the program, and the vocabularies that it uses without declaring them."""
        program = Program(asked, cache, home)
        sources = Sources(program, self.files, self.layout, self._document)
        sites = sources.gather(home, self.layout.dialect) if home else []
        attachments = [
            a for d in program.documents.values() for a in attachments_of(d, self.files, self.layout)
        ]
        attached = {path for attachment in attachments for path in attachment.paths or ()}
        for path in (path for path in asked if path not in attached):
            known = set(program.documents)
            sites += sources.gather(path, self._dialect(sites))
            for document in (document for name, document in program.documents.items() if name not in known):
                attachments += attachments_of(document, self.files, self.layout)
        if attached.intersection(asked) or any(_is_instance(site, asked) for site in sites):
            attachments = _without_other_instances(attachments, asked)
        layers = {path: self._layer(sources, path, sites) for path in extra}
        for attachment in attachments:
            for path in attachment.paths or ():
                program.links.append(Link(attachment.span, path))
                try:
                    layers[path] = layers[path] if path in layers else self._layer(sources, path, sites)
                except OSError as error:
                    message = f"cannot attach `{path}`: {(error.strerror or str(error)).lower()}"
                    program.findings.append(
                        Finding("nothing-attached", Severity.WARNING, message, attachment.span)
                    )
        everything = [*sites, *(site for layer in layers.values() for site in layer)]
        linker = Linker(program, sources.lacking, sorts_given(program, everything))
        linker.link(sites)
        linker.check_usings(sources.usings)
        missing, matcher = list(linker.missing), Matcher(program, linker.names)
        structures: dict[str, Sequence[StructureBlock]] = {}
        for path, layer in layers.items():
            before = len(program.structures)
            linker.layer().link(layer)
            structures[path] = program.structures[before:] or [
                s for s in program.structures if s.span.path == path
            ]
        program.pairings = matcher.pairings(sites, attachments, structures)
        program.findings = with_element_hints(program, list(dict.fromkeys(program.findings)))
        return program, missing

    def _layer(self, sources: Sources, path: str, sites: Sequence[Site]) -> list[Site]:
        """Gather an attached file. What it includes counts as new again for the next one."""
        seen, usings = set(sources.seen), list(sources.usings)
        try:
            return sources.gather(path, self._dialect(sites))
        finally:
            sources.seen, sources.usings = seen, usings

    def _dialect(self, sites: Sequence[Site]) -> Dialect | None:
        return sites[0].document.dialect if sites else self.layout.dialect

    def _document(self, path: str, fallback: Dialect | None, inside: BlockKind | None) -> Document:
        content, key = self.files.read(path), (path, fallback, inside)
        last = self._parsed.get(key)
        if last and type(last.content) is type(content) and last.content == content:
            return last.document
        cache = last.cache if last else ParseCache()
        try:
            text = content if isinstance(content, str) else decode(content).text
            document = parse(
                path, text, fallback if inside else None, cache=cache, fallback=fallback, inside=inside
            )
        except UndecodableError as error:
            finding = Finding("unreadable-file", Severity.ERROR, str(error), Span(path, 0, 0))
            document = Document(path, "", fallback or Dialect.IDP3, (), findings=(finding,), foreign=True)
        self._parsed[key] = _Parsed(content, document, cache)
        return document


def _is_fragment(document: Document) -> bool:
    """Whether a file looks like the inside of a block, which is what another file would include it as."""
    blockless = not document.foreign and not any(isinstance(item, Block) for item in document.items)
    return blockless and any(finding.severity is Severity.ERROR for finding in document.findings)


def _is_instance(site: Site, asked: Sequence[str]) -> bool:
    return site.document.path in asked and KINDS.get(site.block.kind) is Kind.STRUCTURE


def _without_other_instances(attachments: Sequence[Attachment], asked: Sequence[str]) -> list[Attachment]:
    """A file with data is checked against its theory, without all else that the theory's file attaches."""
    kept = []
    for attachment in attachments:
        if attachment.span.path in asked:
            kept.append(attachment)
        elif own := tuple(path for path in attachment.paths or () if path in asked):
            kept.append(attachment._replace(paths=own))
    return kept
