"""Choosing the query that a command is about."""

from __future__ import annotations

from foidls.analysis.report import CannotRunError
from foidls.logic.theory import Query
from foidls.resolve.loose import TextError, read_query
from foidls.resolve.program import Pairing


def choose_query(pairing: Pairing, wanted: str | None) -> Query:
    """Return the query block of this name, the query with this text or, without either, the only block."""
    names = [block.name for block in pairing.program.queries]
    if wanted is None and len(names) != 1:
        raise CannotRunError(
            f"choose a query with --query: {', '.join(names) or 'the file has no query block'}"
        )
    try:
        return read_query(pairing, names[0] if wanted is None else wanted)
    except TextError as error:
        raise CannotRunError(str(error)) from None
