"""Reading what a command is asked about: a query, a term or a formula. All raise CannotRunError."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from foidls.analysis.locating import Locator
from foidls.analysis.report import CannotRunError
from foidls.logic.formulas import Formula, Term
from foidls.logic.theory import Query
from foidls.resolve.loose import TextError, read_formula, read_query, read_term
from foidls.resolve.program import Block, Pairing
from foidls.source.findings import Severity


def asked_query(pairing: Pairing, wanted: str | None, locator: Locator) -> Query:
    """Return the query block of this name, the query with this text or, without either, the only block."""
    blocks = pairing.program.queries
    if wanted is None and len(blocks) != 1:
        names = ", ".join(block.name for block in blocks)
        raise CannotRunError(f"choose a query with --query: {names or 'the file has no query block'}")
    text = blocks[0].name if wanted is None else wanted
    with _refusing(text, blocks, pairing, locator):
        return read_query(pairing, text)


def asked_term(pairing: Pairing, text: str, locator: Locator) -> Term:
    """Return the term block of this name, or the numeric term with this text."""
    with _refusing(text, pairing.program.terms, pairing, locator):
        return read_term(pairing, text)


def asked_formula(pairing: Pairing, text: str, locator: Locator) -> Formula:
    with _refusing(text, (), pairing, locator):
        return read_formula(pairing, text).formula


@contextmanager
def _refusing(text: str, blocks: Sequence[Block], pairing: Pairing, locator: Locator) -> Iterator[None]:
    """If the text names one of the blocks, the refusal shows the errors in that block."""
    try:
        yield
    except TextError as error:
        named = [block.span for block in blocks if text in (block.name, block.name.rpartition("::")[2])]
        errors = (
            finding
            for finding in pairing.program.findings
            if finding.severity is Severity.ERROR
            and any(span.covers(finding.span.path, finding.span.start) for span in named)
        )
        raise CannotRunError(str(error), locator.findings(errors)) from None
