"""What a file means together with all that it includes and attaches."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from foidls.logic.formulas import Term
from foidls.logic.structure import Structure
from foidls.logic.theory import LeftOut, Query, Statement
from foidls.logic.vocabulary import Type
from foidls.source.findings import Finding
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.syntax.tree import Dialect, Document

if TYPE_CHECKING:
    from foidls.resolve.caching import Cache
    from foidls.resolve.declarations import Declaration, Reference
    from foidls.resolve.entries import Entry
    from foidls.resolve.resolved import Placed
    from foidls.resolve.vocabulary import Vocabulary


@record(eq=False)
class Block:
    name: str  # with its namespaces, as in `N::T`; a default name is filled in
    span: Span
    name_span: Span  # the header, if the name is not written
    vocabulary: Vocabulary  # with the elements and constructors that the block itself can see
    left_out: tuple[LeftOut, ...]  # its statements that have an error or are not supported
    parts: tuple[Placed, ...] = field(repr=False)  # its sentences and rules, with the names in them
    entries: tuple[Entry, ...] = field(repr=False)  # its interpretations


@record(eq=False)
class TheoryBlock(Block):
    # In the shape that the user wrote. `build_problem` adds what the dialect implies about them.
    statements: tuple[Statement, ...] = ()


@record(eq=False)
class StructureBlock(Block):
    structure: Structure  # what this block and its vocabulary say on their own
    completed: Mapping[Type, Span] = field(repr=False)  # the types that get their elements from its tables


@record(eq=False)
class QueryBlock(Block):
    query: Query | None  # None if it has an error


@record(eq=False)
class TermBlock(Block):
    term: Term | None  # None if it has an error


class Origin(StrEnum):
    """Why some blocks are taken together."""

    CHOICE = "choice"  # flags, or the editor
    ATTACHMENT = "attachment"  # a comment, or the project's settings
    PROCEDURE = "procedure"
    VOCABULARY = "vocabulary"  # only because they share one


@record(eq=False)
class Pairing:
    """Theories and structures that make one problem. Either may be empty."""

    program: Program = field(repr=False)
    theories: tuple[TheoryBlock, ...]
    structures: tuple[StructureBlock, ...]
    origin: Origin
    guess: bool = False  # one of several that nothing asked for
    edited: bool = False  # a procedure changes one of the blocks first

    @property
    def tentative(self) -> bool:
        """Whether a conflict here may be none in the user's program, and so is only a warning."""
        return self.guess or self.edited

    @property
    def dialect(self) -> Dialect:
        blocks: tuple[Block, ...] = (*self.theories, *self.structures)
        return blocks[0].vocabulary.dialect if blocks else self.program.dialect


class Link(NamedTuple):
    """An include or an attachment, and a file that it leads to."""

    span: Span
    path: str


@record(eq=False, frozen=False)
class Program:
    """Filled by `Workspace.load`, and not changed afterwards."""

    paths: tuple[str, ...]  # those asked for
    cache: Cache = field(repr=False)
    through: str | None = None  # the file that gives them their vocabulary, if they do not say so themselves
    documents: dict[str, Document] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)  # of all documents, their syntax included
    dependencies: set[str] = field(default_factory=set)  # every path that was read, or looked for in vain
    vocabularies: list[Vocabulary] = field(default_factory=list)
    theories: list[TheoryBlock] = field(default_factory=list)
    structures: list[StructureBlock] = field(default_factory=list)  # attached ones too, so names may repeat
    queries: list[QueryBlock] = field(default_factory=list)
    terms: list[TermBlock] = field(default_factory=list)
    pairings: list[Pairing] = field(default_factory=list)  # the problems to check if the user chooses none
    links: list[Link] = field(default_factory=list)
    blocks: list[Declaration] = field(default_factory=list, repr=False)
    references: list[Reference] = field(default_factory=list, repr=False)  # those outside any statement
    stable_semantics: bool = False  # a procedure switches IDP3 to stable models

    @property
    def dialect(self) -> Dialect:
        return self.documents[self.paths[0]].dialect

    @property
    def texts(self) -> Mapping[str, str]:
        return {path: document.text for path, document in self.documents.items()}
