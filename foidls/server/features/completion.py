"""Completion and signature help."""

from __future__ import annotations

from lsprotocol import types as lsp

from foidls.analysis.editing.completion import complete, plain_text
from foidls.analysis.editing.signatures import Signature, call_at
from foidls.resolve.declarations import Kind
from foidls.server.state import Feature, Server
from foidls.source.lines import width

_MOST_OFFERED = 300
_KINDS: dict[Kind | None, lsp.CompletionItemKind] = {
    Kind.TYPE: lsp.CompletionItemKind.Class,
    **dict.fromkeys((Kind.PREDICATE, Kind.TESTER, Kind.PROCEDURE), lsp.CompletionItemKind.Function),
    **dict.fromkeys((Kind.FUNCTION, Kind.ACCESSOR), lsp.CompletionItemKind.Method),
    Kind.CONSTRUCTOR: lsp.CompletionItemKind.Constructor,
    Kind.ELEMENT: lsp.CompletionItemKind.EnumMember,
    Kind.VARIABLE: lsp.CompletionItemKind.Variable,
    None: lsp.CompletionItemKind.Snippet,
}


def completion(server: Server, params: lsp.CompletionParams) -> lsp.CompletionList:
    analysis, offset = server.at(params.text_document, params.position)
    replaced, suggestions = complete(analysis.view, offset)
    cut = len(suggestions) > _MOST_OFFERED
    if cut:  # the editor asks again as the user types on
        typed = analysis.view.text_of(replaced).casefold()
        suggestions = [each for each in suggestions if typed in each.label.casefold()][:_MOST_OFFERED]
    snippets = server.client.can("text_document.completion.completion_item.snippet_support")
    where = analysis.places.range(replaced)
    items = [
        lsp.CompletionItem(
            label=each.label,
            kind=_KINDS.get(each.kind, lsp.CompletionItemKind.Module),
            detail=each.detail or None,
            documentation=each.documentation or None,
            sort_text=f"{index:04}",
            insert_text_format=lsp.InsertTextFormat.Snippet if snippets else lsp.InsertTextFormat.PlainText,
            text_edit=lsp.TextEdit(where, each.snippet if snippets else plain_text(each.snippet)),
        )
        for index, each in enumerate(suggestions)
    ]
    return lsp.CompletionList(is_incomplete=cut, items=items)


def signature_help(server: Server, params: lsp.SignatureHelpParams) -> lsp.SignatureHelp | None:
    analysis, offset = server.at(params.text_document, params.position)
    call = call_at(analysis.view, offset)
    if call is None:
        return None
    return lsp.SignatureHelp(
        [_information(server, each) for each in call.signatures], call.active, call.argument
    )


def _information(server: Server, signature: Signature) -> lsp.SignatureInformation:
    label, units = signature.label, server.documents.units
    capability = (
        "text_document.signature_help.signature_information.parameter_information.label_offset_support"
    )
    parameters = [
        lsp.ParameterInformation(
            (width(label[:start], units), width(label[:end], units))
            if server.client.can(capability)
            else label[start:end]
        )
        for start, end in signature.parameters
    ]
    return lsp.SignatureInformation(label, signature.documentation or None, parameters)


FEATURES = (
    Feature(lsp.TEXT_DOCUMENT_COMPLETION, completion, lsp.CompletionOptions(trigger_characters=["["])),
    Feature(
        lsp.TEXT_DOCUMENT_SIGNATURE_HELP,
        signature_help,
        lsp.SignatureHelpOptions(trigger_characters=["(", ","]),
    ),
)
