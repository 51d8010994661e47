"""Random well-typed terms and formulas over a given vocabulary."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count

from foidls.logic import formulas as f
from foidls.logic.vocabulary import Sort


@dataclass(frozen=True)
class Scope:
    variables: tuple = ()
    symbols: tuple = ()
    recursive: frozenset = field(default_factory=frozenset)  # kept out of aggregates and conditionals

    def binding(self, variables):
        return replace(self, variables=(*self.variables, *variables))

    def without_recursion(self):
        return replace(self, symbols=tuple(s for s in self.symbols if s not in self.recursive))


class Formulas:
    """Types of one sort mix freely, so terms often fall outside the type of their position."""

    def __init__(self, rng, features, elements, constructors, known):
        self.rng = rng
        self.features = features
        self.elements = elements  # of each type
        self.constructors = constructors
        self.known = known  # the symbols that the structure gives in full
        self._serials = count(1)

    def variable(self, type_):
        return f.Variable(self.rng.choice("xyz"), type_, next(self._serials))

    def formula(self, scope, depth):
        if depth <= 0:
            return self.literal(scope)
        room = len(scope.variables) < self.features.variables

        def part():
            return self.formula(scope, depth - self.rng.choice((1, 1, 2)))

        return self._pick(
            (2, lambda: self.literal(scope)),
            (1, lambda: f.Not(part())),
            (2, lambda: f.And(tuple(part() for _ in range(self.rng.choice((2, 2, 3)))))),
            (2, lambda: f.Or(tuple(part() for _ in range(self.rng.choice((2, 2, 3)))))),
            (2, lambda: f.Implies(part(), part())),
            (1, lambda: f.Equivalent(part(), part())),
            (room * (3 if scope.variables else 10), lambda: self._quantified(scope, depth)),
        )

    def literal(self, scope):
        features = self.features
        predicates = [symbol for symbol in scope.symbols if symbol.result is None]
        functions = [symbol for symbol in scope.symbols if symbol.result]
        atom = self._pick(
            (10 * bool(predicates), lambda: self._applied(f.Atom, self.rng.choice(predicates), scope, 1)),
            (4 * bool(functions), lambda: self._about(self.rng.choice(functions), scope)),
            (2, lambda: self._comparison(self.term(type_ := self._type(scope), scope, 2), type_, scope)),
            (2 * features.aggregates, lambda: self._aggregate_atom(scope)),
            (0.4, lambda: f.InType(self.term(type_ := self._type(scope), scope, 1), self._kin(type_))),
            (0.4, lambda: f.HasValue(self.term(self._type(scope), scope, 2))),
            (0.2, lambda: f.Truth(self.rng.random() < 0.5)),
        )
        return f.Not(atom) if self.rng.random() < 0.25 else atom

    def term(self, type_, scope, depth):
        features, deep = self.features, depth > 0
        variables = [v for v in scope.variables if v.type.sort is type_.sort]
        exact = [v for v in variables if v.type is type_]
        functions = [s for s in scope.symbols if s.result and s.result.sort is type_.sort]
        builders = [c for c in self.constructors if c.type is type_]
        fields = [
            (c, i) for c in self.constructors for i, t in enumerate(c.arguments) if t.sort is type_.sort
        ]

        def sub(of=type_):
            return self.term(of, scope, depth - 1)

        def conditional():
            return f.Conditional(self._simple(scope.without_recursion()), sub(), sub())

        def construct():
            constructor = self.rng.choice(builders)
            return f.Construct(constructor, tuple(map(sub, constructor.arguments)))

        def access():
            constructor, index = self.rng.choice(fields)
            return f.Access(constructor, index, sub(constructor.type))

        return self._pick(
            (12 * bool(exact), lambda: self.rng.choice(exact)),
            (3 * bool(variables), lambda: self.rng.choice(variables)),
            (3, lambda: self._value(type_)),
            (
                3 * deep * bool(functions),
                lambda: self._applied(f.Apply, self.rng.choice(functions), scope, depth - 1),
            ),
            (2 * deep * type_.numeric * features.arithmetic, lambda: self._arithmetic(sub)),
            (0.5 * deep * features.conditionals, conditional),
            (
                0.3 * deep * type_.numeric * features.aggregates * features.nested_aggregates,
                lambda: self._aggregate(scope),
            ),
            (0.4 * deep * features.order, lambda: f.Neighbour(type_, self.rng.choice((1, -1)), sub())),
            (0.2 * features.order, lambda: f.Extreme(type_, self.rng.random() < 0.5)),
            (3 * deep * bool(builders), construct),
            (deep * bool(fields), access),
        )

    def _quantified(self, scope, depth):
        room = self.features.variables - len(scope.variables)
        variables = tuple(
            self.variable(self._type(scope)) for _ in range(min(room, self.rng.choice((1, 1, 2))))
        )
        kind = self.rng.choice(
            (f.Forall, f.Forall, f.Exists) if not scope.variables else (f.Forall, f.Exists)
        )
        return kind(variables, self.formula(scope.binding(variables), depth - self.rng.choice((0, 1))))

    def _simple(self, scope):
        """A condition inside a term. It seldom holds further aggregates, or formulas would not stay small."""
        features = self.features
        self.features = replace(features, aggregates=features.aggregates and self.rng.random() < 0.2)
        condition = self.formula(scope, self.rng.choice((0, 0, 1)))
        self.features = features
        return condition

    def _applied(self, kind, symbol, scope, depth):
        return kind(symbol, tuple(self.term(type_, scope, depth) for type_ in symbol.arguments))

    def _about(self, function, scope):
        return self._comparison(self._applied(f.Apply, function, scope, 1), function.result, scope)

    def _comparison(self, term, type_, scope):
        ordered = type_.numeric or (self.features.order and self.rng.random() < 0.3)
        return self._compare(term, self.term(type_, scope, 1), ordered)

    def _compare(self, one, other, ordered=True):
        comparator = self.rng.choice(list(f.Comparator)) if ordered else f.Comparator.EQUAL
        return f.Compare(comparator, *self.rng.sample((one, other), 2))

    def _arithmetic(self, sub):
        operator = self.rng.choice([f.Operator.ADD, f.Operator.ADD, *f.Operator])
        if operator is f.Operator.POWER:  # a small exponent keeps the numbers small
            exponent = f.Arithmetic(f.Operator.REMAINDER, (sub(), f.Value(3)))
            fixed = f.Value(self.rng.choice((-1, 0, 2, Fraction(1, 2))))
            return f.Arithmetic(operator, (sub(), self.rng.choice((exponent, fixed))))
        arity = 1 if operator in (f.Operator.NEGATE, f.Operator.ABSOLUTE) else 2
        if operator in (f.Operator.ADD, f.Operator.MULTIPLY):
            arity = self.rng.choice((2, 2, 3))
        return f.Arithmetic(operator, tuple(sub() for _ in range(arity)))

    def _aggregate_atom(self, scope):
        bound = self.term(self._number_type(), scope, 1) if self.rng.random() < 0.5 else None
        return self._compare(self._aggregate(scope), bound or f.Value(self.rng.randint(-1, 3)))

    def _aggregate(self, scope):
        fold = self.rng.choice([f.Fold.SUM, f.Fold.SUM, *f.Fold])
        counting = fold is f.Fold.SUM and self.rng.random() < 0.4
        bags = (self._bag(scope.without_recursion(), counting) for _ in range(self.rng.choice((1, 1, 1, 2))))
        return f.Aggregate(fold, tuple(bags))

    def _bag(self, scope, counting):
        room = max(0, self.features.variables + 1 - len(scope.variables))
        size = min(room, self.rng.choice((0, 1, 1, 1, 1, 1, 2)))
        variables = tuple(self.variable(self._type(scope)) for _ in range(size))
        inner = scope.binding(variables)
        condition = self._simple(inner)
        if not self.features.unknown_weights:
            inner = replace(inner, symbols=tuple(s for s in inner.symbols if s in self.known))
        return f.Bag(
            variables, condition, f.Value(1) if counting else self.term(self._number_type(), inner, 1)
        )

    def _value(self, type_):
        if type_.numeric and (not self.elements[type_] or self.rng.random() < 0.2):
            return f.Value(self.rng.randint(-2, 4))
        kin = [e for other, elements in self.elements.items() if other.sort is type_.sort for e in elements]
        return f.Value(self.rng.choice(self.elements[type_] or kin))

    def _type(self, scope):
        return self.rng.choice([*self.elements, *(t for s in scope.symbols for t in s.columns)])

    def _kin(self, type_):
        return self.rng.choice([other for other in self.elements if other.sort is type_.sort])

    def _number_type(self):
        return self.rng.choice([type_ for type_ in self.elements if type_.sort is Sort.INTEGER])

    def _pick(self, *options):
        weights, builders = zip(*options, strict=True)
        return self.rng.choices(builders, weights)[0]()
