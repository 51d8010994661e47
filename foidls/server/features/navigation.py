"""Definition, type definition, references and highlights."""

from __future__ import annotations

from functools import partial

from lsprotocol import types as lsp

from foidls.analysis.editing.navigation import definitions, occurrences, sightings, type_definitions
from foidls.server.places import Places
from foidls.server.state import Feature, Server

_MOST_HIGHLIGHTS = 2000


def definition(server: Server, params: lsp.DefinitionParams) -> list[lsp.Location]:
    analysis, offset = server.at(params.text_document, params.position)
    return list(map(analysis.places.location, definitions(analysis.view, offset)))


def type_definition(server: Server, params: lsp.TypeDefinitionParams) -> list[lsp.Location]:
    analysis, offset = server.at(params.text_document, params.position)
    return list(map(analysis.places.location, type_definitions(analysis.view, offset)))


def references(server: Server, params: lsp.ReferenceParams) -> list[lsp.Location]:
    analysis, offset = server.at(params.text_document, params.position)
    view = analysis.view
    reference = view.index.at(view.path, offset)
    if reference is None:
        return []
    seen = sightings(view, reference.target, partial(server.analyses.search, view.path))
    places = Places(
        server.documents, {path: text for each in seen for path, text in each.program.texts.items()}
    )
    declared = () if params.context.include_declaration else [each.span for each in seen.values()]
    return [places.location(span) for span in occurrences(seen) if span not in declared]


def highlights(server: Server, params: lsp.DocumentHighlightParams) -> list[lsp.DocumentHighlight]:
    analysis, offset = server.at(params.text_document, params.position)
    view, kinds = analysis.view, lsp.DocumentHighlightKind
    reference = view.index.at(view.path, offset)
    if reference is None:
        return []
    spans = [span for span in view.index.references(reference.target) if span.path == view.path]
    nearest = sorted(spans, key=lambda span: abs(span.start - offset))[:_MOST_HIGHLIGHTS]
    return [
        lsp.DocumentHighlight(
            analysis.places.range(span), kinds.Write if span == reference.target.span else kinds.Read
        )
        for span in sorted(nearest)
    ]


FEATURES = (
    Feature(lsp.TEXT_DOCUMENT_DEFINITION, definition),
    Feature(lsp.TEXT_DOCUMENT_TYPE_DEFINITION, type_definition),
    Feature(lsp.TEXT_DOCUMENT_REFERENCES, references),
    Feature(lsp.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, highlights),
)
