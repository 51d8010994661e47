"""The declarations, rules, interpretations and headers that only FO(·)'s grammar makes."""

from __future__ import annotations

from typing import NamedTuple

from foidls.source.spans import Extent
from foidls.syntax import statements as s
from foidls.syntax.building import Header
from foidls.syntax.expressions import Expression, Name, Signature
from foidls.syntax.fodot_building import FodotExpressionBuilder
from foidls.syntax.lexing import Token
from foidls.syntax.notes import inserting, quote, syntax_error
from foidls.syntax.tables import Single, Table
from foidls.syntax.tree import Parameter


class Option(NamedTuple):
    key: str
    names: list[Name]


class FodotBuilder(FodotExpressionBuilder):
    # Declarations

    def signature(self, at: Extent, arguments: list[Name] | None, result: Name) -> Signature:
        return Signature(tuple(arguments or ()), result, at=at)

    def concept_type(self, at: Extent, name: Name, signature: Signature) -> Name:
        return Name(name.text, signature=signature, at=name.at)

    def option(self, at: Extent, key: Name, names: list[Name]) -> Option:
        if key.text not in ("domain", "codomain"):
            raise syntax_error(f"expected `domain` or `codomain`, but found {quote(key.text)}", key.at)
        if key.text == "codomain" and len(names) > 1:
            raise syntax_error("a codomain is one type or predicate", at)
        return Option(key.text, names)

    def superset(self, at: Extent, subset: Name, superset: Name) -> Option:
        return Option("superset", [superset])

    def symbols(
        self,
        at: Extent,
        names: list[Name],
        totality: Token | None,
        signature: Signature,
        given: list[Option] | None,
    ) -> s.SymbolDeclaration:
        for name in names:
            self._misread(name, "not")
        if signature.arguments and totality is None and self.text[signature.at.start] != "(":
            self._misread(signature.arguments[0], "total")
            self._misread(signature.arguments[0], "partial")
        options = dict(given or ())
        return s.SymbolDeclaration(
            tuple(names),
            signature.arguments,
            signature.result,
            partial=totality is not None and totality.kind == "partial",
            domain=tuple(options.get("domain", ())),
            codomain=options["codomain"][0] if "codomain" in options else None,
            superset=options["superset"][0] if "superset" in options else None,
            at=at,
        )

    def _misread(self, name: Name, keyword: str) -> None:
        if self.text.startswith(keyword, name.at.start) and name.text[len(keyword) :].isidentifier():
            split = f"{keyword} {name.text[len(keyword) :]}"
            self.warn("idp-bug", f"IDP-Z3 reads {quote(name.text)} as {quote(split)}: rename it", name.at)

    def variable(self, at: Extent, name: Name, domain: Name) -> s.VariableDeclaration:
        return s.VariableDeclaration(name, domain, at=at)

    def accessed_field(self, at: Extent, accessor: Name, type_name: Name) -> s.Field:
        return s.Field(type_name, accessor, at=at)

    def defined_elements(
        self, at: Extent, declared: s.TypeDeclaration, sign: Token, elements: Table | s.Constructors
    ) -> s.TypeDeclaration:
        if sign.text == "=":
            self.old(sign.at, ":=")
        if isinstance(elements, s.Constructors) and "from" not in self.text[sign.end : elements.at.start]:
            fields = [field for constructor in elements.constructors for field in constructor.fields]
            if not any(field.accessor for field in fields):
                mend = inserting(elements.at.start, "constructed from ")
                self.warn("refused-by-idp", s.BARE_CONSTRUCTORS, elements.at, mend)
        return self.elements(at, declared, elements)

    # Declarations in the style of IDP3, which the first releases shared

    def old_elements(
        self, at: Extent, declared: s.TypeDeclaration, given: s.Constructors
    ) -> s.TypeDeclaration:
        words = Extent(self.text.index("constructed", declared.at.end), given.at.start)
        self.old(words, f":= {self.source(words)}")
        return self.elements(at, declared, given)

    def old_import(self, at: Extent, vocabulary: Name) -> s.Import:
        self.old(at, f"import {self.source(vocabulary.at)}")
        return self.import_(at, vocabulary)

    def old_constants(self, at: Extent, names: list[Name], result: Name) -> s.SymbolDeclaration:
        self.old(at, f"{self.text[at.start : result.at.start]}() -> {self.text[result.at.start : at.end]}")
        return s.SymbolDeclaration(tuple(names), (), result, at=at)

    def old_symbol(
        self, at: Extent, partial: Token | None, name: Name, arguments: tuple[Name, ...], result: Name | None
    ) -> s.SymbolDeclaration:
        types = " * ".join(self.source(argument.at) for argument in arguments) or "()"
        written = self.source(result.at) if result else "Bool"
        self.old(at, f"{self.source(name.at)}: {'partial ' if partial else ''}{types} -> {written}")
        result = result or Name("Bool", at=Extent(at.end, at.end))
        return s.SymbolDeclaration((name,), arguments, result, partial is not None, at=at)

    def old_symbol_alone(self, at: Extent, name: Name) -> s.SymbolDeclaration:
        return self.old_symbol(at, None, name, (), None)

    # Theories and structures

    def rule_with_operators(
        self,
        at: Extent,
        head: Expression,
        sign: Token | None,
        value: Expression | None,
        arrow: Token | None,
        body: Expression | None,
    ) -> s.Rule:
        return self.rule(at, head, value, body)

    def interpretation(
        self,
        at: Extent,
        symbol: Name,
        sign: Token,
        value: Table | Single | s.Constructors,
        default: Single | None,
    ) -> s.Interpretation:
        if sign.text in ("=", ":>=", ":⊇", ">>"):
            self.old(sign.at, ":>" if sign.kind == ":>" else ":=")
        if default and (sign.kind == ":>" or not isinstance(value, Table)):
            raise syntax_error("`else` can only follow a table that is given with `:=`", default.at)
        return s.Interpretation(symbol, value, partial=sign.kind == ":>", default=default, at=at)

    # Headers

    def header(
        self, at: Extent, keyword: Token, name: Name | None = None, vocabulary: Name | None = None
    ) -> Header:
        if keyword.kind == "theory" and (name is None) != (vocabulary is None):
            message = "IDP-Z3 wants both names of a theory or neither, as in `theory T:V`"
            mend = inserting(name.at.end, ":V") if name else inserting(keyword.end, " T")
            self.warn("refused-by-idp", message, at, mend)
        return Header(name, vocabulary)

    def symbol_parameter(self, at: Extent, name: Name, signature: Signature) -> Parameter:
        nowhere = Extent(signature.at.start, signature.at.start)
        return Parameter(name, Name("Concept", signature=signature, at=nowhere))

    def template(
        self,
        at: Extent,
        keyword: Token,
        name: Name,
        types: list[Name] | None,
        parameters: list[Parameter] | None,
        result: Name | None,
    ) -> Header:
        return Header(name, None, tuple(parameters or ()), tuple(types or ()))
