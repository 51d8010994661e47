"""Deciding which theories and structures make a problem."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from foidls.resolve.attachments import Attachment
from foidls.resolve.declarations import Kind, Reference
from foidls.resolve.namespaces import Namespaces
from foidls.resolve.procedures import Call, read_procedure
from foidls.resolve.program import Block, Origin, Pairing, Program, StructureBlock, TheoryBlock
from foidls.resolve.reporting import closest, listing
from foidls.resolve.sources import Site
from foidls.source.findings import Finding, Severity
from foidls.source.spans import Span
from foidls.syntax.tree import BlockKind, Dialect

B = TypeVar("B", bound=Block)
_NAMED_IN_CODE = (Kind.THEORY, Kind.STRUCTURE, Kind.VOCABULARY, Kind.QUERY, Kind.TERM, Kind.PROCEDURE)


class ChoiceError(ValueError):
    """The message says what is wrong with the user's choice of blocks."""


def choose(program: Program, theories: Sequence[str] = (), structures: Sequence[str] = ()) -> list[Pairing]:
    """Return the problems for blocks given by name, by path, or as `path:Name`.

    Blocks that are chosen together make one problem. A side that is not chosen is taken from the
    program's own problems.
    """
    wanted = tuple(dict.fromkeys(b for name in theories for b in _chosen(name, program.theories, "theory")))
    data = tuple(
        dict.fromkeys(b for name in structures for b in _chosen(name, program.structures, "structure"))
    )
    if len({block.vocabulary.dialect for block in (*wanted, *data)}) > 1:
        raise ChoiceError("the chosen blocks are not all in one dialect")
    if wanted and data:
        sides = [(wanted, data)]
    elif wanted:
        found = [p.structures for p in program.pairings if set(wanted) == set(p.theories)]
        found = found or [p.structures for p in program.pairings if set(wanted) & set(p.theories)]
        found = found or [(each,) for each in _suited(wanted[0], program.structures)]
        sides = [(wanted, each) for each in found or [()]]
    elif data:
        used = [p.theories for p in program.pairings if set(data) & set(p.structures)]
        used = used or [p.theories for p in program.pairings if p.theories and _suited(p.theories[0], data)]
        used = used or [(each,) for each in program.theories if _suited(each, data)]
        sides = [(each, data) for each in used or [()]]
    else:
        return program.pairings
    return [Pairing(program, *pair, Origin.CHOICE) for pair in dict.fromkeys(sides)]


def _chosen(choice: str, blocks: Sequence[B], noun: str) -> list[B]:
    found = [block for block in blocks if choice in (block.name, f"{block.span.path}:{block.name}")]
    found = found or [block for block in blocks if block.name.endswith(f"::{choice}")]
    if len(found) > 1:
        options = [b.name if b.name != choice else f"{b.span.path}:{b.name}" for b in found[:8]]
        raise ChoiceError(f"more than one {noun} is called `{choice}`: write {listing(options, 'or')}")
    if found := found or [block for block in blocks if block.span.path == choice]:
        return found
    names = list(dict.fromkeys(block.name for block in blocks))
    meant = closest(choice, names)
    advice = f"; did you mean `{meant}`?" if meant else f", only {listing(names[:8])}" if names else ""
    raise ChoiceError(f"there is no {noun} `{choice}`{advice}")


def _suited(theory: TheoryBlock, structures: Sequence[StructureBlock]) -> list[StructureBlock]:
    """Return the structures over a theory's vocabulary or, failing any, over a part of it or a larger one."""
    own = theory.vocabulary
    alike = [each for each in structures if each.vocabulary.dialect is own.dialect]
    return (
        [each for each in alike if (each.vocabulary.name, each.vocabulary.span) == (own.name, own.span)]
        or [each for each in alike if each.entries and each.vocabulary.within(own)]
        or [each for each in alike if own.symbols and own.within(each.vocabulary)]
    )


class Matcher:
    """Finds a program's own problems. Make it before attached files add their blocks to the program."""

    def __init__(self, program: Program, names: Namespaces) -> None:
        self._program = program
        self._names = names
        self._theories = list(program.theories)
        self._structures = list(program.structures)
        self._edited: set[Block] = set()

    def pairings(
        self,
        sites: Sequence[Site],
        attachments: Iterable[Attachment],
        attached: Mapping[str, Sequence[StructureBlock]],
    ) -> list[Pairing]:
        called = [
            pairing
            for site in sites
            if site.block.kind is BlockKind.PROCEDURE
            for pairing in self._called(site)
        ]
        asked = [
            pairing for attachment in attachments for pairing in self._attached(attachment, attached, called)
        ]
        distinct: dict[frozenset[Block], Pairing] = {}
        for pairing in asked or called or self._by_vocabulary():
            blocks = frozenset((*pairing.theories, *pairing.structures))
            distinct.setdefault(blocks, replace(pairing, edited=bool(blocks & self._edited)))
        return list(distinct.values())

    def _attached(
        self,
        attachment: Attachment,
        attached: Mapping[str, Sequence[StructureBlock]],
        called: Sequence[Pairing],
    ) -> list[Pairing]:
        span, target = attachment.span, attachment.target
        around = [
            theory for theory in self._theories if theory.span.covers(span.path, span.start) and span.end
        ]
        theories = (
            around or [each for each in self._theories if each.span.path == span.path] or self._theories
        )
        if attachment.paths is None:
            structures = [each for each in self._structures if f"::{each.name}".endswith(f"::{target}")]
            why = (
                f"there is no structure `{target}`"
                if target
                else "say what to attach: paths or names of structures"
            )
        else:
            structures = [each for path in attachment.paths for each in attached.get(path, ())]
            why = f"no structure is in `{target}`" if attachment.paths else f"no file matches `{target}`"
        # Theories that a procedure takes together stay together.
        groups = [next((p.theories for p in called if each in p.theories), (each,)) for each in theories]
        found = [
            Pairing(self._program, group, (structure,), Origin.ATTACHMENT)
            for theory, group in zip(theories, groups, strict=True)
            for structure in structures
            if _suited(theory, [structure])
        ]
        if not found:
            why = (
                f"no structure of `{target}` shares its vocabulary with a theory here" if structures else why
            )
            self._program.findings.append(Finding("nothing-attached", Severity.WARNING, why, span))
        return found

    def _called(self, site: Site) -> Iterator[Pairing]:
        program, body, prefixes = self._program, site.block.body, self._names.prefixes(site)
        usage = program.cache.get(read_procedure, site.document.text_of(body), site.document.dialect)
        program.stable_semantics |= usage.stable and site.document.dialect is Dialect.IDP3
        parameters = {parameter.name.text for parameter in site.block.parameters}
        blocks: dict[str, Block] = {}
        by_place: dict[Span, Block] = {each.name_span: each for each in (*self._theories, *self._structures)}
        for word, at in usage.words:
            found = [
                (kind, name) for kind in _NAMED_IN_CODE if (name := self._names.find(kind, word, prefixes))
            ]
            if found and word not in parameters:
                declaration = self._names.blocks[found[0]]
                program.references.append(Reference(body.part(at), declaration))
                blocks |= {word: by_place[declaration.span]} if declaration.span in by_place else {}
        self._edited |= {block for name, block in blocks.items() if name in usage.edited}
        for call in usage.calls:
            yield from self._pairing(call, blocks, site)

    def _pairing(self, call: Call, blocks: Mapping[str, Block], site: Site) -> Iterator[Pairing]:
        # In IDP3, what follows the theory and the structure is a term or an output vocabulary.
        names = call[:2] if site.document.dialect is Dialect.IDP3 else call
        given = list(dict.fromkeys(blocks.get(name or "") for name in names))
        theories = tuple(block for block in given if isinstance(block, TheoryBlock))
        structures = tuple(block for block in given if isinstance(block, StructureBlock))
        if theories and None not in given:
            yield Pairing(self._program, theories, structures, Origin.PROCEDURE)

    def _by_vocabulary(self) -> list[Pairing]:
        program = self._program
        if not self._theories:
            alone = [Pairing(program, (), (structure,), Origin.VOCABULARY) for structure in self._structures]
            return alone or [Pairing(program, (), (), Origin.VOCABULARY)] * bool(program.vocabularies)
        pairs = [
            (theory, structure)
            for theory in self._theories
            for structure in _suited(theory, self._structures)
        ]
        uses = Counter(block for pair in pairs for block in pair)
        # A theory over time may be meant for progression, where time does not end.
        found = [
            Pairing(
                program, (t,), (s,), Origin.VOCABULARY, guess=uses[t] + uses[s] > 2 or bool(t.vocabulary.time)
            )
            for t, s in pairs
        ]
        return found + [
            Pairing(program, (each,), (), Origin.VOCABULARY) for each in self._theories if not uses[each]
        ]
