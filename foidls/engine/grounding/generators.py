"""The ways to bind more variables in a join. Each knows its size before it allocates anything."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from foidls.engine.arrays import expand_ranges, filled, owners_of
from foidls.engine.frames import Frame
from foidls.engine.grounding.atoms import Atoms
from foidls.engine.relations import Relation
from foidls.logic import formulas as f
from foidls.logic.domains import Listed, Numbers, Range
from foidls.logic.elements import LARGEST_PLAIN, Column, all_plain
from foidls.logic.formulas import Comparator, Expression, Formula, Term, Variable
from foidls.logic.traversal import children
from foidls.logic.vocabulary import Type
from foidls.source.records import record
from foidls.transform.isolation import Isolated, isolate

if TYPE_CHECKING:
    from foidls.engine.grounding.instantiator import Instantiator

Extension = tuple[Column, Mapping[Variable, Column]]  # for each new row the old one, and its new values


@record(eq=False)
class Generator:
    sizes: Column  # by row: at most this many extensions
    run: Callable[[], Extension]
    exhausts: Formula | None = None  # the guard that need not be looked at again

    @property
    def total(self) -> float:
        return float(self.sizes.sum(dtype=float))


def guard_generator(
    ground: Instantiator, guards: Sequence[Formula], frame: Frame, unbound: Sequence[Variable]
) -> Generator | None:
    bounds: dict[Variable, list[Isolated]] = {}
    for guard, variable, solved in _solvable(ground, guards, unbound):
        if solved.comparator is Comparator.EQUAL:
            return _from_equality(ground, guard, variable, solved, frame)
        bounds.setdefault(variable, []).append(solved)
    found = [
        _from_table(ground, guard, frame, unbound) or _from_type(ground, guard, frame, unbound)
        for guard in guards
    ]
    found += [_from_bounds(ground, variable, own, frame) for variable, own in bounds.items()]
    return min(filter(None, found), key=lambda generator: generator.total, default=None)


def _solvable(
    ground: Instantiator, guards: Sequence[Formula], unbound: Sequence[Variable]
) -> Iterator[tuple[Formula, Variable, Isolated]]:
    for guard in guards:
        traits = ground.traits(guard)
        missing = [variable for variable in traits.free if variable in unbound]
        if traits.known and len(missing) == 1 and (solved := isolate(guard, missing[0])):
            yield guard, missing[0], solved


def _from_equality(
    ground: Instantiator, guard: Formula, variable: Variable, solved: Isolated, frame: Frame
) -> Generator:
    def run() -> Extension:
        codes = ground.codes(solved.term, frame)
        rows = ground.data.domain(variable.type).contains(codes).nonzero()[0]
        return rows, {variable: codes[rows]}

    return Generator(filled(frame.size, 1), run, guard if solved.verbatim else None)


def possible_table(
    ground: Instantiator, guard: Formula
) -> tuple[Relation, Sequence[Type], Sequence[Term]] | None:
    """Return a table that has every tuple that can make `guard` true, its types and the guard's terms."""
    known = ground.data.known
    match guard:
        case f.Atom(symbol, arguments) if symbol in known:
            table = known[symbol].true
        case f.Atom(symbol, arguments) if symbol.result is None:
            atoms = ground.open[symbol]
            table = atoms.possible if isinstance(atoms, Atoms) else None
        case f.Not(f.Atom(symbol, arguments)) if symbol in known and not known[symbol].listed_true:
            inside = [t.type for t in arguments if isinstance(t, Variable)] == list(symbol.arguments)
            table = known[symbol].listed if inside else None
        case f.Compare(Comparator.EQUAL, left, right):
            sides = [
                pair
                for pair in ((left, right), (right, left))
                if isinstance(pair[0], f.Apply) and pair[0].function in known
            ]
            if not sides:
                return None
            # The side that is still to be bound gives the useful index, and it is usually the second.
            application, value = sides[-1]
            assert isinstance(application, f.Apply)
            symbol, arguments = application.function, (*application.arguments, value)
            table = known[symbol].true
        case _:
            return None
    return (table, symbol.columns, arguments) if table else None


def _from_table(
    ground: Instantiator, guard: Formula, frame: Frame, unbound: Sequence[Variable]
) -> Generator | None:
    if isinstance(guard, f.Compare) and not any(
        variable in unbound for variable in ground.traits(guard.right).free
    ):
        source = possible_table(ground, f.Compare(guard.comparator, guard.right, guard.left))
    else:
        source = possible_table(ground, guard)
    if source is None:
        return None
    relation, types, terms = source
    outputs = [i for i, term in enumerate(terms) if term in unbound]
    inputs = [
        i
        for i, term in enumerate(terms)
        if ground.traits(term).known and not any(v in unbound for v in ground.traits(term).free)
    ]
    if not outputs:
        return None
    used = tuple(sorted(inputs + outputs))
    relation = relation.project(used)
    index = relation.index(tuple(map(used.index, inputs)))
    firsts, sizes = index.ranges([ground.codes(terms[i], frame) for i in inputs], frame.size)

    def run() -> Extension:
        rows, matches = owners_of(sizes), index.order[expand_ranges(firsts, sizes)]
        columns: dict[Variable, Column] = {}
        fits = []
        for position in outputs:
            variable, column = terms[position], relation.table.columns[used.index(position)][matches]
            assert isinstance(variable, Variable)
            if variable in columns:
                fits.append(column == columns[variable])
            elif variable.type is not types[position]:
                fits.append(ground.data.domain(variable.type).contains(column))
            columns[variable] = column
        if not fits:
            return rows, columns
        kept = np.logical_and.reduce(fits)
        return rows[kept], {variable: column[kept] for variable, column in columns.items()}

    return Generator(sizes, run, guard if len(used) == len(terms) else None)


def _from_type(
    ground: Instantiator, guard: Formula, frame: Frame, unbound: Sequence[Variable]
) -> Generator | None:
    """A true atom has its arguments in their types, which may be smaller than the variables' own."""
    space = ground.data.space
    narrower = (
        pair
        for pair in _typed_places(guard)
        if pair[0] in unbound and space([pair[1]]) < space([pair[0].type])
    )
    if (found := next(narrower, None)) is None:
        return None
    variable, domain = found[0], ground.data.finite(found[1])

    def run() -> Extension:
        codes = domain.codes()
        return _each_with(frame, variable, codes[ground.data.domain(variable.type).contains(codes)])

    return Generator(filled(frame.size, domain.size), run)


def _typed_places(node: Expression) -> Iterator[tuple[Variable, Type]]:
    """Yield each variable that makes an atomic formula false unless it is in the type beside it."""
    places: list[tuple[Term, Type]]
    match node:
        case f.InType(term, type_):
            places = [(term, type_)]
        case f.Atom(symbol, arguments) | f.Apply(symbol, arguments):
            places = list(zip(arguments, symbol.columns, strict=False))
        case f.Compare(Comparator.EQUAL, left, right):
            pairs = (left, right), (right, left)
            places = [
                (other, side.function.columns[-1]) for side, other in pairs if isinstance(side, f.Apply)
            ]
        case f.Compare() | f.Arithmetic():
            places = []
        case _:
            return
    yield from (
        (term, type_) for term, type_ in places if isinstance(term, Variable) and term.type is not type_
    )
    for child in children(node):
        yield from _typed_places(child)


def _from_bounds(
    ground: Instantiator, variable: Variable, bounds: Sequence[Isolated], frame: Frame
) -> Generator | None:
    domain = ground.data.domain(variable.type)
    low, high = filled(frame.size, -LARGEST_PLAIN), filled(frame.size, LARGEST_PLAIN)
    for bound in bounds:
        codes, strict = ground.codes(bound.term, frame), bound.comparator is Comparator.LESS
        if all_plain(codes):
            low, high = (
                (low, np.minimum(high, codes - strict))
                if bound.below
                else (np.maximum(low, codes + strict), high)
            )
    members = np.sort(domain.members) if isinstance(domain, Listed) and all_plain(domain.members) else None
    if members is not None:
        low, high = members.searchsorted(low), members.searchsorted(high, "right") - 1
    elif isinstance(domain, Range):
        low, high = np.maximum(low, domain.low), np.minimum(high, domain.high)
    elif isinstance(domain, Numbers) and domain.integral:
        low = low if domain.low is None else np.maximum(low, domain.low)
        if low.min() == -LARGEST_PLAIN or high.max() == LARGEST_PLAIN:
            return None
    else:
        return None
    sizes = np.maximum(high - low + 1, 0)

    def run() -> Extension:
        values = expand_ranges(low, sizes)
        return owners_of(sizes), {variable: values if members is None else members[values]}

    return Generator(sizes, run)


def enumeration(
    ground: Instantiator, guards: Sequence[Formula], frame: Frame, unbound: Sequence[Variable]
) -> Generator:
    """Try every value of one variable: the smallest type that no equality would give for free later."""
    equalities = [
        g
        for g in guards
        if isinstance(g, f.Compare) and g.comparator is Comparator.EQUAL and ground.traits(g).known
    ]
    computed = [
        side for equality in equalities for side in (equality.left, equality.right) if side in unbound
    ]

    def cost(variable: Variable) -> tuple[bool, bool, float]:
        size = ground.data.space([variable.type])
        return size > ground.budget.instances, size > 0 and variable in computed, size

    variable = min(unbound, key=cost)
    domain = ground.data.finite(variable.type)
    return Generator(filled(frame.size, domain.size), lambda: _each_with(frame, variable, domain.codes()))


def _each_with(frame: Frame, variable: Variable, codes: Column) -> Extension:
    return np.arange(frame.size).repeat(len(codes)), {
        variable: np.tile(codes, frame.size) if frame.size > 1 else codes
    }
