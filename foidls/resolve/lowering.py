"""Lowering any expression to the logic, in the shape that the user gave it, and checking its types."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.building import all_of, any_of, equal, provided
from foidls.logic.vocabulary import Type
from foidls.resolve import arithmetic, concepts, symbols
from foidls.resolve.binders import binding
from foidls.resolve.builtins import BOOL, UNKNOWN
from foidls.resolve.context import FAILED, FORMULAS, Context, Typed, as_formula, as_term
from foidls.resolve.inference import literal_type
from foidls.source.spans import Extent
from foidls.syntax import expressions as s


def lower(context: Context, node: s.Expression, hint: Type | None) -> Typed:
    return _LOWERINGS[type(node)](context, node, hint)


def _truth(_: Context, node: s.Truth, __: Type | None) -> Typed:
    return f.Truth(node.value, at=node.at), BOOL


def _literal(context: Context, node: s.Number | s.Text | s.Date, hint: Type | None) -> Typed:
    value = node.value.toordinal() if isinstance(node, s.Date) else node.value
    if isinstance(value, Fraction) and value.denominator == 1:
        value = value.numerator
    return f.Value(value, at=node.at), symbols.data_type(context, literal_type(node, context.idp3), hint)


def _application(context: Context, node: s.Application, hint: Type | None) -> Typed:
    template = context.scope.templates.get(node.symbol.text)
    if template and (node.type_arguments or not context.scope.meanings(node.symbol)):
        return concepts.lower_template(context, node, template)
    return symbols.lower_application(context, node, hint)


def _group(context: Context, node: s.Group, hint: Type | None) -> Typed:
    return lower(context, node.operand, hint)


def _not(context: Context, node: s.Not, _: Type | None) -> Typed:
    if not context.idp3 and _is_term(context, node.operand):
        message = "`~` binds tighter than a comparison, so here it negates a term: write `~(… = …)`"
        context.term(node.operand)
        context.report.error("type-mismatch", node.at, message)
        return FAILED
    return f.Not(context.formula(node.operand), at=node.at), BOOL


def _connective(context: Context, node: s.Connective, _: Type | None) -> Typed:
    if node.junctor in ("<=", "=>") and _compares_terms(context, node):
        meant = "=<" if node.junctor == "<=" else ">="
        message = f"`{node.junctor}` is an implication; to compare numbers, write `{meant}`"
        fix = context.report.edit(f"Change to `{meant}`", node.junctors_at[0], meant)
        context.report.error("wrong-operator", node.junctors_at[0], message, fix)
        return FAILED
    operands = tuple([context.formula(operand) for operand in node.operands])
    match node.junctor:
        case "&":
            return f.And(operands, at=node.at), BOOL
        case "|":
            return f.Or(operands, at=node.at), BOOL
        case "=>":
            return f.Implies(operands[0], operands[1], at=node.at), BOOL
        case "<=":
            return f.Implies(operands[1], operands[0], at=node.at), BOOL
        case "<=>":
            return f.Equivalent(operands[0], operands[1], at=node.at), BOOL


def _compares_terms(context: Context, node: s.Connective) -> bool:
    """Whether terms stand on both sides of an arrow, however the connectives around them were grouped."""
    left, right = node.operands
    while isinstance(left, s.Connective | s.Quantified):
        left = left.operands[-1] if isinstance(left, s.Connective) else left.body
    while isinstance(right, s.Connective):
        right = right.operands[0]
    if isinstance(left, s.Comparison):
        return _is_term(context, right) and node.junctor == "<="
    return _is_term(context, left) and (isinstance(right, s.Comparison) or _is_term(context, right))


def _is_term(context: Context, node: s.Expression) -> bool:
    if isinstance(node, s.Group):
        return _is_term(context, node.operand)
    if isinstance(node, s.Aggregate | s.ListAggregate):
        return node.fold != "distinct"
    name = node.symbol if isinstance(node, s.Application) else node
    if not isinstance(name, s.Name):
        return isinstance(node, s.Number | s.Date | s.Arithmetic | s.Minus)
    if meanings := context.scope.meanings(name):
        return all(each.result not in (None, BOOL) for each in meanings)
    local = context.bound.get(name.text)
    return local.declaration.result is not BOOL if local else name.text == "abs"


def _comparison(context: Context, node: s.Comparison, _: Type | None) -> Typed:
    operands = _operands(context, node.operands)
    links = []
    for index, comparator in enumerate(node.comparators):
        first, second = node.operands[index : index + 2]
        at = Extent(first.at.start, second.at.end)
        left, right = operands[index : index + 2]
        ordered = comparator not in ("=", "~=") and not context.idp3
        if not ordered or (
            context.require_number(left[1], first.at, comparator)
            and context.require_number(right[1], second.at, comparator)
        ):
            _check_comparable(context, left[1], right[1], at)
        links.append(_compare(comparator, left[0], right[0], at))
    return all_of(links, node.at), BOOL


def _operands(context: Context, nodes: Sequence[s.Expression]) -> list[Typed]:
    if not context.idp3:
        return [lower(context, node, None) for node in nodes]
    clear = {node: context.term(node) for node in nodes if not symbols.needs_hint(context, node)}
    hint = next((found for _, found in clear.values()), None)
    for node in nodes:
        if node not in clear:
            clear[node] = context.term(node, hint)
            hint = hint or clear[node][1]
    return [clear[node] for node in nodes]


def _check_comparable(context: Context, left: Type, right: Type, at: Extent) -> None:
    if not context.comparable(left, right):
        context.mismatch(
            at, f"this compares `{left.name}` with `{right.name}`, which are unrelated types", left, right
        )


def _compare(comparator: str, left: Any, right: Any, at: Extent) -> f.Formula:
    if comparator == "~=":
        return f.Not(_compare("=", left, right, at), at=at)
    if comparator == "=":
        if type(left) in FORMULAS or type(right) in FORMULAS:
            return f.Equivalent(as_formula(left), as_formula(right), at=at)
        return equal(left, right, at)
    if comparator[0] == ">":
        left, right = right, left
    return f.Compare(f.Comparator.AT_MOST if "=" in comparator else f.Comparator.LESS, left, right, at=at)


def _quantified(context: Context, node: s.Quantified, _: Type | None) -> Typed:
    with binding(context, node.binders, node.at) as (variables, guards):
        body = context.formula(node.body)
    if node.universal:
        return f.Forall(tuple(variables), provided(guards, body), at=node.at), BOOL
    return f.Exists(tuple(variables), all_of([*guards, body]), at=node.at), BOOL


def _counting(context: Context, node: s.Counting, _: Type | None) -> Typed:
    total, _ = arithmetic.count(context, node.binders, node.body, node.at)
    return _compare(node.comparator, total, f.Value(node.bound), node.at), BOOL


def _conditional(context: Context, node: s.Conditional, hint: Type | None) -> Typed:
    condition = context.formula(node.condition)
    (then, one), (otherwise, other) = lower(context, node.then, hint), lower(context, node.otherwise, hint)
    if not context.comparable(one, other):
        message = f"the two branches have unrelated types, `{one.name}` and `{other.name}`"
        context.mismatch(node.otherwise.at, message, one, other)
        return FAILED
    if one is BOOL:
        cases = (f.Implies(condition, as_formula(then)), f.Implies(f.Not(condition), as_formula(otherwise)))
        return f.And(cases, at=node.at), BOOL
    found = UNKNOWN if UNKNOWN in (one, other) else context.vocabulary.join([one, other]) or one
    return f.Conditional(condition, as_term(then), as_term(otherwise), at=node.at), found


def _membership(context: Context, node: s.Membership, _: Type | None) -> Typed:
    operand, found = lower(context, node.operand, None)
    cases = []
    for written in node.options:
        if isinstance(written, s.Row) and len(written.operands) != 1:
            context.report.give_up("`in` with tuples is not supported")
            return FAILED
        option, other = lower(context, written.operands[0] if isinstance(written, s.Row) else written, found)
        _check_comparable(context, found, other, written.at)
        cases.append(_compare("=", operand, option, written.at if len(node.options) > 1 else node.at))
    return any_of(cases, node.at), BOOL


_LOWERINGS: dict[type, Callable[[Context, Any, Type | None], Typed]] = {
    s.Name: symbols.lower_name,
    s.Truth: _truth,
    s.Number: _literal,
    s.Text: _literal,
    s.Date: _literal,
    s.Concept: concepts.lower_concept,
    s.Application: _application,
    s.ConceptApplication: concepts.lower_concept_application,
    s.Group: _group,
    s.Not: _not,
    s.Minus: arithmetic.lower_minus,
    s.Connective: _connective,
    s.Comparison: _comparison,
    s.Arithmetic: arithmetic.lower_arithmetic,
    s.Quantified: _quantified,
    s.Counting: _counting,
    s.Aggregate: arithmetic.lower_aggregate,
    s.ListAggregate: arithmetic.lower_list_aggregate,
    s.Conditional: _conditional,
    s.Membership: _membership,
    s.Enumerated: concepts.lower_enumerated,
}
