"""The resolved statements of one block, kept across edits: even across those of its vocabulary."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

from foidls.resolve import builtins
from foidls.resolve.declarations import Kind
from foidls.resolve.reporting import Report
from foidls.resolve.scope import Scope
from foidls.resolve.vocabulary import Vocabulary


class _Result(Protocol):
    report: Report


# What a scoped name or a template depends on is not among the references.
_BLOCKS = (Kind.VOCABULARY, Kind.TEMPLATE)

C = TypeVar("C")
R = TypeVar("R", bound=_Result)


class Memory(Generic[C, R]):
    def __init__(self, resolve: Callable[[C, Scope], R], scope: Scope, last: Memory[C, R] | None) -> None:
        self._resolve = resolve
        self._scope = scope
        self._results: dict[C, R] = {}
        self._inherited = last._valid_in(scope) if last else {}

    def get(self, content: C) -> R:
        result = self._results.get(content) or self._inherited.pop(content, None)
        self._results[content] = result = result or self._resolve(content, self._scope)
        return result

    def _valid_in(self, scope: Scope) -> dict[C, R]:
        if scope is self._scope:
            return self._results
        changed = _changed_names(self._scope.vocabulary, scope.vocabulary)
        if changed is None or scope.templates.keys() != self._scope.templates.keys():
            return {}
        scope.vocabulary.concepts.update(self._scope.vocabulary.concepts)
        return {
            content: result for content, result in self._results.items() if _holds(result.report, changed)
        }


def _changed_names(old: Vocabulary, new: Vocabulary) -> set[str] | None:
    """Return the names whose meaning differs, or None if the difference may touch any statement."""

    def meanings(vocabulary: Vocabulary, name: str) -> list[object]:
        found = vocabulary.names.get(name, ())
        return [(d.kind, d.meaning, d.field, d.meaning in vocabulary.enumerations) for d in found]

    def defaults(vocabulary: Vocabulary) -> dict[str, object]:
        return {name: domain.meaning for name, domain in vocabulary.variables.items()}

    same_order = all(
        old.supertypes.get(each) == new.supertypes.get(each) for each in {*old.types} & {*new.types}
    )
    same_concepts = all(old.instances(concept) == new.instances(concept) for concept in old.concepts)
    same_rest = (old.dialect, old.presumed, defaults(old)) == (new.dialect, new.presumed, defaults(new))
    changed = {name for name in {*old.names, *new.names} if meanings(old, name) != meanings(new, name)}
    changed |= {name for name, _ in old.elements.items() ^ new.elements.items()} | (old.broken ^ new.broken)
    if same_order and same_concepts and same_rest and old.incomplete == new.incomplete:
        return changed if changed.isdisjoint(builtins.FUNCTIONS[new.dialect]) else None
    return None


def _holds(report: Report, changed: set[str]) -> bool:
    """Whether a statement still resolves as it did. Its references name all that it looked up."""
    # A finding may suggest any name, or point at a declaration that has moved.
    pointing = any(each.span.path or each.related for each in report.findings)
    if report.failure or pointing or (report.findings and changed) or not report.references:
        return False
    return not any(target.name in changed or target.kind in _BLOCKS for _, target in report.references)
