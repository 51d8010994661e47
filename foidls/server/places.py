"""From spans in some texts to LSP's positions, locations and edits, and back."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from lsprotocol import types as lsp

from foidls.server.documents import Documents
from foidls.source.findings import Edit
from foidls.source.lines import LineIndex
from foidls.source.spans import Span

_LINE_END = re.compile(r"\r\n?|\n")


class Places:
    def __init__(self, documents: Documents, texts: Mapping[str, str]) -> None:
        self._documents = documents
        self._texts = texts
        self._lines: dict[str, LineIndex] = {}

    def lines(self, path: str) -> LineIndex:
        if path not in self._lines:
            text, document = self._texts.get(path, ""), self._documents.open.get(path)
            self._lines[path] = (
                document.lines if document and document.lines.text == text else LineIndex(text)
            )
        return self._lines[path]

    def offset(self, path: str, position: lsp.Position) -> int:
        return self._documents.offset(self.lines(path), position)

    def span(self, path: str, where: lsp.Range) -> Span:
        return Span(path, self.offset(path, where.start), self.offset(path, where.end))

    def position(self, path: str, offset: int) -> lsp.Position:
        return lsp.Position(*self.lines(path).position(offset, self._documents.units))

    def range(self, span: Span) -> lsp.Range:
        return lsp.Range(self.position(span.path, span.start), self.position(span.path, span.end))

    def location(self, span: Span) -> lsp.Location:
        return lsp.Location(self._documents.uri_of(span.path), self.range(span))

    def text_edit(self, edit: Edit) -> lsp.TextEdit:
        """New lines end as the file's first one does."""
        line_end = _LINE_END.search(self._texts.get(edit.span.path, ""))
        text = _LINE_END.sub(line_end[0], edit.text) if line_end else edit.text
        return lsp.TextEdit(self.range(edit.span), text)

    def workspace_edit(self, edits: Iterable[Edit], *, versioned: bool) -> lsp.WorkspaceEdit:
        """With versions, the editor refuses an edit of a text that has changed in the meantime."""
        by_path: dict[str, list[lsp.TextEdit]] = defaultdict(list)
        for edit in edits:
            by_path[edit.span.path].append(self.text_edit(edit))
        if not versioned:
            return lsp.WorkspaceEdit(changes={self._documents.uri_of(p): e for p, e in by_path.items()})
        changes = [lsp.TextDocumentEdit(self._identifier(path), own) for path, own in by_path.items()]
        return lsp.WorkspaceEdit(document_changes=changes)

    def _identifier(self, path: str) -> lsp.OptionalVersionedTextDocumentIdentifier:
        document = self._documents.open.get(path)
        return lsp.OptionalVersionedTextDocumentIdentifier(
            uri=self._documents.uri_of(path), version=document.version if document else None
        )
