"""The condition of an implication holds for nothing, so the sentence requires nothing."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.analysis.reasoning.lints.probing import Probing
from foidls.logic import formulas as f
from foidls.logic.formulas import Formula, Variable
from foidls.logic.traversal import free_variables, symbols_in
from foidls.source.findings import Finding, Severity
from foidls.transform.building import there_is

CODE = "impossible-condition"


def find(probing: Probing) -> Iterator[Finding]:
    known = probing.reasoning.propagation.instantiation.symbols.data.known.keys()
    found = [
        (sentence, *each) for sentence in probing.sentences for each in _implications(sentence.formula, ())
    ]
    probes = [there_is(variables, implication.condition) for _, variables, implication in found]
    for index, by_data in probing.impossible(probes).items():
        sentence, _, implication = found[index]
        # A check on the data is meant to find nothing, and a case about constants is often not this one.
        is_check = known >= set(symbols_in(implication.consequence))
        if by_data and (is_check or not free_variables(implication.condition)):
            continue
        message = f"this condition never holds {probing.where(by_data)}"
        yield Finding(CODE, Severity.HINT, message, sentence.span.part(implication.condition.at))


def _implications(
    formula: Formula, variables: tuple[Variable, ...]
) -> Iterator[tuple[tuple[Variable, ...], f.Implies]]:
    match formula:
        case f.Forall(more, body):
            yield from _implications(body, variables + more)
        case f.And(operands):
            for operand in operands:
                yield from _implications(operand, variables)
        # The dialect adds conditions of its own, which have no place.
        case f.Implies(condition, _) if condition.at and not isinstance(condition, f.Truth):
            yield tuple(each for each in variables if each in free_variables(condition)), formula
