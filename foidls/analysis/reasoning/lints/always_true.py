"""A sentence rules out nothing, whatever the data."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.analysis.reasoning.lints.probing import Probing
from foidls.logic import formulas as f
from foidls.logic.traversal import symbols_in
from foidls.source.findings import Finding, Severity

CODE = "always-true"


def find(probing: Probing) -> Iterator[Finding]:
    sentences = [sentence for sentence in probing.sentences if symbols_in(sentence.formula)]
    for index, by_data in probing.impossible([f.Not(sentence.formula) for sentence in sentences]).items():
        if not by_data:
            message = "this is true whatever the data over these types, so it requires nothing"
            yield Finding(CODE, Severity.HINT, message, sentences[index].span)
