"""The pieces that a problem falls into, each of which can be dropped. Dropping one never loses a model.

Deleting a rule could lose one, because what only that rule derived turns false. So a definition is read as
two kinds of pieces: each rule as an implication, and for each symbol its `Closure`. To drop a rule is to
no longer require its head, nor that the symbol holds only where a rule derives it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

from foidls.engine.data import Data
from foidls.engine.explaining.steps import Defined, Literal, WholeTable
from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.elements import Element
from foidls.logic.formulas import Formula, Variable
from foidls.logic.problem import Problem
from foidls.logic.theory import Definition, Rule, Sentence, Statement
from foidls.logic.traversal import BINDERS, free_variables, walk
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.source.spans import Extent
from foidls.transform.building import conjoin, for_all

Row: TypeAlias = tuple[Element, ...]


@record(eq=False)
class Conjunct:
    """A part of a sentence or a rule that has to hold for all values of `variables`."""

    source: Sentence | Rule
    variables: tuple[Variable, ...]
    formula: Formula
    at: Extent | None = None  # None is the whole source


@record
class Instance:
    conjunct: Conjunct
    row: Row = ()


@record
class Closure:
    """The symbol is exactly what its rules derive. This includes those rules."""

    definition: Definition
    symbol: Symbol

    @property
    def rules(self) -> list[Rule]:
        return [rule for rule in self.definition.rules if rule.symbol is self.symbol]


@record
class Absent:
    """Tuples that a closed table leaves out, and that are too many to tell apart."""

    symbol: Symbol
    rows: tuple[Row, ...]


Given: TypeAlias = Literal | Defined | Absent | WholeTable
Member: TypeAlias = Instance | Closure | Given


def members_of(statements: Iterable[Statement]) -> list[Member]:
    found: list[Member] = []
    for each in statements:
        found += [whole(each)] if isinstance(each, Sentence) else [Closure(each, s) for s in each.defined]
    return found


def whole_tables(problem: Problem) -> list[Member]:
    return list(map(WholeTable, problem.structure.interpretations))


def is_general(source: Sentence | Rule) -> bool:
    """Whether it is a law about all things of a type, and not a clue about particular ones."""
    if isinstance(source, Rule):
        return bool(source.variables)
    nodes = list(walk(source.formula))
    named = any(isinstance(node, f.Value) and isinstance(node.element, str) for node in nodes)
    return sum(len(node.variables) for node in nodes if isinstance(node, BINDERS)) > named


def whole(source: Sentence | Rule) -> Instance:
    if isinstance(source, Sentence):
        return Instance(Conjunct(source, (), source.formula))
    return Instance(Conjunct(source, (), for_all(source.variables, _implication(source))))


def _implication(rule: Rule) -> Formula:
    symbol, head = rule.symbol, rule.head
    in_types = [
        f.InType(term, type_)
        for term, type_ in zip(head, symbol.columns, strict=True)
        if not (isinstance(term, Variable) and term.type is type_)
    ]
    return f.Implies(conjoin([rule.body, *in_types]), graph_atom(symbol, head))


def graph_atom(symbol: Symbol, terms: Sequence[f.Term]) -> Formula:
    if symbol.result:
        return equal(f.Apply(symbol, tuple(terms[:-1])), terms[-1])
    return f.Atom(symbol, tuple(terms))


def conjuncts_of(source: Sentence | Rule, data: Data) -> list[Conjunct]:
    """Return parts that together say what the source says. A rule stays in one piece."""
    if isinstance(source, Rule):
        parts = [Conjunct(source, source.variables, _implication(source))]
    else:
        parts = list(_split(Conjunct(source, (), source.formula), ()))

    def pruned(part: Conjunct) -> Conjunct:
        free = free_variables(part.formula)
        # A variable that does not occur still matters if its type may be empty.
        kept = (
            v
            for v in part.variables
            if v in free or v.type not in data.structure.domains or not data.space([v.type])
        )
        return replace(part, variables=tuple(kept))

    return list(map(pruned, parts))


def _split(part: Conjunct, conditions: tuple[Formula, ...]) -> Iterator[Conjunct]:
    match part.formula:
        case f.And(operands):
            for operand in operands:
                yield from _split(replace(part, formula=operand, at=operand.at or part.at), conditions)
        case f.Forall(variables, body):
            at = part.at if conditions else body.at or part.at
            yield from _split(Conjunct(part.source, part.variables + variables, body, at), conditions)
        case f.Implies(condition, consequence):
            yield from _split(replace(part, formula=consequence), (*conditions, condition))
        case f.Not(f.Exists(variables, body)):
            yield from _split(
                replace(part, variables=part.variables + variables, formula=f.Not(body)), conditions
            )
        case formula:
            yield replace(part, formula=f.Implies(conjoin(conditions), formula)) if conditions else part
