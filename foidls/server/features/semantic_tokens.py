"""Colours by meaning. An editor without our grammar also gets keywords, comments and the like."""

from __future__ import annotations

from lsprotocol import types as lsp

from foidls.analysis.editing.colouring import Coloured, names, words
from foidls.resolve.declarations import Kind
from foidls.server.analyses import Analysis
from foidls.server.state import Feature, Server
from foidls.source.lines import width

_LARGEST_WHOLE = 150_000  # characters; an editor then asks for the part in view, which keeps typing quick
_TYPES: dict[str, str] = {
    Kind.TYPE: "type",
    **dict.fromkeys((Kind.PREDICATE, Kind.TESTER, Kind.PROCEDURE), "function"),
    **dict.fromkeys((Kind.FUNCTION, Kind.ACCESSOR), "method"),
    **dict.fromkeys((Kind.ELEMENT, Kind.CONSTRUCTOR), "enumMember"),
    Kind.VARIABLE: "parameter",
    **dict.fromkeys((Kind.VOCABULARY, Kind.THEORY, Kind.STRUCTURE, Kind.QUERY, Kind.TERM), "namespace"),
    Kind.NAMESPACE: "namespace",
    Kind.TEMPLATE: "macro",
    **{word: word for word in ("keyword", "number", "string", "operator", "comment")},
    "annotation": "decorator",
}
_LEGEND = lsp.SemanticTokensLegend(list(dict.fromkeys(_TYPES.values())), ["declaration", "defaultLibrary"])


def whole(server: Server, params: lsp.SemanticTokensParams) -> lsp.SemanticTokens | None:
    analysis = server.analysis(params.text_document.uri)
    size = len(analysis.view.document.text)
    return _tokens(server, analysis, 0, size) if size <= _LARGEST_WHOLE else None


def part(server: Server, params: lsp.SemanticTokensRangeParams) -> lsp.SemanticTokens:
    analysis = server.analysis(params.text_document.uri)
    _, start, end = analysis.places.span(analysis.view.path, params.range)
    return _tokens(server, analysis, start, min(end, start + _LARGEST_WHOLE))


def _tokens(server: Server, analysis: Analysis, start: int, end: int) -> lsp.SemanticTokens:
    view, units = analysis.view, server.documents.units
    found: list[Coloured] = list(names(view, start, end))
    found += () if server.client.has_own_grammar else words(view, start, end)
    lines = analysis.places.lines(view.path)
    data: list[int] = []
    last_line = previous = done = 0  # where the last token starts, and where it ends
    for span, role, declares, built_in in sorted(found, key=lambda each: each.span.start):
        if span.start < done:
            continue
        kind = _LEGEND.token_types.index(_TYPES[role])
        for line in range(lines.line_of(span.start), lines.line_of(span.end) + 1):
            first, last = max(span.start, lines.starts[line]), min(span.end, lines.line_end(line))
            if first < last:
                origin = max(previous, lines.starts[line])
                step, length = width(lines.text[origin:first], units), width(lines.text[first:last], units)
                data += (line - last_line, step, length, kind, declares + 2 * built_in)
                last_line, previous = line, first
        done = span.end
    return lsp.SemanticTokens(data)


FEATURES = (
    Feature(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, whole, _LEGEND),
    Feature(lsp.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, part, _LEGEND),
)
