"""The completion of a definition."""

from __future__ import annotations

from foidls.logic import formulas as f
from foidls.logic.theory import Definition, Sentence
from foidls.transform.building import for_all, fresh_variable, is_fresh
from foidls.transform.rules import normal_rules, support


def completion(definition: Definition) -> list[Sentence]:
    """Return for each defined symbol: it holds if and only if one of its rules applies.

    Every model of the definition satisfies these, in every mode.
    """
    sentences = []
    for symbol in definition.defined:
        rules = [
            normal for rule in definition.rules if rule.symbol is symbol for normal in normal_rules(rule)
        ]
        head = tuple(
            fresh_variable(type_, next((r.head[i].name for r in rules if not is_fresh(r.head[i])), "v"))
            for i, type_ in enumerate(symbol.columns)
        )
        equivalence = f.Equivalent(f.Atom(symbol, head), support(rules, head))
        sentences.append(Sentence(for_all(head, equivalence), definition.span))
    return sentences
