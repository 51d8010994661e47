"""The expressions that only FO(·)'s grammar makes, with warnings where IDP-Z3 reads them otherwise."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from foidls.source.spans import Extent
from foidls.syntax import expressions as e
from foidls.syntax.building import Builder, Chain, fold_of
from foidls.syntax.expressions import Binder, Expression, Name
from foidls.syntax.lexing import Token, name_text
from foidls.syntax.literals import date_value
from foidls.syntax.notes import fix, quote, replacing, syntax_error
from foidls.syntax.tree import Dialect

_ENGLISH_FOLDS: dict[str, e.Fold] = {"the sum of": "sum", "the minimum of": "min", "the maximum of": "max"}
_PRIMARY = (
    Name, e.Number, e.Date, e.Truth, e.Concept, e.Application, e.ConceptApplication, e.Group,
    e.Aggregate, e.ListAggregate, e.Conditional,
)  # fmt: skip


class Bag(NamedTuple):
    term: Expression
    binders: list[Binder]
    condition: Expression | None


class FodotExpressionBuilder(Builder):
    dialect = Dialect.FODOT

    def old(self, at: Extent, today: str, shown: Extent | None = None) -> None:
        message = f"this is an older spelling that IDP-Z3 no longer reads: write {quote(today)}"
        self.warn("old-spelling", message, shown or at, replacing(at, today))

    def _enclosed(self, node: Expression) -> str:
        return self.source(node.at) if isinstance(node, _PRIMARY) else f"({self.source(node.at)})"

    # Leaves and applications

    def number(self, at: Extent, token: Token) -> e.Number:
        number = super().number(at, token)
        if not token.text.isdigit() and "." not in token.text:
            mended = token.text.lower().replace("e", ".0e")
            message = f"IDP-Z3 crashes on an exponent without a point: write {quote(mended)}"
            self.warn("idp-bug", message, token.at, replacing(token.at, mended))
        return number

    def date(self, at: Extent, token: Token) -> e.Date:
        return e.Date(date_value(token), at=at)

    def concept(self, at: Extent, token: Token) -> e.Concept:
        return e.Concept(Name(name_text(token.text[1:]), at=Extent(at.start + 1, at.end)), at=at)

    def template_call(
        self, at: Extent, symbol: Name, types: list[Name], arguments: list[Expression] | None
    ) -> e.Application:
        return e.Application(symbol, tuple(arguments or ()), tuple(types), at=at)

    def concept_application(
        self, at: Extent, concept: Expression, arguments: list[Expression] | None
    ) -> e.ConceptApplication:
        return e.ConceptApplication(concept, tuple(arguments or ()), at=at)

    def row(self, at: Extent, first: Expression, others: list[Expression]) -> e.Row:
        return e.Row((first, *others), at=at)

    def membership(
        self, at: Extent, operand: Expression, sign: Token, options: list[Expression | e.Row] | None
    ) -> Expression:
        node = e.Membership(operand, tuple(options or ()), at=at)
        return node if sign.kind == "in" else self._old_negation(node, sign, "in")

    def enumerated(self, at: Extent, operand: Expression, sign: Token) -> Expression:
        node = e.Enumerated(operand, at=at)
        return node if sign.kind == "is enumerated" else self._old_negation(node, sign, "is enumerated")

    def _old_negation(self, node: Expression, sign: Token, positive: str) -> e.Not:
        at = node.at
        self.old(
            at, f"~({self.text[at.start : sign.start]}{positive}{self.text[sign.end : at.end]})", sign.at
        )
        return e.Not(node, at=at)

    # Operators

    def connective(self, at: Extent, chain: Chain) -> e.Connective:
        for operand in chain.operands:
            match operand:
                case e.Counting():
                    message = "IDP-Z3 does not read a counting quantifier as the operand of a connective"
                    self.warn("refused-by-idp", message, operand.at)
                case e.Group(e.Counting()):
                    self._crashes("a counting quantifier", operand)
                case e.Group(e.Connective("<=")):
                    self._crashes("`<=`", operand)
                case e.Group(e.Not(e.Not())):
                    self._crashes("a double negation", operand)
        return super().connective(at, chain)

    def _crashes(self, what: str, operand: Expression) -> None:
        self.warn("idp-bug", f"IDP-Z3 crashes on {what} in parentheses next to a connective", operand.at)

    def unchained(self, at: Extent, chain: Chain) -> e.Connective:
        if len(chain.operators) > 1:
            return self._from_the_right(at, chain)
        operator = chain.operators[0]
        if operator.text.startswith("is"):
            message = f"IDP-Z3 fails to read {quote(operator.text)}: write `<=>`"
            self.warn("idp-bug", message, operator.at, replacing(operator.at, "<=>"))
        return self.connective(at, chain)

    def _from_the_right(self, at: Extent, chain: Chain) -> e.Connective:
        """Older releases took a chain. Only for `<=>` is it all one how they grouped it."""
        second, inner = chain.operators[1], chain.operands[1:-1]
        edits = [(Extent(operand.at.start, operand.at.start), "(") for operand in inner]
        edits.append((Extent(at.end, at.end), ")" * len(inner)))
        example = f"a {second.kind} (b {second.kind} c)"
        message = (
            f"IDP-Z3 no longer reads a chain of {quote(second.text)}: add parentheses, as in `{example}`"
        )
        mend = fix("Add parentheses", *edits, certain=second.kind == "<=>")
        self.warn("old-spelling", message, second.at, mend)
        node = chain.operands[-1]
        for left, operator in zip(chain.operands[-2::-1], reversed(chain.operators), strict=True):
            node = self.unchained(Extent(left.at.start, at.end), Chain([left, node], [operator]))
        assert isinstance(node, e.Connective)
        return node

    def comparison(self, at: Extent, chain: Chain) -> e.Comparison:
        for operator in chain.operators:
            if operator.kind in ("=<", ">=") and operator.text.startswith("is"):
                message = f"to IDP-Z3, {quote(operator.text)} means `{operator.kind}`: equal values count too"
                strict = replacing(operator.at, f"is strictly{operator.text[2:]}", certain=False)
                self.warn("idp-bug", message, operator.at, strict)
        return super().comparison(at, chain)

    def english_implication(self, at: Extent, condition: Expression, consequence: Expression) -> e.Connective:
        between = Extent(condition.at.end, consequence.at.start)
        return e.Connective("=>", (condition, consequence), (between,), at=at)

    def product(self, at: Extent, chain: Chain) -> e.Arithmetic:
        for operator, divisor in zip(chain.operators[:-1], chain.operands[1:], strict=False):
            if operator.kind == "/":
                edits = (Extent(at.start, at.start), "("), (Extent(divisor.at.end, divisor.at.end), ")")
                message = "IDP-Z3 reads `/` only at the end of a product: put the division in parentheses"
                self.warn("refused-by-idp", message, operator.at, fix("Add parentheses", *edits))
                break
        return self.arithmetic(at, chain)

    def powers(self, at: Extent, chain: Chain) -> e.Arithmetic:
        if len(chain.operators) > 1:
            message = "`^` cannot be chained: add parentheses to say which comes first"
            raise syntax_error(message, chain.operators[1].at)
        self.warn("idp-bug", "IDP-Z3 fails to type a comparison that holds `^`", chain.operators[0].at)
        return self.arithmetic(at, chain)

    def conditional(
        self, at: Extent, condition: Expression, then: Expression, otherwise: Expression
    ) -> e.Conditional:
        return e.Conditional(condition, then, otherwise, at=at)

    # Quantifiers

    def binder(self, at: Extent, variable: Name, domain: Name | e.ConceptDomain | None) -> Binder:
        return Binder((variable,), domain, at=at)

    def type_first_binder(self, at: Extent, domain: Name, variable: Name) -> Binder:
        return Binder((variable,), domain, at=at)

    def old_binder(self, at: Extent, variable: Name, typed: Token) -> Binder:
        written = typed.text[1:-1].strip()
        start = typed.start + typed.text.index(written)
        follows = self.text[at.end : at.end + 80].lstrip()[:1].isidentifier()
        self.old(at, f"{self.source(variable.at)} in {written}{',' * follows}")
        return Binder((variable,), Name(name_text(written), at=Extent(start, start + len(written))), at=at)

    def tupled(self, at: Extent, variables: list[Name], domain: Name | e.ConceptDomain | None) -> Binder:
        return Binder(tuple(variables), domain, tupled=True, at=at)

    def concept_domain(self, at: Extent, concept: Expression) -> e.ConceptDomain:
        return e.ConceptDomain(concept, at=at)

    def binders(self, at: Extent, written: list[Binder]) -> list[Binder]:
        """In `x, y in A` the domain is also that of the bare variables before it."""
        merged: list[Binder] = []
        bare: list[Binder] = []
        for binder in written:
            if binder.domain is None:
                bare.append(binder)
                continue
            if binder.tupled and all(each.tupled for each in bare):
                merged += [replace(each, domain=binder.domain) for each in (*bare, binder)]
            elif bare and not binder.tupled and binder.domain.at.start > binder.at.start:
                variables = tuple(variable for each in (*bare, binder) for variable in each.variables)
                merged.append(Binder(variables, binder.domain, at=Extent(bare[0].at.start, binder.at.end)))
            else:
                merged += [*bare, binder]
            bare = []
        return merged + bare

    def counting_with_quantifier(
        self,
        at: Extent,
        sign: Token,
        comparator: Token,
        bound: Token,
        binders: list[Binder],
        body: Expression,
    ) -> e.Counting:
        return self.counting(at, comparator, bound, binders, body)

    # Aggregates

    def bag(self, at: Extent, term: Expression, binders: list[Binder], condition: Expression | None) -> Bag:
        if not isinstance(term, _PRIMARY):
            message = "IDP-Z3 needs parentheses around this term of an aggregate"
            self.warn("refused-by-idp", message, term.at, replacing(term.at, self._enclosed(term)))
        return Bag(term, binders, condition)

    def double_braces(self, at: Extent, fold: Token, bag: Bag | list[Expression]) -> Expression:
        if not isinstance(bag, Bag):
            return self.list_aggregate(at, fold, bag)
        if fold.kind == "distinct" and bag.condition:
            self.warn("refused-by-idp", "IDP-Z3 allows no condition in `distinct`", bag.condition.at)
        return self.aggregate(at, fold, bag.binders, bag.condition, bag.term)

    def single_braces(self, at: Extent, fold: Token, bag: Bag | list[Expression]) -> Expression:
        if fold.kind in ("sum", "distinct"):
            brace = self.text.index("{", fold.end)
            double = fix("Double the braces", (Extent(brace, brace), "{"), (Extent(at.end, at.end), "}"))
            message = f"`{fold.kind}` takes double braces: `{fold.kind}{{{{ ... }}}}`"
            self.warn("sum-braces", message, Extent(fold.start, brace + 1), double)
        return self.double_braces(at, fold, bag)

    def old_aggregate(
        self, at: Extent, fold: Token, binders: list[Binder], condition: Expression | None, term: Expression
    ) -> e.Aggregate:
        inside = f"{self._enclosed(term)} | {self.text[binders[0].at.start : binders[-1].at.end]}"
        if condition:
            inside += f": {self.source(condition.at)}"
        today = (
            f"{fold.kind}{{ {inside} }}" if fold.kind in ("min", "max") else f"{fold.kind}{{{{ {inside} }}}}"
        )
        self.old(at, today, fold.at)
        return self.aggregate(at, fold, binders, condition, term)

    def lambda_aggregate(
        self, at: Extent, fold: Token, binders: list[Binder] | None, term: Expression
    ) -> e.Aggregate:
        if binders:
            return self.old_aggregate(at, fold, binders, None, term)
        self.old(at, f"({self.source(term.at)})", fold.at)
        return e.Aggregate(fold_of(fold), (), None, term, at=at)

    def english_aggregate(
        self, at: Extent, fold: Token, term: Expression, binders: list[Binder], condition: Expression | None
    ) -> e.Aggregate:
        if fold.kind != "the sum of":
            self.warn("idp-bug", f"IDP-Z3 crashes on `{fold.kind}`", fold.at)
        return e.Aggregate(_ENGLISH_FOLDS[fold.kind], tuple(binders), condition, term, at=at)
