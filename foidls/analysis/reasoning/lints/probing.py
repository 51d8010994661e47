"""Asking of many formulas whether they can hold at all, with one solver and a small effort."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from foidls.analysis.reasoning.pairings import data_name, written_sentences
from foidls.analysis.reasoning.session import Reasoning
from foidls.engine.budget import OutOfReach
from foidls.engine.explaining.steps import WholeTable
from foidls.logic.formulas import Formula
from foidls.logic.structure import Structure
from foidls.logic.theory import Rule, Sentence
from foidls.logic.traversal import symbols_in
from foidls.solving.limits import Limits
from foidls.solving.members import whole
from foidls.solving.relaxing import Relaxing
from foidls.solving.switchboard import Switchboard
from foidls.source.records import record
from foidls.source.spans import Span

_CONFLICTS, _LITERALS = 4_000, 60_000  # for each finding code


@record(eq=False, slots=False)
class Probing:
    reasoning: Reasoning

    def relaxing(self) -> Relaxing:
        """Its data is what is given, and what definitions work out from that."""
        problem, given = self.reasoning.problem, self.reasoning.propagation.instantiation.symbols.given
        limits = Limits(self.reasoning.budget.share(0.5), _CONFLICTS, _LITERALS)
        return Relaxing(replace(problem, structure=Structure(problem.structure.domains, given)), limits)

    @cached_property
    def sentences(self) -> list[Sentence]:
        """The sentences that the user wrote, as the dialect reads them, but for those that it takes apart."""
        written = set(written_sentences(self.reasoning.pairing))
        by_place: dict[Span, list[Sentence]] = {}
        for statement in self.reasoning.problem.theory:
            if isinstance(statement, Sentence) and statement.span in written:
                by_place.setdefault(statement.span, []).append(statement)
        return [own[0] for own in by_place.values() if len(own) == 1 and self._is_plain(own[0].span)]

    @property
    def rules(self) -> list[Rule]:
        return [
            rule
            for each in self.reasoning.problem.theory
            if not isinstance(each, Sentence)
            for rule in each.rules
            if self._is_plain(rule.span)
        ]

    def _is_plain(self, span: Span) -> bool:
        """`is enumerated` is filled in from the tables, so it would pass data off as part of the theory."""
        return "enumerated" not in self.reasoning.program.documents[span.path].text_of(span)

    def where(self, by_data: bool) -> str:
        return f"in {data_name(self.reasoning.pairing)}" if by_data else "over these types, whatever the data"

    def impossible(self, formulas: Sequence[Formula]) -> dict[int, bool]:
        """Return the positions of the closed formulas that cannot hold, each with whether the data is why."""
        relaxing = self.relaxing()
        given = relaxing.problem.structure.interpretations.keys()
        with_data = _refuted(relaxing, dict(enumerate(formulas)), with_data=True)
        doubtful = {index: formulas[index] for index in with_data if given & set(symbols_in(formulas[index]))}
        without = _refuted(relaxing, doubtful, with_data=False)
        return {index: index in doubtful and index not in without for index in with_data}


def _refuted(relaxing: Relaxing, formulas: dict[int, Formula], *, with_data: bool) -> list[int]:
    members = {index: whole(Sentence(formula)) for index, formula in formulas.items()}
    used = {symbol for formula in formulas.values() for symbol in symbols_in(formula)} if with_data else ()
    tables = [WholeTable(symbol) for symbol in relaxing.problem.structure.interpretations if symbol in used]
    with suppress(OutOfReach):
        if members:
            hopeless = Switchboard(relaxing, tables, list(members.values())).hopeless()
            return [index for index, member in members.items() if member in hopeless]
    return []
