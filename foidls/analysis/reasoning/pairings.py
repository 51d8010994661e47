"""What a finding says about a problem as a whole, and where."""

from __future__ import annotations

from foidls.logic.theory import Sentence
from foidls.resolve.program import Pairing
from foidls.source.findings import Severity
from foidls.source.spans import NOWHERE, Span


def no_model(pairing: Pairing) -> str:
    theories = " + ".join(block.name for block in pairing.theories)
    structures = " + ".join(block.name for block in pairing.structures)
    if not theories:
        return f"{structures} has no model"
    return f"{theories} has no model" + f" that extends {structures}" * bool(structures)


def has_model(pairing: Pairing) -> str:
    return no_model(pairing).replace(" has no model", " has a model", 1)


def place_of(pairing: Pairing) -> Span:
    """Return where to say something about a problem as a whole."""
    return next((block.name_span for block in (*pairing.theories, *pairing.structures)), NOWHERE)


def severity_of(pairing: Pairing) -> Severity:
    return Severity.WARNING if pairing.tentative else Severity.ERROR


def data_name(pairing: Pairing) -> str:
    return " + ".join(block.name for block in pairing.structures) or "the given data"


def written_sentences(pairing: Pairing) -> list[Span]:
    """Return where the theories have a sentence. A problem also has those that the dialect implies."""
    return [
        each.span for block in pairing.theories for each in block.statements if isinstance(each, Sentence)
    ]
