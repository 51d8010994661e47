"""What reasoning has to say about a problem, in words. It is small, and can be sent between processes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from foidls.analysis.report import Verdict
from foidls.source.findings import Finding
from foidls.source.spans import Span

StatementState: TypeAlias = Literal["true", "open", "conflict", "leftOut"]
StepKind: TypeAlias = Literal["given", "assumed", "derived", "conflict"]


class Line(NamedTuple):
    """Our words, then text in the user's dialect. Either may be empty."""

    words: str
    code: str = ""
    source: str = ""  # the sentence by which a step follows
    step: bool = False  # one of the reasons for the line above


class Step(NamedTuple):
    kind: StepKind
    conclusion: str
    detail: str
    source: str  # the user's sentence or rule
    span: Span | None


class Explanation(NamedTuple):
    summary: str
    steps: tuple[Step, ...] = ()
    complete: bool = True


class StatementNote(NamedTuple):
    span: Span
    state: StatementState
    message: str


class SymbolNote(NamedTuple):
    lines: tuple[Line, ...]
    derived: str = ""  # the derived facts on one line
    value: str = ""  # of a symbol without arguments, if it is derived


class AtomNote(NamedTuple):
    """About an atom or a function's application in a sentence, whose arguments are elements."""

    span: Span
    lines: tuple[Line, ...]
    value: str = ""  # if it is derived


@dataclass(frozen=True, slots=True)
class Outcome:
    verdict: Verdict
    complete: bool
    summary: str
    final: bool = True  # otherwise a search may still refine it
    findings: tuple[Finding, ...] = ()
    statements: tuple[StatementNote, ...] = ()
    symbols: Mapping[Span, SymbolNote] = field(default_factory=dict)  # by the name in the declaration
    atoms: tuple[AtomNote, ...] = ()
    queries: Mapping[Span, str] = field(default_factory=dict)  # by the name of the block
    settled: bool = False  # nothing is unknown
    derives: bool = False  # any fact that is not given
