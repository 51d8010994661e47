"""Code actions: fixes, hiding a finding, edits of the data, and the commands for editors without lenses."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types as lsp

from foidls.analysis.editing.actions import new_structure, suppressions
from foidls.analysis.editing.problems import blocks_of
from foidls.analysis.editing.removing import removals
from foidls.rules.catalogue import catalogue
from foidls.server.analyses import Analysis
from foidls.server.diagnostics import DERIVED_FACTS, Shown, diagnostic
from foidls.server.features import commands
from foidls.server.state import Feature, Server
from foidls.source.findings import Fix, Severity
from foidls.source.spans import Span

_MOST_FINDINGS = 20
_QUICK_FIX = lsp.CodeActionKind.QuickFix
_REWRITE = lsp.CodeActionKind.RefactorRewrite
_SOURCE = lsp.CodeActionKind.Source


def code_actions(server: Server, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
    analysis = server.analysis(params.text_document.uri)
    span = analysis.places.span(analysis.view.path, params.range)
    shown = server.publisher.shown_in(span.path)
    here = [each for each in shown if each.finding.span.touches(span)]
    actions = [action for each in here[:_MOST_FINDINGS] for action in _on_finding(server, analysis, each)]
    actions += _on_place(
        server, analysis, span, hinted=any(each.finding.code == DERIVED_FACTS for each in here)
    )
    wanted = tuple(map(_dotted, params.context.only or ()))
    return [action for action in actions if not wanted or _dotted(action.kind).startswith(wanted)]


def _dotted(kind: lsp.CodeActionKind | str | None) -> str:
    """Kinds are nested: who asks for `refactor` also gets `refactor.rewrite`."""
    return f"{kind.value if isinstance(kind, lsp.CodeActionKind) else kind}."


def _on_finding(server: Server, analysis: Analysis, shown: Shown) -> Iterator[lsp.CodeAction]:
    finding, places, stale = shown
    entry = catalogue().get(finding.code)
    fixes = [(fix, places, fix.certain) for fix in finding.fixes]
    conflict = entry and entry.needs_reasoning and entry.severity is Severity.ERROR
    if conflict and not stale:
        fixes += [(fix, analysis.places, False) for fix in removals(analysis.view, finding)]
    fixes += [
        (fix, analysis.places, False) for fix in (suppressions(analysis.view, finding) if entry else ())
    ]
    for fix, where, preferred in fixes:
        yield lsp.CodeAction(
            title=fix.title,
            kind=_QUICK_FIX,
            diagnostics=[diagnostic(shown, server.client)],
            is_preferred=preferred or None,
            edit=where.workspace_edit(fix.edits, versioned=server.client.takes_versions),
        )


def _on_place(server: Server, analysis: Analysis, span: Span, *, hinted: bool) -> Iterator[lsp.CodeAction]:
    uri, position = server.documents.uri_of(span.path), analysis.places.position(span.path, span.start)

    def running(
        title: str, kind: lsp.CodeActionKind, name: str, problem: str | None = None
    ) -> lsp.CodeAction:
        return lsp.CodeAction(
            title=title, kind=kind, command=commands.command(title, name, uri, position, problem)
        )

    def editing(fix: Fix) -> lsp.CodeAction:
        edit = analysis.places.workspace_edit(fix.edits, versioned=server.client.takes_versions)
        return lsp.CodeAction(title=fix.title, kind=_REWRITE, edit=edit)

    block = analysis.view.block_at(span.start)
    on_header = block if block and block.header.covers(span.path, span.start) else None
    theories = [each for each in analysis.view.program.theories if on_header and each.span == on_header.span]
    yield from (editing(new_structure(analysis.view, theory)) for theory in theories)
    for result in server.reasoner.results(analysis):
        pairing = analysis.problems[result.problem]
        near = hinted or (on_header and on_header.span in (each.span for each in blocks_of(pairing)))
        if near and result.outcome.derives and not result.stale:
            into = pairing.structures[-1].name if pairing.structures else "a new structure"
            yield running(
                f"Write the derived facts into {into}", _REWRITE, commands.WRITE_FACTS, result.problem
            )
    if analysis.problems:
        yield running("Reason now", _SOURCE, commands.REASON)
        yield running("Explain", _SOURCE, commands.EXPLAIN)
        yield running("Show a model", _SOURCE, commands.SHOW_MODEL)
        yield running("Propagate exactly", _SOURCE, commands.PROPAGATE_EXACTLY)
        yield running("Choose a structure", _SOURCE, commands.CHOOSE_STRUCTURE)
    yield running("Convert to ASCII", _SOURCE, commands.TO_ASCII)
    yield running("Convert to Unicode", _SOURCE, commands.TO_UNICODE)


FEATURES = (
    Feature(
        lsp.TEXT_DOCUMENT_CODE_ACTION, code_actions, lsp.CodeActionOptions([_QUICK_FIX, _REWRITE, _SOURCE])
    ),
)
