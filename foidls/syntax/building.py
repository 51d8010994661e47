"""Makes nodes as the parser reduces: the methods that both grammars name in their aliases."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple, cast

from foidls.source.findings import Finding, Fix
from foidls.source.spans import Extent
from foidls.syntax import expressions as e
from foidls.syntax import statements as s
from foidls.syntax.expressions import Expression, Name, qualified
from foidls.syntax.known_tables import Recognised
from foidls.syntax.lexing import Token, name_text
from foidls.syntax.limits import MAX_DEPTH
from foidls.syntax.literals import number_value
from foidls.syntax.notes import note, quote, syntax_error, too_deep
from foidls.syntax.table_pieces import read_table
from foidls.syntax.tables import Cell, Compound, Single, Table
from foidls.syntax.tree import Dialect, Parameter


class Header(NamedTuple):
    name: Name | None = None
    vocabulary: Name | None = None
    parameters: tuple[Parameter, ...] = ()
    type_parameters: tuple[Name, ...] = ()


class Chain(NamedTuple):
    operands: list[Expression]
    operators: list[Token]


class MeantAtMostError(Exception):
    """`<=` has a number for an operand. The statement is read again with `=<` in its place."""

    def __init__(self, token: Token) -> None:
        self.token = token


def is_number(node: Expression) -> bool:
    """Whether the shape of `node` alone shows that it is not a formula."""
    while isinstance(node, e.Group):
        node = node.operand
    if isinstance(node, e.Aggregate | e.ListAggregate):
        return node.fold != "distinct"
    return isinstance(node, e.Number | e.Arithmetic | e.Minus | e.Date | e.Text)


def fold_of(token: Token) -> e.Fold:
    return "card" if token.kind == "#" else cast("e.Fold", token.kind)


class Builder:
    dialect: Dialect

    def __init__(self, text: str, known: Recognised | None) -> None:
        self.text = text
        self._known = known
        self.notes: list[Finding] = []

    def source(self, at: Extent) -> str:
        return self.text[at.start : at.end]

    def warn(self, code: str, message: str, at: Extent, *fixes: Fix) -> None:
        self.notes.append(note(code, message, at, *fixes))

    # Lists

    def first(self, at: Extent, item: Any) -> list[Any]:
        return [item]

    def more(self, at: Extent, items: list[Any], item: Any) -> list[Any]:
        items.append(item)
        return items

    def listed(self, at: Extent, items: list[Any] | None) -> tuple[Any, ...]:
        return tuple(items or ())

    def chain_start(self, at: Extent, left: Expression, operator: Token, right: Expression) -> Chain:
        return self.chain_more(at, Chain([left], []), operator, right)

    def chain_more(self, at: Extent, chain: Chain, operator: Token, operand: Expression) -> Chain:
        if operator.kind == "<=" and (
            is_number(_edge(chain.operands[-1], -1)) or is_number(_edge(operand, 0))
        ):
            raise MeantAtMostError(operator)
        chain.operands.append(operand)
        chain.operators.append(operator)
        return chain

    # Expressions

    def name(self, at: Extent, token: Token) -> Name:
        return Name(name_text(token.text), at=at)

    def number(self, at: Extent, token: Token) -> e.Number:
        return e.Number(number_value(token, self.dialect), at=at)

    def truth(self, at: Extent, token: Token) -> e.Truth:
        return e.Truth(token.kind == "true", at=at)

    def application(self, at: Extent, symbol: Name, arguments: list[Expression] | None) -> e.Application:
        return e.Application(symbol, tuple(arguments or ()), at=at)

    def group(self, at: Extent, operand: Expression) -> e.Group:
        return e.Group(operand, at=at)

    def negation(self, at: Extent, operand: Expression) -> e.Not:
        return e.Not(operand, at=at)

    def minus(self, at: Extent, operand: Expression) -> Expression:
        return e.Number(-operand.value, at=at) if isinstance(operand, e.Number) else e.Minus(operand, at=at)

    def connective(self, at: Extent, chain: Chain) -> e.Connective:
        junctor = cast("e.Junctor", chain.operators[0].kind)
        places = tuple([operator.at for operator in chain.operators])
        return e.Connective(junctor, tuple(chain.operands), places, at=at)

    def comparison(self, at: Extent, chain: Chain) -> e.Comparison:
        kinds: list[Any] = [operator.kind for operator in chain.operators]
        return e.Comparison(tuple(chain.operands), tuple(kinds), at=at)

    def arithmetic(self, at: Extent, chain: Chain) -> e.Arithmetic:
        kinds: list[Any] = [operator.kind for operator in chain.operators]
        return e.Arithmetic(tuple(chain.operands), tuple(kinds), at=at)

    def quantified(self, at: Extent, sign: Token, binders: list[e.Binder], body: Expression) -> e.Quantified:
        return e.Quantified(sign.kind == "!", tuple(binders), body, at=at)

    def counting(
        self, at: Extent, comparator: Token | None, bound: Token, binders: list[e.Binder], body: Expression
    ) -> e.Counting:
        kind = cast("e.Comparator", comparator.kind if comparator else "=")
        return e.Counting(kind, self.whole_number(bound), tuple(binders), body, at=at)

    def whole_number(self, token: Token) -> int:
        value = number_value(token, self.dialect)
        if not isinstance(value, int):
            raise syntax_error(f"expected a whole number, but found {quote(token.text)}", token.at)
        return value

    def aggregate(
        self,
        at: Extent,
        fold: Token,
        binders: list[e.Binder] | None,
        condition: Expression | None,
        term: Expression | None = None,
    ) -> e.Aggregate:
        return e.Aggregate(fold_of(fold), tuple(binders or ()), condition, term, at=at)

    def list_aggregate(self, at: Extent, fold: Token, operands: list[Expression]) -> e.ListAggregate:
        return e.ListAggregate(fold_of(fold), tuple(operands), at=at)

    # Statements

    def sentence(self, at: Extent, formula: Expression) -> s.Sentence:
        return s.Sentence(formula, at=at)

    def term(self, at: Extent, term: Expression) -> s.Term:
        return s.Term(term, at=at)

    def query(self, at: Extent, binders: list[e.Binder] | None, condition: Expression) -> s.Query:
        return s.Query(tuple(binders or ()), condition, at=at)

    def rule(self, at: Extent, head: Expression, value: Expression | None, body: Expression | None) -> s.Rule:
        return s.Rule((), head, value, body, at=at)

    def quantified_rule(self, at: Extent, binders: list[e.Binder], rule: s.Rule) -> s.Rule:
        return s.Rule((*binders, *rule.binders), rule.head, rule.value, rule.body, at=at)

    def import_(self, at: Extent, vocabulary: Name) -> s.Import:
        return s.Import(vocabulary, at=at)

    def type(self, at: Extent, name: Name) -> s.TypeDeclaration:
        return s.TypeDeclaration(name, at=at)

    def supertypes(self, at: Extent, declared: s.TypeDeclaration, names: list[Name]) -> s.TypeDeclaration:
        return replace(declared, supertypes=(*declared.supertypes, *names), at=at)

    def elements(
        self, at: Extent, declared: s.TypeDeclaration, elements: Table | s.Constructors
    ) -> s.TypeDeclaration:
        if declared.elements is not None:
            raise syntax_error(f"the elements of {declared.name.text} are listed twice", elements.at)
        return replace(declared, elements=elements, at=at)

    def constructors(self, at: Extent, constructors: list[s.Constructor] | None) -> s.Constructors:
        return s.Constructors(tuple(constructors or ()), at=at)

    def constructor(self, at: Extent, name: Name, fields: list[s.Field] | None) -> s.Constructor:
        return s.Constructor(name, tuple(fields or ()), at=at)

    def field(self, at: Extent, type_name: Name) -> s.Field:
        return s.Field(type_name, at=at)

    def table(self, at: Extent, token: Token) -> Table:
        return read_table(self.text, at, self.dialect, self.notes, self._known)

    def single(self, at: Extent, value: Expression) -> Single:
        return Single(self._cell(value, 0), at=at)

    def _cell(self, value: Expression, depth: int) -> Cell:
        if depth > MAX_DEPTH:
            raise too_deep(value.at)
        match value:
            case e.Truth():
                return "true" if value.value else "false"
            case e.Number() | e.Text() | e.Date():
                return value.value
            case e.Concept():
                return "`" + value.symbol.text
            case Name():
                return qualified(value)
            case e.Application(symbol, arguments):
                cells = tuple([self._cell(argument, depth + 1) for argument in arguments])
                return Compound(qualified(symbol), cells) if cells else qualified(symbol)
        raise syntax_error("expected a plain value, such as a number or an element", value.at)

    # Headers

    def header(
        self, at: Extent, keyword: Token, name: Name | None = None, vocabulary: Name | None = None
    ) -> Header:
        return Header(name, vocabulary)

    def parameter_header(
        self, at: Extent, keyword: Token, name: Name, given: list[Parameter] | None
    ) -> Header:
        return Header(name, None, tuple(given or ()))

    def parameter(self, at: Extent, name: Name, type_name: Name | None = None) -> Parameter:
        return Parameter(name, type_name)


def _edge(node: Expression, side: int) -> Expression:
    """Return the first (0) or last (-1) operand under the connectives of `node`."""
    while isinstance(node, e.Connective) or (side and isinstance(node, e.Not)):
        node = node.operands[side] if isinstance(node, e.Connective) else node.operand
    return node
