"""Lenses: the verdict above theories and structures, the effect of each sentence, and a query's answer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types as lsp

from foidls.analysis.editing.outcomes import Outcome
from foidls.analysis.editing.problems import blocks_of, names_of
from foidls.analysis.settings import Precision
from foidls.resolve.program import Block, Pairing, TheoryBlock
from foidls.server.analyses import Analysis
from foidls.server.client import inert
from foidls.server.features import commands
from foidls.server.results import Result
from foidls.server.state import Feature, Server
from foidls.source.spans import Span

_MOST_PROBLEMS = 3  # above one block


class _Lens(NamedTuple):
    span: Span
    title: str
    command: str
    problem: str | None = None


def lenses(server: Server, params: lsp.CodeLensParams) -> list[lsp.CodeLens]:
    analysis = server.analysis(params.text_document.uri)
    path, results = analysis.view.path, server.reasoner.results(analysis)
    blocks: dict[Block, list[str]] = {}
    for problem, pairing in analysis.problems.items():
        for block in (each for each in blocks_of(pairing) if each.span.path == path):
            blocks.setdefault(block, []).append(problem)
    found = [
        lens
        for block, problems in blocks.items()
        for lens in _on_block(server, analysis, block, problems, results)
    ]
    found += _on_statements(analysis, results)
    return [_lens(server, analysis, each) for each in sorted(found, key=lambda each: each.span.start)]


def _on_block(
    server: Server, analysis: Analysis, block: Block, problems: list[str], results: list[Result]
) -> Iterator[_Lens]:
    span = block.name_span
    own = [each for each in results if each.problem in problems]
    own.sort(key=lambda each: each.outcome.verdict != "inconsistent")
    for result in own[:_MOST_PROBLEMS]:
        title = _partners(block, analysis.problems[result.problem]) + _verdict(result.outcome)
        yield _Lens(
            span, result.marked(title), commands.REASON if result.stale else commands.EXPLAIN, result.problem
        )
    if rest := own[_MOST_PROBLEMS:]:
        conflicts = sum(each.outcome.verdict == "inconsistent" for each in rest)
        yield _Lens(span, f"{len(rest):,} more, of which {conflicts:,} inconsistent", commands.REASON)
    if not own:
        title = "reasoning…" if server.reasoner.state(analysis) == "reasoning" else "reason"
        title = "errors prevent reasoning" if analysis.blocked.issuperset(problems) else title
        yield _Lens(span, title, commands.REASON, problems[0])
    if own and own[0].outcome.verdict == "inconsistent" and not own[0].stale:
        yield _Lens(span, "explain", commands.EXPLAIN, own[0].problem)
    solvable = [each for each in own if each.outcome.verdict != "inconsistent" and not each.stale]
    if solvable:
        yield _Lens(span, "show a model", commands.SHOW_MODEL, solvable[0].problem)
        if solvable[0].basis.precision is not Precision.EXACT and not solvable[0].outcome.settled:
            yield _Lens(span, "propagate exactly", commands.PROPAGATE_EXACTLY, solvable[0].problem)
    if isinstance(block, TheoryBlock):
        yield _Lens(span, "choose a structure", commands.CHOOSE_STRUCTURE, problems[0])


def _partners(block: Block, pairing: Pairing) -> str:
    theories = names_of(each for each in pairing.theories if each is not block)
    structures = names_of((each for each in pairing.structures if each is not block), pairing.program)
    others = " + ".join(filter(None, (theories, structures)))
    return f"with {others}: " if others else ""


def _verdict(outcome: Outcome) -> str:
    return " · ".join([outcome.summary, outcome.verdict, *(() if outcome.complete else ("incomplete",))])


def _on_statements(analysis: Analysis, results: list[Result]) -> Iterator[_Lens]:
    """Each has the lens of the first problem that has it, or of the first in whose conflict it takes part."""
    found: dict[Span, _Lens] = {}
    conflicts: set[Span] = set()
    for result in results:
        for span, state, message in result.statements(analysis.view.path):
            if span not in found or (state == "conflict" and span not in conflicts):
                found[span] = _Lens(span, result.marked(message), commands.EXPLAIN, result.problem)
                if state == "conflict":
                    conflicts.add(span)
        for old, answer in result.outcome.queries.items():
            if old.path == analysis.view.path and (name := result.place(old)):
                found.setdefault(name, _Lens(name, result.marked(answer), commands.EXPLAIN, result.problem))
    yield from found.values()


def _lens(server: Server, analysis: Analysis, lens: _Lens) -> lsp.CodeLens:
    position = analysis.places.position(lens.span.path, lens.span.start)
    # VS Code draws `$(name)` in a title as an icon.
    title = inert(lens.title).replace("$(", "$\u200b(")
    command = commands.command(
        title, lens.command, server.documents.uri_of(lens.span.path), position, lens.problem
    )
    return lsp.CodeLens(lsp.Range(position, position), command)


FEATURES = (Feature(lsp.TEXT_DOCUMENT_CODE_LENS, lenses),)
