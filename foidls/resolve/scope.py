"""Finding what a name means inside a block."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import field
from typing import NamedTuple

from foidls.logic.vocabulary import Type
from foidls.resolve import builtins
from foidls.resolve.builtins import BOOL, UNKNOWN, concept_type
from foidls.resolve.declarations import Declaration, Kind
from foidls.resolve.identities import Identities
from foidls.resolve.reporting import Report, closest
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.findings import Related
from foidls.source.records import record
from foidls.syntax.expressions import Name, qualified
from foidls.syntax.statements import Content
from foidls.syntax.tree import Dialect

BROKEN_DECLARATION = "it uses a declaration that has an error"
OLDER_TYPE_NAMES = {"int": "Int", "real": "Real", "float": "Real", "bool": "Bool"}


class TemplateDefinition(NamedTuple):
    mode: str | None
    rules: tuple[Content, ...]


class Template(NamedTuple):
    declaration: Declaration
    type_parameters: tuple[str, ...]
    parameters: tuple[str, ...]
    sentences: tuple[Content, ...]
    definitions: tuple[TemplateDefinition, ...]

    @property
    def name(self) -> str:
        return self.declaration.name


@record(eq=False)
class Scope:
    """All that the meaning of a statement depends on, besides its own text."""

    vocabulary: Vocabulary
    visible: Mapping[str, Vocabulary] = field(default_factory=dict)  # by each spelling that works here
    templates: Mapping[str, Template] = field(default_factory=dict)
    aliases: Mapping[str, Declaration] = field(default_factory=dict)  # a template's parameters
    used: Sequence[Vocabulary] = ()  # by `using vocabulary`
    identities: Identities = field(default_factory=Identities)  # for what is declared here
    loose: bool = False  # the text is in no block, and may name any element that the data has

    def meanings(self, name: Name) -> Sequence[Declaration]:
        """Return all that a name could mean, whatever its signature."""
        if name.scope:
            owner = self.visible.get(qualifier(name))
            return owner.lookup(name.text) if owner else ()
        if name.text in self.aliases:
            return (self.aliases[name.text],)
        if found := self.vocabulary.lookup(name.text):
            return found
        return [declaration for other in self.used for declaration in other.lookup(name.text)]

    def candidates(self, name: Name) -> Sequence[Declaration]:
        """Return the meanings that fit the signature written after the name, if there is one."""
        found = self.meanings(name)
        if name.signature is None:
            return found
        quiet = Report()
        arguments = tuple(self.type(argument, quiet) for argument in name.signature.arguments)
        result = name.signature.result and self.type(name.signature.result, quiet)
        return [each for each in found if each.arguments == arguments and each.result is result]

    def predicate(self, name: Name, report: Report) -> Declaration | None:
        """Return the predicate of this name, if there is one where FO(·) also allows a type."""
        found = next((each for each in self.meanings(name) if each.kind is Kind.PREDICATE), None)
        if found:
            report.refer(name.at, found)
        return found

    def type(self, name: Name, report: Report) -> Type:
        """Return the type of this name, or UNKNOWN after reporting why there is none."""
        if self.vocabulary.dialect is Dialect.FODOT and not self.meanings(name):
            if name.text in ("Concept", "Symbol", "Symbols"):
                return self._concept(name, report)
            if today := OLDER_TYPE_NAMES.get(name.text):
                fix = report.edit(f"Change to `{today}`", name.at, today)
                report.warn("old-spelling", name.at, f"`{name.text}` is now written `{today}`", fix)
                name = Name(today, at=name.at)
        self.refer_to_scope(name, report)
        found = self.meanings(name)
        for declaration in found:
            if isinstance(declaration.meaning, Type):
                report.refer(name.at, declaration)
                return declaration.meaning
        if found:
            related = [Related(found[0].span, "declared here")]
            report.error(
                "wrong-kind", name.at, f"`{name.text}` is {a_kind(found[0])}, not a type", None, related
            )
        else:
            self.report_unknown(name, report, "type", lambda declaration: declaration.kind is Kind.TYPE)
        return UNKNOWN

    def _concept(self, name: Name, report: Report) -> Type:
        if name.signature is None and name.text != "Concept":
            message = f"`{name.text}` is now written with a signature, as in `Concept[A -> Bool]`"
            report.warn("old-spelling", name.at, message)
            report.give_up("a type of all symbols, whatever their signature, is not supported")
            return UNKNOWN
        if name.signature is None:
            report.error("unknown-type", name.at, "`Concept` needs a signature, as in `Concept[A -> Bool]`")
            return UNKNOWN
        arguments = tuple(self.type(argument, report) for argument in name.signature.arguments)
        result = self.type(name.signature.result, report) if name.signature.result else BOOL
        if UNKNOWN in (*arguments, result):
            return UNKNOWN
        concept = concept_type(arguments, result)
        self.vocabulary.concepts.add(concept)
        return concept

    def refer_to_scope(self, name: Name, report: Report) -> None:
        if name.scope and (owner := self.visible.get(qualifier(name))):
            report.refer(name.scope[-1].at, owner.declaration)

    def refer(self, name: Name, declaration: Declaration, report: Report) -> None:
        """Record a use of a symbol, and check that it belongs to this block's vocabulary."""
        report.refer(name.at, declaration)
        if name.signature:
            for part in filter(None, (*name.signature.arguments, name.signature.result)):
                self.type(part, report)
        if name.scope:
            self.refer_to_scope(name, report)
            if declaration not in self.vocabulary.lookup(name.text):
                message = f"`{qualified(name)}` is not in vocabulary `{self.vocabulary.name}`"
                report.error(
                    "foreign-symbol", name.at, message, None, [Related(declaration.span, "declared here")]
                )

    def report_unknown(
        self,
        name: Name,
        report: Report,
        noun: str = "symbol",
        fits: Callable[[Declaration], bool] = bool,
        also: Iterable[str] = (),
    ) -> None:
        owner = self.visible.get(qualifier(name)) if name.scope else self.vocabulary
        if owner is None:
            wanted = qualifier(name)
            message = f"there is no vocabulary `{wanted}`"
            report.unknown("unknown-vocabulary", name.scope[-1].at, wanted, message, self.visible)
        elif owner.excuses(name.text):
            report.give_up(BROKEN_DECLARATION)
        else:
            declared = (*owner.declarations(), *builtins.NAMES[owner.dialect].values())
            known = [*(each.name for each in declared if fits(each)), *also]
            message = f"there is no {noun} `{name.text}` in `{owner.name}`"
            code = "unknown-type" if noun == "type" else "unknown-symbol"
            usual = None if name.scope else builtins.FOREIGN[owner.dialect].get(name.text.lower())
            if usual and not closest(name.text, set(known) - builtins.NAMES[owner.dialect].keys()):
                report.error(code, name.at, f"{message}; {usual}")
            else:
                report.unknown(code, name.at, name.text, message, known)


def is_consultant_setting(name: Name, scope: Scope) -> bool:
    """Whether a name is one of those that only steer IDP-Z3's Interactive Consultant."""
    fodot = scope.vocabulary.dialect is Dialect.FODOT
    return fodot and name.text in ("goal_symbol", "relevant") and not scope.meanings(name)


def qualifier(name: Name) -> str:
    """Return the `N::V` of `N::V::P`."""
    return "::".join(part.text for part in name.scope)


def a_kind(declaration: Declaration) -> str:
    """Return what a declaration is in a student's words, with its article."""
    noun = str(declaration.kind)
    if not declaration.arguments:
        noun = {"predicate": "proposition", "function": "constant"}.get(noun, noun)
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def selector(declaration: Declaration) -> str:
    """Return the IDP3 spelling that picks one of several symbols with a name."""
    result = f":{declaration.result.name}" if declaration.result else ""
    return f"{declaration.name}[{','.join(each.name for each in declaration.arguments)}{result}]"


def fitting(
    vocabulary: Vocabulary, candidates: Sequence[Declaration], types: Sequence[Type], result: Type | None
) -> Sequence[Declaration]:
    """Return the overloads that go best with these argument types and with the result that is wanted."""

    def narrower(found: Type, wanted: Type) -> bool:
        return found is UNKNOWN or vocabulary.is_subtype(found, wanted)

    def same(found: Type, wanted: Type) -> bool:
        return found is UNKNOWN or found is wanted

    best = [each for each in candidates if all(map(vocabulary.related, types, each.arguments))]
    for test in (vocabulary.related, narrower, same):
        best = [each for each in best if all(map(test, types, each.arguments))] or best
        if result:
            best = [each for each in best if each.result and test(each.result, result)] or best
    return best
