"""Kleene evaluation of every node of the logic, one tuple at a time."""

import math
from fractions import Fraction
from itertools import pairwise, product

from foidls.logic import formulas as f
from foidls.logic.elements import Constructed, decode_all, encode_all, order_key

# In the truth order, so that "and" is min, "or" is max and "not" is T - value.
F, U, T = 0, 1, 2

FOLDS = {
    f.Fold.SUM: sum,
    f.Fold.PRODUCT: math.prod,
    f.Fold.MINIMUM: lambda values: min(values, key=order_key, default=None),
    f.Fold.MAXIMUM: lambda values: max(values, key=order_key, default=None),
}


class Undecided(Exception):
    """An aggregate's bags are not two-valued yet."""


class Universe:
    """The domains of a structure, as plain lists."""

    def __init__(self, domains):
        self._domains = domains
        self._elements = {}

    def elements(self, type_):
        if type_ not in self._elements:
            self._elements[type_] = decode_all(self._domains[type_].codes())
        return self._elements[type_]

    def has(self, type_, element):
        return bool(self._domains[type_].contains(encode_all([element]))[0])

    def tuples(self, types):
        return product(*map(self.elements, types))

    def atoms(self, symbols):
        return [(symbol, row) for symbol in symbols for row in self.tuples(symbol.columns)]

    def bindings(self, variables, outer=None):
        for row in self.tuples(variable.type for variable in variables):
            yield {**(outer or {}), **dict(zip(variables, row, strict=True))}


class Evaluator:
    """`state` maps each (symbol, tuple) inside the symbol's types to F, U or T. Functions are graphs."""

    def __init__(self, universe, state):
        self.universe = universe
        self.state = state

    def truth(self, formula, binding):
        match formula:
            case f.Atom(symbol, arguments):
                return self._some(arguments, binding, lambda *row: self.state.get((symbol, row), F))
            case f.Not(operand):
                return T - self.truth(operand, binding)
            case f.And(operands):
                return _all(self.truth(operand, binding) for operand in operands)
            case f.Or(operands):
                return _any(self.truth(operand, binding) for operand in operands)
            case f.Compare(comparator, left, right):
                return self._some((left, right), binding, lambda a, b: T * compare(comparator, a, b))
            case f.Forall(variables, body):
                return _all(self.truth(body, inner) for inner in self.universe.bindings(variables, binding))
            case f.Exists(variables, body):
                return _any(self.truth(body, inner) for inner in self.universe.bindings(variables, binding))
            case f.Implies(condition, consequence):
                return self.truth(f.Or((f.Not(condition), consequence)), binding)
            case f.Equivalent(left, right):
                a, b = self.truth(left, binding), self.truth(right, binding)
                return U if U in (a, b) else T * (a == b)
            case f.InType(term, type_):
                return self._some((term,), binding, lambda element: T * self.universe.has(type_, element))
            case f.HasValue(term):
                return self._some((term,), binding, lambda _: T)
            case f.Truth(value):
                return T * value
            case f.Unsettled():
                return U
        raise TypeError(f"not a formula: {formula}")

    def values(self, term, binding):
        """Return (element, truth of "the term has this value") pairs. An undefined term has none."""
        match term:
            case f.Variable():
                return [(binding[term], T)]
            case f.Value(element):
                return [(element, T)]
            case f.Apply(function, arguments):
                return [
                    (value, min(truth, edge))
                    for row, truth in self.rows(arguments, binding)
                    for value in self.universe.elements(function.result)
                    if (edge := self.state.get((function, (*row, value)), F))
                ]
            case f.Conditional(condition, then, otherwise):
                holds = self.truth(condition, binding)
                return [
                    (value, min(taken, truth))
                    for branch, taken in ((then, holds), (otherwise, T - holds))
                    if taken
                    for value, truth in self.values(branch, binding)
                ]
            case f.Arithmetic(operator, operands):
                return self._mapped(operands, binding, lambda *row: calculate(operator, row))
            case f.Construct(constructor, arguments):
                return self._mapped(arguments, binding, lambda *row: self._construct(constructor, row))
            case f.Access(constructor, index, operand):
                return self._mapped((operand,), binding, lambda value: _access(constructor, index, value))
            case f.Neighbour(type_, step, operand):
                ordered = sorted(self.universe.elements(type_), key=order_key)[::step]
                return self._mapped((operand,), binding, dict(pairwise(ordered)).get)
            case f.Extreme(type_, greatest):
                fold = f.Fold.MAXIMUM if greatest else f.Fold.MINIMUM
                return self._mapped((), binding, lambda: FOLDS[fold](self.universe.elements(type_)))
            case f.Aggregate(fold, bags):
                members = self.members(bags, binding)
                if any(truth == U for _, truth in members):
                    raise Undecided
                return self._mapped((), binding, lambda: FOLDS[fold]([value for value, _ in members]))
        raise TypeError(f"not a term: {term}")

    def members(self, bags, binding):
        """Return the (value, truth) pairs that are or may be in the bags."""
        return [
            (value, min(holds, truth))
            for bag in bags
            for inner in self.universe.bindings(bag.variables, binding)
            if (holds := self.truth(bag.condition, inner))
            for value, truth in self.values(bag.term, inner)
        ]

    def rows(self, terms, binding):
        """Return the (tuple of values, truth) pairs of several terms."""
        found = [((), T)]
        for term in terms:
            values = self.values(term, binding)
            found = [((*row, value), min(so_far, truth)) for row, so_far in found for value, truth in values]
        return found

    def _some(self, terms, binding, test):
        try:
            return _any(min(truth, test(*row)) for row, truth in self.rows(terms, binding))
        except Undecided:
            return U

    def _mapped(self, terms, binding, function):
        results = ((function(*row), truth) for row, truth in self.rows(terms, binding))
        return [(value, truth) for value, truth in results if value is not None]

    def _construct(self, constructor, row):
        fits = all(map(self.universe.has, constructor.arguments, row))
        return (Constructed(constructor.name, row) if row else constructor.name) if fits else None


def compare(comparator, left, right):
    if comparator is f.Comparator.EQUAL:
        return left == right
    if comparator is f.Comparator.LESS:
        return order_key(left) < order_key(right)
    return order_key(left) <= order_key(right)


def calculate(operator, operands):
    """Return the result, or None if it is undefined."""
    if not all(isinstance(operand, int | Fraction) for operand in operands):
        return None
    a, b = operands[0], operands[-1]
    divisible = a.denominator == b.denominator == 1 and b > 0
    match operator:
        case f.Operator.ADD:
            result = sum(operands)
        case f.Operator.MULTIPLY:
            result = math.prod(operands)
        case f.Operator.NEGATE:
            result = -a
        case f.Operator.ABSOLUTE:
            result = abs(a)
        case f.Operator.DIVIDE if b != 0:
            result = Fraction(a) / b
        case f.Operator.QUOTIENT if divisible:
            result = a // b
        case f.Operator.REMAINDER if divisible:
            result = a % b
        case f.Operator.POWER if b.denominator == 1 and (a != 0 or b >= 0):
            result = Fraction(a) ** int(b)
        case _:
            return None
    return int(result) if result.denominator == 1 else result


def _access(constructor, index, value):
    built_so = isinstance(value, Constructed) and value.constructor == constructor.name
    return value.arguments[index] if built_so else None


def _any(truths):
    best = F
    for truth in truths:
        if truth == T:
            return T
        best = max(best, truth)
    return best


def _all(truths):
    return T - _any(T - truth for truth in truths)
