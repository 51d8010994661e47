"""The input of all reasoning."""

from __future__ import annotations

from foidls.logic.structure import Structure
from foidls.logic.theory import LeftOut, Statement
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record


@record(eq=False)
class Problem:
    """A model gives every symbol a two-valued meaning that extends the structure and satisfies the theory."""

    symbols: tuple[Symbol, ...]
    theory: tuple[Statement, ...]
    structure: Structure
    left_out: tuple[LeftOut, ...] = ()  # statements and data that could not be put into the logic
