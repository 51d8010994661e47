"""JSON-RPC through pygls, without its document store, and with each handler shielded from the others."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException, JsonRpcInternalError, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer
from pygls.protocol import JsonRPCRequestMessage, LanguageServerProtocol, lsp_method

from foidls.analysis.editing.refusals import RefusedError
from foidls.host.process import describe_fault
from foidls.server.client import Client, inert
from foidls.server.state import Feature, Server
from foidls.server.worker.handle import WorkerError

_REQUEST_FAILED = lsp.LSPErrorCodes.RequestFailed.value


class _Protocol(LanguageServerProtocol):
    adjust: Callable[[lsp.InitializeParams, lsp.ServerCapabilities], None]

    @lsp_method(lsp.INITIALIZE)
    def lsp_initialize(self, params: lsp.InitializeParams) -> Generator[Any, Any, lsp.InitializeResult]:
        result = yield from super().lsp_initialize(params)
        self.adjust(params, result.capabilities)
        return result

    def structure_message(self, data: dict[str, Any]) -> Any:
        """Our own requests keep their JSON. A malformed request gets an answer, which pygls omits."""
        is_request = "jsonrpc" in data and "id" in data and "method" in data
        if is_request and str(data["method"]).startswith("foidls/"):
            return JsonRPCRequestMessage(data["id"], data["method"], data["jsonrpc"], data.get("params"))
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if is_request:
                self._send_response(data["id"], error=JsonRpcInvalidParams().to_response_error())
            raise


class Connection(LanguageServer):
    def __init__(self, features: list[Feature], initialize: Callable[..., None]) -> None:
        super().__init__("foidls", version("foidls"), protocol_cls=_Protocol)
        assert isinstance(self.protocol, _Protocol)
        self.state = Server(Client(self.protocol))
        self.protocol.adjust = lambda params, capabilities: initialize(self.state, params, capabilities)
        for method, handle, options in features:
            self.protocol.fm.builtin_features.pop(method, None)
            self.feature(method, options)(self._shielded(handle))

    def report_server_error(self, error: Exception, source: Any) -> None:
        """A request has its error in its answer, and the handlers of notifications tell their own."""

    def _shielded(self, handle: Callable[[Server, Any], Any]) -> Callable[[Any], Any]:
        async def later(params: Any) -> Any:
            with self._errors_as_answers():
                return await handle(self.state, params)

        def now(params: Any) -> Any:
            with self._errors_as_answers():
                return handle(self.state, params)

        return later if inspect.iscoroutinefunction(handle) else now

    @contextmanager
    def _errors_as_answers(self) -> Iterator[None]:
        try:
            yield
        except JsonRpcException:
            raise
        except (RefusedError, WorkerError) as error:
            raise JsonRpcException(inert(str(error)), _REQUEST_FAILED) from None
        except OSError as error:
            raise JsonRpcException(inert(f"{error.filename}: {error.strerror}"), _REQUEST_FAILED) from None
        except Exception as error:
            message = describe_fault(error)
            if self.protocol.msg_id is None:
                self.state.client.warn_once(message)
            raise JsonRpcInternalError(message) from None
