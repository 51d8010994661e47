"""Running all rules on a program, and only on the statements that changed since the last time."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import field
from operator import is_
from typing import NamedTuple

from foidls.logic.structure import Interpretation
from foidls.logic.theory import Rule, Sentence
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.program import Program, TheoryBlock
from foidls.resolve.reporting import placed
from foidls.rules.argument_outside_type import argument_outside_type
from foidls.rules.background import Background, background_of
from foidls.rules.defined_function import defined_function
from foidls.rules.defined_twice import defined_twice
from foidls.rules.division_by_zero import division_by_zero
from foidls.rules.empty_extremum import empty_extremum
from foidls.rules.exists_implication import exists_implication
from foidls.rules.forall_conjunction import forall_conjunction
from foidls.rules.ignored_membership import ignored_membership
from foidls.rules.negative_divisor import negative_divisor
from foidls.rules.one_sided_variable import one_sided_variable
from foidls.rules.refused_recursion import refused_recursion
from foidls.rules.subjects import Subject, Uses
from foidls.rules.undefined_term import undefined_term
from foidls.rules.unused_symbol import unused_symbol
from foidls.rules.unused_variable import unused_variable
from foidls.source.findings import Finding
from foidls.source.records import record

STATEMENT_RULES: tuple[Callable[[Subject], Iterable[Finding]], ...] = (
    forall_conjunction,
    exists_implication,
    one_sided_variable,
    unused_variable,
    argument_outside_type,
    undefined_term,
    division_by_zero,
    negative_divisor,
    empty_extremum,
    ignored_membership,
)


class _Checked(NamedTuple):
    statement: Sentence | Rule  # keeps the identities in its key alive
    findings: tuple[Finding, ...]
    uses: Uses
    consulted: Mapping[Symbol, Interpretation]
    asked: frozenset[Symbol | Type]

    def is_current(self, background: Background) -> bool:
        return all(_same_tuples(old, background.tables[symbol]) for symbol, old in self.consulted.items())


class _Results(NamedTuple):
    background: Background
    by_identity: dict[Hashable, _Checked]


@record(frozen=False)
class RuleCache:
    """Keep one for each open file. It holds the last run only, by the path and name of each theory."""

    theories: dict[tuple[str, str], _Results] = field(default_factory=dict)


def run_rules(program: Program, cache: RuleCache | None = None) -> list[Finding]:
    cache = cache or RuleCache()
    previous, cache.theories = cache.theories, {}
    findings: list[Finding] = []
    for theory in program.theories:
        key = theory.span.path, theory.name
        results = cache.theories[key] = _Results(background_of(program, theory), {})
        known = _still_valid(previous[key], results.background) if key in previous else {}
        findings += _check_theory(theory, program.texts, known, results)
    uses = (checked.uses for results in cache.theories.values() for checked in results.by_identity.values())
    used: set[Symbol] = set().union(*(each.symbols for each in uses))
    return [*findings, *unused_symbol(program, used)]


def _still_valid(old: _Results, background: Background) -> Mapping[Hashable, _Checked]:
    changed = background.changes_since(old.background)
    if changed is None:
        return {}
    if not any(changed):
        return old.by_identity
    return {
        key: each
        for key, each in old.by_identity.items()
        if each.uses.symbols.isdisjoint(changed.if_used) and each.asked.isdisjoint(changed.if_asked)
    }


def _check_theory(
    theory: TheoryBlock, texts: Mapping[str, str], known: Mapping[Hashable, _Checked], results: _Results
) -> Iterator[Finding]:
    background, checked = results
    for statement in theory.statements:
        for part in (statement,) if isinstance(statement, Sentence) else statement.rules:
            identity = _identity(part)
            result = known.get(identity)
            if result is None or (result.consulted and not result.is_current(background)):
                result = _check(part, texts[part.span.path], background)
            checked[identity] = result
            for finding in result.findings:
                yield placed(finding, part.span)
        if not isinstance(statement, Sentence):
            rules = [(rule, checked[_identity(rule)].uses) for rule in statement.rules]
            yield from refused_recursion(rules, background.dialect)
            yield from defined_function(statement, background)
    yield from defined_twice(theory)


def _identity(statement: Sentence | Rule) -> Hashable:
    """A statement that only moved is a new object, made of the same parts."""
    if isinstance(statement, Sentence):
        return id(statement.formula)
    return id(statement.body), id(statement.head), id(statement.variables), statement.symbol


def _same_tuples(old: Interpretation, new: Interpretation) -> bool:
    """A table that only moved is a new object too, with the same columns."""
    same_rest = (old.true.size, old.rest, old.default) == (new.true.size, new.rest, new.default)
    return same_rest and all(map(is_, old.true.columns, new.true.columns))


def _check(statement: Sentence | Rule, text: str, background: Background) -> _Checked:
    subject = Subject.of(statement, text, background)
    # The lowering may copy a part of the text, and then a rule meets it more than once.
    findings = dict.fromkeys(finding for rule in STATEMENT_RULES for finding in rule(subject))
    return _Checked(statement, tuple(findings), subject.uses(), subject.consulted, background.take_asked())
