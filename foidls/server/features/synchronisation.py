"""Following the editor's texts and the files on disk, and starting the work that a change calls for."""

from __future__ import annotations

import asyncio
from collections.abc import Iterable
from pathlib import Path

from lsprotocol import types as lsp

from foidls.host.projects import SETTINGS_FILES
from foidls.server.answers import is_answer
from foidls.server.state import Feature, Server
from foidls.server.uris import path_of

_TYPING_PAUSE = 0.4  # seconds


def opened(server: Server, params: lsp.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    path = path_of(item.uri)
    if not is_answer(path) and Path(path).name not in SETTINGS_FILES:
        server.documents.put(item.uri, item.version, item.text)
        server.analyses.disk_changed()
        reason_about(server, [path])


def changed(server: Server, params: lsp.DidChangeTextDocumentParams) -> None:
    path, documents = path_of(params.text_document.uri), server.documents
    if path not in documents.open:
        return
    for event in params.content_changes:
        change = documents.edit(path, event)
        server.reasoner.edited(path, documents.open[path].lines.text, change)
    documents.open[path].version = params.text_document.version
    server.analyses.edited(path)
    server.publisher.soon()
    if server.client.options.reason_on == "change":
        _reason_after(server, path, _TYPING_PAUSE)


def saved(server: Server, params: lsp.DidSaveTextDocumentParams) -> None:
    path = path_of(params.text_document.uri)
    if not is_answer(path):
        server.analyses.disk_changed()  # an editor that watches no files gets here at least
        _reason_after(server, path, 0)


def closed(server: Server, params: lsp.DidCloseTextDocumentParams) -> None:
    path = path_of(params.text_document.uri)
    server.documents.remove(path)
    server.reasoner.closed(path)
    server.analyses.closed(path)
    _reason_after(server, path, 0)


def files_changed(server: Server, params: lsp.DidChangeWatchedFilesParams) -> None:
    paths = {path_of(change.uri) for change in params.changes} - server.documents.open.keys()
    if paths:
        readers = [reader for path in paths for reader in server.analyses.dependants(path)]
        server.analyses.disk_changed()
        reason_about(server, [*readers, *(each for path in paths for each in _affected(server, path))])


def reason_about(server: Server, paths: Iterable[str]) -> None:
    if server.configured and server.client.options.reason_on != "demand":
        for path in dict.fromkeys(paths):
            server.reasoner.ensure(path)
    server.publisher.soon()


def _affected(server: Server, path: str) -> list[str]:
    opened = sorted(server.documents.open, key=lambda each: each != path)
    settings = Path(path).name in SETTINGS_FILES
    return [each for each in opened if settings or server.analyses.of(each).depends_on(path)]


def _reason_after(server: Server, path: str, seconds: float) -> None:
    """The messages that already wait are read first, so a burst of saves starts no work for each."""

    def start() -> None:
        del server.waiting[path]
        reason_about(server, _affected(server, path))

    if path in server.waiting:
        server.waiting[path].cancel()
    server.waiting[path] = asyncio.get_running_loop().call_later(seconds + 0.002, start)


def pull(server: Server, params: lsp.DocumentDiagnosticParams) -> lsp.RelatedFullDocumentDiagnosticReport:
    path = path_of(params.text_document.uri)
    return lsp.RelatedFullDocumentDiagnosticReport(
        items=[] if is_answer(path) else server.publisher.pull(path)
    )


FEATURES = (
    Feature(lsp.TEXT_DOCUMENT_DID_OPEN, opened),
    Feature(lsp.TEXT_DOCUMENT_DID_CHANGE, changed),
    Feature(lsp.TEXT_DOCUMENT_DID_SAVE, saved),
    Feature(lsp.TEXT_DOCUMENT_DID_CLOSE, closed),
    Feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, files_changed),
    Feature(
        lsp.TEXT_DOCUMENT_DIAGNOSTIC,
        pull,
        lsp.DiagnosticOptions(inter_file_dependencies=True, workspace_diagnostics=False),
    ),
)
