"""Seeded random problems that brute force can solve.

Each grows around a hidden two-valued structure: the data shows a part of it, and sentences that it
violates are mostly negated. So most problems have a model, and some do not.
"""

import math
from dataclasses import dataclass, replace
from itertools import count
from random import Random

from foidls.logic import formulas as f
from foidls.logic.domains import finite_domain
from foidls.logic.elements import Constructed, encode_all
from foidls.logic.problem import Problem
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.theory import Definition, Mode, Rule, Sentence
from foidls.logic.vocabulary import Constructor, Sort, Symbol, Type
from foidls.source.spans import Span
from tests.twin.brute import cells_of, fits, given
from tests.twin.evaluation import Evaluator, F, T, U, Universe
from tests.twin.induction import well_founded
from tests.twin.random_formulas import Formulas, Scope
from tests.twin.showing import show

__all__ = ["Features", "random_problem", "show"]


@dataclass(frozen=True)
class Features:
    functions: bool = True
    partial_functions: bool = True
    arithmetic: bool = True
    conditionals: bool = True
    order: bool = True  # `<` on names, Neighbour and Extreme
    constructors: bool = True
    empty_types: bool = True
    aggregates: bool = True
    nested_aggregates: bool = True  # anywhere a number may stand, not only as one side of a comparison
    unknown_weights: bool = True
    definitions: bool = True
    defined_functions: bool = True
    modes: tuple[Mode, ...] = (Mode.WELL_FOUNDED,)
    depth: int = 2  # of connectives
    variables: int = 3  # in one scope
    candidates: int = 150  # the most structures that brute force has to try

    @staticmethod
    def paper(**changes):
        """The fragment that paper.py covers."""
        return replace(
            Features(conditionals=False, nested_aggregates=False, unknown_weights=False), **changes
        )


def random_problem(seed, features=None):
    return _Generator(Random(seed), features or Features()).problem()


class _Generator:
    def __init__(self, rng, features):
        self.rng = rng
        self.features = features
        self.lines = count(1)
        self.elements, constructors = self._types()
        self.domains = {type_: finite_domain(encode_all(listed)) for type_, listed in self.elements.items()}
        self.universe = Universe(self.domains)
        self.symbols = tuple(self._symbol(index) for index in range(rng.randint(3, 5)))
        self.cells = {symbol: cells_of(symbol, self.universe) for symbol in self.symbols}
        self.hidden = dict.fromkeys(self.universe.atoms(self.symbols), F)
        for cell in (cell for cells in self.cells.values() for cell in cells):
            self.hidden |= rng.choice(cell)
        self.known = {symbol for symbol in self.symbols[:-2] if self._chance(0.5)}
        self.formulas = Formulas(rng, features, self.elements, constructors, self.known)

    def problem(self):
        definitions, computed = self._definitions()
        interpretations = self._interpretations(computed)
        problem = Problem(self.symbols, (), Structure(self.domains, interpretations))
        partial = Evaluator(self.universe, given(problem))
        theory = [*definitions, *(self._sentence(partial) for _ in range(self.rng.randint(1, 3)))]
        return replace(problem, theory=tuple(theory))

    def _types(self):
        rng = self.rng
        low = rng.randint(-2, 1)
        numbers = list(range(low, low + rng.randint(2, 4)))
        names = rng.sample("abcd", rng.randint(2, 3))
        number = Type("N", Sort.INTEGER)
        elements = {number: numbers, Type("A"): names}
        if self._chance(0.3):
            elements[Type("M", Sort.INTEGER)] = rng.sample(range(-3, 6), rng.randint(1, 3))
        if self._chance(0.3):
            parent = rng.choice(list(elements))
            elements[Type("Sub", parent.sort)] = rng.sample(
                elements[parent], max(1, len(elements[parent]) - 1)
            )
        if self.features.empty_types and self._chance(0.1):
            elements[Type("E", rng.choice((Sort.INTEGER, Sort.OPAQUE)))] = []
        if self.features.constructors and self._chance(0.1):
            built = Type("C", Sort.CONSTRUCTED)
            elements[built] = ["none", *(Constructed("some", (n,)) for n in numbers)]
            return elements, [Constructor("some", (number,), built)]
        return elements, []

    def _symbol(self, index):
        rng, types = self.rng, list(self.elements)
        if not (self.features.functions and self._chance(0.35)):
            return Symbol("PQRST"[index], tuple(rng.choices(types, k=rng.choice((0, 1, 1, 1, 2)))))
        result = rng.choice(
            types if self.features.partial_functions else [t for t in types if self.elements[t]]
        )
        partial = self.features.partial_functions and (self._chance(0.35) or not self.elements[result])
        return Symbol(
            "fghjk"[index], tuple(rng.choices(types, k=rng.choice((0, 0, 1, 1, 1, 2)))), result, partial
        )

    def _definitions(self):
        """Return the definitions, and the symbols that brute force computes from them without guessing."""
        free = [
            s
            for s in self.symbols
            if s not in self.known and (self.features.defined_functions or not s.result)
        ]
        self.rng.shuffle(free)
        wanted = self.rng.choice((0, 0, 1, 1, 2)) if self.features.definitions else 0
        groups = []
        while free and len(groups) < wanted:
            groups.append([free.pop() for _ in range(min(len(free), self.rng.choice((1, 1, 2))))])
        tangled = self._chance(0.15)  # then definitions may use each other, or define the same symbol
        if tangled and len(groups) == 1:
            groups.append(groups[0][:1])
        definitions = []
        for index, group in enumerate(groups):
            later = [] if tangled else [symbol for other in groups[index + 1 :] for symbol in other]
            definitions.append(self._definition(group, [s for s in self.symbols if s not in later]))
        guessed = tangled or any(definition.mode is not Mode.WELL_FOUNDED for definition in definitions)
        return definitions, set() if guessed else {symbol for group in groups for symbol in group}

    def _definition(self, group, usable):
        """Try a few, for one that is total in the hidden structure, which then follows it."""
        for _ in range(self.rng.choice((1, 12, 12, 12, 12, 12))):
            others = [symbol for symbol in usable if symbol not in group]
            scope = Scope((), (*others, *group * self.rng.choice((0, 1, 2))), frozenset(group))
            rules = [self._rule(symbol, scope) for symbol in group for _ in range(self.rng.choice((1, 2, 2)))]
            span = Span("random.idp", rules[0].span.start - 1, rules[-1].span.end + 1)
            definition = Definition(tuple(rules), self.rng.choice(self.features.modes), span)
            model = well_founded(definition, Evaluator(self.universe, self.hidden))
            cells = (cell for symbol in group for cell in self.cells[symbol])
            if U not in model.values() and all(any(fits(way, model) for way in cell) for cell in cells):
                self.hidden |= model
                break
        return definition

    def _rule(self, symbol, scope):
        variables, head = [], []
        for index, type_ in enumerate(symbol.columns):
            if self._chance(0.3 if index == len(symbol.arguments) else 0.8):
                variables.append(self.formulas.variable(type_))
                head.append(variables[-1])
            else:
                head.append(self.formulas.term(type_, scope.without_recursion().binding(variables), 1))
        if len(variables) < self.features.variables and self._chance(0.25):
            variables.append(self.formulas.variable(self.rng.choice(list(self.elements))))
        body = self.formulas.formula(scope.binding(variables), self.rng.randint(0, self.features.depth - 1))
        return Rule(tuple(variables), symbol, tuple(head), body, self._span())

    def _interpretations(self, computed):
        shares = {s: 0 if s in self.known else self.rng.choice((1, 1, 0.8, 0.5)) for s in self.symbols}
        cells = [(symbol, cell) for symbol in self.symbols for cell in self.cells[symbol]]
        open_cells = [(symbol, cell) for symbol, cell in cells if self._chance(shares[symbol])]
        self.rng.shuffle(open_cells)
        open_cells.sort(key=lambda entry: entry[0] not in computed)
        while math.prod(len(cell) for s, cell in open_cells if s not in computed) > self.features.candidates:
            open_cells.pop()
        hidden = {atom for _, cell in open_cells for atom in cell[0]}
        # A function's cell may also lose a value that it does not have.
        hidden -= {a for a in self.hidden if a[0].result and self.hidden[a] == F and self._chance(0.05)}
        found = {symbol: self._interpretation(symbol, hidden) for symbol in self.symbols}
        return {symbol: known for symbol, known in found.items() if known}

    def _interpretation(self, symbol, hidden):
        rows = {F: [], U: [], T: []}
        for atom in self.universe.atoms([symbol]):
            rows[U if atom in hidden else self.hidden[atom]].append(atom[1])
        if rows[U] and not rows[T] and not rows[F]:
            return None
        rest = self.rng.choice((F, U, U) if rows[U] else (F, F, F, U))
        if not symbol.result and self._chance(0.2):
            rest = T
        default = None
        if symbol.result and rest == F and not rows[U] and len(rows[T]) == len(self.cells[symbol]) > 0:
            default = self.rng.choice((None, rows[T][0][-1]))
            rows[T] = [row for row in rows[T] if row[-1] != default]
        rows[rest] = []
        true, false, unknown = (
            Table.of(len(symbol.columns), self.rng.sample(rows[truth], len(rows[truth])))
            for truth in (T, F, U)
        )
        return Interpretation(true, false, unknown, None if rest == U else rest == T, default, self._span())

    def _sentence(self, partial):
        """Try a few, for one that the data does not decide already."""
        for _ in range(self.rng.choice((1, 8, 8, 8))):
            formula = self.formulas.formula(Scope((), self.symbols), self.features.depth)
            true = Evaluator(self.universe, self.hidden).truth(formula, {}) == T
            if partial.truth(formula, {}) == U and (true or self._chance(0.5)):
                break
        return Sentence(formula if true or self._chance(0.1) else f.Not(formula), self._span())

    def _span(self):
        start = 100 * next(self.lines)
        return Span("random.idp", start, start + 90)

    def _chance(self, probability):
        return self.rng.random() < probability
