"""Gathering the blocks of a program from its files, with includes spliced in."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePath

from foidls.resolve.files import Files, Layout
from foidls.resolve.program import Link, Program
from foidls.source.findings import Finding, Severity
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.syntax.statements import Include, Using
from foidls.syntax.tree import Block, BlockKind, Definition, Dialect, Document, Item, Statement

MAX_INCLUDE_DEPTH = 64

Reader = Callable[[str, Dialect | None, BlockKind | None], Document]


@record(eq=False)
class Site:
    """A block, and what stands around it."""

    block: Block
    document: Document
    items: tuple[Statement | Definition, ...]  # an Include among them could not be read
    namespace: str  # empty, or ending in `::`
    usings: tuple[tuple[str, Statement], ...]  # those in force, each with the namespace it stands in
    root: str  # the file that was asked for or attached


class Sources:
    def __init__(self, program: Program, files: Files, layout: Layout, read: Reader) -> None:
        self._program = program
        self._files = files
        self._layout = layout
        self._read = read
        self.seen: set[str] = set()  # a file is spliced in only once
        self.lacking = False  # an include failed, or a file was refused
        self.usings: list[tuple[str, Statement]] = []

    def gather(self, path: str, fallback: Dialect | None) -> list[Site]:
        """Return the blocks of a file and of what it includes, in order. Raises OSError."""
        self._program.dependencies.add(path)
        if path in self.seen:
            return []
        document = self._open(path, fallback, None)
        return list(self._sites(document.items, document, "", [], path, 0))

    def _open(self, path: str, fallback: Dialect | None, inside: BlockKind | None) -> Document:
        document = self._read(path, fallback, inside)
        self.seen.add(path)
        self.lacking |= document.foreign
        if path not in self._program.documents:
            self._program.documents[path] = document
            self._program.findings += document.findings
        return document

    def _sites(
        self,
        items: Sequence[Item],
        document: Document,
        namespace: str,
        usings: list[tuple[str, Statement]],
        root: str,
        depth: int,
    ) -> Iterator[Site]:
        for item in items:
            if isinstance(item, Block):
                inner = (
                    ()
                    if item.kind is BlockKind.NAMESPACE
                    else self._body(item.items, item.kind, document, depth)
                )
                yield Site(item, document, tuple(inner), namespace, tuple(usings), root)
                if item.kind is BlockKind.NAMESPACE:
                    inside = f"{namespace}{item.name.text}::" if item.name else namespace
                    yield from self._sites(item.items, document, inside, list(usings), root, depth + 1)
            elif isinstance(item, Statement) and isinstance(item.content, Using):
                usings.append((namespace, item))
                self.usings.append((namespace, item))
            elif isinstance(item, Statement) and isinstance(item.content, Include):
                included = self._include(item.span, item.content, document, None, depth)
                if included:
                    yield from self._sites(included.items, included, namespace, usings, root, depth + 1)

    def _body(
        self, items: Sequence[Item], kind: BlockKind, document: Document, depth: int
    ) -> list[Statement | Definition]:
        found: list[Statement | Definition] = []
        for item in items:
            if isinstance(item, Statement) and isinstance(item.content, Include):
                errors = len(self._program.findings)
                if included := self._include(item.span, item.content, document, kind, depth):
                    found += self._body(included.items, kind, included, depth + 1)
                if included.foreign if included else len(self._program.findings) > errors:
                    found.append(item)
            elif not isinstance(item, Block):
                found.append(item)
        return found

    def _include(
        self, statement: Span, include: Include, document: Document, inside: BlockKind | None, depth: int
    ) -> Document | None:
        """Return the included file, unless it is standard, was read before, or cannot be read."""
        span = statement.part(include.at)
        if include.standard:
            return None
        if depth >= MAX_INCLUDE_DEPTH:
            return self._fail(
                "limit-exceeded", f"includes are nested more than {MAX_INCLUDE_DEPTH} deep", span
            )
        reason = "there is no such file"
        folders = (folder_of(document.path), self._layout.root, *self._layout.include_roots)
        for folder in (folder for folder in folders if folder is not None):
            try:
                path = self._files.canonical(str(PurePath(folder, include.path.replace("\\", "/"))))
                self._program.dependencies.add(path)
                found = None if path in self.seen else self._open(path, document.dialect, inside)
            except (FileNotFoundError, NotADirectoryError):
                continue
            except (OSError, ValueError) as error:
                reason = (getattr(error, "strerror", None) or str(error)).lower()
                continue
            self._program.links.append(Link(span, path))
            return found
        return self._fail("unreadable-include", f"cannot include `{include.path}`: {reason}", span)

    def _fail(self, code: str, message: str, span: Span) -> Document | None:
        self._program.findings.append(Finding(code, Severity.ERROR, message, span))
        self.lacking = True
        return None


def folder_of(path: str) -> str:
    return str(PurePath(path).parent)
