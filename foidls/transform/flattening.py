"""From the whole logic to the paper's: first-order sentences on predicates, with aggregate atoms.

A sentence in that form, as `flatten` returns it, is called flat. A known symbol is one that is given in full.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import Any

from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.formulas import Comparator, Expression, Fold, Formula, Operator, Term
from foidls.logic.problem import Problem
from foidls.logic.theory import Sentence, Statement
from foidls.logic.traversal import E, children, map_children, symbols_in, walk
from foidls.logic.vocabulary import Symbol
from foidls.transform.auxiliaries import Auxiliaries, name_unsettled
from foidls.transform.building import conjoin, conjuncts, disjoin, for_all, fresh_variable, there_is
from foidls.transform.completion import completion
from foidls.transform.extremes import is_extreme
from foidls.transform.graphs import unnest_functions
from foidls.transform.negation import ATOMIC, push_negations

MOST_CASES = 256  # of one atom's conditionals; an atom with more stays as it is


def first_order_theory(
    problem: Problem, known: Container[Symbol], auxiliaries: Auxiliaries
) -> list[Sentence]:
    """Return flat sentences that hold in every model: definitions by completion, functions as graphs."""
    unknown = {symbol: None for symbol in problem.symbols if symbol not in known}
    sentences: list[Sentence] = []
    for statement in problem.theory:
        named = name_unsettled(statement, auxiliaries)
        sentences += [named] if isinstance(named, Sentence) else completion(named)
    sentences += [sentence for symbol in unknown if symbol.result for sentence in _exactly_one(symbol)]
    return [replace(sentence, formula=flatten(sentence.formula, known)) for sentence in sentences]


def _exactly_one(function: Symbol) -> Iterator[Sentence]:
    """Say that a graph is a function: it has at most one value, and at least one unless it is partial."""
    arguments = tuple(fresh_variable(type_, "x") for type_ in function.arguments)
    one, other = (fresh_variable(function.columns[-1], name) for name in "yz")
    has_one, has_other = (f.Atom(function, (*arguments, value)) for value in (one, other))
    unique = disjoin([f.Not(has_one), f.Not(has_other), equal(one, other)])
    yield Sentence(for_all((*arguments, one, other), unique), function.span)
    if not function.partial:
        yield Sentence(for_all(arguments, there_is([one], has_one)), function.span)


def flatten(formula: Formula, known: Container[Symbol] = ()) -> Formula:
    """Return an equivalent formula in negation normal form, in which only `known` functions are applied.

    No conditional term is left. Where possible, an aggregate that depends on unknown symbols is one side
    of an inequality, the other side and the terms of its bags being known.
    """

    def visit(node: Any) -> Any:
        if not isinstance(node, ATOMIC):
            return map_children(node, visit)
        if (split := _split_conditionals(node)) is not node:
            return visit(split)
        applied = {part.function for part in _surface(node) if isinstance(part, f.Apply)}
        if any(function not in known for function in applied):
            return visit(unnest_functions(node, {g for g in applied if g not in known}))
        if (exposed := _expose_aggregate(node, known)) is not node:
            return visit(exposed)
        return _inequalities(flatten_bags(node), known)

    def flatten_bags(node: Any) -> Any:
        if not isinstance(node, f.Aggregate):
            return node if isinstance(node, f.Conditional) else map_children(node, flatten_bags)
        bags = (_known_term(case, known) for bag in node.bags for case in _split_bag(bag))
        flat = (replace(b, condition=flatten(b.condition, known), term=flatten_bags(b.term)) for b in bags)
        return replace(node, bags=tuple(flat))

    return push_negations(visit(formula))


def is_known(node: Expression, known: Container[Symbol]) -> bool:
    settled = not any(isinstance(part, f.Unsettled) for part in walk(node))
    return settled and all(symbol in known for symbol in symbols_in(node))


def symbols_of(statement: Statement) -> set[Symbol]:
    if isinstance(statement, Sentence):
        return set(symbols_in(statement.formula))
    return {
        s for rule in statement.rules for s in symbols_in(f.And((f.Atom(rule.symbol, rule.head), rule.body)))
    }


def has_aggregate(node: Expression) -> bool:
    return any(isinstance(part, f.Aggregate) for part in walk(node))


def bounded_side(formula: Formula, known: Container[Symbol]) -> f.Aggregate | None:
    """Return the aggregate of a comparison in which nothing is unknown but the conditions of its bags."""
    if isinstance(formula, f.Compare):
        for side, other in ((formula.left, formula.right), (formula.right, formula.left)):
            if isinstance(side, f.Aggregate) and not is_known(side, known) and is_known(other, known):
                return side if all(is_known(bag.term, known) for bag in side.bags) else None
    return None


def with_bags(compare: f.Compare, aggregate: f.Aggregate, bags: list[f.Bag]) -> f.Compare:
    changed = replace(aggregate, bags=tuple(bag for bag in bags if bag.condition != f.FALSE))
    return replace(compare, left=changed) if compare.left is aggregate else replace(compare, right=changed)


def _split_conditionals(atomic: Formula) -> Formula:
    """Return the atom as a disjunction of its cases, if it has conditional terms outside aggregates."""
    cases = _cases(atomic)
    return atomic if len(cases) == 1 else disjoin(conjoin([*taken, case]) for taken, case in cases)


def _split_bag(bag: f.Bag) -> list[f.Bag]:
    """Return one bag for each case of the conditionals in its term."""
    return [f.Bag(bag.variables, conjoin([bag.condition, *taken]), term) for taken, term in _cases(bag.term)]


def as_aggregate(term: f.Neighbour | f.Extreme) -> f.Aggregate:
    element = fresh_variable(term.type)
    if isinstance(term, f.Extreme):
        return f.Aggregate(
            Fold.MAXIMUM if term.greatest else Fold.MINIMUM, (f.Bag((element,), f.TRUE, element),)
        )
    sides = (term.operand, element) if term.step > 0 else (element, term.operand)
    beyond = conjoin([f.InType(term.operand, term.type), f.Compare(Comparator.LESS, *sides)])
    return f.Aggregate(Fold.MINIMUM if term.step > 0 else Fold.MAXIMUM, (f.Bag((element,), beyond, element),))


def _cases(node: E) -> list[tuple[list[Formula], E]]:
    conditional = next((part for part in _surface(node) if isinstance(part, f.Conditional)), None)
    if conditional is None or _count_cases(node) > MOST_CASES:
        return [([], node)]

    def put(part: Any, branch: Term) -> Any:
        return branch if part is conditional else map_children(part, lambda child: put(child, branch))

    branches = (
        (conditional.condition, conditional.then),
        (f.Not(conditional.condition), conditional.otherwise),
    )
    return [([test, *taken], case) for test, branch in branches for taken, case in _cases(put(node, branch))]


def _count_cases(node: Expression) -> int:
    if isinstance(node, f.Conditional):
        return _count_cases(node.then) + _count_cases(node.otherwise)
    return 1 if isinstance(node, f.Aggregate) else math.prod(map(_count_cases, children(node)))


def _surface(node: Expression) -> Iterator[Expression]:
    """Yield the parts of an atom or term, without entering aggregates and conditionals."""
    yield node
    if not isinstance(node, f.Aggregate | f.Conditional):
        for child in children(node):
            yield from _surface(child)


def _known_term(bag: f.Bag, known: Container[Symbol]) -> f.Bag:
    """Move the unknown functions in a bag's term to its condition."""
    unknown = {symbol for symbol in symbols_in(bag.term) if symbol not in known}
    unnested = unnest_functions(f.HasValue(bag.term), unknown)
    if not isinstance(unnested, f.Exists):
        return bag
    *graphs, valued = conjuncts(unnested.body)
    assert isinstance(valued, f.HasValue)
    return f.Bag((*bag.variables, *unnested.variables), conjoin([bag.condition, *graphs]), valued.term)


def _expose_aggregate(atomic: Formula, known: Container[Symbol]) -> Formula:
    """Take one step towards a comparison that has the unknown aggregate as one side."""
    match atomic:
        case f.Atom(symbol, arguments):
            for index, (term, type_) in enumerate(zip(arguments, symbol.columns, strict=True)):
                if has_aggregate(term) and not is_known(term, known):
                    value = fresh_variable(type_)
                    rest = f.Atom(symbol, (*arguments[:index], value, *arguments[index + 1 :]))
                    return there_is([value], conjoin([equal(value, term), rest]))
        case f.InType(term, type_) if not is_known(term, known):
            value = fresh_variable(type_)
            return there_is([value], equal(value, term))
        case f.HasValue(f.Aggregate(_, bags) as term):
            members = (
                there_is(bag.variables, conjoin([bag.condition, f.HasValue(bag.term)])) for bag in bags
            )
            return disjoin(members) if is_extreme(term) else f.TRUE
        case f.Compare():
            return _one_sum(atomic, known)
    return atomic


def _one_sum(compare: f.Compare, known: Container[Symbol]) -> f.Compare:
    """Gather the unknown sums of a linear comparison on its left."""
    sides = [side for side in (compare.left, compare.right) if not is_known(side, known)]
    if len(sides) == 1 and isinstance(sides[0], f.Aggregate):
        return compare
    bags: list[f.Bag] = []
    rest: list[Term] = []

    def gather(term: Term, factor: int) -> None:
        match term:
            case _ if is_known(term, known):
                rest.append(scaled(term, -factor))
            case f.Aggregate(Fold.SUM, own):
                bags.extend(replace(bag, term=scaled(bag.term, factor)) for bag in own)
            case f.Arithmetic(Operator.ADD, operands):
                for operand in operands:
                    gather(operand, factor)
            case f.Arithmetic(Operator.NEGATE, (operand,)):
                gather(operand, -factor)
            case f.Arithmetic(
                Operator.MULTIPLY, (f.Value(int(times)), operand) | (operand, f.Value(int(times)))
            ):
                gather(operand, factor * times)
            case _:
                rest.append(term)

    gather(compare.left, 1)
    gather(compare.right, -1)
    if not bags or not all(is_known(term, known) for term in rest):
        return compare
    bound = f.Arithmetic(Operator.ADD, tuple(rest)) if len(rest) > 1 else rest[0] if rest else f.Value(0)
    return f.Compare(compare.comparator, f.Aggregate(Fold.SUM, tuple(bags)), bound)


def scaled(term: Term, factor: int) -> Term:
    if isinstance(term, f.Value) and isinstance(term.element, int):
        return f.Value(term.element * factor)
    if factor == -1:
        return f.Arithmetic(Operator.NEGATE, (term,))
    return term if factor == 1 else f.Arithmetic(Operator.MULTIPLY, (f.Value(factor), term))


def _inequalities(atomic: Formula, known: Container[Symbol]) -> Formula:
    if (
        isinstance(atomic, f.Compare)
        and atomic.comparator is Comparator.EQUAL
        and bounded_side(atomic, known)
    ):
        sides = atomic.left, atomic.right
        return conjoin([f.Compare(Comparator.AT_MOST, *sides), f.Compare(Comparator.AT_MOST, *sides[::-1])])
    return atomic
