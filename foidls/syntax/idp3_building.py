"""The nodes that only IDP3's grammar makes, and its rule that no formula is a term."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any

from foidls.source.spans import Extent
from foidls.syntax import expressions as e
from foidls.syntax import statements as s
from foidls.syntax.building import Builder, Chain
from foidls.syntax.expressions import Expression, Name
from foidls.syntax.lexing import Token
from foidls.syntax.limits import MAX_DEPTH
from foidls.syntax.notes import quote, replacing, syntax_error, too_deep
from foidls.syntax.tables import Single, Table
from foidls.syntax.tree import Dialect

_FORMULAS = (e.Truth, e.Not, e.Connective, e.Comparison, e.Quantified, e.Counting)


class Idp3Builder(Builder):
    dialect = Dialect.IDP3

    def _terms(self, *nodes: Expression | None) -> None:
        for node in nodes:
            inner = node
            while isinstance(inner, e.Group):
                inner = inner.operand
            if node is None or inner is None:
                continue
            if isinstance(inner, _FORMULAS):
                message = f"expected a term, but {quote(self.source(node.at))} is a formula"
                raise syntax_error(message, node.at)
            if inner is not node and isinstance(inner, Name | e.Application):
                bare = self.source(inner.at)
                message = f"IDP3 does not read parentheses around a lone term: write {quote(bare)}"
                self.warn("refused-by-idp", message, node.at, replacing(node.at, bare))

    # Names

    def scoped(self, at: Extent, scope: Name, name: Name) -> Name:
        if len(scope.scope) >= MAX_DEPTH:
            raise too_deep(name.at)
        return Name(name.text, (*scope.scope, Name(scope.text, at=scope.at)), at=name.at)

    def selected(self, at: Extent, name: Name, arguments: list[Name] | None, result: Name | None) -> Name:
        signature = e.Signature(tuple(arguments or ()), result, at=Extent(name.at.end, at.end))
        return Name(name.text, name.scope, signature, at=name.at)

    # Expressions

    def string(self, at: Extent, token: Token) -> e.Text:
        return e.Text(token.text[1:-1], at=at)

    def character(self, at: Extent, token: Token) -> e.Text:
        return e.Text(token.text[1:-1], character=True, at=at)

    def application(self, at: Extent, symbol: Name, arguments: list[Expression] | None) -> e.Application:
        self._terms(*arguments or ())
        return super().application(at, symbol, arguments)

    def minus(self, at: Extent, operand: Expression) -> Expression:
        self._terms(operand)
        return super().minus(at, operand)

    def binary(self, at: Extent, left: Expression, operator: Token, right: Expression) -> e.Connective:
        return self.connective(at, self.chain_start(at, left, operator, right))

    def comparison(self, at: Extent, chain: Chain) -> e.Comparison:
        self._terms(*chain.operands)
        return super().comparison(at, chain)

    def arithmetic(self, at: Extent, chain: Chain) -> e.Arithmetic:
        self._terms(*chain.operands)
        for operand in chain.operands:
            if isinstance(operand, e.Number) and isinstance(operand.value, Fraction):
                self.warn("refused-by-idp", "IDP3 does not read a decimal number in arithmetic", operand.at)
        return super().arithmetic(at, chain)

    def binary_arithmetic(
        self, at: Extent, left: Expression, operator: Token, right: Expression
    ) -> e.Arithmetic:
        return self.arithmetic(at, Chain([left, right], [operator]))

    def prefixed(self, at: Extent, operator: Token, left: Expression, right: Expression) -> e.Arithmetic:
        return self.binary_arithmetic(at, left, operator, right)

    def difference(self, at: Extent, left: Expression, right: Expression) -> e.Arithmetic:
        return self.binary_arithmetic(at, left, Token("-", "-", at.start, at.start + 1), right)

    def binder(self, at: Extent, variable: Name, domain: Name | None) -> e.Binder:
        return e.Binder((variable,), domain, at=at)

    def tupled(self, at: Extent, binders: list[e.Binder], domain: Name) -> list[e.Binder]:
        variables = tuple(binder.variables[0] for binder in binders)
        if all(binder.domain is None for binder in binders):
            return [e.Binder(variables, domain, tupled=True, at=at)]
        # Variables with a type of their own need a binder each, so the predicate becomes their guard.
        guard = e.Application(domain, tuple(replace(variable) for variable in variables), at=domain.at)
        return self.satisfying(at, binders, guard)

    def satisfying(self, at: Extent, binders: list[e.Binder], guard: Expression) -> list[e.Binder]:
        return [*binders[:-1], replace(binders[-1], guard=guard)]

    # Statements

    def using(self, at: Extent, kind: Token, name: Name) -> s.Using:
        return s.Using("namespace" if kind.kind == "namespace" else "vocabulary", name, at=at)

    def subtypes(self, at: Extent, declared: s.TypeDeclaration, names: list[Name]) -> s.TypeDeclaration:
        return replace(declared, subtypes=(*declared.subtypes, *names), at=at)

    def predicate(self, at: Extent, name: Name, arguments: tuple[Name, ...] | None) -> s.SymbolDeclaration:
        return s.SymbolDeclaration((name,), arguments or (), None, at=at)

    def function(
        self, at: Extent, partial: Token | None, name: Name, arguments: tuple[Name, ...] | None, result: Name
    ) -> s.SymbolDeclaration:
        return s.SymbolDeclaration((name,), arguments or (), result, partial is not None, at=at)

    def extern_type(self, at: Extent, name: Name) -> s.Extern:
        return s.Extern(name, is_type=True, at=at)

    def extern(self, at: Extent, name: Name, arity: Token | None, result: Token | None) -> s.Extern:
        count = None if arity is None else self.whole_number(arity)
        return s.Extern(name, arity=count, is_function=result is not None, at=at)

    def computed(self, at: Extent, procedure: Name | None = None) -> s.Computed:
        return s.Computed(procedure, at=at)

    def interpretation(
        self, at: Extent, symbol: Name, tag: Token | None, value: Table | Single | s.Computed
    ) -> s.Interpretation:
        if tag is not None and tag.text not in ("ct", "cf", "u"):
            raise syntax_error(f"expected `ct`, `cf` or `u`, but found {quote(tag.text)}", tag.at)
        text: Any = tag and tag.text
        return s.Interpretation(symbol, value, text, at=at)
