"""The editor as the server sees it: what it can do, and how to tell or ask it something."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from itertools import count
from typing import Any, TypeVar

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.protocol import JsonRPCProtocol

from foidls.host.process import describe_fault
from foidls.server.options import Options

T = TypeVar("T")
_PROGRESS_DELAY = 0.4  # seconds of work after which it is worth showing


class Client:
    def __init__(self, protocol: JsonRPCProtocol) -> None:
        self.capabilities = lsp.ClientCapabilities()
        self.options = Options()
        self._protocol = protocol
        self._warned: set[str] = set()
        self._tasks: set[asyncio.Task[Any]] = set()
        self._tokens = count(1)
        self._cancellable: dict[int | str, asyncio.Task[Any]] = {}
        self._refreshing: dict[str, bool] = {}  # the requests under way, and whether to repeat them

    def can(self, capability: str) -> Any:
        """Return a capability such as `window.show_document.support`, or None."""
        part: Any = self.capabilities
        for name in capability.split("."):
            part = getattr(part, name, None)
        return part

    @property
    def wants_status(self) -> bool:
        return bool(self._announced)

    @property
    def has_own_grammar(self) -> bool:
        return self._announced.get("ownGrammar") is True

    @property
    def _announced(self) -> dict[str, Any]:
        match self.capabilities.experimental:
            case {"foidls": dict(announced)}:
                return announced
        return {}

    @property
    def pulls_diagnostics(self) -> bool:
        """Results come unasked, so pulling only works if we can ask for a new pull."""
        return bool(
            self.can("text_document.diagnostic") and self.can("workspace.diagnostics.refresh_support")
        )

    @property
    def takes_versions(self) -> bool:
        return bool(self.can("workspace.workspace_edit.document_changes"))

    def notify(self, method: str, params: object) -> None:
        self._protocol.notify(method, params)

    async def request(self, method: str, params: object = None) -> Any:
        """Return the editor's answer, or None if that is an error."""
        with suppress(JsonRpcException):
            return await self._protocol.send_request_async(method, params)
        return None

    def show(self, message: str, kind: lsp.MessageType = lsp.MessageType.Info) -> None:
        self.notify(lsp.WINDOW_SHOW_MESSAGE, lsp.ShowMessageParams(kind, inert(message)))

    def warn(self, message: str) -> None:
        self.show(message, lsp.MessageType.Warning)

    def warn_once(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self.warn(message)

    def spawn(self, work: Coroutine[Any, Any, T]) -> asyncio.Task[T]:
        """Run something in the background. If it fails, the user is told."""
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._finished)
        return task

    def refresh(self, capability: str, method: str) -> None:
        """Ask the editor to fetch something again, with at most one such request under way."""
        if self.can(f"workspace.{capability}.refresh_support"):
            if method not in self._refreshing:
                self.spawn(self._refresh(method))
            self._refreshing[method] = True

    @asynccontextmanager
    async def progress(self, title: str) -> AsyncIterator[Callable[[str, int], None]]:
        """Show that the current task is at work, if it takes a while, and let the user cancel it."""
        token, task = f"foidls-{next(self._tokens)}", asyncio.current_task()
        begin = lsp.WorkDoneProgressBegin(title=title, cancellable=True, percentage=0)

        async def show() -> None:
            await asyncio.sleep(_PROGRESS_DELAY)
            if task and self.can("window.work_done_progress"):
                create = lsp.WorkDoneProgressCreateParams(token)
                with suppress(JsonRpcException):
                    await self._protocol.send_request_async(lsp.WINDOW_WORK_DONE_PROGRESS_CREATE, create)
                    self._cancellable[token] = task
                    self.notify(lsp.PROGRESS, lsp.ProgressParams(token, begin))

        def report(message: str, percentage: int) -> None:
            begin.message, begin.percentage = inert(message), percentage
            if token in self._cancellable:
                value = lsp.WorkDoneProgressReport(message=begin.message, percentage=percentage)
                self.notify(lsp.PROGRESS, lsp.ProgressParams(token, value))

        showing = self.spawn(show())
        try:
            yield report
        finally:
            showing.cancel()
            if self._cancellable.pop(token, None):
                self.notify(lsp.PROGRESS, lsp.ProgressParams(token, lsp.WorkDoneProgressEnd()))

    def cancel_progress(self, token: int | str) -> None:
        if token in self._cancellable:
            self._cancellable[token].cancel()

    async def _refresh(self, method: str) -> None:
        while self._refreshing[method]:
            self._refreshing[method] = False
            await self.request(method)
        del self._refreshing[method]

    def _finished(self, task: asyncio.Task[Any]) -> None:
        self._tasks.discard(task)
        if not task.cancelled() and (error := task.exception()) and not isinstance(error, ConnectionError):
            self.warn_once(describe_fault(error))


def inert(message: str) -> str:
    """VS Code makes a link of `[text](target)` in a message that is otherwise plain text."""
    return message.replace("](", "] (")
