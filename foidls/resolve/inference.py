"""The types of variables that were written without one, and IDP3's free variables.

IDP3 works in two rounds. A variable that is a direct argument of a symbol with one meaning, outside
comparisons and arithmetic, gets the least common supertype of those places. Each of the others is then
typed from all its places and from what it is compared with, to a fixpoint. The older FO(·) that left
types out takes all argument places in the first round.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field
from fractions import Fraction
from typing import NamedTuple

from foidls.logic.vocabulary import Sort, Type
from foidls.resolve import builtins
from foidls.resolve.builtins import BOOL, UNKNOWN, ConceptType
from foidls.resolve.declarations import Declaration, Kind
from foidls.resolve.reporting import Report
from foidls.resolve.scope import Scope, fitting
from foidls.source.records import record
from foidls.syntax import expressions as s
from foidls.syntax.tree import Dialect
from foidls.syntax.walking import children

_MAX_ROUNDS = 50


@record(eq=False, frozen=False)
class Slot:
    """A variable, and the evidence for its type."""

    name: s.Name  # where it is bound, or first used if it is free
    type: Type = UNKNOWN
    settled: bool = False
    direct: list[Type] = field(default_factory=list)  # its places that count in the first round
    places: list[Type] = field(default_factory=list)  # all its places, once the second round is over
    compared: list[Type] = field(default_factory=list)


class _Use(NamedTuple):
    candidates: Sequence[Declaration]
    operands: Sequence[s.Expression]


def declared_variable(scope: Scope, name: str) -> Declaration | None:
    """Return the type or predicate that `var` gives to a name, which covers it with digits after it too."""
    return scope.vocabulary.variables.get(name.rstrip("0123456789"))


class Inference:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._vocabulary = scope.vocabulary
        self._idp3 = scope.vocabulary.dialect is Dialect.IDP3
        self._occurrences: dict[s.Expression, Slot] = {}
        self._uses: list[_Use] = []
        self._comparisons: list[Sequence[s.Expression]] = []
        self.untyped: list[Slot] = []
        self.free: dict[str, Slot] = {}

    def bind(self, binders: Sequence[s.Binder], outer: Mapping[str, Slot], nested: bool) -> dict[str, Slot]:
        bound = dict(outer)
        for binder in binders:
            types = self._types_of(binder, bound)
            for name, given in zip(binder.variables, types, strict=True):
                slot = bound[name.text] = Slot(name, given or UNKNOWN, settled=given is not None)
                self._occurrences[name] = slot
                if given is None:
                    self.untyped.append(slot)
            if self._idp3 and binder.tupled and isinstance(binder.domain, s.Name):
                self._use(binder.domain, binder.variables, nested, formula=True)
            if binder.guard:
                self.visit(binder.guard, bound, nested)
        return bound

    def _types_of(self, binder: s.Binder, bound: Mapping[str, Slot]) -> Sequence[Type | None]:
        count = len(binder.variables)
        if binder.domain is None or (self._idp3 and binder.tupled):
            defaults = [declared_variable(self._scope, name.text) for name in binder.variables]
            return [default.arguments[0] if default else None for default in defaults]
        if isinstance(binder.domain, s.ConceptDomain):
            self.visit(binder.domain.concept, bound, nested=True, formula=False)
            concept = self._type_of(binder.domain.concept)
            columns = concept.arguments if isinstance(concept, ConceptType) else ()
        elif not self._idp3 and (found := self._scope.meanings(binder.domain)):
            columns = found[0].arguments
        else:
            columns = (self._scope.type(binder.domain, Report()),)
        columns = columns if binder.tupled else columns * count
        return columns if len(columns) == count else [UNKNOWN] * count

    def visit(
        self, node: s.Expression, bound: Mapping[str, Slot], nested: bool, formula: bool = True
    ) -> None:
        """Note the variables and places in `node`. It is `nested` inside a comparison or arithmetic."""
        match node:
            case s.Name():
                if not formula and (slot := self._variable(node, bound)):
                    self._occurrences[node] = slot
            case s.Concept():
                if slot := bound.get(node.symbol.text) or bound.get(f"`{node.symbol.text}"):
                    self._occurrences[node] = slot
            case s.Application():
                for argument in node.arguments:
                    self.visit(argument, bound, nested, formula=False)
                self._use(node.symbol, node.arguments, nested, formula)
            case s.Comparison() | s.Arithmetic():
                for operand in node.operands:
                    self.visit(operand, bound, self._idp3, formula=False)
                if isinstance(node, s.Comparison):
                    self._comparisons.append(node.operands)
            case s.Connective():
                for operand in node.operands:
                    self.visit(operand, bound, nested)
            case s.Quantified() | s.Counting():
                self.visit(node.body, self.bind(node.binders, bound, nested), nested)
            case s.Aggregate():
                inner = self.bind(node.binders, bound, nested)
                if node.condition:
                    self.visit(node.condition, inner, nested)
                if node.term:
                    self.visit(node.term, inner, nested, formula=False)
            case s.Group() | s.Not() | s.Minus():
                inside = formula if isinstance(node, s.Group) else isinstance(node, s.Not)
                self.visit(node.operand, bound, nested or isinstance(node, s.Minus), inside)
            case _:
                counts = isinstance(node, s.ListAggregate) and node.fold == "card"
                for child in children(node):
                    self.visit(child, bound, nested, counts)  # type: ignore[arg-type]
                if isinstance(node, s.ConceptApplication):
                    self._use_concept(node)

    def visit_head(self, head: s.Expression, value: s.Expression | None, bound: Mapping[str, Slot]) -> None:
        if value is None:
            self.visit(head, bound, nested=False)
            return
        if not isinstance(head, s.Name):
            self.visit(head, bound, nested=False, formula=False)
        self.visit(value, bound, nested=False, formula=False)
        slot, results = self._occurrences.get(value), self._results(head)
        if slot and len(results) == 1:
            slot.direct.append(results[0])
        else:
            self._comparisons.append((head, value))

    def _variable(self, name: s.Name, bound: Mapping[str, Slot]) -> Slot | None:
        if name.scope or name.signature:
            return None
        if name.text in bound or not self._idp3:
            return bound.get(name.text)
        if name.text not in self.free:
            known = name.text in ("MIN", "MAX") or name.text in self._vocabulary.elements
            if known or self._results(name) or self._vocabulary.excuses(name.text):
                return None
            self.free[name.text] = Slot(name)
            self.untyped.append(self.free[name.text])
        return self.free[name.text]

    def _candidates(self, name: s.Name, arity: int, formula: bool) -> list[Declaration]:
        found = [each for each in self._scope.candidates(name) if len(each.arguments) == arity]
        return [each for each in found if (each.result is None) == formula] if self._idp3 else found

    def _use(self, name: s.Name, operands: Sequence[s.Expression], nested: bool, formula: bool) -> None:
        candidates = self._candidates(name, len(operands), formula)
        if not candidates and name.text in ("SUCC", "PRED") and name.signature and name.signature.result:
            step = self._scope.type(name.signature.result, Report())
            candidates = [Declaration(Kind.FUNCTION, name.text, arguments=(step,) * len(operands))]
        self._note(candidates, operands, nested)

    def _use_concept(self, node: s.ConceptApplication) -> None:
        concept = self._type_of(node.concept)
        if isinstance(concept, ConceptType) and len(concept.arguments) == len(node.arguments):
            applied = Declaration(Kind.FUNCTION, concept.name, arguments=concept.arguments)
            self._note([applied], node.arguments, nested=False)

    def _note(
        self, candidates: Sequence[Declaration], operands: Sequence[s.Expression], nested: bool
    ) -> None:
        if len(candidates) == 1 and not nested:
            for operand, place in zip(operands, candidates[0].arguments, strict=True):
                if slot := self._occurrences.get(operand):
                    slot.direct.append(place)
        self._uses.append(_Use(candidates, operands))

    def solve(self) -> None:
        for slot in self.untyped:
            if slot.direct:
                slot.type, slot.settled = self._vocabulary.join(slot.direct) or UNKNOWN, True
        remaining = [slot for slot in self.untyped if not slot.settled]
        for _ in range(_MAX_ROUNDS if remaining else 0):
            self._gather(remaining)
            before = [slot.type for slot in remaining]
            for slot in remaining:
                evidence = [*slot.places, *slot.compared] if self._idp3 else slot.places or slot.compared
                slot.type = (self._vocabulary.join(evidence) if evidence else None) or UNKNOWN
            if before == [slot.type for slot in remaining]:
                break

    def _gather(self, remaining: Sequence[Slot]) -> None:
        for slot in remaining:
            slot.places, slot.compared = [], []
        for candidates, operands in self._uses:
            if len(candidates) > 1:
                candidates = fitting(self._vocabulary, candidates, list(map(self._type_of, operands)), None)
            for index, operand in enumerate(operands):
                places = {candidate.arguments[index] for candidate in candidates}
                if len(places) == 1 and (user := self._stepped(operand)) and not user.settled:
                    user.places += places
        for operands in self._comparisons:
            for operand in operands:
                if (user := self._stepped(operand)) and not user.settled:
                    types = [self._type_of(other) for other in operands if other is not operand]
                    # An unrelated type is left to the type check, which can say where the fault is.
                    anchors = user.places[:1] or user.compared[:1]
                    user.compared += [
                        each
                        for each in types
                        if each is not UNKNOWN and all(self._vocabulary.related(each, a) for a in anchors)
                    ]

    def _stepped(self, node: s.Expression) -> Slot | None:
        """Return the variable that a term is, or whose successor or predecessor it is."""
        while isinstance(node, s.Application) and node.symbol.text in ("SUCC", "PRED") and node.arguments:
            node = node.arguments[0]
        return self._occurrences.get(node)

    def _results(self, node: s.Expression) -> list[Type]:
        """Return the types that a constant or an application may have."""
        if not isinstance(node, s.Name | s.Application):
            return []
        name, arguments = (node, ()) if isinstance(node, s.Name) else (node.symbol, node.arguments)
        candidates: Sequence[Declaration] = self._candidates(name, len(arguments), formula=False)
        if len(candidates) > 1:
            candidates = fitting(self._vocabulary, candidates, list(map(self._type_of, arguments)), None)
        if candidates:
            return list(dict.fromkeys(candidate.result or BOOL for candidate in candidates))
        if name.text in builtins.FUNCTIONS[self._vocabulary.dialect]:
            if name.signature and name.signature.result:
                return [self._scope.type(name.signature.result, Report())]
            return [self._computed(arguments) if name.text == "abs" else self._type_of(a) for a in arguments]
        return [self._vocabulary.elements[name.text]] if name.text in self._vocabulary.elements else []

    def _type_of(self, node: s.Expression) -> Type:
        if slot := self._occurrences.get(node):
            return slot.type
        match node:
            case s.Number() | s.Text() | s.Date():
                return literal_type(node, self._idp3)
            case s.Group():
                return self._type_of(node.operand)
            case s.Minus():
                return self._computed([node.operand])
            case s.Arithmetic() | s.ListAggregate():
                return self._computed(node.operands)
            case s.Aggregate(term=None):
                return builtins.NAT if self._idp3 else builtins.INT
            case s.Aggregate(term=term) if term:
                return self._computed([term])
        results = self._results(node)
        return results[0] if len(results) == 1 else UNKNOWN

    def _computed(self, operands: Sequence[s.Expression]) -> Type:
        real = any(self._type_of(operand).sort is Sort.REAL for operand in operands)
        return builtins.NUMBERS[self._vocabulary.dialect][Sort.REAL if real else Sort.INTEGER]


def literal_type(node: s.Number | s.Text | s.Date, idp3: bool) -> Type:
    if isinstance(node, s.Date):
        return builtins.DATE
    if isinstance(node, s.Text):
        return builtins.CHAR if len(node.value) == 1 else builtins.STRING
    if isinstance(node.value, Fraction):
        return builtins.FLOAT if idp3 else builtins.REAL
    return (builtins.NAT if node.value >= 0 else builtins.INT32) if idp3 else builtins.INT
