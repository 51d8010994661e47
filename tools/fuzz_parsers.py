"""Fuzz one dialect's parser with atheris: `python tools/fuzz_parsers.py idp3 -max_total_time=600`.

Needs `pip install atheris`. Further arguments are libFuzzer's; name a folder of `.idp` files to start
from (it gains the inputs that are found, so give a copy). Any exception is a fault, and so is a place
outside the text or a parse that depends on the one before it.
"""

from __future__ import annotations

import sys

import atheris

with atheris.instrument_imports(include=["foidls"]):
    from foidls.syntax import factlists, fodot_statements, idp3_building  # noqa: F401  (else imported late)
    from foidls.syntax.decoding import UndecodableError, decode
    from foidls.syntax.parser import ParseCache, parse
    from foidls.syntax.tree import Dialect, Document


def outline(document: Document) -> tuple[object, ...]:
    items = [(item.span, type(getattr(item, "content", item))) for item in document.walk()]
    return items, document.comments, document.findings


def check(data: bytes, dialect: Dialect) -> None:
    try:
        text = decode(data).text
    except UndecodableError:
        return
    cache = ParseCache()
    cut = sum(data) % (len(text) + 1)
    parse("fuzzed", text[:cut] + text[cut + 1 :], dialect, cache=cache)
    document = parse("fuzzed", text, dialect)
    assert outline(parse("fuzzed", text, dialect, cache=cache)) == outline(document)
    edits = [edit for finding in document.findings for fix in finding.fixes for edit in fix.edits]
    for placed in (*document.walk(), *document.findings, *edits):
        assert 0 <= placed.span.start <= placed.span.end <= len(text), placed


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in set(Dialect):
        sys.exit(__doc__)
    dialect = Dialect(sys.argv.pop(1))
    atheris.Setup(sys.argv, lambda data: check(data, dialect))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
