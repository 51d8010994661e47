"""Renaming, in all files of the project."""

from __future__ import annotations

from lsprotocol import types as lsp

from foidls.analysis.editing import renaming
from foidls.analysis.editing.view import View
from foidls.server.places import Places
from foidls.server.state import Feature, Server


def prepare(server: Server, params: lsp.PrepareRenameParams) -> lsp.Range:
    analysis, offset = server.at(params.text_document, params.position)
    return analysis.places.range(renaming.renamable(analysis.view, offset).span)


def rename(server: Server, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    analysis, offset = server.at(params.text_document, params.position)
    texts = dict(analysis.view.program.texts)

    def search(word: str) -> list[View]:
        views = server.analyses.search(analysis.view.path, word)
        texts.update(item for view in views for item in view.program.texts.items())
        return views

    edits = renaming.rename(analysis.view, offset, params.new_name, search, server.analyses.reread)
    return Places(server.documents, texts).workspace_edit(edits, versioned=server.client.takes_versions)


FEATURES = (Feature(lsp.TEXT_DOCUMENT_PREPARE_RENAME, prepare), Feature(lsp.TEXT_DOCUMENT_RENAME, rename))
