"""What holds of types and terms whatever the data is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import field

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Finite, Numbers
from foidls.logic.elements import Element
from foidls.logic.formulas import Fold, Formula, Operator, Term
from foidls.logic.traversal import declared_type
from foidls.logic.vocabulary import Sort, Type
from foidls.source.records import record
from foidls.transform.building import conjoin

_TOTAL = (Operator.ADD, Operator.MULTIPLY, Operator.NEGATE, Operator.ABSOLUTE)
_WHOLE = (*_TOTAL, Operator.QUOTIENT, Operator.REMAINDER)


@record(eq=False)
class Schema:
    domains: Mapping[Type, Domain] = field(default_factory=dict)  # of the types whose elements are fixed
    supertypes: Mapping[Type, tuple[Type, ...]] = field(default_factory=dict)  # the direct ones

    def includes(self, outer: Type, inner: Type) -> bool:
        if outer is inner or any(self.includes(outer, above) for above in self.supertypes.get(inner, ())):
            return True
        domain = self.domains.get(outer)
        if not isinstance(domain, Numbers) or domain.low is not None:
            return False
        return inner.sort is Sort.INTEGER or (inner.numeric and not domain.integral)

    def has(self, type_: Type, element: Element) -> bool | None:
        """None if it depends on the data."""
        domain = self.domains.get(type_)
        return None if domain is None else domain.holds(element)

    def inhabited(self, type_: Type) -> bool:
        domain = self.domains.get(type_)
        return domain.size > 0 if isinstance(domain, Finite) else isinstance(domain, Numbers)

    def always_in(self, term: Term, type_: Type) -> bool:
        match term:
            case f.Variable():
                return self.includes(type_, term.type)
            case f.Value(element):
                return bool(self.has(type_, element))
            case f.Apply(function):
                return self.includes(type_, function.columns[-1]) and self.always_defined(term)
            case f.Construct(constructor):
                return constructor.type is type_ and self.always_defined(term)
        everything = self.domains.get(type_) in (Numbers(integral=True), Numbers(integral=False))
        return everything and is_integral(term) and self.always_defined(term)

    def always_defined(self, term: Term) -> bool:
        match term:
            case f.Variable() | f.Value() | f.Aggregate(Fold.SUM | Fold.PRODUCT):
                return True
            case f.Apply(function, arguments):
                return not function.partial and all(map(self.always_in, arguments, function.arguments))
            case f.Construct(constructor, arguments):
                return all(map(self.always_in, arguments, constructor.arguments))
            case f.Arithmetic(
                Operator.DIVIDE | Operator.QUOTIENT | Operator.REMAINDER, (top, f.Value(int(by)))
            ):
                return by > 0 and is_integral(top) and self.always_defined(top)
            case f.Arithmetic(operator, operands):
                return operator in _TOTAL and all(map(self.always_defined, operands))
            case f.Conditional(_, then, otherwise):
                return self.always_defined(then) and self.always_defined(otherwise)
        return False

    def fit(self, terms: Iterable[Term], types: Iterable[Type]) -> Formula:
        """Return the condition for each term to be in its type."""
        pairs = zip(terms, types, strict=True)
        return conjoin(f.InType(term, type_) for term, type_ in pairs if not self.always_in(term, type_))


def is_integral(term: Term) -> bool:
    """Whether the term is an integer if it has a value."""
    match term:
        case f.Value(element):
            return isinstance(element, int)
        case f.Arithmetic(operator, operands):
            return operator in _WHOLE and all(map(is_integral, operands))
        case f.Conditional(_, then, otherwise):
            return is_integral(then) and is_integral(otherwise)
        case f.Aggregate(_, bags):
            return all(is_integral(bag.term) for bag in bags)
    type_ = declared_type(term)
    return type_ is not None and type_.sort in (Sort.INTEGER, Sort.DATE)
