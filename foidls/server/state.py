"""All that the server holds, and the shape of a feature."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from typing import Any, NamedTuple

from lsprotocol import types as lsp

from foidls.server.analyses import Analyses, Analysis
from foidls.server.answers import Answers
from foidls.server.client import Client
from foidls.server.documents import Documents
from foidls.server.publisher import Publisher
from foidls.server.reasoner import Reasoner
from foidls.server.uris import path_of


class Server:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.documents = Documents()
        self.analyses = Analyses(self.documents, client.warn_once)
        self.reasoner = Reasoner(client, self.analyses, self._announce)
        self.publisher = Publisher(client, self.documents, self.analyses, self.reasoner)
        self.answers = Answers(client)
        self.configured = False  # until then it is not known whether the user wants reasoning
        self.waiting: dict[str, asyncio.TimerHandle] = {}  # by path: reasoning that starts shortly

    def analysis(self, uri: str) -> Analysis:
        return self.analyses.of(path_of(uri))

    def at(self, document: lsp.TextDocumentIdentifier, position: lsp.Position) -> tuple[Analysis, int]:
        analysis = self.analysis(document.uri)
        return analysis, analysis.places.offset(analysis.view.path, position)

    def _announce(self) -> None:
        self.publisher.soon()


class Feature(NamedTuple):
    method: str
    handle: Callable[[Server, Any], Any]  # only a coroutine can be cancelled
    options: object = None
