"""Results of reasoning, with the texts that they are about."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from foidls.analysis.editing.drift import Change, Drift
from foidls.analysis.editing.outcomes import Outcome, StatementNote
from foidls.analysis.settings import Precision, Settings
from foidls.server.analyses import Analysis
from foidls.source.findings import Finding, Related
from foidls.source.spans import Span

_MOST_STATEMENTS = 500  # their marks and lenses are sent again after each keystroke


class Basis:
    """The texts and settings with which reasoning started, and what has become of those texts since."""

    def __init__(self, analysis: Analysis, settings: Settings, precision: Precision) -> None:
        self.settings = settings
        self.precision = precision  # a command can ask for another than the settings'
        self._drifts = {path: Drift(text) for path, text in analysis.view.program.texts.items()}

    def edited(self, path: str, text: str, change: Change) -> None:
        if path in self._drifts:
            self._drifts[path].follow(text, change)

    def is_current(self, analysis: Analysis, settings: Settings) -> bool:
        """This also catches up with the changes that the editor did not make."""
        texts = analysis.view.program.texts
        for path, drift in self._drifts.items():
            drift.follow(texts.get(path, ""))
        unchanged = all(drift.unchanged for drift in self._drifts.values())
        return unchanged and texts.keys() == self._drifts.keys() and settings == self.settings

    def moved(self, span: Span) -> Span | None:
        drift = self._drifts.get(span.path)
        return drift.moved(span) if drift else None


@dataclass(frozen=True, slots=True)
class Result:
    """A problem's outcome, as it can be shown on the present texts."""

    problem: str
    outcome: Outcome
    basis: Basis
    stale: bool = False

    def place(self, span: Span) -> Span | None:
        """Return where a span of the outcome is now, unless an edit has touched it."""
        return self.basis.moved(span) if self.stale else span

    def marked(self, message: str) -> str:
        return f"{message} (out of date)" if self.stale else message

    def statements(self, path: str) -> Iterator[StatementNote]:
        """Yield those of a file that can be placed. Of very many, later ones only if something is wrong."""
        own = (note for note in self.outcome.statements if note.span.path == path)
        for index, note in enumerate(own):
            wanted = index < _MOST_STATEMENTS or note.state in ("conflict", "leftOut")
            if wanted and (span := self.place(note.span)):
                yield note._replace(span=span)

    def findings(self) -> Iterator[Finding]:
        return filter(None, map(self.placed, self.outcome.findings))

    def placed(self, finding: Finding) -> Finding | None:
        if not self.stale:
            return finding
        if (span := self.place(finding.span)) is None:
            return None
        related = tuple(
            Related(at, each.message) for each in finding.related if (at := self.place(each.span))
        )
        return replace(finding, message=self.marked(finding.message), span=span, related=related, fixes=())
