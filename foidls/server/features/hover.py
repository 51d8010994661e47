"""Hovers: a name's signature and comment, and what reasoning knows about a symbol, an atom or a sentence."""

from __future__ import annotations

from collections.abc import Iterable

from lsprotocol import types as lsp

from foidls.analysis.editing import inspecting
from foidls.analysis.editing.outcomes import Line
from foidls.analysis.editing.problems import label_of
from foidls.server.markup import Markup
from foidls.server.results import Result
from foidls.server.state import Feature, Server
from foidls.source.spans import Span

_MOST_PROBLEMS = 3
_PATIENCE = 2.0  # seconds for the worker to add the reasons


async def hover(server: Server, params: lsp.HoverParams) -> lsp.Hover | None:
    analysis, offset = server.at(params.text_document, params.position)
    view = analysis.view
    formats = server.client.can("text_document.hover.content_format") or ()
    markup = Markup(lsp.MarkupKind.Markdown in formats)
    reference, statement = view.index.at(view.path, offset), view.statement_at(offset)
    if view.comment_at(offset) or not (reference or statement):
        return None
    paragraphs = []
    if reference:
        paragraphs.append(markup.block(view.index.signature(reference.target)))
        paragraphs.append(markup.text(view.index.documentation(reference.target)))
    place, declared = Span(view.path, offset, offset), reference.target.span if reference else None
    # What the last results tell is read before any wait, while their places still fit this text.
    known = [(each, _known(each, place, declared)) for each in server.reasoner.results(analysis)]
    known = [(result, lines) for result, lines in known if lines or not result.stale]
    for index, (result, lines) in enumerate(known[:_MOST_PROBLEMS]):
        if index == 0 and not result.stale:
            subject, worker = server.reasoner.subject(analysis, result.problem), server.reasoner.worker
            fuller = await worker.ask_aside(
                _PATIENCE, subject, inspecting.hover, result.basis.precision, place, lines
            )
            lines = fuller or lines
        if lines:
            heading = markup.strong(result.marked(label_of(analysis.problems[result.problem])))
            paragraphs += [heading, _listed(markup, lines)]
    if len(known) > _MOST_PROBLEMS and known[0][1]:
        paragraphs.append(markup.text(f"and {len(known) - _MOST_PROBLEMS:,} more problems"))
    where = analysis.places.range(reference.span) if reference else None
    return lsp.Hover(markup.content(paragraphs), where) if paragraphs else None


def _known(result: Result, place: Span, declared: Span | None) -> list[Line]:
    def covers(old: Span) -> bool:
        return (span := result.place(old)) is not None and span.covers(place.path, place.start)

    outcome = result.outcome
    atoms = [atom for atom in outcome.atoms if covers(atom.span)]
    if atoms:
        return list(min(atoms, key=lambda atom: atom.span.end - atom.span.start).lines)
    for span, note in outcome.symbols.items() if declared else ():
        if result.place(span) == declared:
            return list(note.lines)
    notes = [Line(each.message) for each in outcome.statements if covers(each.span)]
    return notes + [Line(answer) for span, answer in outcome.queries.items() if covers(span)]


def _listed(markup: Markup, lines: Iterable[Line]) -> str:
    def item(line: Line) -> str:
        words, code, source = markup.text(line.words), markup.code(line.code), markup.code(line.source)
        if not line.step:
            return "- " + ": ".join(filter(None, (words, code)))
        return "  - " + " — ".join(filter(None, (code, words, source)))

    return "\n".join(map(item, lines))


FEATURES = (Feature(lsp.TEXT_DOCUMENT_HOVER, hover),)
