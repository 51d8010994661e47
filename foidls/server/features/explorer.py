"""The explorer's requests. The worker answers in JSON, but for spans, which become locations here."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, TypeVarTuple

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcContentModified, JsonRpcInvalidParams

from foidls.analysis.editing import exploring, grids
from foidls.analysis.editing.assumptions import CellId, Exploration, Fact
from foidls.analysis.editing.grids import Page
from foidls.analysis.editing.problems import label_of
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.study import Study
from foidls.server.analyses import Analysis
from foidls.server.state import Feature, Server
from foidls.server.status import problem_json
from foidls.server.uris import path_of
from foidls.source.spans import Span

Ts = TypeVarTuple("Ts")
T = TypeVar("T")
_LARGEST_PAGE = 200


class _Request:
    def __init__(self, server: Server, params: Any) -> None:
        match params:
            case {"textDocument": {"uri": str(uri), "version": int(version)}, "assumptions": list(assumed)}:
                self.exploration = Exploration(tuple(map(_fact, assumed)), bool(params.get("model")))
            case _:
                raise JsonRpcInvalidParams(
                    "Expected `textDocument` with `uri` and `version`, and `assumptions`"
                )
        document = server.documents.open.get(path_of(uri))
        if document is None:
            raise RefusedError("This document is not open.")
        if document.version != version:
            raise JsonRpcContentModified()
        self._server = server
        self.analysis: Analysis = server.analysis(uri)
        problems = list(self.analysis.problems)
        if not problems:
            raise RefusedError("There is no theory or structure here to explore.")
        self.problem: str = params["problem"] if params.get("problem") in problems else problems[0]
        self.analysis.refuse_if_blocked(self.problem)

    async def answer(self, work: Callable[[Study, Exploration, *Ts], T], *arguments: *Ts) -> T:
        reasoner = self._server.reasoner
        subject = reasoner.subject(self.analysis, self.problem)
        found = await reasoner.worker.ask(subject, work, self.exploration, *arguments)
        if not self._server.analyses.is_current(self.analysis):
            raise JsonRpcContentModified()
        return found

    def located(self, span: Span | None) -> dict[str, lsp.Location]:
        return {"location": self.analysis.places.location(span)} if span and span.path else {}


async def explore(server: Server, params: Any) -> dict[str, Any]:
    request = _Request(server, params)
    outcome, symbols, rejected = await request.answer(exploring.overview)
    analysis = request.analysis
    return {
        "problem": problem_json(analysis, request.problem, outcome),
        "problems": [{"id": key, "label": label_of(pairing)} for key, pairing in analysis.problems.items()],
        "symbols": [summary | request.located(span) for summary, span in symbols],
        "rejected": [{"index": index, "message": message} for index, message in rejected.items()],
    }


async def table(server: Server, params: Any) -> dict[str, Any]:
    request = _Request(server, params)
    if not isinstance(symbol := params.get("symbol"), str):
        raise JsonRpcInvalidParams("Expected a `symbol`")
    return await request.answer(grids.table, symbol, _page(params.get("rows")), _page(params.get("columns")))


async def choices(server: Server, params: Any) -> dict[str, Any]:
    request = _Request(server, params)
    return await request.answer(exploring.choices, _cell(params.get("cell")), _page(params.get("page")))


async def explain(server: Server, params: Any) -> dict[str, Any]:
    request = _Request(server, params)
    cell = None if params.get("cell") is None else _cell(params["cell"])
    summary, steps, complete = await request.answer(exploring.explain, cell)
    described = [
        {"kind": step.kind, "conclusion": step.conclusion}
        | {key: text for key, text in (("detail", step.detail), ("source", step.source)) if text}
        | request.located(step.span)
        for step in steps
    ]
    return {"summary": summary, "steps": described, "complete": complete}


async def structure_edit(server: Server, params: Any) -> lsp.WorkspaceEdit:
    request = _Request(server, params)
    edits = await request.answer(exploring.assumption_edits)
    return request.analysis.places.workspace_edit(edits, versioned=server.client.takes_versions)


def _cell(given: Any) -> CellId:
    match given:
        case {"symbol": str(symbol), "arguments": list(arguments)} if all(type(x) is str for x in arguments):
            return CellId(symbol, tuple(arguments))
    raise JsonRpcInvalidParams("A cell has a `symbol` and `arguments`, which are strings")


def _fact(given: Any) -> Fact:
    match given:
        case {"value": str() | None as value}:
            return Fact(_cell(given), value)
    raise JsonRpcInvalidParams("An assumption has a `value`, which is a string or null")


def _page(given: Any) -> Page:
    match given:
        case {"start": int(start), "count": int(count)} if start >= 0 and count > 0:
            return Page(start, min(count, _LARGEST_PAGE))
    raise JsonRpcInvalidParams("A page has a `start` from 0, and a `count` from 1")


FEATURES = (
    Feature("foidls/explore", explore),
    Feature("foidls/table", table),
    Feature("foidls/choices", choices),
    Feature("foidls/explain", explain),
    Feature("foidls/structureEdit", structure_edit),
)
