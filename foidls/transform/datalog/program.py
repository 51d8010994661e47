"""A problem as one clingo program: the rule set, then the structure's facts."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from foidls.logic.domains import Finite, Range
from foidls.logic.elements import decode_all
from foidls.logic.problem import Problem
from foidls.logic.structure import Interpretation, Table
from foidls.logic.theory import LeftOut
from foidls.logic.vocabulary import Symbol, Type
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.transform.datalog.bodies import Bodies, atom_text
from foidls.transform.datalog.values import LARGEST_INTEGER, element_text, listable
from foidls.transform.naming import InexpressibleError, Names
from foidls.transform.rule_set import RuleSet
from foidls.transform.schema import Schema


@record(eq=False)
class Datalog:
    text: str  # has one answer set, which holds `inconsistent` if propagation finds a conflict
    names: dict[Symbol, str]  # what follows `ct_` and `cf_`
    left_out: tuple[LeftOut, ...]


def to_datalog(problem: Problem, caption: Callable[[Span], str] = lambda _: "") -> Datalog:
    """`caption` gives the comment above the rules of a statement."""
    program = _Program(problem)
    lines = [*program.rules(caption), "", "% The structure.", *program.facts(), "", "#show inconsistent/0."]
    for symbol in problem.symbols:
        lines.append(
            " ".join(f"#show {program.predicate(symbol, v)}/{len(symbol.columns)}." for v in (True, False))
        )
    names = {symbol: program.name(symbol) for symbol in problem.symbols}
    return Datalog("\n".join(lines).lstrip() + "\n", names, tuple(program.rule_set.left_out))


class _Program:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.structure = structure = problem.structure
        self.known = {
            s for s, given in structure.interpretations.items() if given.two_valued and _readable(s, given)
        }
        self.known -= {s for s in self.known if self._unlisted_matter(s) and not self._listable(s.arguments)}
        self.schema = Schema(structure.domains)
        self.rule_set = RuleSet(problem, self.known, self.schema)
        self.meanings = {certain: key for key, certain in self.rule_set.certain.items()}
        self.symbol_names, self.type_names = Names(), Names()
        self.types: dict[Type, None] = {}  # those in use
        for symbol in problem.symbols:
            self.name(symbol)

    def name(self, symbol: Symbol) -> str:
        return self.symbol_names.of(symbol, _identifier(symbol.name))

    def predicate(self, thing: Symbol | Type, value: bool = True) -> str:
        if isinstance(thing, Type):
            self.types[thing] = None
            return "type_" + self.type_names.of(thing, _identifier(thing.name))
        symbol, value = self.meanings.get(thing, (thing, value))
        return ("ct_" if value else "cf_") + self.name(symbol)

    def rules(self, caption: Callable[[Span], str]) -> Iterator[str]:
        bodies = Bodies(self.structure, self.known, self.schema, self.predicate)
        jobs = [
            (r.span, (self.predicate(r.symbol), r.head, r.symbol.columns, r.variables, r.body))
            for r in self.rule_set.rules
        ]
        jobs += [(c.span, ("inconsistent", (), (), (), c.formula)) for c in self.rule_set.conflicts]
        groups: dict[Span, list[str]] = {}
        for span, job in jobs:
            bodies.lines, bodies.reasons = groups.setdefault(span, []), []
            try:
                bodies.rule(*job)
            except InexpressibleError as error:
                bodies.reasons.append(str(error))
            for reason in bodies.reasons:
                self.rule_set.leave_out(span, reason)
        for span, lines in groups.items():
            yield from ["", *(f"% {line}" for line in caption(span).splitlines()), *lines] if lines else ()

    def facts(self) -> Iterator[str]:
        for symbol in self.problem.symbols:
            if given := self.structure.interpretations.get(symbol):
                yield from self._interpretation(symbol, given)
        for type_ in self.types:
            name, domain = self.predicate(type_), self.structure.domains.get(type_)
            if isinstance(domain, Range) and max(-domain.low, domain.high) <= LARGEST_INTEGER:
                yield f"{name}({domain.low}..{domain.high})."
            elif isinstance(domain, Finite) and domain.size:
                yield f"{name}({'; '.join(map(element_text, decode_all(domain.codes())))})."
            else:
                yield f"#defined {name}/1." + ("" if domain else f"  % add the elements of {name[5:]}")
        declared = dict.fromkeys((*self.problem.symbols, *(symbol for symbol, _ in self.rule_set.certain)))
        for symbol in declared:
            yield " ".join(
                f"#defined {self.predicate(symbol, v)}/{len(symbol.columns)}." for v in (True, False)
            )
        yield "#defined inconsistent/0."

    def _interpretation(self, symbol: Symbol, given: Interpretation) -> Iterator[str]:
        true = self.predicate(symbol)
        false = self.predicate(symbol, False)
        listed = "listed_" + self.name(symbol)
        yield from _facts(true, given.true)
        yield from _facts(false, given.false)
        row = [f"X{index + 1}" for index in range(len(symbol.columns))]
        if symbol in self.known and given.false.size:
            yield f"inconsistent :- {atom_text(true, row)}, {atom_text(false, row)}."
        if given.default is not None:
            yield from _facts(listed, Table(given.true.columns[:-1], given.true.size))
            yield from self._rest(
                symbol, atom_text(true, [*row[:-1], element_text(given.default)]), listed, row[:-1]
            )
        if symbol in self.known and not given.rest:
            yield from self._rest(symbol, atom_text(false, row), true, row)
        elif given.rest is not None and given.default is None and _readable(symbol, given):
            for table in (given.true, given.false, given.unknown):
                yield from _facts(listed, table)
            yield from self._rest(symbol, atom_text(true if given.rest else false, row), listed, row)

    def _rest(self, symbol: Symbol, head: str, listed: str, row: list[str]) -> Iterator[str]:
        types = symbol.columns[: len(row)]
        if not self._listable(types):
            yield f"% {head} holds for too many tuples to list."
            return
        ranges = [atom_text(self.predicate(type_), [name]) for type_, name in zip(types, row, strict=True)]
        yield f"{head} :- {', '.join([*ranges, 'not ' + atom_text(listed, row)])}."
        if listed.startswith("listed_"):
            yield f"#defined {listed}/{len(row)}."

    def _unlisted_matter(self, symbol: Symbol) -> bool:
        given = self.structure.interpretations[symbol]
        return bool(given.rest) or given.default is not None

    def _listable(self, types: tuple[Type, ...]) -> bool:
        return all(listable(self.structure, type_) for type_ in types)


def _readable(symbol: Symbol, given: Interpretation) -> bool:
    """A function whose unlisted tuples are true gets no help from that."""
    return not (symbol.result and given.rest)


def _facts(predicate: str, table: Table) -> Iterator[str]:
    return (atom_text(predicate, map(element_text, row)) + "." for row in table.rows())


def _identifier(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_]", "_", name)
