"""Symbolic bounds in words: `export --to bounds`, the hover on a symbol, and contradictions without data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from foidls.analysis.exporting.notation import Notation
from foidls.analysis.exporting.subject import Export, Subject, commented
from foidls.logic import formulas as f
from foidls.logic.formulas import Formula
from foidls.logic.theory import Definition
from foidls.logic.traversal import map_children
from foidls.logic.vocabulary import Symbol
from foidls.source.findings import Finding, Related, Severity
from foidls.transform.building import conjoin, disjoin, disjuncts
from foidls.transform.flattening import symbols_of
from foidls.transform.negation import negate
from foidls.transform.symbolic.bounds import Bounds, Caps
from foidls.transform.symbolic.contradictions import find_contradiction
from foidls.transform.symbolic.inputs import Inputs

HOVER = Caps(rounds=4, size=3, conjunctions=5, effort=25_000)
MOST_HOVERED_STATEMENTS = 60
_NO_INPUTS = "No input symbols: each symbol is given in terms of the others."


def export_bounds(subject: Subject, inputs: Inputs, caps: Caps) -> Export:
    """Without input symbols, each symbol is described in terms of the others."""
    notation, problem = Notation(subject.vocabulary), subject.problem
    whole = Bounds(problem, inputs, subject.schema, caps)
    described = {symbol: whole for symbol in problem.symbols if symbol not in inputs.known}
    if not inputs.symbols:
        share = replace(
            caps, effort=caps.effort // max(1, len(described)), seconds=caps.seconds / max(1, len(described))
        )
        described = {symbol: _around(subject, _all_but(subject, symbol), share) for symbol in described}
    lines = []
    for symbol, bounds in described.items():
        scope = notation.scope(bounds.row(symbol))
        for value in (True, False):
            if conditions := bounds.when(symbol, value):
                texts = [notation.text(_readable(condition), scope) for condition in conditions]
                lines += ["", *_listing(_claim(notation, bounds, symbol, value), texts)]
    if conflicts := whole.conflicts():
        lines += ["", *_listing("There is no model", [notation.text(_readable(c)) for c in conflicts])]

    runs = [whole, *described.values()]
    caps_reached = tuple(sorted({cap for bounds in runs for cap in bounds.caps_reached}))
    names = ", ".join(map(notation.name, inputs.symbols))
    header = [
        f"Input symbols: {names}." if names else _NO_INPUTS,
        describe_caps(caps, caps_reached),
        *subject.omissions(whole.left_out),
    ]
    body = "\n".join(lines or ["", "Nothing is certain without more data."])
    return Export(f"{commented('//', header)}{body}\n", whole.left_out, caps_reached, conflicts == [f.TRUE])


def describe_caps(caps: Caps, reached: Sequence[str]) -> str:
    stated = f"Caps: rounds {caps.rounds}, size {caps.size}, conjunctions {caps.conjunctions}"
    stated += f", effort {caps.effort}{', joins' * caps.joins}."
    if not reached:
        return f"{stated} None was reached."
    return f"{stated} Reached: {', '.join(reached)}. More may follow from the data."


def hover_lines(subject: Subject, symbol: Symbol) -> list[str]:
    """Return up to two lines, such as "InHam(x, y) is certainly false when ¬Edge(x, y) ∨ Start(y)".

    They are in terms of what the structure gives or, if that says nothing, of the other symbols.
    """
    given = subject.inputs()
    if symbol in given.known:
        return []
    others = _all_but(subject, symbol)
    with_itself = Inputs.of(others.known, [(symbol, True), (symbol, False)])
    for inputs in (given, others, with_itself) if given.symbols else (others, with_itself):
        if lines := list(_hover(subject, _around(subject, inputs, HOVER, symbol), symbol)):
            return lines
    return []


def contradiction_finding(subject: Subject) -> Finding | None:
    """Report that no structure at all can be extended to a model."""
    found = find_contradiction(subject.problem, subject.schema)
    if found is None or not found.statements:
        return None
    *earlier, last = sorted({statement.span for statement in found.statements})
    cause = "this contradicts the related sentences" if earlier else "this cannot be satisfied"
    types = " or ".join(f"`{type_.name}`" for type_ in found.unless_empty)
    message = f"{cause}, whatever the data is" + (f", unless {types} is empty" if types else "")
    related = tuple(Related(span, "takes part in the contradiction") for span in earlier)
    return Finding(
        "inconsistent-theory", Severity.WARNING if types else Severity.ERROR, message, last, related
    )


def _all_but(subject: Subject, symbol: Symbol) -> Inputs:
    defined = {s for d in subject.problem.theory if isinstance(d, Definition) for s in d.defined}
    return Inputs.of(
        other for other in subject.problem.symbols if other is not symbol and other not in defined
    )


def _around(subject: Subject, inputs: Inputs, caps: Caps, focus: Symbol | None = None) -> Bounds:
    """Skip the statements that can derive nothing. With a `focus`, take only so many, its own first."""
    known = set(inputs.known)
    theory = [statement for statement in subject.problem.theory if not symbols_of(statement) <= known]
    if focus:
        theory.sort(key=lambda statement: focus not in symbols_of(statement))
        del theory[MOST_HOVERED_STATEMENTS:]
    return Bounds(replace(subject.problem, theory=tuple(theory)), inputs, subject.schema, caps)


def _hover(subject: Subject, bounds: Bounds, symbol: Symbol) -> Iterator[str]:
    notation, row = Notation(subject.vocabulary, unicode=True), bounds.row(symbol)
    meanings = {listing: part for part, listing in bounds.inputs.listed.items()}

    def as_literals(node: Any) -> Any:
        if not (isinstance(node, f.Atom) and node.symbol in meanings):
            return map_children(node, as_literals)
        meant, value = meanings[node.symbol]
        return f.Atom(meant, node.arguments) if value else f.Not(f.Atom(meant, node.arguments))

    for value in (True, False):
        itself = f.Atom(symbol, row) if value else f.Not(f.Atom(symbol, row))
        conditions = [c for c in map(as_literals, bounds.when(symbol, value)) if c != itself]
        if conditions:
            text = notation.text(disjoin(map(_readable, conditions)), notation.scope(row))
            yield _claim(notation, bounds, symbol, value) + (
                "" if conditions == [f.TRUE] else f" when {text}"
            )


def _claim(notation: Notation, bounds: Bounds, symbol: Symbol, value: bool) -> str:
    row = bounds.row(symbol)
    return f"{notation.text(f.Atom(symbol, row), notation.scope(row))} is certainly {str(value).lower()}"


def _listing(claim: str, conditions: list[str]) -> list[str]:
    if conditions == ["true"]:
        return [f"{claim}, whatever the data is."]
    return [
        f"{claim} when",
        *(f"    {'or' if index else '  '} {text}" for index, text in enumerate(conditions)),
    ]


def _readable(node: Any) -> Any:
    """Write `∀x: ¬A ∨ B` as `∀x: A ⇒ B`."""
    node = map_children(node, _readable)
    if not isinstance(node, f.Forall):
        return node
    premises: list[Formula] = [negate(part) for part in disjuncts(node.body) if isinstance(part, f.Not)]
    rest = [part for part in disjuncts(node.body) if not isinstance(part, f.Not)]
    if not premises:
        return node
    if not rest:
        return f.Not(f.Exists(node.variables, conjoin(premises)))
    return f.Forall(node.variables, f.Implies(conjoin(premises), disjoin(rest)))
