"""For some values of its open symbols a definition is not total, which silently rules those values out."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.analysis.reasoning.lints.probing import Probing
from foidls.source.findings import Finding, Severity
from foidls.transform.rules import loops_through_negation

CODE = "partial-definition"


def find(probing: Probing) -> Iterator[Finding]:
    reasoning = probing.reasoning
    known = reasoning.propagation.instantiation.symbols.data.known
    for component in loops_through_negation(reasoning.problem.theory):
        if all(symbol in known for symbol in component.open_symbols):
            continue
        from foidls.analysis.reasoning.lines import as_related
        from foidls.solving.totality import find_gap

        if loop := find_gap(probing.relaxing(), reasoning.problem, component):
            wording = reasoning.wording
            chosen = dict.fromkeys(
                fact for link in loop.links for fact in link.facts if fact.symbol not in known
            )
            when = (
                f"with {wording.facts(chosen, ' and ')}" if chosen else "for some values of its open symbols"
            )
            message = f"{when}, {wording.undecided(loop.atoms)}; that case is no model"
            related = as_related(wording.loop(loop.links))
            # Without a structure, the data that is to come may well rule the case out.
            severity = Severity.WARNING if reasoning.pairing.structures else Severity.HINT
            yield Finding(CODE, severity, message, component.definition.span, related)
