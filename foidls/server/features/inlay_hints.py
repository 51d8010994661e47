"""Inlay hints: the inferred types of variables, and derived values."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types as lsp

from foidls.analysis.editing.problems import label_of
from foidls.analysis.editing.variables import inferred_types
from foidls.server.analyses import Analysis
from foidls.server.state import Feature, Server
from foidls.source.spans import Span


def inlay_hints(server: Server, params: lsp.InlayHintParams) -> list[lsp.InlayHint]:
    analysis, options = server.analysis(params.text_document.uri), server.client.options
    wanted = analysis.places.span(analysis.view.path, params.range)
    hints = [*(_types(analysis, wanted) if options.type_hints else ())]
    hints += _values(server, analysis, wanted) if options.value_hints else ()
    return sorted(hints, key=lambda hint: (hint.position.line, hint.position.character))


def _types(analysis: Analysis, wanted: Span) -> Iterator[lsp.InlayHint]:
    for variable, text, insertable in inferred_types(analysis.view, wanted.start, wanted.end):
        position = analysis.places.position(variable.path, variable.end)
        edits = [lsp.TextEdit(lsp.Range(position, position), text)] if insertable else None
        yield lsp.InlayHint(position=position, label=text, kind=lsp.InlayHintKind.Type, text_edits=edits)


def _values(server: Server, analysis: Analysis, wanted: Span) -> Iterator[lsp.InlayHint]:
    """A hint has no room to say which problem it is about, or that it is old. So it holds in all, and now."""
    results = server.reasoner.results(analysis)
    if not results or len(results) < len(analysis.problems) or any(each.stale for each in results):
        return
    values = [
        {
            *((span, note.value) for span, note in result.outcome.symbols.items() if note.value),
            *((atom.span, atom.value) for atom in result.outcome.atoms if atom.value),
        }
        for result in results
    ]
    tooltip = "Derived by " + ", ".join(label_of(analysis.problems[each.problem]) for each in results[:5])
    for span, value in set.intersection(*values):
        if wanted.covers(span.path, span.end):
            position = analysis.places.position(span.path, span.end)
            yield lsp.InlayHint(position=position, label=f"= {value}", tooltip=tooltip, padding_left=True)


FEATURES = (Feature(lsp.TEXT_DOCUMENT_INLAY_HINT, inlay_hints),)
