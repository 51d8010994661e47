"""Telling the editor what has changed, and nothing else. Changes that come close together are told once."""

from __future__ import annotations

import asyncio
import time

from lsprotocol import types as lsp

from foidls.host.process import describe_fault
from foidls.server.analyses import Analyses, Analysis
from foidls.server.client import Client
from foidls.server.diagnostics import Shown, diagnostic, gather
from foidls.server.documents import Documents
from foidls.server.reasoner import Reasoner
from foidls.server.results import Result
from foidls.server.status import STATUS, status


class Publisher:
    def __init__(self, client: Client, documents: Documents, analyses: Analyses, reasoner: Reasoner) -> None:
        self._client = client
        self._documents = documents
        self._analyses = analyses
        self._reasoner = reasoner
        self._timer: asyncio.TimerHandle | None = None
        self._rested_at = 0.0
        self._published: dict[str, tuple[str, object]] = {}  # by path: the URI, and what it was told
        self._pulled: dict[str, object] = {}  # by path: what its last pull was told
        self._described: dict[str, object] = {}  # by path: what its last status was made from
        self._decorated: object = None  # what the last lenses and inlay hints were made from
        self._read: dict[str, tuple[int, object]] = {}  # by path: its version, and all texts of its program

    def soon(self) -> None:
        if self._timer is None:
            pause = max(0.0, self._rested_at - time.monotonic())
            self._timer = asyncio.get_running_loop().call_later(pause, self._publish)

    def shown_in(self, path: str) -> list[Shown]:
        """Return a file's findings, for an editor that asks."""
        opened = self._opened()
        if path not in self._documents.open:
            opened.append((self._analyses.of(path), []))
        return gather(opened, hints=self._client.options.derived_fact_hints).get(path, [])

    def pull(self, path: str) -> list[lsp.Diagnostic]:
        shown = self.shown_in(path)
        if path in self._documents.open:
            self._pulled[path] = self._told(path, shown)
        return [diagnostic(each, self._client) for each in shown]

    def _opened(self) -> list[tuple[Analysis, list[Result]]]:
        for path in self._documents.open:  # reading one file can show that another has to be read again
            self._analyses.of(path)
        analyses = [self._analyses.of(path) for path in self._documents.open]
        return [(analysis, self._reasoner.results(analysis)) for analysis in analyses]

    def _publish(self) -> None:
        self._timer, started = None, time.monotonic()
        try:
            opened = self._opened()
            self._diagnostics(gather(opened, hints=self._client.options.derived_fact_hints))
            self._statuses(opened)
            self._decorations(opened)
        except ConnectionError:
            return
        except Exception as error:
            self._client.warn_once(describe_fault(error))
        self._analyses.garbage.collect_if_due()
        # In a burst of edits, this leaves time to read the rest of them instead of analysing each.
        self._rested_at = time.monotonic() + min(0.1, (time.monotonic() - started) / 2)

    def _told(self, path: str, shown: list[Shown]) -> object:
        """Return all that the diagnostics of a file depend on."""
        document = self._documents.open.get(path)
        texts = {
            span.path: places.lines(span.path).text
            for finding, places, _ in shown
            for span in (finding.span, *(each.span for each in finding.related))
        }
        return document and document.version, [each.finding for each in shown], texts

    def _diagnostics(self, by_path: dict[str, list[Shown]]) -> None:
        opened = self._documents.open
        pulled = set(opened) if self._client.pulls_diagnostics else set()
        pushed = {*opened, *by_path} - pulled
        for path, (uri, _) in list(self._published.items()):
            if path not in pushed or uri != self._documents.uri_of(path):
                del self._published[path]
                self._client.notify(
                    lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, lsp.PublishDiagnosticsParams(uri, [])
                )
        for path in pushed:
            shown, uri = by_path.get(path, []), self._documents.uri_of(path)
            if self._published.get(path) != (told := (uri, self._told(path, shown))):
                self._published[path] = told
                items = [diagnostic(each, self._client) for each in shown]
                params = lsp.PublishDiagnosticsParams(
                    uri, items, opened[path].version if path in opened else None
                )
                self._client.notify(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)
        now = {path: self._told(path, by_path.get(path, [])) for path in pulled}
        if any(self._pulled.get(path) != told for path, told in now.items()):
            self._client.refresh("diagnostics", lsp.WORKSPACE_DIAGNOSTIC_REFRESH)
        self._pulled = now

    def _statuses(self, opened: list[tuple[Analysis, list[Result]]]) -> None:
        before, self._described = self._described, {}
        for analysis, results in opened if self._client.wants_status else ():
            path, state = analysis.view.path, self._reasoner.state(analysis)
            version = self._documents.open[path].version
            self._described[path] = (
                version,
                state,
                list(analysis.problems),
                analysis.blocked,
                _identities(results),
            )
            if before.get(path) != self._described[path]:
                self._client.notify(STATUS, status(self._documents, analysis, results, state))

    def _decorations(self, opened: list[tuple[Analysis, list[Result]]]) -> None:
        """An editor fetches these again after an edit of the file itself, but knows of no other cause."""
        states = [(self._reasoner.state(analysis), _identities(results)) for analysis, results in opened]
        read: dict[str, tuple[int, object]] = {
            analysis.view.path: (
                self._documents.open[analysis.view.path].version,
                analysis.view.program.texts,
            )
            for analysis, _ in opened
        }
        by_another_file = any(
            path in read and version == read[path][0] and texts != read[path][1]
            for path, (version, texts) in self._read.items()
        )
        if by_another_file:
            self._client.refresh("semantic_tokens", lsp.WORKSPACE_SEMANTIC_TOKENS_REFRESH)
        if by_another_file or self._decorated != (states, self._client.options):
            self._client.refresh("code_lens", lsp.WORKSPACE_CODE_LENS_REFRESH)
            self._client.refresh("inlay_hint", lsp.WORKSPACE_INLAY_HINT_REFRESH)
        self._read, self._decorated = read, (states, self._client.options)


def _identities(results: list[Result]) -> object:
    """Return what tells results apart, without comparing their outcomes."""
    return [(each.basis, each.outcome.final, each.stale) for each in results]
