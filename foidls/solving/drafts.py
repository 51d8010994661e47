"""Puts members together into a problem."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from foidls.engine.data import Data
from foidls.engine.explaining.steps import Defined, Literal, WholeTable
from foidls.logic import formulas as f
from foidls.logic.formulas import Formula, Variable
from foidls.logic.problem import Problem
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.theory import Definition, Sentence, Statement
from foidls.logic.vocabulary import Symbol
from foidls.solving.members import Absent, Closure, Instance, Member, Row, graph_atom
from foidls.source.records import record
from foidls.transform.building import for_all, fresh_variable
from foidls.transform.flattening import symbols_of


@record(eq=False)
class Group:
    """Members that are instances of one formula, so that the engine takes them all at once."""

    variables: tuple[Variable, ...]
    formula: Formula
    members: list[Member]
    rows: list[Row]

    @property
    def table(self) -> Table:
        return Table.of(len(self.variables), self.rows)

    @property
    def shares_a_switch(self) -> bool:
        return isinstance(self.members[0], Absent)


def groups_of(members: Iterable[Member]) -> list[Group]:
    groups: dict[object, Group] = {}
    for member in members:
        key: object
        match member:
            case Instance(conjunct, row):
                key, rows = conjunct, [row]
            case Literal(symbol, row, truth) | Defined(symbol, row, truth):
                key, rows = (type(member), symbol, truth), [row]
            case _:
                assert isinstance(member, Absent)
                key, rows = member, list(member.rows)
        if key not in groups:
            groups[key] = Group(*_template(member), [], [])
        groups[key].members.append(member)
        groups[key].rows.extend(rows)
    return list(groups.values())


def _template(member: Instance | Literal | Defined | Absent) -> tuple[tuple[Variable, ...], Formula]:
    if isinstance(member, Instance):
        return member.conjunct.variables, member.conjunct.formula
    symbol = member.symbol
    variables = tuple(
        map(fresh_variable, symbol.arguments if isinstance(member, Defined) else symbol.columns)
    )
    formula = (
        f.HasValue(f.Apply(symbol, variables))
        if isinstance(member, Defined)
        else graph_atom(symbol, variables)
    )
    return variables, formula if not isinstance(member, Absent) and member.truth else f.Not(formula)


class Draft:
    """The members' tables are those of the `original`, and so are the types."""

    def __init__(self, original: Problem, background: Iterable[Sentence], members: Iterable[Member]) -> None:
        self._original = original
        self._theory: list[Statement] = list(background)
        self._tables: dict[Symbol, Interpretation] = {}
        closed: dict[Definition, set[Symbol]] = {}
        listed: dict[Symbol, tuple[list[Row], list[Row]]] = {}
        others = []
        for member in members:
            match member:
                case Closure(definition, symbol):
                    closed.setdefault(definition, set()).add(symbol)
                case WholeTable(symbol):
                    self._tables[symbol] = self._original.structure.interpretations[symbol]
                case Literal(symbol, row, truth):
                    listed.setdefault(symbol, ([], []))[not truth].append(row)
                case Absent(symbol, rows):
                    listed.setdefault(symbol, ([], []))[1].extend(rows)
                case _:
                    others.append(member)
        for symbol, both in listed.items():
            true, false = (Table.of(len(symbol.columns), rows) for rows in both)
            self._tables.setdefault(symbol, Interpretation.partly(true, false))
        for definition, symbols in closed.items():
            rules = tuple(rule for rule in definition.rules if rule.symbol in symbols)
            self._theory.append(definition if rules == definition.rules else replace(definition, rules=rules))
        for group in groups_of(others):
            self._require(group, group.formula)

    def require_if_switched(self, group: Group) -> Symbol:
        variables = () if group.shares_a_switch else group.variables
        switch, nothing = Symbol("switch", tuple(v.type for v in variables)), Table.of(len(variables))
        if variables:
            self._tables[switch] = Interpretation(nothing, nothing, group.table, False)
        self._require(group, f.Implies(f.Atom(switch, variables), group.formula))
        return switch

    def _require(self, group: Group, formula: Formula) -> None:
        if group.variables:
            chosen = Symbol("chosen", tuple(variable.type for variable in group.variables))
            self._tables[chosen] = Interpretation.exactly(group.table)
            formula = for_all(group.variables, f.Implies(f.Atom(chosen, group.variables), formula))
        self._theory.append(Sentence(formula))

    def problem(self) -> Problem:
        structure = Structure(self._original.structure.domains, self._tables)
        space = Data(structure).space
        # A function into an empty type rules out every model, whether it is mentioned or not.
        symbols = {s: None for s in self._original.symbols if s.result and not space([s.result])}
        used = {symbol for statement in self._theory for symbol in symbols_of(statement)}
        symbols |= {s: None for s in self._original.symbols if s in used} | dict.fromkeys(self._tables)
        symbols |= dict.fromkeys(sorted(used - symbols.keys(), key=lambda s: s.name))
        return Problem(tuple(symbols), tuple(self._theory), structure)
