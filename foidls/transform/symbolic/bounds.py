"""Symbolic propagation: the rule set, run on formulas instead of tuples."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.formulas import Formula, Variable
from foidls.logic.problem import Problem
from foidls.logic.theory import LeftOut, Query, Rule
from foidls.logic.traversal import map_children, substitute, symbols_in
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.transform.building import conjoin, fresh_variable, there_is
from foidls.transform.flattening import flatten
from foidls.transform.negation import negate, push_negations
from foidls.transform.rule_set import RuleSet
from foidls.transform.schema import Schema
from foidls.transform.symbolic.containment import Conjunction, Containment, OutOfEffortError, conjunction
from foidls.transform.symbolic.inputs import Inputs
from foidls.transform.symbolic.joins import is_linked
from foidls.transform.symbolic.unions import ALWAYS, Unions, as_formula, size


@record
class Caps:
    """Whether a bound is complete cannot be decided, and it can double in each round."""

    rounds: int = 8
    size: int = 16  # atoms and compound terms in one conjunction
    conjunctions: int = 12  # in one bound
    effort: int = 1_000_000  # nodes compared or simplified
    seconds: float = math.inf
    joins: bool = False  # keep only the conjunctions that a database can test by joins


@record
class Answers:
    """Formulas over the input symbols, with the query's variables free."""

    certain: Formula
    possible: Formula


class Bounds:
    """A four-valued symbolic structure. What it says of some data holds in every model that extends the data.

    If `caps_reached` and `left_out` are empty, it says as much as the paper's algorithm on the completion.
    """

    def __init__(self, problem: Problem, inputs: Inputs, schema: Schema, caps: Caps | None = None) -> None:
        self.inputs = inputs
        self.schema = schema
        self.caps = caps or Caps()
        self._known = set(inputs.known)
        self._rule_set = RuleSet(problem, self._known, schema, monotone=False)
        self._containment = Containment(schema, self.caps.effort, self.caps.seconds)
        self._unions = Unions(self._containment, self.caps.size, self.caps.conjunctions)
        self._rows: dict[Symbol, tuple[Variable, ...]] = {}
        self._found: dict[Symbol, list[Conjunction]] = {}
        self._opposite: dict[Symbol, Symbol] = {}
        self._conflicts = [conflict.formula for conflict in self._rule_set.conflicts]
        self._start()
        try:
            self._refine()
        except OutOfEffortError as cap:
            self._unions.caps_reached.add(str(cap))

    @property
    def caps_reached(self) -> tuple[str, ...]:
        """The caps that have cost precision so far, by the names that the user knows."""
        return tuple(sorted(self._unions.caps_reached))

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        return tuple(self._rule_set.left_out)

    def row(self, symbol: Symbol) -> tuple[Variable, ...]:
        """Return the free variables of the bounds of a symbol that is not known."""
        return self._rows[self._rule_set.certain[symbol, True]]

    def when(self, symbol: Symbol, value: bool) -> list[Formula]:
        """Return the conditions, short ones first, each of which gives `symbol(row)` this value."""
        found = self._found[self._rule_set.certain[symbol, value]]
        return [as_formula([whole]) for whole in sorted(found, key=size)]

    def conflicts(self) -> list[Formula]:
        """Return conditions on the data, each of which leaves no model. `[TRUE]` is a contradiction."""
        self._containment.effort = self.caps.effort
        found: list[Conjunction] = []
        try:
            for conflict in self._conflicts:
                found = self._unions.joined(found, self._normal(self._unfolded(conflict)))
                if found == [ALWAYS]:
                    break
        except OutOfEffortError as cap:
            self._unions.caps_reached.add(str(cap))
        return [as_formula([whole]) for whole in sorted(found, key=size)]

    def answers(self, query: Query) -> Answers:
        """Rewrite a query: `certain` holds only of certain answers, `possible` of every possible one."""
        flat = flatten(query.formula, self._known)
        certain, impossible = (
            self._unfolded(self._rule_set.certainly(g, query.span)) for g in (flat, negate(flat))
        )
        return Answers(certain, negate(impossible))

    def _start(self) -> None:
        names = _head_names(self._rule_set.rules)
        for (symbol, value), certain in self._rule_set.certain.items():
            pair = [self._rule_set.certain[symbol, truth] for truth in (True, False)]
            if value:
                wished = names.get(pair[0]) or names.get(pair[1]) or "xyzuvw" * len(symbol.columns)
                row = tuple(map(fresh_variable, symbol.columns, wished))
                self._rows.update(dict.fromkeys(pair, row))
            self._opposite[certain] = pair[value]
            listing = self.inputs.listed.get((symbol, value))
            self._found[certain] = (
                [conjunction((), [f.Atom(listing, self._rows[certain])])] if listing else []
            )

    def _refine(self) -> None:
        rules = self._rule_set.rules
        reads = [set(symbols_in(rule.body)) for rule in rules]
        due = set(range(len(rules)))
        for _ in range(self.caps.rounds):
            for index, rule in enumerate(rules):
                if index in due:
                    due.remove(index)
                    if self._apply(rule):
                        due.update(other for other, symbols in enumerate(reads) if rule.symbol in symbols)
        if due:
            self._unions.caps_reached.add("rounds")

    def _apply(self, rule: Rule) -> bool:
        """Apply one symbolic INF propagator, and return whether the bound changed."""
        row, old = self._rows[rule.symbol], self._found[rule.symbol]
        if old == [ALWAYS]:
            return False
        direct = {
            term: variable
            for term, variable in zip(rule.head, row, strict=True)
            if isinstance(term, Variable) and term.type is variable.type
        }
        body = substitute(conjoin([*map(equal, row, rule.head), self._unfolded(rule.body)]), direct)
        added = []
        for whole in self._normal(there_is([v for v in rule.variables if v not in direct], body)):
            # What holds only where the opposite does is a conflict, and no use to derive more from.
            if any(
                self._containment.contains(other, whole) for other in self._found[self._opposite[rule.symbol]]
            ):
                self._conflicts.append(there_is(row, as_formula([whole])))
            else:
                added.append(whole)
        self._found[rule.symbol] = new = self._unions.joined(old, added)
        return set(map(id, new)) != set(map(id, old))

    def _normal(self, formula: Formula) -> list[Conjunction]:
        union = self._unions.of(formula)
        kept = [whole for whole in union if not self.caps.joins or is_linked(whole, self.schema)]
        if len(kept) < len(union):
            self._unions.caps_reached.add("joins")
        return kept

    def _unfolded(self, formula: Formula) -> Formula:
        """Replace each `P_ct` and `P_cf` by its bound."""

        def visit(node: Any) -> Any:
            if not (isinstance(node, f.Atom) and node.symbol in self._found):
                return map_children(node, visit)
            arguments = dict(zip(self._rows[node.symbol], node.arguments, strict=True))
            bound = substitute(as_formula(self._found[node.symbol]), arguments)
            return conjoin([self.schema.fit(node.arguments, node.symbol.columns), bound])

        return push_negations(visit(formula))


def _head_names(rules: Iterable[Rule]) -> dict[Symbol, Sequence[str]]:
    """Borrow the user's names for the arguments of each symbol."""
    found: dict[Symbol, Sequence[str]] = {}
    for rule in rules:
        names = [term.name for term in rule.head if isinstance(term, Variable)]
        if len(set(names)) == len(rule.head):
            found.setdefault(rule.symbol, names)
    return found
