"""Formulas of the logic in the notation of a dialect."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum

from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.elements import Element
from foidls.logic.formulas import Comparator, Expression, Fold, Operator, Term, Variable
from foidls.logic.theory import Rule
from foidls.logic.traversal import children, declared_type, walk
from foidls.logic.vocabulary import Constructor, Sort, Symbol, Type
from foidls.resolve import builtins
from foidls.resolve.declarations import Kind
from foidls.resolve.spelling import spell, spell_name
from foidls.resolve.vocabulary import Vocabulary
from foidls.syntax.tree import Dialect
from foidls.transform.building import fresh_variable
from foidls.transform.naming import InexpressibleError, Names, unused_name
from foidls.transform.schema import is_integral

Scope = Mapping[Variable, str]

_UNICODE = {"!": "∀", "?": "∃", "~": "¬", "&": "∧", "|": "∨", "=>": "⇒", "<=>": "⇔", "<-": "←"}
_UNICODE |= {"~=": "≠", "=<": "≤", "in": "∈"}
_KEYWORDS = (
    "true false card sum prod min max abs in sat if then else is and or not define distinct include using"
)
_FIRST_DATE = 400_000  # a number this large among dates is a date itself, and no count of days


class _Level(IntEnum):
    """How tightly a text binds. The dialects differ in places, so parentheses follow the stricter one."""

    QUANTIFIER = 0
    ARROW = 1
    OR = 2
    AND = 3
    COMPARISON = 4
    SUM = 5
    PRODUCT = 6
    PREFIX = 7
    PRIMARY = 8


class Notation:
    """Every symbol and type gets a name of its own, so that no text depends on overloading."""

    def __init__(self, vocabulary: Vocabulary, unicode: bool = False) -> None:
        self.vocabulary = vocabulary
        self.idp3 = vocabulary.dialect is Dialect.IDP3
        self._signs = _UNICODE if unicode else {}
        self._dated = False
        made = (Kind.CONSTRUCTOR, Kind.ACCESSOR, Kind.TESTER)
        self._made = [declaration for declaration in vocabulary.declarations() if declaration.kind in made]
        elements = (name for name in vocabulary.elements if name not in vocabulary.names)
        self._names = Names(
            [*(each.name for each in self._made), *builtins.NAMES[vocabulary.dialect], *elements]
        )
        self._own = set(vocabulary.types)
        sources: list[Symbol | Type] = [*vocabulary.symbols, *vocabulary.types]
        for source in sources:
            self.name(source)

    def name(self, source: Symbol | Type) -> str:
        if isinstance(source, builtins.ConceptType):
            return f"Concept[{self.signature(source.arguments, source.result)}]"
        if isinstance(source, Type) and source not in self._own:
            return source.name
        name = self._names.of(source, source.name)
        return name if self.idp3 else spell_name(name, Dialect.FODOT)

    def signature(self, arguments: Sequence[Type], result: Type | None) -> str:
        return f"{' * '.join(map(self.name, arguments)) or '()'} -> {self.name(result) if result else 'Bool'}"

    def made_name(self, kind: Kind, constructor: Constructor, index: int = 0) -> str | None:
        """Return the name of a constructor's tester, or of one of its accessors."""
        found = (
            d.name for d in self._made if d.kind is kind and d.meaning is constructor and d.field == index
        )
        return next((spell_name(name, self.vocabulary.dialect) for name in found), None)

    def scope(self, variables: Iterable[Variable], outer: Scope | None = None) -> Scope:
        """Name variables so that none hides a symbol, an element or another variable."""
        found = dict(outer or {})

        def taken(name: str) -> bool:
            return name in _KEYWORDS.split() or name in self._names or name in found.values()

        for variable in variables:
            wish = re.sub(r"^[\W\d]+|\W", "", variable.name, flags=re.ASCII if self.idp3 else 0)
            found[variable] = unused_name(wish or "x", taken)
        return found

    def text(self, node: Expression, scope: Scope | None = None) -> str:
        return self._at(_Level.QUANTIFIER, node, scope or {})

    def rule(self, rule: Rule) -> str:
        scope = self.scope(rule.variables)
        prefix = f"{self._sign('!')}{self._binders(rule.variables, scope)}: " if rule.variables else ""
        body = "" if rule.body == f.TRUE else f" {self._sign('<-')} {self.text(rule.body, scope)}"
        return f"{prefix}{self.text(f.Atom(rule.symbol, rule.head), scope)}{body}"

    def _sign(self, ascii_sign: str) -> str:
        return self._signs.get(ascii_sign, ascii_sign)

    def _at(self, level: _Level, node: Expression, scope: Scope) -> str:
        outer = self._dated
        if isinstance(node, f.Atom | f.Compare | f.InType | f.Not):
            self._dated = any(type_.sort is Sort.DATE for part in walk(node) for type_ in _types_in(part))
        own, text = self._term(node, scope) if isinstance(node, Term) else self._formula(node, scope)
        self._dated = outer
        return text if own >= level else f"({text})"

    def _infix(
        self, level: _Level, sign: str, parts: Iterable[Expression], scope: Scope
    ) -> tuple[_Level, str]:
        return level, f" {self._sign(sign)} ".join(self._at(_Level(level + 1), part, scope) for part in parts)

    def _call(self, name: str, arguments: Sequence[Term], scope: Scope) -> tuple[_Level, str]:
        listed = ", ".join(self.text(argument, scope) for argument in arguments)
        return _Level.PRIMARY, name if self.idp3 and not listed else f"{name}({listed})"

    def _binders(self, variables: Sequence[Variable], scope: Scope) -> str:
        if self.idp3:
            return " ".join(f"{scope[variable]}[{self.name(variable.type)}]" for variable in variables)
        following = [*(variable.type for variable in variables[1:]), None]
        return ", ".join(
            scope[variable]
            + ("" if variable.type is after else f" {self._sign('in')} {self.name(variable.type)}")
            for variable, after in zip(variables, following, strict=True)
        )

    def _formula(self, node: Expression, scope: Scope) -> tuple[_Level, str]:
        match node:
            case f.Truth(value):
                return _Level.PRIMARY, str(value).lower()
            case f.Atom(symbol, (*arguments, result)) if symbol.result:
                return self._formula(equal(f.Apply(symbol, tuple(arguments)), result), scope)
            case f.Atom(symbol, terms):
                return self._call(self.name(symbol), terms, scope)
            case f.Compare(comparator, left, right):
                return self._infix(_Level.COMPARISON, comparator.value, (left, right), scope)
            case f.InType(term, type_):
                return self._call(self.name(type_), [term], scope)
            case f.HasValue(f.Access(constructor, _, operand)):
                return self._call(self.made_name(Kind.TESTER, constructor) or "", [operand], scope)
            case f.HasValue(term):
                some = fresh_variable(declared_type(term) or (builtins.FLOAT if self.idp3 else builtins.REAL))
                return self._formula(f.Exists((some,), equal(term, some)), scope)
            case f.Not(f.Atom(symbol, (*arguments, result))) if symbol.result:
                return self._formula(f.Not(equal(f.Apply(symbol, tuple(arguments)), result)), scope)
            case f.Not(f.Compare(Comparator.EQUAL, left, right)):
                return self._infix(_Level.COMPARISON, "~=", (left, right), scope)
            case f.Not(operand):
                return _Level.PREFIX, self._sign("~") + self._at(_Level.PRIMARY, operand, scope)
            case f.And(operands):
                return self._infix(_Level.AND, "&", operands, scope)
            case f.Or(operands):
                return self._infix(_Level.OR, "|", operands, scope)
            case f.Implies() | f.Equivalent():
                return self._infix(
                    _Level.ARROW, "=>" if isinstance(node, f.Implies) else "<=>", children(node), scope
                )
            case f.Forall(variables, body) | f.Exists(variables, body):
                inner = self.scope(variables, scope)
                sign = self._sign("!" if isinstance(node, f.Forall) else "?")
                return _Level.QUANTIFIER, f"{sign}{self._binders(variables, inner)}: {self.text(body, inner)}"
        raise InexpressibleError("the dialect leaves a truth value open")

    def _term(self, node: Term, scope: Scope) -> tuple[_Level, str]:
        match node:
            case f.Variable():
                return _Level.PRIMARY, scope[node]
            case f.Value(element):
                text = self._element(element)
                return _Level.PREFIX if text.startswith("-") else _Level.PRIMARY, text
            case f.Apply(function, arguments):
                return self._call(self.name(function), arguments, scope)
            case f.Construct(constructor, arguments):
                return self._call(spell_name(constructor.name, self.vocabulary.dialect), arguments, scope)
            case f.Access(constructor, index, operand) if name := self.made_name(
                Kind.ACCESSOR, constructor, index
            ):
                return self._call(name, [operand], scope)
            case f.Neighbour(type_, step, operand) if self.idp3:
                name = self.name(type_)
                return self._call(f"{'SUCC' if step > 0 else 'PRED'}[{name}:{name}]", [operand], scope)
            case f.Extreme(type_, greatest) if self.idp3:
                return _Level.PRIMARY, f"{'MAX' if greatest else 'MIN'}[:{self.name(type_)}]"
            case f.Conditional(condition, then, otherwise) if not self.idp3:
                parts = [self._at(_Level.ARROW, part, scope) for part in (condition, then, otherwise)]
                return _Level.QUANTIFIER, "if {} then {} else {}".format(*parts)
            case f.Arithmetic():
                return self._arithmetic(node, scope)
            case f.Aggregate(fold, bags) if self.idp3 or fold is not Fold.PRODUCT:
                return self._aggregate(fold, bags, scope)
        raise InexpressibleError(f"the dialect has no way to write a term of the kind {type(node).__name__}")

    def _element(self, element: Element) -> str:
        if self.idp3 and isinstance(element, str) and not any(made.name == element for made in self._made):
            return "'\"'" if element == '"' else f'"{element}"'
        date = self._dated and isinstance(element, int) and element >= _FIRST_DATE
        return spell(element, builtins.DATE if date else None, self.vocabulary)

    def _arithmetic(self, node: f.Arithmetic, scope: Scope) -> tuple[_Level, str]:
        operands = node.operands
        match node.operator:
            case Operator.ABSOLUTE:
                return self._call("abs", operands, scope)
            case Operator.NEGATE:
                return _Level.PREFIX, "-" + self._at(_Level.PRIMARY, operands[0], scope)
            case Operator.ADD:
                text = self._at(_Level.PRODUCT, operands[0], scope)
                for operand in operands[1:]:
                    minus = isinstance(operand, f.Arithmetic) and operand.operator is Operator.NEGATE
                    shown = children(operand)[0] if minus else operand
                    text += f" {'-' if minus else '+'} {self._at(_Level.PRODUCT, shown, scope)}"
                return _Level.SUM, text
            case Operator.QUOTIENT if self.idp3:
                raise InexpressibleError("IDP3 has no division that rounds")
        sign = "/" if node.operator is Operator.QUOTIENT else node.operator.value
        text = f" {sign} ".join(self._at(_Level.PRIMARY, operand, scope) for operand in operands)
        rounds = node.operator is Operator.DIVIDE and not self.idp3 and all(map(is_integral, operands))
        return _Level.PRODUCT, "1.0 * " * rounds + text

    def _aggregate(self, fold: Fold, bags: Sequence[f.Bag], scope: Scope) -> tuple[_Level, str]:
        texts = [self._bag(fold, bag, scope) for bag in bags or [f.Bag((), f.FALSE, f.Value(0))]]
        if len(texts) == 1:
            return _Level.PRIMARY, texts[0]
        if fold is Fold.SUM:
            return _Level.SUM, " + ".join(texts)
        return _Level.PRIMARY, fold.value + ("({})" if self.idp3 else "{{{}}}").format(", ".join(texts))

    def _bag(self, fold: Fold, bag: f.Bag, scope: Scope) -> str:
        if not bag.variables and not self.idp3:  # FO(·) wants a variable, so it gets one with one value
            once = fresh_variable(builtins.BOOL, "b")
            rest = () if bag.condition == f.TRUE else (bag.condition,)
            bag = f.Bag((once,), f.And((equal(once, f.Value("true")), *rest)), bag.term)
        inner = self.scope(bag.variables, scope)
        members = f"{self._binders(bag.variables, inner)}: {self.text(bag.condition, inner)}"
        if fold is Fold.SUM and bag.term == f.Value(1):
            return f"#{{{members}}}"
        if self.idp3:
            return f"{fold.value}{{{members} : {self.text(bag.term, inner)}}}"
        text = f"{{ {self._at(_Level.PRIMARY, bag.term, inner)} | {members} }}"
        return fold.value + (f"{{{text}}}" if fold is Fold.SUM else text)


def _types_in(node: Expression) -> Sequence[Type]:
    match node:
        case f.Atom(symbol) | f.Apply(symbol):
            return symbol.columns
        case f.Variable() | f.InType():
            return [node.type]
    return []
