"""The problems that a file belongs to, under names that outlive edits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import PurePath

from foidls.resolve.pairings import ChoiceError, choose
from foidls.resolve.program import Block, Pairing, Program, TheoryBlock
from foidls.syntax import tree
from foidls.syntax.tree import BlockKind, Document, Item

# From the name of a theory to the structure that the user chose for it: its path and its name.
Choices = Mapping[str, tuple[str, str]]


def problems_of(program: Program, choices: Choices) -> dict[str, Pairing]:
    """Return the problems by their ids. A choice that no longer fits the text is passed over."""
    pairings = [pairing for pairing in program.pairings if blocks_of(pairing)]
    for theory, (path, name) in choices.items():
        replaced = [each for each in pairings if theory in (block.name for block in each.theories)]
        together = [block.name for block in replaced[0].theories] if replaced else [theory]
        with suppress(ChoiceError):
            chosen = choose(program, together, [f"{path}:{name}"])
            pairings = chosen + [each for each in pairings if each not in replaced]
    if program.through:  # the other problems of that file are not this one's business
        own = [
            each for each in pairings if any(block.span.path in program.paths for block in blocks_of(each))
        ]
        pairings = own or pairings
    return {_id_of(pairing): pairing for pairing in pairings}


def blocks_of(pairing: Pairing) -> tuple[Block, ...]:
    return (*pairing.theories, *pairing.structures)


def label_of(pairing: Pairing) -> str:
    return " with ".join(
        filter(None, (names_of(pairing.theories), names_of(pairing.structures, pairing.program)))
    )


def names_of(blocks: Iterable[Block], program: Program | None = None) -> str:
    """With a program, a name that several of its structures have gets the name of its file."""

    def named(block: Block) -> str:
        shared = program and sum(each.name == block.name for each in program.structures) > 1
        return f"{block.name} ({PurePath(block.span.path).name})" if shared else block.name

    return " + ".join(map(named, blocks))


def chosen_files(choices: Choices, path: str) -> list[str]:
    """Return the files that have to be read along with the one at `path`."""
    return sorted({file for file, _ in choices.values()} - {path})


def structures_for(theory: TheoryBlock, documents: Iterable[Document]) -> list[tuple[str, str]]:
    """Return the path and full name of each structure whose header names the theory's vocabulary."""
    wanted = theory.vocabulary.declaration.name
    return [(each.path, name) for each in documents for name in _structure_names(each.items, wanted)]


def _structure_names(items: Iterable[Item], vocabulary: str) -> Iterator[str]:
    for block in (item for item in items if isinstance(item, tree.Block)):
        name = block.name.text if block.name else "S"
        over = block.vocabulary.text if block.vocabulary else "V"
        if block.kind is BlockKind.NAMESPACE:
            yield from (f"{name}::{inner}" for inner in _structure_names(block.items, vocabulary))
        elif block.kind in (BlockKind.STRUCTURE, BlockKind.FACTLIST) and over == vocabulary:
            yield name


def _id_of(pairing: Pairing) -> str:
    return " ".join(f"{block.span.path}:{block.name}" for block in blocks_of(pairing))
