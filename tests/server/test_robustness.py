"""Each test has a server of its own, and signals only that process and its child."""

import asyncio
import os
import random
import signal
import sys
from asyncio.subprocess import PIPE
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

from foidls.analysis.editing.digest import refined
from foidls.analysis.settings import Precision, Settings
from foidls.server.worker.messages import STUCK, Job, Subject, framed
from tests.server.editor import COURSES, PATIENCE
from tests.server.sources import CONFLICTING, GRAPH, LAST_SENTENCE, pigeons

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="finds processes through /proc")

# A server in which a file with the word `poison` breaks the static checks, and every outline fails.
FAULTY = """
import sys, foidls.analysis.checking as checking, foidls.analysis.editing.outline as outline
rules = checking.run_rules
checking.run_rules = lambda program, cache: 1 / 0 if "poison" in str(program.texts) else rules(program, cache)
outline.outline = lambda document: print("stray", sys.stdin.read()) or 1 / 0
from foidls.cli.main import main
main(["serve", "--stdio"])
"""


def children(pid):
    found = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, parent = status.read_text().rpartition(")")[2].split()[:2]
            found += [int(status.parent.name)] * (int(parent) == pid and state != "Z")
    return found


def worker_of(editor):
    [worker] = children(editor._server.pid)
    return worker


async def ended(pid):
    """It is no child of ours, so there is no event to wait for."""
    async with asyncio.timeout(PATIENCE):
        with suppress(OSError):
            while Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z":
                await asyncio.sleep(0.02)


@contextmanager
def stopped(pid):
    """A stopped process that outlived a failing test would hold the server's pipes, and hang the run."""
    handle = os.pidfd_open(pid)
    signal.pidfd_send_signal(handle, signal.SIGSTOP)
    try:
        yield pid
    finally:
        with suppress(ProcessLookupError):
            signal.pidfd_send_signal(handle, signal.SIGKILL)
        os.close(handle)


def megabytes(pid):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


async def busy(launch):
    """Return a file whose propagation is published, and whose search goes on for minutes."""
    editor = await launch(precision="exact", timeout=600)
    file = editor.open(pigeons(16))
    await file.status("reasoning", lambda status: status["marks"])
    return editor, file


async def test_a_busy_worker_holds_up_nothing_and_can_be_cancelled(launch):
    editor, file = await busy(launch)
    assert "unknown (272)" in await file.hover("‸In: Pigeon")
    assert (await editor.text_document_completion_async(lsp.CompletionParams(file.id, file.at("‸!p")))).items

    params = {"textDocument": {"uri": file.uri, "version": 1}, "assumptions": []}
    with pytest.raises(JsonRpcException) as error:
        await editor.cancelled("foidls/explore", params)
    assert error.value.code == lsp.LSPErrorCodes.RequestCancelled

    [(token, reports)] = await editor.until(
        lambda: [item for item in editor.progress_reports.items() if item[1]]
    )
    assert reports[0].cancellable and "main.idp" in reports[0].title
    worker = worker_of(editor)
    editor.window_work_done_progress_cancel(lsp.WorkDoneProgressCancelParams(token))
    await editor.until(lambda: reports[-1].kind == "end")
    await ended(worker)
    await editor.reasoned(COURSES, "courses.idp")
    assert editor.messages == []


async def test_the_timeout_ends_a_search(launch):
    file = await (await launch(precision="exact", timeout=1)).reasoned(pigeons(16))
    [problem] = (await file.status())["problems"]
    assert (problem["verdict"], problem["complete"]) == ("open", False)
    assert file.editor.messages == []


async def test_a_worker_that_is_killed_at_work_or_at_rest_is_told_once(launch):
    editor, file = await busy(launch)
    for times, text in enumerate((COURSES, COURSES.replace(LAST_SENTENCE, CONFLICTING)), 1):
        os.kill(worker_of(editor), signal.SIGKILL)
        file.splice((0, len(file.text), text))
        file.save()
        assert (await file.status())["problems"][0]["verdict"] == ("satisfiable", "inconsistent")[times - 1]
        assert ["process died" in each.message for each in editor.messages] == [True] * times


async def test_a_worker_that_hangs_is_ended_and_told_once(launch):
    editor = await launch(timeout=0.5)
    file = await editor.reasoned(COURSES)
    with stopped(worker_of(editor)) as worker:
        file.replace(LAST_SENTENCE, CONFLICTING)
        file.save()
        await editor.until(lambda: editor.messages)
        await ended(worker)
    await file.status("stale")
    file.save()
    assert (await file.status())["problems"][0]["verdict"] == "inconsistent"
    assert ["stopped answering" in each.message for each in editor.messages] == [True]


@pytest.mark.parametrize(("how", "status"), [("kill", -signal.SIGKILL), ("close input", 1), ("exit", 0)])
async def test_no_process_is_left(launch, how, status):
    editor, _ = await busy(launch)
    server, worker = editor._server, worker_of(editor)
    assert children(worker) == []
    if how == "exit":
        await editor.shutdown_session()
    else:
        server.kill() if how == "kill" else server.stdin.close()
    await ended(worker)
    assert await server.wait() == status


async def test_a_busy_worker_ends_with_its_input_where_the_system_would_not_end_it():
    command = "from foidls.server.worker.child import main; main()"
    worker = await asyncio.create_subprocess_exec(sys.executable, "-c", command, stdin=PIPE, stdout=PIPE)
    try:
        subject = Subject("/main.idp", {"/main.idp": pigeons(16)}, Settings(timeout=600), {}, "/main.idp:T")
        worker.stdin.write(framed(Job(subject, refined, (Precision.EXACT,))))
        await worker.stdout.readexactly(len(framed(None)))
        worker.stdin.close()
        assert await asyncio.wait_for(worker.stdout.read(), PATIENCE) == b""
        assert await worker.wait() == 0
    finally:
        with suppress(ProcessLookupError):
            worker.kill()


async def test_a_worker_answers_and_then_ends_if_a_solver_will_not_stop():
    command = """
import threading, clingo
from foidls.solving import waiting
waiting._SECONDS_TO_END = 0
clingo.Control.solve = lambda *_, **__: threading.Event().wait()
from foidls.server.worker.child import main; main()
"""
    worker = await asyncio.create_subprocess_exec(sys.executable, "-c", command, stdin=PIPE, stdout=PIPE)
    try:
        subject = Subject("/main.idp", {"/main.idp": pigeons(3)}, Settings(timeout=1), {}, "/main.idp:T")
        worker.stdin.write(framed(Job(subject, refined, (Precision.EXACT,))))
        assert b"time ran out" in await asyncio.wait_for(worker.stdout.read(), PATIENCE)
        assert await worker.wait() == STUCK
    finally:
        with suppress(ProcessLookupError):
            worker.kill()


async def test_a_stopped_worker_dies_with_the_server(launch):
    editor = await launch()
    await editor.reasoned(COURSES)
    with stopped(worker_of(editor)) as worker:
        editor._server.kill()
        await ended(worker)
    await editor._server.wait()


async def test_a_fault_in_one_request_or_one_file_spares_the_others(launch):
    editor = await launch(command=(sys.executable, "-c", FAULTY))
    poisoned, file = editor.open(GRAPH + "// poison", "other.idp"), await editor.reasoned(COURSES)
    assert [each.code for each in await poisoned.diagnostics()] == ["internal-error"]
    assert await poisoned.hover("Ed‸ge") is None
    with pytest.raises(JsonRpcException, match="ZeroDivisionError") as error:
        await editor.text_document_document_symbol_async(lsp.DocumentSymbolParams(file.id))
    assert error.value.data is None
    with pytest.raises(JsonRpcException, match="No such file"):
        await editor.text_document_code_lens_async(
            lsp.CodeLensParams(lsp.TextDocumentIdentifier(file.uri + "x"))
        )
    with pytest.raises(JsonRpcException, match="takes one argument"):
        await editor.protocol.send_request_async(
            lsp.WORKSPACE_EXECUTE_COMMAND, lsp.ExecuteCommandParams("foidls.reason")
        )
    malformed = editor.protocol._request_futures["malformed"] = asyncio.Future()
    editor.protocol._send_data(
        {"jsonrpc": "2.0", "id": "malformed", "method": lsp.TEXT_DOCUMENT_HOVER, "params": {}}
    )
    with pytest.raises(JsonRpcException, match="Invalid Params"):
        await asyncio.wait_for(malformed, PATIENCE)
    assert "derived" in await file.hover("Sel‸ected: Item")
    poisoned.replace("poison", "cured")
    assert await poisoned.diagnostics() == []


async def test_a_thousand_rapid_edits_saves_and_cancellations(launch):
    editor, chance = await launch(), random.Random(0)
    file = await editor.reasoned(COURSES)
    texts, memory, cancelled = {1: COURSES}, [], []
    for step in range(1000):
        if chance.random() < 0.5:
            file.replace(*(CONFLICTING, LAST_SENTENCE)[:: 1 if CONFLICTING in file.text else -1])
        else:
            file.splice((0, 0, "\n") if chance.random() < 0.5 or file.text[0] != "\n" else (0, 1, ""))
        texts[file.version] = file.text
        if chance.random() < 0.5:
            file.save()
        if chance.random() < 0.3:
            params = lsp.ExecuteCommandParams("foidls.reason", [{"uri": file.uri}])
            cancelled.append(editor.cancelled(lsp.WORKSPACE_EXECUTE_COMMAND, params))
        if step % 3 == 0:  # a round trip, so that the edits do not all arrive in one burst
            await file.pulled()
        if step % 25 == 24:
            await asyncio.gather(*(cancelled.pop() for _ in list(cancelled)), return_exceptions=True)
            await file.run("reason")
        if step % 250 == 249:
            await file.status()
            memory.append(megabytes(editor._server.pid) + megabytes(worker_of(editor)))

    for status in editor.statuses:
        file.text = texts[status["version"]]
        assert all(file.covered(mark["range"])[0] in "!?S" for mark in status["marks"])
        if status["state"] == "current":
            assert (status["problems"][0]["verdict"] == "inconsistent") == (CONFLICTING in file.text)
    conflicts = [
        (p.version, d) for p in editor.published for d in p.diagnostics if d.code == "inconsistent-theory"
    ]
    for version, conflict in conflicts:
        file.text = texts[version]
        assert file.covered(conflict.range) == "Selected(m2)."
    assert conflicts and editor.messages == []
    assert memory[-1] - memory[1] < 6, memory


async def test_typing_in_a_large_file_keeps_no_old_texts(launch):
    editor = await launch(reasonOn="demand")
    file, memory = editor.open(GRAPH + "// " + "long " * 400_000), []
    for _ in range(50):
        file.splice((0, 0, " "))
        await file.diagnostics()
        memory.append(megabytes(editor._server.pid))
    assert max(memory) - memory[0] < 50  # all of them would take 100
