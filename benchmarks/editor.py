"""A small editor that drives the real server over standard input and output."""

from __future__ import annotations

import json
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeAlias

from benchmarks.bench import Bench, WrongResultError, require
from benchmarks.processes import ENVIRONMENT, FOIDLS, ROOT

Json: TypeAlias = dict[str, Any]

_PATIENCE = 60  # seconds
_CAPABILITIES = {"workspace": {"configuration": True}, "experimental": {"foidls": {"version": 1}}}


@dataclass(slots=True)
class Buffer:
    path: Path
    text: str
    version: int = 1

    @property
    def identifier(self) -> Json:
        return {"uri": self.path.as_uri(), "version": self.version}

    def position(self, offset: int) -> Json:
        """The benchmarks' texts are ASCII, so a character is one unit in any encoding."""
        return {
            "line": self.text.count("\n", 0, offset),
            "character": offset - self.text.rfind("\n", 0, offset) - 1,
        }


class Editor:
    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes], settings: Json) -> None:
        self._outgoing = outgoing
        self._settings = settings
        self._ids = count()
        self._messages: SimpleQueue[Json | None] = SimpleQueue()
        self._latest: dict[tuple[str, str], Json] = {}  # notifications, by method and document
        self._acted_at = 0.0
        threading.Thread(target=self._listen, args=(incoming,), daemon=True).start()

    def initialise(self) -> None:
        self.request("initialize", {"processId": None, "rootUri": None, "capabilities": _CAPABILITIES})
        self.notify("initialized", {})
        while self._receive().get("method") != "workspace/configuration":
            pass

    def elapsed(self) -> float:
        """Return the seconds since the last opening, edit or request began to be sent."""
        return time.perf_counter() - self._acted_at

    def open(self, path: Path) -> Buffer:
        buffer = Buffer(path, path.read_text("utf-8"))
        item = {**buffer.identifier, "languageId": "idp", "text": buffer.text}
        self._acted_at = time.perf_counter()
        self.notify("textDocument/didOpen", {"textDocument": item})
        return buffer

    def close(self, buffer: Buffer) -> None:
        self.notify("textDocument/didClose", {"textDocument": buffer.identifier})

    def edit(self, buffer: Buffer, start: int, end: int, text: str, save: bool = False) -> None:
        change = {"range": {"start": buffer.position(start), "end": buffer.position(end)}, "text": text}
        buffer.text = buffer.text[:start] + text + buffer.text[end:]
        buffer.version += 1
        if save:
            buffer.path.write_text(buffer.text, "utf-8")
        self._acted_at = time.perf_counter()
        self.notify("textDocument/didChange", {"textDocument": buffer.identifier, "contentChanges": [change]})
        if save:
            self.notify("textDocument/didSave", {"textDocument": buffer.identifier})

    def errors(self, buffer: Buffer) -> list[Json]:
        """Wait for the diagnostics of the present text."""
        published = self._told("textDocument/publishDiagnostics", buffer, lambda _: True)
        return [each for each in published["diagnostics"] if each["severity"] == 1]

    def status(self, buffer: Buffer, *states: str) -> Json:
        """Wait until the present text is in one of these states; with none, for any status of it."""
        return self._told("foidls/status", buffer, lambda status: not states or status["state"] in states)

    def results(self, buffer: Buffer) -> Json:
        """Wait until reasoning about the present text is done, and return its status."""
        status = self.status(buffer, "current", "blocked")
        finished = [each["complete"] and each["verdict"] != "inconsistent" for each in status["problems"]]
        require(finished == [True], f"the server did not finish the problem: {status['problems']}")
        return status

    def request(self, method: str, params: Json | None) -> Any:
        self._acted_at = time.perf_counter()
        identity = self.ask(method, params)
        while (message := self._receive()).get("id") != identity or "method" in message:
            pass
        require("error" not in message, f"{method} failed: {message.get('error')}")
        return message["result"]

    def ask(self, method: str, params: Json | None) -> int:
        """Send a request without waiting for its answer."""
        identity = next(self._ids)
        self._send({"id": identity, "method": method, "params": params})
        return identity

    def notify(self, method: str, params: Json | None) -> None:
        self._send({"method": method, "params": params})

    def _told(self, method: str, buffer: Buffer, wanted: Callable[[Json], bool]) -> Json:
        key = method, buffer.path.as_uri()
        while not (
            (told := self._latest.get(key)) and told.get("version") == buffer.version and wanted(told)
        ):
            self._receive()
        return told

    def _receive(self) -> Json:
        try:
            message = self._messages.get(timeout=_PATIENCE)
        except Empty:
            message = None
        if message is None:
            raise WrongResultError("the server stopped answering")
        if "method" in message and "id" in message:
            answer = [self._settings] if message["method"] == "workspace/configuration" else None
            self._send({"id": message["id"], "result": answer})
        elif "uri" in (params := message.get("params") or {}):
            self._latest[message["method"], params["uri"]] = params
        return message

    def _send(self, message: Json) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._outgoing.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._outgoing.flush()

    def _listen(self, incoming: IO[bytes]) -> None:
        length = 0
        for line in incoming:
            if line.lower().startswith(b"content-length:"):
                length = int(line.partition(b":")[2])
            elif not line.strip():
                self._messages.put(json.loads(incoming.read(length)))
        self._messages.put(None)


@contextmanager
def running_editor(bench: Bench, **settings: object) -> Iterator[Editor]:
    """Start a server, and let it reason about a small sample, so that start-up is part of no figure."""
    server = subprocess.Popen(
        [FOIDLS, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=ENVIRONMENT
    )
    assert server.stdin and server.stdout
    try:
        editor = Editor(server.stdout, server.stdin, {"timeout": _PATIENCE, **settings})
        editor.initialise()
        sample = editor.open(bench.write("sample.idp", (ROOT / "samples" / "courses.idp").read_text("utf-8")))
        editor.status(sample)  # by now the settings apply
        editor.request("workspace/executeCommand", reason_command(sample))
        editor.results(sample)
        editor.close(sample)
        yield editor
    finally:
        server.kill()  # its worker dies with it
        server.wait()


def reason_command(buffer: Buffer) -> Json:
    return {"command": "foidls.reason", "arguments": [{"uri": buffer.path.as_uri()}]}
