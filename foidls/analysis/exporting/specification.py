"""A whole problem as a file in its own dialect, which reads back with the same models."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter

from foidls.analysis.exporting.guarding import Guards
from foidls.analysis.exporting.notation import Notation
from foidls.analysis.exporting.subject import Subject
from foidls.logic.formulas import FALSE
from foidls.logic.structure import Interpretation
from foidls.logic.theory import Definition, Mode, Sentence, Statement
from foidls.logic.vocabulary import Constructor, Symbol, Type
from foidls.resolve import builtins
from foidls.resolve.declarations import Kind
from foidls.resolve.printing_tables import TableWriter
from foidls.resolve.rows import occurs_in
from foidls.resolve.spelling import spell_name
from foidls.transform.naming import InexpressibleError


def specification(subject: Subject, theory: Sequence[Statement], added: Sequence[Symbol] = ()) -> str:
    """Return the subject's vocabulary and structure around a theory, which may use the `added` predicates.

    No statement may hold an `Unsettled`. Raises InexpressibleError for what the dialect cannot write.
    """
    return "\n".join(_Writer(subject).lines(theory, added)) + "\n"


class _Writer:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.vocabulary = subject.vocabulary
        self.structure = subject.problem.structure
        self.notation = Notation(self.vocabulary)
        self.idp3 = self.notation.idp3
        self.tables = TableWriter(self.vocabulary, self.structure.domains, 0)
        self.guards = Guards(subject.schema, self.idp3)

    def lines(self, theory: Sequence[Statement], added: Sequence[Symbol]) -> Iterator[str]:
        if any(map(_contradicts_itself, self.structure.interpretations.values())):  # no table can say that
            theory = [*theory, Sentence(FALSE)]
        over = " : V" if self.idp3 else ":V"
        yield from _block("vocabulary V", self._declarations(added))
        yield from ["", *_block(f"theory T{over}", self._statements(theory))]
        if data := list(self._data()):
            yield from ["", *_block(f"structure S{over}", data)]
        if self.idp3 and any(isinstance(s, Definition) and s.mode is Mode.STABLE for s in theory):
            yield from ["", *_block("procedure main()", ["stdoptions.stablesemantics = true"])]

    def _declarations(self, added: Sequence[Symbol]) -> Iterator[str]:
        for type_ in self._types():
            yield from self._type(type_)
        implicit = {each.meaning for each in self.vocabulary.declarations() if each.implicit}
        for symbol in (*self.subject.problem.symbols, *added):
            if symbol not in implicit:
                yield from self._symbol(symbol, [s.name for s in implicit if isinstance(s, Symbol)])
        for concept in self.vocabulary.concepts:
            if concept.result is builtins.BOOL and any(
                symbol.arguments == concept.arguments for symbol in added
            ):
                raise InexpressibleError(f"an auxiliary predicate would become an element of {concept.name}")

    def _types(self) -> list[Type]:
        """Each comes after its supertypes and the types of its fields."""
        own, needs = self.vocabulary.types, {}
        for type_ in own:
            fields = (part for made in self.vocabulary.constructors.get(type_, ()) for part in made.arguments)
            needs[type_] = [
                t
                for t in (*self.vocabulary.supertypes.get(type_, ()), *fields)
                if t in own and t is not type_
            ]
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError:
            return own

    def _type(self, type_: Type) -> list[str]:
        name = self.notation.name(type_)
        numbers = builtins.NUMBERS[self.vocabulary.dialect].get(type_.sort)
        parents = self.vocabulary.supertypes.get(type_) or ([numbers] if numbers else [])
        above = (
            f" {'isa' if self.idp3 else '<:'} {', '.join(map(self.notation.name, parents))}"
            if parents
            else ""
        )
        if type_ in self.vocabulary.constructors:
            listed = ", ".join(map(self._constructor, self.vocabulary.constructors[type_]))
            return [f"type {name}{'' if self.idp3 else ' :='} constructed from {{{listed}}}{above}"]
        lines = self.tables.type(f"type {name}", type_) if self._listed_early(type_) else []
        if self.idp3:
            return [(" ".join(map(str.strip, lines)) or f"type {name}") + above]
        return [*lines[:-1], lines[-1].removesuffix(".") + above] if lines else [f"type {name}{above}"]

    def _listed_early(self, type_: Type) -> bool:
        """An FO(·) theory only sees the elements that the vocabulary lists."""
        return not self.idp3 or type_ in self.subject.schema.domains

    def _constructor(self, constructor: Constructor) -> str:
        fields = []
        for index, type_ in enumerate(constructor.arguments):
            accessor = self.notation.made_name(Kind.ACCESSOR, constructor, index)
            fields.append(f"{accessor}: " * bool(accessor) + self.notation.name(type_))
        name = constructor.name if self.idp3 else spell_name(constructor.name, self.vocabulary.dialect)
        return name + (f"({', '.join(fields)})" if fields else "")

    def _symbol(self, symbol: Symbol, implicit: Sequence[str]) -> Iterator[str]:
        name = self.notation.name(symbol)
        if self.idp3:
            arguments = (
                f"({', '.join(map(self.notation.name, symbol.arguments))})" if symbol.arguments else ""
            )
            result = f" : {self.notation.name(symbol.result)}" if symbol.result else ""
            yield f"{'partial ' * symbol.partial}{name}{arguments}{result}"
            return
        signature = self.notation.signature(symbol.arguments, symbol.result)
        if symbol.partial and f"dom_{symbol.name}" not in implicit:  # the theory says where it has a value
            domain = self.notation.name(Symbol(f"has_{symbol.name}", symbol.arguments))
            yield f"{domain}: {self.notation.signature(symbol.arguments, None)}"
            yield f"{name}: {signature} (domain: {domain})"
        else:
            yield f"{name}: {'partial ' * symbol.partial}{signature}"

    def _statements(self, theory: Sequence[Statement]) -> Iterator[str]:
        for index, statement in enumerate(theory):
            quote = self.subject.quote(statement.span)
            if quote and (index == 0 or statement.span != theory[index - 1].span):
                yield from [""] * (index > 0)
                yield f"// {quote}"
            if isinstance(statement, Sentence):
                yield f"{self.notation.text(self.guards.formula(statement.formula))}."
                continue
            plain = self.idp3 or statement.mode is Mode.WELL_FOUNDED
            yield "{" if plain else f"{{ ({statement.mode})"
            yield from (f"    {self.notation.rule(self.guards.rule(rule))}." for rule in statement.rules)
            yield "}"

    def _data(self) -> Iterator[str]:
        for type_ in self.vocabulary.types:
            if not self._listed_early(type_) and type_ not in self.vocabulary.constructors:
                yield from self.tables.type(self.notation.name(type_), type_)
        for symbol in self.subject.problem.symbols:
            if given := self.structure.interpretations.get(symbol):
                yield from self.tables.symbol(self.notation.name(symbol), symbol, given)


def _contradicts_itself(given: Interpretation) -> bool:
    return bool(occurs_in(given.false.columns, given.false.size, given.true.columns, given.true.size).any())


def _block(header: str, lines: Iterable[str]) -> list[str]:
    return [f"{header} {{", *(line and f"    {line}" for line in lines), "}"]
