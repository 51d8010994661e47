"""Results as plain data. Lines and columns start at 1, columns count code points, and an end is exclusive."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from foidls.source.findings import Severity

Verdict: TypeAlias = Literal["satisfiable", "inconsistent", "open"]


class Position(NamedTuple):
    line: int
    column: int


class Range(NamedTuple):
    start: Position
    end: Position

    def to_json(self) -> dict[str, Any]:
        return {"start": self.start._asdict(), "end": self.end._asdict()}


class Excerpt(NamedTuple):
    """The line on which a range starts, cut to a readable length, in three parts."""

    before: str = ""
    marked: str = ""
    after: str = ""


@dataclass(frozen=True, slots=True)
class ReportedRelated:
    cells: tuple[str, ...]  # a step of a chain of reasons has two: the fact, and how it follows
    path: str
    range: Range
    excerpt: Excerpt = field(compare=False, repr=False)

    @property
    def message(self) -> str:
        return join_cells(self.cells)

    def to_json(self) -> dict[str, Any]:
        return {"message": self.message, "path": self.path, "range": self.range.to_json()}


@dataclass(frozen=True, slots=True)
class ReportedEdit:
    path: str
    range: Range
    text: str

    def to_json(self) -> dict[str, Any]:
        return {"path": self.path, "range": self.range.to_json(), "text": self.text}


@dataclass(frozen=True, slots=True)
class ReportedFix:
    title: str
    edits: tuple[ReportedEdit, ...]
    certain: bool

    def to_json(self) -> dict[str, Any]:
        return {"title": self.title, "certain": self.certain, "edits": [e.to_json() for e in self.edits]}


@dataclass(frozen=True, slots=True)
class ReportedFinding:
    code: str
    severity: Severity
    message: str
    path: str
    range: Range
    related: tuple[ReportedRelated, ...] = ()
    fixes: tuple[ReportedFix, ...] = ()
    excerpt: Excerpt = field(default=Excerpt(), compare=False, repr=False)

    def to_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "severity": self.severity.value,
            "message": self.message,
            "path": self.path,
            "range": self.range.to_json(),
            "related": [related.to_json() for related in self.related],
            "fixes": [fix.to_json() for fix in self.fixes],
        }


@dataclass(frozen=True, slots=True)
class CheckedProblem:
    path: str  # of the first theory, or else of the first structure
    theories: tuple[str, ...]
    structures: tuple[str, ...]
    structure_paths: tuple[str, ...]  # where each structure is written
    verdict: Verdict
    complete: bool  # nothing was left out, and no search was cut short

    def to_json(self) -> dict[str, Any]:
        return {
            "path": self.path,
            "theories": list(self.theories),
            "structures": list(self.structures),
            "structure_paths": list(self.structure_paths),
            "verdict": self.verdict,
            "complete": self.complete,
        }


@dataclass(frozen=True, slots=True)
class Report:
    files: tuple[str, ...] = ()
    findings: tuple[ReportedFinding, ...] = ()  # in the order of their paths and places
    problems: tuple[CheckedProblem, ...] = ()
    passed: bool = True  # no error; with `strict` also no warning, and every problem `complete`
    fixed: int = 0  # how many fixes were written to the files

    def to_json(self) -> dict[str, Any]:
        return {
            "findings": [finding.to_json() for finding in self.findings],
            "problems": [problem.to_json() for problem in self.problems],
            "files": list(self.files),
            "passed": self.passed,
            "fixed": self.fixed,
        }


def join_cells(cells: Iterable[str]) -> str:
    """Return the tab-separated cells of a related message as one line of text."""
    return ": ".join(cell for cell in cells if cell)


def in_order(findings: Iterable[ReportedFinding]) -> tuple[ReportedFinding, ...]:
    """Sort findings, and drop the repeats that come from a file which several others include."""
    return tuple(sorted(dict.fromkeys(findings), key=lambda f: (f.path, f.range, f.code, f.message)))


def merge(reports: Iterable[Report]) -> Report:
    parts = list(reports)
    return Report(
        files=tuple(path for part in parts for path in part.files),
        findings=in_order(finding for part in parts for finding in part.findings),
        problems=tuple(dict.fromkeys(problem for part in parts for problem in part.problems)),
        passed=all(part.passed for part in parts),
        fixed=sum(part.fixed for part in parts),
    )


def failure(code: str, message: str, path: str) -> Report:
    """Return the report on a file that could not be checked at all."""
    start = Position(1, 1)
    finding = ReportedFinding(code, Severity.ERROR, message, path, Range(start, start))
    return Report((path,), (finding,), passed=False)


class CannotRunError(Exception):
    """There is no result: a path or a setting is wrong, or `findings` keep the problem from being built."""

    def __init__(self, message: str, findings: tuple[ReportedFinding, ...] = ()) -> None:
        super().__init__(message)
        self.findings = findings
