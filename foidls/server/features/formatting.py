"""Formatting a document."""

from __future__ import annotations

from lsprotocol import types as lsp

from foidls.analysis.editing.layout import layout_edits
from foidls.server.state import Feature, Server


def formatting(server: Server, params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit]:
    """The editor's tab size is passed over: `foidls format --check` has to agree with the result."""
    analysis = server.analysis(params.text_document.uri)
    return list(map(analysis.places.text_edit, layout_edits(analysis.view.document)))


FEATURES = (Feature(lsp.TEXT_DOCUMENT_FORMATTING, formatting),)
