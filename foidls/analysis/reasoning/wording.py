"""Derivations as lines for people. They use the user's names and dialect, and never a symbol of ours."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import assert_never

from foidls.analysis.reasoning.lines import Explanation, Line, listed
from foidls.engine.explaining.steps import (
    Defined,
    Derivation,
    Fact,
    Kind,
    Link,
    Literal,
    Step,
    Tally,
    Use,
    WholeTable,
    Within,
)
from foidls.engine.intervals import End, Interval
from foidls.engine.relations import Relation
from foidls.logic import formulas as f
from foidls.logic.elements import Element
from foidls.logic.structure import Structure, Table
from foidls.logic.theory import Definition, Rule, Sentence
from foidls.logic.traversal import BINDERS, walk
from foidls.logic.vocabulary import Symbol
from foidls.resolve.printing import Printer
from foidls.source.spans import NOWHERE, Span
from foidls.transform.building import is_fresh

_IN_A_LOOP = 4  # atoms that are named
_FOLDS = {f.Fold.SUM: "sum", f.Fold.PRODUCT: "product", f.Fold.MINIMUM: "minimum", f.Fold.MAXIMUM: "maximum"}


class Wording:
    def __init__(self, printer: Printer, structure: Structure) -> None:
        self.printer, self._structure = printer, structure
        self._relations: dict[Table, Relation] = {}

    def explanation(self, derivation: Derivation) -> Explanation:
        steps = derivation.steps
        if steps and steps[-1].links:  # the tuples in the loop say more than the tables that they are from
            return Explanation(tuple(self.loop(steps[-1].links)), derivation.complete)
        return Explanation(tuple(line for step in steps for line in self._lines(step)), derivation.complete)

    def loop(self, links: Sequence[Link]) -> Iterator[Line]:
        for link in links:
            yield from (Line("given", self.fact(x), "given", self.place_of(x), x, True) for x in link.facts)
            detail = "; ".join(
                filter(None, [f"depends on {self.fact(link.waits_for)}", self.binding(link.use)])
            )
            yield Line("derived", self.fact(link.head), detail, link.use.source.span)

    def _lines(self, step: Step) -> Iterator[Line]:
        fact = step.conclusion
        conclusion = self.fact(fact) if fact else "conflict"
        if fact and step.kind is Kind.GIVEN:
            given = self._structure.interpretations.get(fact.symbol)
            is_data = isinstance(fact, WholeTable) or bool(given and given.two_valued)
            yield Line("given", conclusion, "given", self.place_of(fact), fact, is_data)
        elif fact and (step.kind is Kind.ASSUMED or any(use.source.span == NOWHERE for use in step.uses)):
            yield Line("assumed", conclusion, "assumed", fact.symbol.span, fact)
        else:
            for use in step.uses[:-1]:
                yield Line(
                    "derived", "(a part of this holds)", self.binding(use) or "required", use.source.span
                )
            place = step.uses[-1].source.span if step.uses else self._place_without_use(step)
            yield Line("derived" if fact else "conflict", conclusion, self._how(step), place, fact)

    def _place_without_use(self, step: Step) -> Span:
        facts = [step.conclusion, *step.premises]
        return next((fact.symbol.span for fact in facts if fact), NOWHERE)

    def _how(self, step: Step) -> str:
        match step.kind:
            case Kind.UNFOUNDED if len(step.loop) > 1:
                return f"nothing supports {self._atoms_of(step.loop)} but each other"
            case Kind.UNFOUNDED:
                return f"nothing supports {self._atoms_of(step.loop) or 'it'} but itself"
            case Kind.NOT_TOTAL:
                return self.undecided(step.loop)
            case Kind.EVALUATED if isinstance(step.conclusion, WholeTable):
                return "worked out from the data"
            case Kind.EVALUATED:
                return "the rules never derive it"
            case Kind.ONE_VALUE:
                return "a function has only one value"
        if not step.uses:
            return (
                f"{self.facts(step.premises, ' and ')} cannot both hold"
                if len(step.premises) == 2
                else "no value is left"
            )
        use = step.uses[-1]
        parts = [self.binding(use), *(self._tally(tally, step.conclusion) for tally in use.tallies)]
        return "; ".join(filter(None, [self._role(use, step), *parts])) or self._plain(use, step)

    def _role(self, use: Use, step: Step) -> str:
        """Say what a function or a definition does in the step. A sentence speaks for itself."""
        fact = step.conclusion
        if isinstance(use.source, Symbol):
            cell = self.printer.term(use.source, tuple(use.binding.values())[: len(use.source.arguments)])
            return "the only value left" if fact else f"no value is left for {cell}"
        if isinstance(use.source, Rule) and fact is None:
            return (
                "this rule gives another value"
                if use.source.symbol.result
                else "this rule derives the opposite"
            )
        if not isinstance(use.source, Definition):
            return ""
        if fact is None:
            return "no rule can make it true"
        unsupported = isinstance(fact, Literal) and not fact.truth and fact.symbol in use.source.defined
        return "no rule can make it true" if unsupported else "only one way is left for a rule to apply"

    def _plain(self, use: Use, step: Step) -> str:
        if step.conclusion is None:
            return "this is then false" if step.premises else "this is false"
        if isinstance(use.source, Rule):
            return "by this rule"
        return "by this sentence" if step.premises else "required"

    def binding(self, use: Use) -> str:
        if not isinstance(use.source, Sentence | Rule) or not use.binding:
            return ""
        source = use.source
        outer, body = (source.variables, source.body) if isinstance(source, Rule) else ((), source.formula)
        declared = dict.fromkeys(
            [*outer, *(v for node in walk(body) if isinstance(node, BINDERS) for v in node.variables)]
        )
        return ", ".join(
            f"{variable.name} = {self.printer.element(use.binding[variable], variable.type)}"
            for variable in declared
            if variable in use.binding and not is_fresh(variable)
        )

    def _tally(self, tally: Tally, conclusion: Fact | None) -> str:
        """Give the numbers of an aggregate, and how the opposite of the conclusion would pass its limit."""
        counts = all(bag.term == f.Value(1) for bag in tally.aggregate.bags)
        name = "count" if counts and tally.aggregate.fold is f.Fold.SUM else _FOLDS[tally.aggregate.fold]
        before, after, limit = tally.before, tally.after, tally.limit
        if before.point is not None:
            return f"the {name} is {before.point}"
        opposite = (
            self.fact(Literal(conclusion.symbol, conclusion.row, not conclusion.truth))
            if isinstance(conclusion, Literal)
            else ""
        )
        if after.low >= limit.high:
            extra = (
                f", {opposite} would add {after.low - before.low},"
                if opposite and after.low > before.low
                else ""
            )
            return f"the {name} is at least {before.low}{extra} and the limit is {limit.high}"
        if after.high <= limit.low:
            otherwise = "otherwise " * (after.high < before.high)
            return f"{otherwise}the {name} is at most {after.high} and the target is {limit.low}"
        return f"the {name} is between {before.low} and {before.high}"

    def facts(self, facts: Iterable[Fact], separator: str = ", ") -> str:
        return listed([self.fact(fact) for fact in facts], separator=separator)

    def undecided(self, loop: Sequence[Literal]) -> str:
        return f"a loop through negation leaves {self._atoms_of(loop)} neither true nor false"

    def _atoms_of(self, loop: Sequence[Literal]) -> str:
        """Only the start of a long loop is known, so the rest has no count."""
        return self.facts(loop[:_IN_A_LOOP]) + " and others" * (len(loop) > _IN_A_LOOP)

    def fact(self, fact: Fact) -> str:
        printer = self.printer
        match fact:
            case Literal(symbol, row, truth):
                return printer.atom(symbol, row, truth)
            case Defined(symbol, arguments, truth):
                return f"{printer.term(symbol, arguments)} has {'a' if truth else 'no'} value"
            case Within(symbol, arguments, interval):
                return self.bounds(symbol, arguments, interval)
            case WholeTable(symbol):
                given = self._structure.interpretations.get(symbol)
                if given and not symbol.arguments and given.true.size and not given.false.size:
                    return printer.atom(symbol, given.true.rows()[0])
                if given and not symbol.columns and given.two_valued:
                    return printer.atom(symbol, (), bool(given.rest and not given.false.size))
                return f"the {'table' if symbol.arguments else 'value'} of {printer.name(symbol)}"
            case _:
                assert_never(fact)

    def bounds(self, function: Symbol, arguments: Sequence[Element], interval: Interval) -> str:
        """Return `17 < age() =< 40`, in syntax that both dialects read."""
        term = self.printer.term(function, arguments)

        def number(end: End) -> str:
            return "" if isinstance(end, float) else self.printer.element(end, function.result)

        low, high = number(interval.low), number(interval.high)
        if interval.point is not None:
            return f"{term} = {low}"
        if not high:
            return f"{term} {'>' if interval.low_open else '>='} {low}"
        above = f"{low} {'<' if interval.low_open else '=<'} " if low else ""
        return f"{above}{term} {'<' if interval.high_open else '=<'} {high}"

    def place_of(self, fact: Fact) -> Span:
        """Return the tuple that gives a fact or, if it follows from what is not listed, the whole table."""
        given = self._structure.interpretations.get(fact.symbol)
        if given is None:
            return fact.symbol.span
        if isinstance(fact, Literal):
            columns = Table.of(len(fact.row), [fact.row]).columns
            places = [(given.true if fact.truth else given.false, columns)]
            if fact.symbol.result and not fact.truth:  # or the tuple that gives it another value
                places.append((given.true, columns[:-1]))
            for table, key in places:
                row = int(self._relations.setdefault(table, Relation(table)).find(key, 1)[0])
                if row >= 0 and table.locate:
                    return table.locate(row)
        return given.span if given.span != NOWHERE else fact.symbol.span
