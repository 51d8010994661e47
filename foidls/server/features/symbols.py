"""Document symbols, workspace symbols and folding."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Iterator, Sequence

from lsprotocol import types as lsp

from foidls.analysis.editing.outline import Heading, folds, outline
from foidls.resolve.declarations import Kind
from foidls.server.places import Places
from foidls.server.state import Feature, Server
from foidls.syntax.parser import parse

_MOST_FOUND = 500
_KINDS = {
    Kind.TYPE: lsp.SymbolKind.Class,
    Kind.PREDICATE: lsp.SymbolKind.Boolean,
    Kind.FUNCTION: lsp.SymbolKind.Function,
    Kind.CONSTRUCTOR: lsp.SymbolKind.Constructor,
    Kind.VOCABULARY: lsp.SymbolKind.Interface,
    Kind.THEORY: lsp.SymbolKind.Module,
    Kind.STRUCTURE: lsp.SymbolKind.Package,
    Kind.QUERY: lsp.SymbolKind.Method,
    Kind.TERM: lsp.SymbolKind.Constant,
    Kind.PROCEDURE: lsp.SymbolKind.Function,
    Kind.TEMPLATE: lsp.SymbolKind.Function,
    Kind.NAMESPACE: lsp.SymbolKind.Namespace,
    None: lsp.SymbolKind.Field,
}


def document_symbols(
    server: Server, params: lsp.DocumentSymbolParams
) -> list[lsp.DocumentSymbol] | list[lsp.SymbolInformation]:
    analysis = server.analysis(params.text_document.uri)
    headings = outline(analysis.view.document)
    if server.client.can("text_document.document_symbol.hierarchical_document_symbol_support"):
        return [_nested(each, analysis.places) for each in headings]
    return [_flat(each, container, analysis.places) for each, container in _all(headings, None)]


async def workspace_symbols(server: Server, params: lsp.WorkspaceSymbolParams) -> list[lsp.SymbolInformation]:
    """A name matches if it has the letters of the query in their order."""
    letters = "".join(f"[^{re.escape(letter)}]*+{re.escape(letter)}" for letter in params.query.casefold())
    pattern, found = re.compile(letters), []
    for path, text in server.analyses.texts():
        is_open = path in server.documents.open
        document = server.analyses.of(path).view.document if is_open else parse(path, text)
        places = Places(server.documents, {path: document.text})
        for heading, container in _all(outline(document), None):
            if heading.kind and pattern.match(heading.name.casefold()):
                found.append(_flat(heading, container, places))
        await asyncio.sleep(0)  # the next keystroke cancels this
    return sorted(found, key=lambda each: (len(each.name), each.name))[:_MOST_FOUND]


def folding_ranges(server: Server, params: lsp.FoldingRangeParams) -> list[lsp.FoldingRange]:
    analysis = server.analysis(params.text_document.uri)
    return [
        lsp.FoldingRange(
            start_line=first, end_line=last, kind=lsp.FoldingRangeKind.Comment if comment else None
        )
        for first, last, comment in folds(analysis.view.document, analysis.places.lines(analysis.view.path))
    ]


def _all(headings: Sequence[Heading], container: str | None) -> Iterator[tuple[Heading, str | None]]:
    for heading in headings:
        yield heading, container
        yield from _all(heading.children, heading.name)


def _name(heading: Heading) -> str:
    """VS Code refuses the whole answer if a name is blank."""
    return heading.name if heading.name.strip() else repr(heading.name)


def _nested(heading: Heading, places: Places) -> lsp.DocumentSymbol:
    return lsp.DocumentSymbol(
        name=_name(heading),
        kind=_KINDS[heading.kind],
        range=places.range(heading.whole),
        selection_range=places.range(heading.span),
        detail=heading.detail or None,
        children=[_nested(each, places) for each in heading.children],
    )


def _flat(heading: Heading, container: str | None, places: Places) -> lsp.SymbolInformation:
    return lsp.SymbolInformation(
        name=_name(heading),
        kind=_KINDS[heading.kind],
        location=places.location(heading.span),
        container_name=container,
    )


FEATURES = (
    Feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL, document_symbols),
    Feature(lsp.WORKSPACE_SYMBOL, workspace_symbols),
    Feature(lsp.TEXT_DOCUMENT_FOLDING_RANGE, folding_ranges),
)
