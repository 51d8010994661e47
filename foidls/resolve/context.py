"""The state of lowering one statement, and the checks on types that all its parts share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import field
from typing import Any, NamedTuple, TypeAlias, get_args

from foidls.logic import formulas as f
from foidls.logic.vocabulary import Sort, Type
from foidls.resolve.builtins import BOOL, INT, NUMBERS, UNKNOWN
from foidls.resolve.declarations import Declaration
from foidls.resolve.reporting import Report
from foidls.resolve.scope import Scope, Template
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.findings import Edit, Finding, Fix, Severity
from foidls.source.records import record
from foidls.source.spans import Extent, Span
from foidls.syntax import expressions as s
from foidls.syntax.tree import Dialect

# A term with its type, or a formula with BOOL. In FO(·) either may stand for the other.
Typed: TypeAlias = tuple[Any, Type]
FAILED: Typed = (f.Value(0), UNKNOWN)

FORMULAS = frozenset(get_args(f.Formula))
_TRUE, _FALSE = f.Value("true"), f.Value("false")


class Local(NamedTuple):
    term: f.Term  # a variable, or the argument of a template
    declaration: Declaration


@record(eq=False, frozen=False)
class Context:
    scope: Scope
    vocabulary: Vocabulary
    report: Report
    # Lowers any expression, given the type that its place suggests: BOOL where a formula must stand.
    lower: Callable[[Context, s.Expression, Type | None], Typed]
    inferred: dict[s.Name, Type] = field(default_factory=dict)  # for variables bound without a type
    bound: dict[str, Local] = field(default_factory=dict)
    nesting: Counter[str] = field(default_factory=Counter)  # how many variables of each name are open
    expanding: tuple[str, ...] = ()  # the templates that we are inside of
    whole: s.Expression | None = None  # the sentence, which alone may call a template with definitions
    called: tuple[Template, Context] | None = None  # such a template, and the context inside it

    @property
    def idp3(self) -> bool:
        return self.vocabulary.dialect is Dialect.IDP3

    def number_type(self, integral: bool) -> Type:
        return NUMBERS[self.vocabulary.dialect][Sort.INTEGER if integral else Sort.REAL]

    def formula(self, node: s.Expression) -> f.Formula:
        lowered, found = self.lower(self, node, BOOL)
        if type(lowered) not in FORMULAS and found is not UNKNOWN and found.sort is not Sort.BOOLEAN:
            message = (
                f"this is a term of type `{found.name}`, but a formula is needed: compare it with something"
            )
            self.report.error("type-mismatch", node.at, message)
        return as_formula(lowered)

    def term(self, node: s.Expression, hint: Type | None = None) -> Typed:
        lowered, found = self.lower(self, node, hint)
        if type(lowered) not in FORMULAS:
            return lowered, found
        if self.idp3:
            self.report.error("type-mismatch", node.at, "this is a formula, but a term is needed")
            return FAILED
        return as_term(lowered), found

    def number(self, node: s.Expression, use: str) -> Typed:
        """Lower a term that has to be a number or a date."""
        lowered, found = self.term(node)
        return (lowered, found) if self.require_number(found, node.at, use) else FAILED

    def require_number(self, found: Type, at: Extent, use: str) -> bool:
        if self.vocabulary.sort_of(found) in (Sort.INTEGER, Sort.REAL, Sort.DATE):
            self._note_presumed(found)
            return True
        if found is not UNKNOWN:
            what = "a formula" if found is BOOL else f"of type `{found.name}`"
            self.mismatch(at, f"`{use}` needs a number, but this is {what}", found, INT)
        return False

    def require(self, found: Type, wanted: Type, at: Extent, place: str) -> None:
        if not self.comparable(found, wanted):
            self.mismatch(at, f"{place} must be of type `{wanted.name}`, not `{found.name}`", found, wanted)

    def comparable(self, one: Type, other: Type) -> bool:
        if one is other:
            return True
        self._note_presumed(one)
        self._note_presumed(other)
        # A date counts as a number.
        return (one.numeric and other.numeric) or self.vocabulary.related(one, other)

    def mismatch(self, at: Extent, message: str, one: Type, other: Type) -> None:
        """Report a type error, and offer to make a type numeric where that would mend it."""
        plain = next((a for a, b in ((one, other), (other, one)) if b.numeric and self._could_count(a)), None)
        if plain:
            words = "isa int" if self.idp3 else "<: Int"
            message += f"; if `{plain.name}` holds numbers, declare it as `type {plain.name} {words}`"
        self.report.error(
            "type-mismatch", at, message, self._make_numeric(plain, certain=False) if plain else None
        )

    def refused(self, at: Extent, message: str, fix: Fix | None = None) -> None:
        self.report.warn("refused-by-idp", at, message, fix)

    def _could_count(self, candidate: Type) -> bool:
        """Whether the user may have meant a type of theirs to hold numbers."""
        declared = candidate.sort is Sort.OPAQUE and bool(candidate.span.path)
        return declared and (self.idp3 or candidate not in self.vocabulary.enumerations)

    def _make_numeric(self, plain: Type, certain: bool) -> Fix | None:
        declaration = next(
            (each for each in self.vocabulary.lookup(plain.name) if each.meaning is plain), None
        )
        if declaration is None or plain in self.vocabulary.supertypes.keys() - self.vocabulary.presumed:
            return None
        wide = {Sort.REAL: "Real", Sort.DATE: "Date"}.get(plain.sort, "Int")
        words = "isa int" if self.idp3 else f"<: {wide}"
        end = Span(declaration.whole.path, declaration.whole.end, declaration.whole.end)
        return Fix(f"Add `{words}` to `{plain.name}`", (Edit(end, f" {words}"),), certain)

    def _note_presumed(self, used: Type) -> None:
        """Warn if a type is numeric only because of its data."""
        if used in self.vocabulary.presumed:
            fix = self._make_numeric(used, certain=True)
            message = f"`{used.name}` is used for numbers, which IDP-Z3 now wants its declaration to say"
            finding = Finding("old-spelling", Severity.WARNING, message, used.span, (), (fix,) if fix else ())
            self.report.findings.append(finding)


def as_formula(lowered: Any) -> f.Formula:
    formula: f.Formula = lowered
    return (
        formula if type(lowered) in FORMULAS else f.Compare(f.Comparator.EQUAL, lowered, _TRUE, at=lowered.at)
    )


def as_term(lowered: Any) -> f.Term:
    if isinstance(lowered, f.Truth):
        return f.Value("true" if lowered.value else "false", at=lowered.at)
    term: f.Term = lowered
    return f.Conditional(lowered, _TRUE, _FALSE, at=lowered.at) if type(lowered) in FORMULAS else term
