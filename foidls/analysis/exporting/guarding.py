"""Making a formula mean in a dialect what it means in the logic.

The logic makes an atom with an undefined term false. Where a dialect says otherwise, or does not say,
the conditions for the term to have a value are written in front of the atom.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.formulas import Comparator, Formula, Operator, Term
from foidls.logic.theory import Rule
from foidls.logic.traversal import children, map_children
from foidls.resolve import builtins
from foidls.transform.building import conjoin, disjoin, fresh_variable, there_is
from foidls.transform.extremes import is_extreme
from foidls.transform.schema import Schema, is_integral

_ZERO = f.Value(0)


class Guards:
    def __init__(self, schema: Schema, idp3: bool) -> None:
        self._schema = schema
        self._idp3 = idp3

    def formula(self, formula: Formula) -> Formula:
        """Return an equivalent formula, in which `HasValue` is only left as a constructor's tester."""
        guarded: Formula = self._visit(formula)
        return guarded

    def rule(self, rule: Rule) -> Rule:
        head = tuple(map(self._visit, rule.head))
        return replace(rule, head=head, body=conjoin([self.formula(rule.body), *self._all(head, self._idp3)]))

    def _visit(self, node: Any) -> Any:
        node = map_children(node, self._visit)
        match node:
            case f.HasValue(term):
                return conjoin(self._all([term], True))
            case f.Bag(_, condition, term):
                return replace(node, condition=conjoin([condition, *self._all([term], False)]))
            case f.Atom(symbol, (*arguments, value)) if symbol.result:
                return self._atom(equal(f.Apply(symbol, tuple(arguments)), value))
            case f.Atom() | f.Compare() | f.InType():
                return self._atom(node)
        return node

    def _atom(self, atom: Formula) -> Formula:
        terms: list[Any] = children(atom)
        if isinstance(atom, f.Compare) and atom.comparator is Comparator.EQUAL:
            for side, other in (terms, terms[::-1]):
                if isinstance(side, f.Apply) and isinstance(other, f.Variable | f.Value):
                    terms = list(side.arguments)  # both dialects read `F(x) = y` as the logic does
        return conjoin([*self._all(terms, self._idp3), atom])

    def _all(self, terms: Iterable[Term], complete: bool) -> list[Formula]:
        return list(
            dict.fromkeys(condition for term in terms for condition in self._conditions(term, complete))
        )

    def _conditions(self, term: Any, complete: bool) -> Iterator[Formula]:
        """Yield conditions for a value, inner terms first. Unless `complete`, only those that FO(·) needs."""
        if isinstance(term, f.Conditional):
            then, otherwise = (
                conjoin(self._all([branch], complete)) for branch in (term.then, term.otherwise)
            )
            if not then == otherwise == f.TRUE:
                yield disjoin([conjoin([term.condition, then]), conjoin([f.Not(term.condition), otherwise])])
        elif not isinstance(term, f.Aggregate):
            for operand in children(term):
                yield from self._conditions(operand, complete)
            yield from self._own_conditions(term, complete)
        elif complete and is_extreme(term):
            yield disjoin(
                there_is(b.variables, conjoin([b.condition, *self._all([b.term], True)])) for b in term.bags
            )

    def _own_conditions(self, term: Term, complete: bool) -> Iterator[Formula]:
        if self._schema.always_defined(term):
            return
        match term:
            case f.Access(constructor, _, operand):
                yield f.HasValue(f.Access(constructor, 0, operand))
            case f.Arithmetic(Operator.QUOTIENT | Operator.REMAINDER, (_, divisor)) if not _above(divisor, 0):
                yield f.Compare(Comparator.LESS, _ZERO, divisor)
            case f.Arithmetic(Operator.POWER, (base, exponent)) if not _above(exponent, -1):
                if not is_integral(exponent):
                    yield f.InType(exponent, builtins.INT32 if self._idp3 else builtins.INT)
                yield disjoin([f.Compare(Comparator.AT_MOST, _ZERO, exponent), f.Not(equal(base, _ZERO))])
            case _ if not complete:
                return
            case f.Arithmetic(Operator.DIVIDE, (_, divisor)) if not _above(divisor, 0):
                yield f.Not(equal(divisor, _ZERO))
            case f.Apply(function, arguments) if function.partial:
                value = fresh_variable(function.columns[-1])
                yield f.Exists((value,), equal(term, value))
            case f.Apply(maker, arguments) | f.Construct(maker, arguments):
                yield self._schema.fit(arguments, maker.arguments)
            case f.Neighbour(type_, step, operand):
                other = fresh_variable(type_)
                yield self._schema.fit([operand], [type_])
                yield f.Exists((other,), f.Compare(Comparator.LESS, *(operand, other)[::step]))
            case f.Extreme(type_) if not self._schema.inhabited(type_):
                yield f.Exists((fresh_variable(type_),), f.TRUE)


def _above(term: Term, number: int) -> bool:
    return isinstance(term, f.Value) and isinstance(term.element, int) and term.element > number
