"""The texts that the editor has open. pygls's own store breaks lines at characters that LSP does not."""

from __future__ import annotations

from dataclasses import dataclass

from lsprotocol import types as lsp

from foidls.analysis.editing.drift import Change, difference
from foidls.host.disk import Disk
from foidls.host.paths import uri_reference
from foidls.server.uris import path_of
from foidls.source.lines import LineIndex, Units


@dataclass(slots=True)
class OpenDocument:
    uri: str  # as the editor spells it
    version: int
    lines: LineIndex


class Documents:
    def __init__(self) -> None:
        self.units: Units = "utf-16"
        self.open: dict[str, OpenDocument] = {}  # by path
        self.disk = Disk()

    def put(self, uri: str, version: int, text: str) -> None:
        path = path_of(uri)
        self.open[path] = OpenDocument(uri, version, LineIndex(text))
        self.disk.buffers[path] = text

    def remove(self, path: str) -> None:
        self.open.pop(path, None)
        self.disk.buffers.pop(path, None)

    def edit(self, path: str, event: lsp.TextDocumentContentChangeEvent) -> Change:
        """Apply a change, and return the part of it that made a difference."""
        document = self.open[path]
        text = document.lines.text
        start, end = 0, len(text)
        if isinstance(event, lsp.TextDocumentContentChangePartial):
            start, end = sorted(
                self.offset(document.lines, each) for each in (event.range.start, event.range.end)
            )
        document.lines = document.lines.edited(start, end, event.text)
        self.disk.buffers[path] = document.lines.text
        inner = difference(text[start:end], event.text)
        return Change(start + inner.start, start + inner.end, inner.text)

    def offset(self, lines: LineIndex, position: lsp.Position) -> int:
        return lines.offset(position.line, position.character, self.units)

    def uri_of(self, path: str) -> str:
        """An editor may not know an open document by another spelling than its own."""
        return self.open[path].uri if path in self.open else uri_reference(path)
