"""Lowering arithmetic and aggregates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from foidls.logic import formulas as f
from foidls.logic.building import FRESH, all_of, equal, for_every, provided
from foidls.logic.traversal import substitute
from foidls.logic.vocabulary import Sort, Type
from foidls.resolve.binders import binding
from foidls.resolve.builtins import BOOL, DATE, INT, NAT, UNKNOWN
from foidls.resolve.context import FAILED, Context, Typed
from foidls.source.spans import Extent
from foidls.syntax import expressions as s

_MAX_DIVISIONS = 30  # in one chain: each makes the term one level deeper
ONE = f.Value(1)


def lower_minus(context: Context, node: s.Minus, _: Type | None) -> Typed:
    operand, found = context.number(node.operand, "-")
    return f.Arithmetic(f.Operator.NEGATE, (operand,), at=node.at), _result(context, [found])


def lower_arithmetic(context: Context, node: s.Arithmetic, _: Type | None) -> Typed:
    uses = (node.operators[0], *node.operators)
    operands = [context.number(operand, use) for operand, use in zip(node.operands, uses, strict=True)]
    if node.operators[0] in "+-":
        return _sum(context, node, operands)
    if sum(operator != "*" for operator in node.operators) > _MAX_DIVISIONS:
        context.report.give_up(f"it has more than {_MAX_DIVISIONS} divisions in a row")
        return FAILED
    factors, found = [operands[0][0]], operands[0][1]

    def product(end: int) -> f.Term:
        at = Extent(node.at.start, end)
        return f.Arithmetic(f.Operator.MULTIPLY, tuple(factors), at=at) if len(factors) > 1 else factors[0]

    for index, (written, (right, right_type)) in enumerate(zip(node.operators, operands[1:], strict=True)):
        found = _result(context, [found, right_type])
        if written == "*":
            factors.append(right)
            continue
        at = Extent(node.at.start, node.operands[index + 1].at.end)
        operator = _operator(context, written, found, right, at)
        factors = [f.Arithmetic(operator, (product(node.operands[index].at.end), right), at=at)]
    return product(node.at.end), found


def _sum(context: Context, node: s.Arithmetic, operands: Sequence[Typed]) -> Typed:
    signs = [1, *(1 if operator == "+" else -1 for operator in node.operators)]
    terms = [
        term if sign > 0 else f.Arithmetic(f.Operator.NEGATE, (term,))
        for sign, (term, _) in zip(signs, operands, strict=True)
    ]
    dates = sum(sign for sign, (_, found) in zip(signs, operands, strict=True) if found.sort is Sort.DATE)
    found = DATE if dates == 1 else _result(context, [found for _, found in operands])
    return f.Arithmetic(f.Operator.ADD, tuple(terms), at=node.at), found


def _operator(context: Context, written: str, result: Type, right: f.Term, at: Extent) -> f.Operator:
    if written == "^":
        return f.Operator.POWER
    if written == "/" and (context.idp3 or result.sort is Sort.REAL):
        return f.Operator.DIVIDE
    if result.sort is Sort.REAL and not context.idp3:
        context.report.give_up("% is only supported on integers")
    elif isinstance(right, f.Value) and isinstance(right.element, int) and right.element < 0:
        message = (
            f"the rounding of `{written}` with a negative divisor is not settled, so no verdict rests on it"
        )
        context.report.warn("unsettled", at, message)
    return f.Operator.QUOTIENT if written == "/" else f.Operator.REMAINDER


def _result(context: Context, types: Sequence[Type]) -> Type:
    if UNKNOWN in types:
        return UNKNOWN
    return context.number_type(all(context.vocabulary.sort_of(each) is not Sort.REAL for each in types))


def count(context: Context, binders: Sequence[s.Binder], condition: s.Expression | None, at: Extent) -> Typed:
    with binding(context, binders, at) as (variables, guards):
        conditions = [*guards, context.formula(condition)] if condition else guards
    bag = f.Bag(tuple(variables), all_of(conditions), ONE)
    return f.Aggregate(f.Fold.SUM, (bag,), at=at), NAT if context.idp3 else INT


def lower_aggregate(context: Context, node: s.Aggregate, _: Type | None) -> Typed:
    if node.term is None:
        return count(context, node.binders, node.condition, node.at)
    with binding(context, node.binders, node.at) as (variables, guards):
        conditions = [*guards, context.formula(node.condition)] if node.condition else guards
        distinct = node.fold == "distinct"
        term, found = context.term(node.term) if distinct else context.number(node.term, node.fold)
    bag = f.Bag(tuple(variables), all_of(conditions), term)
    if distinct:
        return replace(_all_different(bag), at=node.at), BOOL
    if not context.idp3 and node.fold != "sum" and guards and isinstance(term, f.Variable):
        message = (
            f"IDP-Z3 0.12 refuses `{node.fold}` of a variable that ranges over a predicate: use a condition"
        )
        context.report.warn("idp-bug", node.at, message)
    return _folded(context, node.fold, [bag], [found], node.at)


def lower_list_aggregate(context: Context, node: s.ListAggregate, _: Type | None) -> Typed:
    if node.fold == "card" and context.idp3:
        bags = tuple(f.Bag((), context.formula(operand), ONE) for operand in node.operands)
        return f.Aggregate(f.Fold.SUM, bags, at=node.at), NAT
    if node.fold in ("card", "distinct"):
        terms = [context.term(operand)[0] for operand in node.operands]
        if node.fold == "distinct":
            return all_of((f.Not(equal(*pair)) for pair in combinations(terms, 2)), node.at), BOOL
        message = f"this is always {len(terms)}: IDP-Z3 counts the entries of the list, whatever their values"
        context.report.warn("idp-bug", node.at, message)
        return f.Value(len(terms), at=node.at), INT
    operands = [context.number(operand, node.fold) for operand in node.operands]
    listed = [f.Bag((), f.TRUE, term) for term, _ in operands]
    return _folded(context, node.fold, listed, [found for _, found in operands], node.at)


def _folded(context: Context, fold: str, bags: Sequence[f.Bag], types: Sequence[Type], at: Extent) -> Typed:
    dated = fold in ("min", "max") and any(each.sort is Sort.DATE for each in types)
    return f.Aggregate(f.Fold(fold), tuple(bags), at=at), DATE if dated else _result(context, types)


def _all_different(bag: f.Bag) -> f.Formula:
    twins = {each: f.Variable(f"{each.name}'", each.type, FRESH + each.serial) for each in bag.variables}
    conditions = [
        bag.condition,
        substitute(bag.condition, twins),
        f.Not(all_of(map(equal, twins, twins.values()))),
    ]
    differ = f.Not(equal(bag.term, substitute(bag.term, twins)))
    return for_every([*twins, *twins.values()], provided([c for c in conditions if c != f.TRUE], differ))
