"""What takes part in a conflict, as a list: for when there is no chain of steps, or it is too long."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from foidls.analysis.reasoning.lines import Line, listed, merged_line
from foidls.analysis.reasoning.wording import Wording
from foidls.engine.assumptions import fact_of
from foidls.engine.data import Data
from foidls.engine.explaining.steps import Derivation, Fact, Literal, Use
from foidls.logic.structure import Structure
from foidls.logic.theory import Definition, Rule, Sentence
from foidls.logic.vocabulary import Symbol
from foidls.resolve.program import Program
from foidls.solving.members import Absent, Closure, Instance, Member, conjuncts_of, is_general
from foidls.source.spans import NOWHERE, Span
from foidls.syntax.comments import documentation

_WIDEST_LABEL = 70
_MOST_FACTS, _MOST_TUPLES = 12, 4  # of a partial and of a closed table, to get a line each


class Parts:
    """Clues and the facts of partial tables come first, then general laws, then the closed tables."""

    def __init__(self, program: Program, wording: Wording, structure: Structure) -> None:
        self._program, self._wording, self._data = program, wording, Data.given(structure)

    def of_members(self, members: Sequence[Member]) -> tuple[Line, ...]:
        uses = []
        facts = list[Fact]()
        laws = []
        tables = []
        for member in members:
            match member:
                case Instance(part, row):
                    narrowed = part.at if part.at and len(conjuncts_of(part.source, self._data)) > 1 else None
                    uses.append(Use(part.source, dict(zip(part.variables, row, strict=True)), narrowed))
                case Closure():
                    name = self._wording.printer.name(member.symbol)
                    laws.append(
                        Line("required", f"the definition of {name}", "all its rules", member.rules[0].span)
                    )
                case Absent(symbol, _):
                    text = f"what the table of {self._wording.printer.name(symbol)} leaves out"
                    tables.append(
                        Line("given", text, "given", self._data.structure.interpretations[symbol].span)
                    )
                case _:
                    facts.append(member)
        return (*self._lines(uses, facts, laws), *tables)

    def of_derivation(self, derivation: Derivation) -> tuple[Line, ...]:
        uses = [
            Use(use.source, use.binding) for use in derivation.uses if isinstance(use.source, Sentence | Rule)
        ]
        definitions = {use.source.span for use in derivation.uses if isinstance(use.source, Definition)}
        laws = [Line("required", "this definition", "all its rules", span) for span in definitions]
        return tuple(self._lines(uses, derivation.given, laws))

    def _lines(self, uses: Iterable[Use], facts: Iterable[Fact], laws: list[Line]) -> list[Line]:
        by_place: dict[Span, list[Use]] = {}
        clues, tuples = list[Line](), list[Line]()
        for use in uses:
            if use.source.span != NOWHERE:
                by_place.setdefault(use.source.span.part(use.at), []).append(use)
            elif isinstance(use.source, Sentence) and (fact := fact_of(use.source.formula)):
                clues.append(Line("assumed", self._wording.fact(fact), "assumed", fact.symbol.span, fact))
        for span, own in by_place.items():
            source = own[0].source
            assert isinstance(source, Sentence | Rule)
            bindings = list(dict.fromkeys(filter(None, map(self._wording.binding, own))))
            detail = listed(bindings, separator="; ", most=1)  # two are still told in full
            line = Line("required", self._label(span, own[0].at is None), detail, span)
            (laws if is_general(source) else clues).append(line)
        by_symbol: dict[Symbol, list[Fact]] = {}
        for each in facts:
            by_symbol.setdefault(each.symbol, []).append(each)
        for symbol, given in by_symbol.items():
            closed = symbol in self._data.known
            (tuples if closed else clues).extend(self._given(given, _MOST_TUPLES if closed else _MOST_FACTS))
        return [line for group in (clues, laws, tuples) for line in sorted(group, key=lambda line: line.span)]

    def _given(self, facts: Sequence[Fact], most: int) -> Iterator[Line]:
        wording = self._wording
        lines = [Line("given", wording.fact(fact), "given", wording.place_of(fact), fact) for fact in facts]
        for truth in (True, False):
            own = [x for x in lines if (not isinstance(x.fact, Literal) or x.fact.truth) == truth]
            yield from [merged_line(own)] if len(own) > most else own

    def _label(self, span: Span, is_whole: bool) -> str:
        """A statement goes by the comment above it, which is how its author thinks of it."""
        document = self._program.documents[span.path]
        text = (is_whole and documentation(document, span)) or document.text_of(span)
        text = " ".join(text[: 20 * _WIDEST_LABEL].split()).removesuffix(".")
        return text if len(text) <= _WIDEST_LABEL else text[: _WIDEST_LABEL - 3] + "..."
