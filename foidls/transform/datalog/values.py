"""Elements and types in clingo, whose integers have 32 bits and overflow silently."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction

from foidls.logic import formulas as f
from foidls.logic.domains import Finite, Range
from foidls.logic.elements import Constructed, Element, decode_all
from foidls.logic.formulas import Fold, Operator, Term
from foidls.logic.structure import Structure
from foidls.logic.traversal import declared_type
from foidls.logic.vocabulary import Sort, Type

LARGEST_INTEGER = 2**30  # leaves room for the steps of a remainder
LARGEST_DOMAIN = 10**7


def element_text(element: Element) -> str:
    """Names are strings. clingo then orders elements as `<` does, but for numbers that it lacks."""
    match element:
        case str():
            return '"' + element.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
        case Constructed(constructor, arguments):
            return constructed_text(constructor, map(element_text, arguments))
    return str(element) if _magnitude([element]) <= LARGEST_INTEGER else f'number("{element}")'


def constructed_text(constructor: str, arguments: Iterable[str]) -> str:
    return f"constructed({element_text(constructor)},({''.join(f'{argument},' for argument in arguments)}))"


def listable(structure: Structure, type_: Type) -> bool:
    """Whether facts can list the type. One without a domain is for the user to list."""
    domain = structure.domains.get(type_)
    return domain is None or (isinstance(domain, Finite) and domain.size <= LARGEST_DOMAIN)


class Magnitudes:
    """Upper bounds on the absolute value of terms: 0 for a name, infinite for what may be a fraction."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._found: dict[object, float] = {}

    def of(self, term: Term) -> float:
        match term:
            case f.Value(element):
                return _magnitude([element])
            case f.Apply(function):
                if function not in self._found:
                    given = self._structure.interpretations[function]
                    default = [] if given.default is None else [given.default]
                    self._found[function] = _magnitude([*decode_all(given.true.columns[-1]), *default])
                return self._found[function]
            case f.Arithmetic(Operator.ADD, operands):
                return sum(map(self.of, operands))
            case f.Arithmetic(Operator.MULTIPLY, operands):
                return math.prod(max(1.0, self.of(operand)) for operand in operands)
            case f.Arithmetic(Operator.POWER, (base, f.Value(int(exponent)))) if 0 <= exponent <= 30:
                return math.prod([max(1.0, self.of(base))] * max(1, exponent))
            case f.Arithmetic(Operator.POWER | Operator.DIVIDE):
                return math.inf
            case f.Arithmetic(_, operands):
                return max(map(self.of, operands))
            case f.Aggregate(fold, bags):
                repeats = [self._count(bag) if fold is Fold.SUM else 1 for bag in bags]
                return sum(times * self.of(bag.term) for times, bag in zip(repeats, bags, strict=True))
        type_ = declared_type(term)
        return math.inf if type_ is None else self._of_type(type_)

    def _count(self, bag: f.Bag) -> int:
        domains = (self._structure.domains.get(variable.type) for variable in bag.variables)
        return math.prod(max(1, domain.size) if isinstance(domain, Finite) else 1 for domain in domains)

    def _of_type(self, type_: Type) -> float:
        if type_ not in self._found:
            match domain := self._structure.domains.get(type_):
                case Range(low, high):
                    self._found[type_] = _magnitude([low, high])
                case Finite():
                    self._found[type_] = _magnitude(decode_all(domain.codes()))
                case None:
                    self._found[type_] = math.inf if type_.sort is Sort.REAL else 0
                case _:
                    self._found[type_] = math.inf if type_.numeric else 0
        return self._found[type_]


def _magnitude(elements: Iterable[Element]) -> float:
    numbers = [element for element in elements if isinstance(element, int | Fraction)]
    if any(number.denominator != 1 or abs(number.numerator) > LARGEST_INTEGER for number in numbers):
        return math.inf
    return max((abs(number.numerator) for number in numbers), default=0)
