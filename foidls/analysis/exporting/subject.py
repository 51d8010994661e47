"""What every export starts from, and what it ends in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import field

from foidls.analysis.exporting.notation import Notation
from foidls.analysis.report import CannotRunError
from foidls.analysis.settings import unknown
from foidls.logic.problem import Problem
from foidls.logic.theory import LeftOut
from foidls.logic.vocabulary import Symbol
from foidls.resolve import builtins
from foidls.resolve.problems import vocabulary_of
from foidls.resolve.program import Pairing
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.transform.schema import Schema
from foidls.transform.symbolic.inputs import Inputs

_LONGEST_QUOTE = 100


@record(eq=False)
class Export:
    text: str
    left_out: tuple[LeftOut, ...] = ()  # what the text says nothing of, or less than it could
    caps_reached: tuple[str, ...] = ()
    contradictory: bool = False  # the theory has no model, whatever the data is
    statements: Mapping[str, str] = field(default_factory=dict)  # of SQL, each on its own


def commented(mark: str, lines: Iterable[str]) -> str:
    return "".join(f"{mark} {line}\n" for line in lines)


@record(eq=False)
class Subject:
    problem: Problem
    vocabulary: Vocabulary
    schema: Schema
    texts: Mapping[str, str] = field(default_factory=dict)  # by path

    @staticmethod
    def of(pairing: Pairing, problem: Problem) -> Subject:
        vocabulary = vocabulary_of(pairing)
        in_theories = (entry.data.target for theory in pairing.theories for entry in theory.entries)
        listed = {
            *builtins.DOMAINS[vocabulary.dialect],
            *vocabulary.enumerations,
            *vocabulary.concepts,
            *in_theories,
        }
        # The elements of a constructed type follow those of its fields, which the data may give.
        fixed = {
            type_: domain
            for type_, domain in problem.structure.domains.items()
            if type_ in listed
            and all(
                part in listed and part not in vocabulary.constructors
                for made in vocabulary.constructors.get(type_, ())
                for part in made.arguments
            )
        }
        schema = Schema(fixed, {**builtins.SUPERTYPES, **vocabulary.supertypes})
        return Subject(problem, vocabulary, schema, pairing.program.texts)

    def quote(self, span: Span) -> str:
        """Return the user's text on one line."""
        words = " ".join(self.texts.get(span.path, "")[span.start : min(span.end, span.start + 2000)].split())
        return words if len(words) <= _LONGEST_QUOTE else words[: _LONGEST_QUOTE - 3] + "..."

    def omissions(self, left_out: Iterable[LeftOut]) -> list[str]:
        return [
            f"Left out, wholly or in part, because {each.reason}: {self.quote(each.span)}"
            for each in left_out
        ]

    def inputs(self, names: Sequence[str] = ()) -> Inputs:
        """Return the named input symbols or, without names, those that the structure gives."""
        if not names:
            return Inputs.given_in(self.problem)
        notation = Notation(self.vocabulary)
        whole = {
            name: symbol
            for symbol in self.problem.symbols
            for name in (notation.name(symbol), notation.name(symbol).strip("'"))
        }
        parts: dict[str, tuple[Symbol, bool]] = {
            f"{name}_{tag}": (symbol, tag == "ct") for name, symbol in whole.items() for tag in ("ct", "cf")
        }
        for name in names:
            if name not in whole and name not in parts:
                raise CannotRunError(unknown("input symbol", name, whole))
        chosen = dict.fromkeys(whole[name] for name in names if name in whole)
        return Inputs.of(chosen, [parts[name] for name in names if name not in whole])
