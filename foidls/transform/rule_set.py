"""Propagation as a positive rule set over `P_ct` (certainly true) and `P_cf` (certainly false)."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import replace

from foidls.logic import formulas as f
from foidls.logic.formulas import FALSE, TRUE, Comparator, Fold, Formula, Term
from foidls.logic.problem import Problem
from foidls.logic.theory import LeftOut, Rule, Sentence
from foidls.logic.vocabulary import Symbol
from foidls.source.spans import Span
from foidls.transform.auxiliaries import Auxiliaries
from foidls.transform.building import conjoin, disjoin, for_all, fresh_variable, there_is
from foidls.transform.enf import is_literal, unsigned
from foidls.transform.extremes import is_extreme, quantify_extreme
from foidls.transform.flattening import bounded_side, first_order_theory, is_known, scaled, with_bags
from foidls.transform.inf import Implication, to_inf
from foidls.transform.negation import expand_equivalences, negate
from foidls.transform.schema import Schema


class RuleSet:
    """The least model of `rules` is the result of the paper's propagation algorithm on the completion.

    Symbols that are `known` are two-valued, and stand in bodies as they are. With `monotone`, the
    certain symbols occur positively inside sums as well, at the price of bags over whole types.
    """

    def __init__(
        self, problem: Problem, known: Container[Symbol], schema: Schema, monotone: bool = True
    ) -> None:
        self.certain: dict[tuple[Symbol, bool], Symbol] = {}
        self.rules: list[Rule] = []
        self.conflicts: list[Sentence] = []  # there is no model if one of them holds in the least model
        self.left_out: list[LeftOut] = list(problem.left_out)
        self._known = known
        self._schema = schema
        self._monotone = monotone
        auxiliaries = Auxiliaries()
        implications = to_inf(first_order_theory(problem, known, auxiliaries), auxiliaries, known)
        self.declare(symbol for symbol in (*problem.symbols, *auxiliaries.symbols) if symbol not in known)
        for implication in implications:
            self._add(implication)

    def declare(self, symbols: Iterable[Symbol]) -> None:
        for symbol in symbols:
            row = tuple(fresh_variable(type_, "x") for type_ in symbol.columns)
            for value in (True, False):
                self.certain[symbol, value] = certain_symbol(symbol, value)
            both = conjoin(f.Atom(self.certain[symbol, value], row) for value in (True, False))
            self.conflicts.append(Sentence(there_is(row, both), symbol.span))

    def certainly(self, formula: Formula, span: Span) -> Formula:
        """Return the condition for a flat formula to be true in Kleene's three-valued logic."""
        if is_known(formula, self._known):
            return expand_equivalences(formula)
        match formula:
            case f.And(operands):
                return conjoin(self.certainly(operand, span) for operand in operands)
            case f.Or(operands):
                return disjoin(self.certainly(operand, span) for operand in operands)
            case f.Forall(variables, body):
                return for_all(variables, self.certainly(body, span))
            case f.Exists(variables, body):
                return there_is(variables, self.certainly(body, span))
            case f.Equivalent():
                return self.certainly(expand_equivalences(formula), span)
        atom, positive = unsigned(formula), not isinstance(formula, f.Not)
        if isinstance(atom, f.Unsettled):
            self.leave_out(span, atom.reason)
            return FALSE
        if isinstance(atom, f.Atom) and all(is_known(term, self._known) for term in atom.arguments):
            derived = f.Atom(self.certain[atom.symbol, positive], atom.arguments)
            return derived if positive else disjoin([negate(self._fit(atom)), derived])
        aggregate = bounded_side(atom, self._known)
        if aggregate is None or aggregate.fold is Fold.PRODUCT:
            reason = "a product, or an aggregate inside another term, depends on unknown symbols"
            self.leave_out(span, reason)
            return FALSE
        assert isinstance(atom, f.Compare)
        if is_extreme(aggregate):
            quantified = quantify_extreme(atom, atom.left is aggregate)
            return self.certainly(quantified if positive else negate(quantified), span)
        at_worst = (atom.left is aggregate) == positive  # whether the greatest value of the sum decides
        bags = [part for bag in aggregate.bags for part in self._bound(bag, at_worst, span)]
        bounded = with_bags(atom, aggregate, bags)
        return bounded if positive else f.Not(bounded)

    def leave_out(self, span: Span, reason: str) -> None:
        if LeftOut(span, reason) not in self.left_out:
            self.left_out.append(LeftOut(span, reason))

    def _add(self, implication: Implication) -> None:
        variables, head, span = implication.variables, implication.head, implication.span
        body = self.certainly(conjoin(implication.conditions), span)
        atom = unsigned(head)
        if isinstance(atom, f.Atom) and is_literal(atom) and atom.symbol not in self._known:
            if body != FALSE:
                self.rules.append(
                    Rule(variables, self.certain[atom.symbol, atom is head], atom.arguments, body, span)
                )
            impossible = negate(self._fit(atom)) if atom is head else FALSE
        else:
            impossible = negate(head)
        if (conflict := there_is(variables, conjoin([body, impossible]))) != FALSE:
            self.conflicts.append(Sentence(conflict, span))

    def _fit(self, atom: f.Atom) -> Formula:
        return self._schema.fit(atom.arguments, atom.symbol.columns)

    def _bound(self, bag: f.Bag, greatest: bool, span: Span) -> list[f.Bag]:
        """Return bags whose sum is the greatest or least that this bag's sum can be."""
        if is_known(bag.condition, self._known):
            return [replace(bag, condition=expand_equivalences(bag.condition))]
        helps, hinders = _sign(bag.term, greatest), _sign(bag.term, not greatest)
        inside, outside = self.certainly(bag.condition, span), self.certainly(negate(bag.condition), span)
        certain = replace(bag, condition=conjoin([hinders, inside]))
        if not self._monotone:
            return [certain, replace(bag, condition=conjoin([helps, negate(outside)]))]
        excluded = f.Bag(bag.variables, conjoin([helps, outside]), scaled(bag.term, -1))
        return [certain, replace(bag, condition=helps), excluded]


def certain_symbol(symbol: Symbol, value: bool) -> Symbol:
    return Symbol(f"{symbol.name}_{'ct' if value else 'cf'}", symbol.columns, span=symbol.span)


def _sign(weight: Term, positive: bool) -> Formula:
    if isinstance(weight, f.Value) and isinstance(weight.element, int):
        return TRUE if weight.element * (1 if positive else -1) > 0 else FALSE
    return f.Compare(Comparator.LESS, *((f.Value(0), weight) if positive else (weight, f.Value(0))))
