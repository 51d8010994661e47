"""The commands behind lenses and code actions. None needs code in the editor."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Awaitable, Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, TypeVarTuple

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcInvalidParams

from foidls.analysis.editing import explaining, inspecting
from foidls.analysis.editing.layout import layout_edits
from foidls.analysis.editing.problems import blocks_of, label_of, structures_for
from foidls.analysis.editing.refusals import RefusedError
from foidls.analysis.editing.study import Study
from foidls.analysis.settings import Precision
from foidls.server.analyses import Analysis
from foidls.server.client import inert
from foidls.server.state import Feature, Server
from foidls.server.uris import path_of
from foidls.server.worker.handle import WorkerError
from foidls.source.findings import Edit
from foidls.source.spans import Span
from foidls.syntax.formatting_statements import Symbols
from foidls.syntax.parser import parse
from foidls.syntax.tree import Dialect

Ts = TypeVarTuple("Ts")
T = TypeVar("T")

REASON = "foidls.reason"
PROPAGATE_EXACTLY = "foidls.propagateExactly"
CHOOSE_STRUCTURE = "foidls.chooseStructure"
EXPLAIN = "foidls.explain"
SHOW_MODEL = "foidls.showModel"
WRITE_FACTS = "foidls.writeDerivedFacts"
TO_ASCII = "foidls.convertToAscii"
TO_UNICODE = "foidls.convertToUnicode"

_AUTOMATICALLY = "Choose automatically"
_MOST_OFFERED = 20
_MAY_HOLD_DATA = re.compile("[sS]tructure|factlist")  # which spares parsing the other files


class _Target(NamedTuple):
    analysis: Analysis
    place: Span | None
    problem: str | None


def command(title: str, name: str, uri: str, position: lsp.Position, problem: str | None) -> lsp.Command:
    target = {"uri": uri, "position": {"line": position.line, "character": position.character}}
    return lsp.Command(
        title=title, command=name, arguments=[target | ({"problem": problem} if problem else {})]
    )


async def execute(server: Server, params: lsp.ExecuteCommandParams) -> None:
    if params.command not in COMMANDS:
        raise JsonRpcInvalidParams(f"There is no command {params.command}")
    try:
        await COMMANDS[params.command](server, _target(server, params.arguments))
    except RefusedError as refusal:
        server.client.show(str(refusal))
    except WorkerError as error:
        if not error.told:
            server.client.warn(str(error))


def _target(server: Server, arguments: Any) -> _Target:
    match arguments:
        case [{"uri": str(uri)} as given]:
            path = path_of(uri)
        case _:
            raise JsonRpcInvalidParams("A command takes one argument, with the `uri` of a document")
    if path not in server.documents.open:
        raise RefusedError("This works on an open specification.")
    analysis, place = server.analyses.of(path), None
    match given.get("position"):
        case {"line": int(line), "character": int(character)}:
            offset = analysis.places.lines(path).offset(line, character, server.documents.units)
            place = Span(path, offset, offset)
    around = [
        problem
        for problem, pairing in analysis.problems.items()
        if place and any(block.span.covers(path, place.start) for block in blocks_of(pairing))
    ]
    named = [problem for problem in analysis.problems if problem == given.get("problem")]
    return _Target(analysis, place, next(iter([*named, *around, *analysis.problems]), None))


def _problem(target: _Target) -> str:
    if target.problem is None:
        raise RefusedError("There is no theory or structure here to reason about.")
    target.analysis.refuse_if_blocked(target.problem)
    return target.problem


def _precision(server: Server, target: _Target) -> Precision:
    """Return that of the results on show, so that an answer agrees with them."""
    for result in server.reasoner.results(target.analysis):
        if result.problem == target.problem and not result.stale:
            return _never_off(result.basis.precision)
    return _never_off(server.reasoner.settings(target.analysis).precision)


def _never_off(precision: Precision) -> Precision:
    """A project may turn reasoning off, but whoever runs a command asks for it."""
    return Precision.AUTO if precision is Precision.OFF else precision


async def _asked(server: Server, target: _Target, work: Callable[[Study, *Ts], T], *arguments: *Ts) -> T:
    subject = server.reasoner.subject(target.analysis, _problem(target))
    async with server.client.progress(f"Reasoning about {_label(target)}"):
        return await server.reasoner.worker.ask(subject, work, *arguments)


def _label(target: _Target) -> str:
    return label_of(target.analysis.problems[_problem(target)])


async def _reason(server: Server, target: _Target, precision: Precision | None = None) -> None:
    if target.analysis.blocked.issuperset(target.analysis.problems):
        _problem(target)  # which refuses, and says why
    precision = precision or server.reasoner.settings(target.analysis).precision
    task = server.reasoner.start(target.analysis.view.path, _never_off(precision))
    try:
        await asyncio.wait([task])  # a newer run may take its place, which is no failure of this command
    finally:
        task.cancel()


async def _choose_structure(server: Server, target: _Target) -> None:
    analysis, path = target.analysis, target.analysis.view.path
    program = analysis.view.program
    theories = [
        each for each in program.theories if target.place and each.span.covers(path, target.place.start)
    ]
    theories += analysis.problems[target.problem].theories if target.problem else ()
    if not theories:
        raise RefusedError("There is no theory here to attach a structure to.")
    theory = theories[0]
    others = (
        parse(file, text)
        for file, text in server.analyses.texts(path)
        if file not in program.documents and _MAY_HOLD_DATA.search(text)
    )
    offered = {
        name if file == path else f"{name} in {_shown(file, path)}": (file, name)
        for file, name in structures_for(theory, [*program.documents.values(), *others])[:_MOST_OFFERED]
    }
    if not offered:
        raise RefusedError(f"No structure over {theory.vocabulary.name} was found in this project.")
    items = [lsp.MessageActionItem(title) for title in (*offered, _AUTOMATICALLY)]
    question = lsp.ShowMessageRequestParams(
        lsp.MessageType.Info, inert(f"Attach which structure to {theory.name}?"), items
    )
    answer = await server.client.request(lsp.WINDOW_SHOW_MESSAGE_REQUEST, question)
    if answer and path in server.documents.open:
        server.analyses.choose(path, theory.name, offered.get(answer.title))
        server.reasoner.ensure(path)
        server.publisher.soon()


def _shown(file: str, beside: str) -> str:
    folder = Path(beside).parent
    return Path(file).relative_to(folder).as_posix() if Path(file).is_relative_to(folder) else file


async def _explain(server: Server, target: _Target) -> None:
    text = await _asked(server, target, explaining.explanation, _precision(server, target), target.place)
    if "\n" in text:
        await server.answers.show(f"Explanation for {_label(target)}.txt", text)
    else:
        server.client.show(text)


async def _show_model(server: Server, target: _Target) -> None:
    await server.answers.show(
        f"Model of {_label(target)}.idp", await _asked(server, target, inspecting.model_text)
    )


async def _write_facts(server: Server, target: _Target) -> None:
    edits = await _asked(server, target, inspecting.derived_edits, _precision(server, target))
    await _apply(server, target.analysis, "Write the derived facts", edits)


async def _convert(symbols: Symbols, server: Server, target: _Target) -> None:
    document = target.analysis.view.document
    if document.dialect is Dialect.IDP3:
        raise RefusedError("IDP3 reads only ASCII, so there is nothing to convert.")
    if edits := layout_edits(document, symbols):
        await _apply(server, target.analysis, "Convert the logical symbols", edits)


async def _apply(server: Server, analysis: Analysis, label: str, edits: Iterable[Edit]) -> None:
    if not server.analyses.is_current(analysis):
        raise RefusedError("The text has changed in the meantime. Try again.")
    edit = analysis.places.workspace_edit(edits, versioned=server.client.takes_versions)
    answer = await server.client.request(lsp.WORKSPACE_APPLY_EDIT, lsp.ApplyWorkspaceEditParams(edit, label))
    if not (answer and answer.applied):
        raise RefusedError("The editor did not make the edit.")


COMMANDS: dict[str, Callable[[Server, _Target], Awaitable[None]]] = {
    REASON: _reason,
    PROPAGATE_EXACTLY: partial(_reason, precision=Precision.EXACT),
    CHOOSE_STRUCTURE: _choose_structure,
    EXPLAIN: _explain,
    SHOW_MODEL: _show_model,
    WRITE_FACTS: _write_facts,
    TO_ASCII: partial(_convert, "ascii"),
    TO_UNICODE: partial(_convert, "unicode"),
}

FEATURES = (Feature(lsp.WORKSPACE_EXECUTE_COMMAND, execute),)
