"""The values of terms on a frame."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, assert_never

import numpy as np

from foidls.engine import arithmetic
from foidls.engine.arrays import distinct_values, filled
from foidls.engine.budget import Unsupported
from foidls.engine.frames import Frame
from foidls.engine.grounding import cases, linear, symbolic
from foidls.engine.grounding.aggregates import aggregate_values
from foidls.engine.grounding.atoms import ABSENT, Atoms, NumericCells
from foidls.engine.grounding.builder import Builder
from foidls.engine.grounding.values import Cases, Known, Linear, Symbolic, Values
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.ordering import extreme_of, neighbours
from foidls.logic import formulas as f
from foidls.logic.domains import Endless
from foidls.logic.elements import UNDEFINED, Column, Constructed, Element, encode
from foidls.logic.formulas import Operator, Term
from foidls.logic.vocabulary import Constructor, Symbol, Type

if TYPE_CHECKING:
    from foidls.engine.grounding.instantiator import Instantiator

_MOST_COMBINATIONS_PER_ROW = 20_000
_MOST_PARTS = 300  # of one constructed value


def term_values(ground: Instantiator, term: Term, frame: Frame) -> Values:
    data, size = ground.data, frame.size
    match term:
        case f.Variable():
            return Known(frame.columns[term])
        case f.Value(element):
            return Known(filled(size, encode(element)))
        case f.Apply(function, arguments):
            listed = argument_values(ground, function, arguments, frame)
            return _by_cases(ground.builder, listed, size, partial(function_values, ground, function))
        case f.Arithmetic(operator, operands):
            return calculate(
                ground.builder, operator, [ground.values(operand, frame) for operand in operands]
            )
        case f.Conditional(condition, then, otherwise):
            holds, branches = ground.literals(condition, frame), []
            for branch, taken in ((then, holds), (otherwise, holds ^ 1)):
                rows = (taken != FALSE_LITERAL).nonzero()[0]
                branches.append((rows, taken[rows], ground.values(branch, frame.keep(rows))))
            return cases.choose(ground.builder, branches, size)
        case f.Construct(constructor, arguments):
            return _mapped(
                ground, arguments, constructor.arguments, frame, partial(_construct, ground, constructor)
            )
        case f.Access(constructor, index, operand):
            access = partial(arithmetic.map_elements, partial(_access, constructor, index))
            return _mapped(ground, [operand], [constructor.type], frame, access)
        case f.Neighbour(type_, step, operand):
            domain = data.domain(type_)
            return _mapped(
                ground, [operand], [type_], frame, lambda codes, _: neighbours(domain, codes[0], step)
            )
        case f.Extreme(type_, greatest):
            return Known(filled(size, extreme_of(data.domain(type_), greatest)))
        case f.Aggregate():
            return aggregate_values(ground, term, frame)
        case _:
            assert_never(term)


def argument_values(
    ground: Instantiator, symbol: Symbol, arguments: Sequence[Term], frame: Frame
) -> list[cases.Listed]:
    def candidates(position: int) -> Column:
        known = ground.data.known.get(symbol)
        if known and known.true:
            return distinct_values(known.true.table.columns[position])
        return elements_of(ground, symbol.columns[position])

    return [
        cases.listed(ground.builder, ground.values(argument, frame), partial(candidates, position))
        for position, argument in enumerate(arguments)
    ]


def elements_of(ground: Instantiator, type_: Type) -> Column:
    domain = ground.data.finite(type_)
    ground.budget.check_size(domain.size)
    return domain.codes()


def _by_cases(
    builder: Builder,
    operands: Sequence[cases.Listed],
    size: int,
    on_known: Callable[[list[Column], int], Values],
) -> Values:
    if all(isinstance(operand, Known) for operand in operands):
        return on_known([operand.codes for operand in operands], size)
    operands = [cases.one_case_per_value(builder, operand) for operand in operands]
    owners, codes, conditions = cases.combinations(builder, operands)
    return cases.choose(builder, [(owners, conditions, on_known(codes, len(owners)))], size)


def _mapped(
    ground: Instantiator,
    operands: Sequence[Term],
    types: Sequence[Type],
    frame: Frame,
    on_codes: Callable[[list[Column], int], Column],
) -> Values:
    listed = [
        cases.listed(ground.builder, ground.values(operand, frame), partial(elements_of, ground, type_))
        for operand, type_ in zip(operands, types, strict=True)
    ]
    return _by_cases(ground.builder, listed, frame.size, lambda codes, size: Known(on_codes(codes, size)))


def _construct(ground: Instantiator, constructor: Constructor, arguments: list[Column], size: int) -> Column:
    endless = isinstance(ground.data.structure.domains.get(constructor.type), Endless)

    def build(*elements: Element) -> Element:
        if endless:
            _check_parts(elements)
        return Constructed(constructor.name, elements) if elements else constructor.name

    inside = ground.data.in_types(constructor.arguments, arguments, size)
    codes = filled(size, UNDEFINED)
    codes[inside] = arithmetic.map_elements(
        build, [column[inside] for column in arguments], int(inside.sum())
    )
    return codes


def _check_parts(elements: Sequence[Element]) -> None:
    """An induction over a recursive type builds ever larger values, each slower to handle than the last."""
    parts = list(elements)
    for part in parts:
        parts += part.arguments if isinstance(part, Constructed) else ()
        if len(parts) > _MOST_PARTS:
            raise Unsupported(f"it builds a value of more than {_MOST_PARTS} parts")


def _access(constructor: Constructor, index: int, element: Element) -> Element | None:
    if isinstance(element, Constructed) and element.constructor == constructor.name:
        return element.arguments[index] if len(element.arguments) == len(constructor.arguments) else None
    return None


def function_values(ground: Instantiator, function: Symbol, arguments: list[Column], size: int) -> Values:
    if function in ground.data.known:
        return Known(ground.data.values(function, arguments, size))
    held = ground.open[function]
    if isinstance(held, NumericCells):
        return _numeric_values(ground, held, arguments, size)
    return _cell_values(ground, held, held.first_nodes(arguments, size))


def _cell_values(ground: Instantiator, atoms: Atoms, firsts: Column) -> Values:
    rows = (firsts != ABSENT).nonzero()[0]
    ground.budget.check_size(len(rows) * atoms.width)
    literals = atoms.literals((firsts[rows, None] + np.arange(atoms.width)).ravel())
    codes = np.tile(atoms.value_codes, len(rows))
    return Cases.of(rows.repeat(atoms.width), codes, literals, len(firsts)).simplified()


def _numeric_values(ground: Instantiator, held: NumericCells, arguments: list[Column], size: int) -> Values:
    given = held.given.find(arguments, size)
    codes = filled(size, UNDEFINED)
    codes[given >= 0] = held.given.table.columns[-1][given[given >= 0]]
    unknown = (given < 0) & ground.data.in_types(held.symbol.arguments, arguments, size)
    if not unknown.any():
        return Known(codes)
    known = symbolic.as_symbolic(ground.builder, Known(codes))
    quantities, defined = list(known.quantities), known.defined
    for row in unknown.nonzero()[0].tolist():
        cell = held.cell(tuple(int(column[row]) for column in arguments))
        quantities[row], defined[row] = cell.value, cell.defined
    return Symbolic(quantities, defined)


def calculate(builder: Builder, operator: Operator, operands: Sequence[Values]) -> Values:
    """Keep the most precise form that stays small: cases for one unknown, a sum for several."""
    size = operands[0].size
    unknown = [operand for operand in operands if not isinstance(operand, Known)]
    several = len(unknown) > 1 or any(isinstance(operand, Linear) for operand in unknown)
    if several and (result := _linear(builder, operator, operands)):
        return linear.settled(result)
    if not any(isinstance(operand, Symbolic) for operand in unknown):
        listed = [found for operand in operands if (found := cases.try_to_list(builder, operand))]
        limit = min(size * _MOST_COMBINATIONS_PER_ROW, builder.budget.instances)
        if len(listed) == len(operands) and (not several or cases.combination_count(listed) <= limit):
            return _by_cases(
                builder, listed, size, lambda codes, _: Known(arithmetic.calculate(operator, codes))
            )
    return symbolic.calculate(builder, operator, [symbolic.as_symbolic(builder, x) for x in operands])


def _linear(builder: Builder, operator: Operator, operands: Sequence[Values]) -> Linear | None:
    known = [operand.codes for operand in operands if isinstance(operand, Known)]
    unknown = [operand for operand in operands if not isinstance(operand, Known)]
    if operator is Operator.ADD:
        terms = [term for operand in operands if (term := linear.as_linear(builder, operand))]
        return linear.add(builder, terms) if len(terms) == len(operands) else None
    if (
        operator in (Operator.NEGATE, Operator.MULTIPLY)
        and len(unknown) == 1
        and isinstance(unknown[0], Linear)
    ):
        factors = filled(unknown[0].size, -1 if operator is Operator.NEGATE else 1)
        return linear.scale(unknown[0], arithmetic.calculate(Operator.MULTIPLY, [factors, *known]))
    return None


def has_value(builder: Builder, values: Values) -> Column:
    if isinstance(values, Linear | Symbolic):
        return values.defined
    listed = cases.as_cases(values)
    undefined = np.where(listed.codes == UNDEFINED, listed.literals ^ 1, TRUE_LITERAL)
    return builder.all_in_group(listed.owners, undefined, listed.size)
