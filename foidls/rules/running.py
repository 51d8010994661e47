"""Running all rules on a program, and only on the statements that changed since the last time."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.theory import Rule, Sentence
from foidls.logic.vocabulary import Symbol
from foidls.resolve.program import Program, TheoryBlock
from foidls.resolve.reporting import placed
from foidls.rules.argument_outside_type import argument_outside_type
from foidls.rules.defined_twice import defined_twice
from foidls.rules.division_by_zero import division_by_zero
from foidls.rules.empty_extremum import empty_extremum
from foidls.rules.exists_implication import exists_implication
from foidls.rules.forall_conjunction import forall_conjunction
from foidls.rules.one_sided_variable import one_sided_variable
from foidls.rules.subjects import Background, Subject, background_of
from foidls.rules.undefined_term import undefined_term
from foidls.rules.unused_symbol import unused_symbol
from foidls.rules.unused_variable import unused_variable
from foidls.source.findings import Finding

STATEMENT_RULES: tuple[Callable[[Subject], Iterable[Finding]], ...] = (
    forall_conjunction,
    exists_implication,
    one_sided_variable,
    unused_variable,
    argument_outside_type,
    undefined_term,
    division_by_zero,
    empty_extremum,
)


class _Checked(NamedTuple):
    statement: Sentence | Rule  # keeps the identities in its key alive
    findings: tuple[Finding, ...]
    symbols: frozenset[Symbol]


@dataclass(slots=True)
class RuleCache:
    """Keep one for each open file. It holds the results of the last run only."""

    theories: dict[tuple[str, str], tuple[Background, dict[Hashable, _Checked]]] = field(default_factory=dict)


def run_rules(program: Program, cache: RuleCache | None = None) -> list[Finding]:
    cache = cache or RuleCache()
    previous, cache.theories = cache.theories, {}
    findings: list[Finding] = []
    used: set[Symbol] = set()
    texts = program.texts
    for theory in program.theories:
        key, background = (theory.span.path, theory.name), background_of(program, theory)
        old_background, old = previous.get(key, (None, {}))
        known = old if old_background == background else {}
        checked: dict[Hashable, _Checked] = {}
        for statement in _statements(theory):
            identity = _identity(statement)
            result = known.get(identity) or _check(statement, texts[statement.span.path], background)
            checked[identity] = result
            used |= result.symbols
            if result.findings:
                findings += (placed(finding, statement.span) for finding in result.findings)
        cache.theories[key] = background, checked
        findings += defined_twice(theory)
    return [*findings, *unused_symbol(program, used)]


def _statements(theory: TheoryBlock) -> list[Sentence | Rule]:
    return [part for s in theory.statements for part in ((s,) if isinstance(s, Sentence) else s.rules)]


def _identity(statement: Sentence | Rule) -> Hashable:
    """A statement that only moved is a new object, made of the same parts."""
    if isinstance(statement, Sentence):
        return id(statement.formula)
    return id(statement.body), id(statement.head), id(statement.variables), statement.symbol


def _check(statement: Sentence | Rule, text: str, background: Background) -> _Checked:
    subject = Subject.of(statement, text, background)
    symbols = {node.symbol for node in subject.nodes if isinstance(node, f.Atom)}
    symbols |= {node.function for node in subject.nodes if isinstance(node, f.Apply)}
    # The lowering may copy a part of the text, and then a rule meets it more than once.
    findings = dict.fromkeys(finding for rule in STATEMENT_RULES for finding in rule(subject))
    return _Checked(statement, tuple(findings), frozenset(symbols))
