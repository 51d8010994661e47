"""Explanations as lines, and how a long run of them is kept short."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Literal as OneOf

from foidls.engine.explaining.steps import Fact, Literal
from foidls.source.findings import Related
from foidls.source.records import record
from foidls.source.spans import Span

_MOST_LISTED = 6
_SHORTEST_RUN = 3  # of like steps that is merged
_MERGED_WIDTH = 36  # without the count of the rest
_MOST_DATA_LINES = 4  # of one symbol under one step
_DIFFERS = " ~= "


@record
class Line:
    # "required" is a sentence or a rule in a list of what takes part, where no line follows from another.
    kind: OneOf["given", "assumed", "required", "derived", "conflict"]
    conclusion: str  # "~Selected(c2)", or "conflict"
    detail: str  # "x = c1, y = c2", "given", or the numbers of an aggregate
    span: Span  # of the sentence, rule, declaration or tuple
    fact: Fact | None = None
    is_data: bool = False  # a tuple or table of a fully given symbol: background to the step that follows
    more: tuple[Fact | None, ...] = ()  # the other facts of a merged line


@record
class Explanation:
    lines: tuple[Line, ...]  # each follows from earlier ones
    complete: bool  # if not, its beginning is missing
    minimal: bool | None = None  # set if the lines are not steps but parts: whether each is needed

    @property
    def length(self) -> int:
        """The number of steps that a reader has to follow."""
        return sum(not line.is_data for line in self.condensed().lines)

    def condensed(self) -> Explanation:
        """Tell a run of like steps by one sentence as one step."""
        lines: list[Line] = []
        for _, run in groupby(self._steps(), key=lambda step: _likeness(step[0])):
            steps = list(run)
            if len(steps) >= _SHORTEST_RUN or _shared_term([line for line, _ in steps]):
                steps = [(merged_line([line for line, _ in steps]), [x for _, data in steps for x in data])]
            for line, data in steps:
                lines += [*_condensed_data(data), line]
        return replace(self, lines=tuple(lines))

    def _steps(self) -> Iterator[tuple[Line, list[Line]]]:
        data: list[Line] = []
        for line in self.lines:
            if line.is_data:
                data.append(line)
            elif line.kind in ("given", "assumed"):
                yield line, []
            else:
                yield line, data
                data = []
        yield from ((replace(line, is_data=False), []) for line in data)

    def related(self) -> tuple[Related, ...]:
        """Return the lines as a chain, in which a step's data stands under it."""
        chain: list[Related] = []
        for line, data in self.condensed()._steps():
            chain.append(Related(line.span, f"{line.conclusion}\t{line.detail}"))
            chain += [Related(each.span, f"\t{each.conclusion}") for each in data]
        if not self.complete and chain:
            chain.insert(0, Related(chain[0].span, "earlier steps are left out"))
        return tuple(chain)


def as_related(lines: Iterable[Line]) -> tuple[Related, ...]:
    return Explanation(tuple(lines), complete=True).related()


def _likeness(line: Line) -> object:
    if line.kind == "derived" and isinstance(line.fact, Literal):
        return line.span, line.fact.symbol, line.fact.truth
    return object()


def _shared_term(lines: Sequence[Line]) -> str:
    """Return `f(a) ~= ` if several lines all rule out values of that term."""
    starts = {"".join(line.conclusion.partition(_DIFFERS)[:2]) for line in lines}
    return start if len(lines) > 1 and len(starts) == 1 and (start := starts.pop()).endswith(_DIFFERS) else ""


def merged_line(lines: Sequence[Line]) -> Line:
    first = lines[0]
    if term := _shared_term(lines):
        conclusion = term + listed([line.conclusion.removeprefix(term) for line in lines], most=9)
    else:
        conclusion = listed(
            [line.conclusion for line in lines], most=max(1, _MERGED_WIDTH // (len(first.conclusion) + 2))
        )
    same = all(line.detail == first.detail for line in lines)
    detail, more = first.detail + " and likewise" * (not same), tuple(line.fact for line in lines[1:])
    return replace(first, conclusion=conclusion, detail=detail, more=more)


def _condensed_data(lines: Sequence[Line]) -> Iterator[Line]:
    by_symbol: dict[object, list[Line]] = {}
    for line in lines:
        by_symbol.setdefault(line.fact and line.fact.symbol, []).append(line)
    for own in by_symbol.values():
        yield from [merged_line(own)] if len(own) > _MOST_DATA_LINES else own


def listed(
    items: Sequence[str], total: int | None = None, separator: str = ", ", most: int = _MOST_LISTED
) -> str:
    """Join the first few of `total` items, and count the rest."""
    total = len(items) if total is None else total
    shown = items[: most + (total == most + 1)]  # "and 1 more" is no shorter than that one
    rest = total - len(shown)
    return separator.join(shown) + (f" and {rest:,} more" if rest > 0 else "")
