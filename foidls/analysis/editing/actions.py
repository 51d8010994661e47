"""Edits that need no reasoning: hiding a finding, and starting a structure."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count

from foidls.analysis.editing.texts import indentation, starts_line
from foidls.analysis.editing.view import View
from foidls.logic.theory import Definition
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.printing import Printer
from foidls.resolve.program import Origin, Pairing, Program, TheoryBlock
from foidls.source.findings import Edit, Finding, Fix, Severity
from foidls.source.spans import Span
from foidls.syntax.blocks import VERSION_LINE
from foidls.syntax.tree import Block, Dialect

_VERSION_LINE = re.compile(rf"{VERSION_LINE.pattern}\r?\n?")  # which only counts as the first line


def suppressions(view: View, finding: Finding) -> Iterator[Fix]:
    """An error is not offered: hiding it would not make the statement count."""
    if finding.severity is Severity.ERROR or finding.code == "unused-ignore":
        return
    comment, text = f"// foidls: ignore[{finding.code}]", view.document.text
    items = view.items_at(finding.span.start)
    item = items[-1] if items else None
    if isinstance(item, Block) and item.body.start < item.span.end:
        yield _inserting(f"Ignore `{finding.code}` in this block", view, item.body.start, f" {comment}\n")
    elif item and len(items) > 1:
        start = item.span.start
        line = "" if starts_line(text, start) else "\n" + indentation(text, start)
        yield _inserting(
            f"Ignore `{finding.code}` here", view, start, f"{line}{comment}\n{indentation(text, start)}"
        )
    top = version_line.end() if (version_line := _VERSION_LINE.match(text)) else 0
    yield _inserting(f"Ignore `{finding.code}` in this file", view, top, f"{comment}\n\n")


def new_structure(view: View, theory: TheoryBlock) -> Fix:
    """Its types and symbols are comments, since an empty table would say that nothing is true."""
    pairing = Pairing(view.program, (theory,), (), Origin.CHOICE)
    printer, vocabulary = Printer(pairing), theory.vocabulary
    skipped = {
        *vocabulary.enumerations,
        *vocabulary.constructors,
        *(entry.data.target for entry in theory.entries),
        *(symbol for each in theory.statements if isinstance(each, Definition) for symbol in each.defined),
    }
    declared: list[Type | Symbol] = [*vocabulary.types, *vocabulary.symbols]
    pattern = "// {} = {}" if vocabulary.dialect is Dialect.IDP3 else "// {} := {}."
    lines = [
        pattern.format(printer.name(each), "…" if isinstance(each, Symbol) and not each.arguments else "{…}")
        for each in declared
        if each not in skipped
    ]
    return Fix(f"Create a structure for {theory.name}", (structure_after(view.program, theory, lines),))


def structure_after(program: Program, theory: TheoryBlock, lines: list[str]) -> Edit:
    """Return the edit that adds a structure with these lines below a theory."""
    taken = {each.name for each in program.blocks}
    name = next(name for number in count(1) if (name := f"S{number}" if number > 1 else "S") not in taken)
    colon = " : " if theory.vocabulary.dialect is Dialect.IDP3 else ":"
    block = [f"structure {name}{colon}{theory.vocabulary.name} {{", *(f"    {line}" for line in lines), "}"]
    text = program.documents[theory.span.path].text
    margin = indentation(text, theory.span.start)
    return Edit(
        theory.span._replace(start=theory.span.end), "\n" + "".join(f"\n{margin}{line}" for line in block)
    )


def _inserting(title: str, view: View, offset: int, text: str) -> Fix:
    return Fix(title, (Edit(Span(view.path, offset, offset), text),))
