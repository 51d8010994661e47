"""The way into this layer: text in, a tree and its findings out. No text makes it raise."""

from __future__ import annotations

from dataclasses import replace

from foidls.source.findings import Finding, Severity
from foidls.source.spans import Extent
from foidls.syntax.blocks import BlockReader
from foidls.syntax.cache import ParseCache
from foidls.syntax.comments import check_comments
from foidls.syntax.detection import detect_dialect, is_freefem
from foidls.syntax.lexing import plain_spaces
from foidls.syntax.limits import MAX_FILE_SIZE
from foidls.syntax.notes import ReadingError, note, placed
from foidls.syntax.reading import read_statement
from foidls.syntax.statements import Content
from foidls.syntax.tree import Block, BlockKind, Dialect, Document

__all__ = ["ParseCache", "parse", "parse_expression", "parse_query"]


def parse(
    path: str,
    text: str,
    dialect: Dialect | None = None,
    *,
    cache: ParseCache | None = None,
    fallback: Dialect | None = None,
    inside: BlockKind | None = None,
) -> Document:
    """Read a file in `dialect`, else in the one that it shows, else in `fallback`, else in the one that fits.

    With the `cache` of the file's last parse, only the statements that changed are read. A file that is
    included in the middle of a block is read as the body of such a block, given by `inside`.
    """
    if len(text) > MAX_FILE_SIZE:
        refusal = note("limit-exceeded", f"this file is larger than {MAX_FILE_SIZE >> 20} MB", Extent(0, 0))
        return _refused(path, text, dialect or fallback, refusal)
    cache = cache or ParseCache()
    source = cache.plain(text)
    chosen = dialect or detect_dialect(source) or fallback
    documents = [_read(path, text, source, each, cache, inside) for each in ([chosen] if chosen else Dialect)]
    document = min(documents, key=_faults)
    if (
        _faults(document)[0]
        and not any(isinstance(item, Block) for item in document.items)
        and is_freefem(source)
    ):
        message = "this looks like a FreeFem++ script, not an FO(ID) specification, so it is not checked"
        return _refused(path, text, chosen, note("foreign-file", message, Extent(0, 0)))
    return document


def parse_expression(text: str, dialect: Dialect, path: str = "") -> tuple[Content, list[Finding]]:
    """Read a formula or term that stands alone. The content is a Term, or Broken."""
    return _read_alone(path, text, "lone_expression", dialect)


def parse_query(text: str, dialect: Dialect, path: str = "") -> tuple[Content, list[Finding]]:
    """Read `{x[A] : φ}`, in FO(·) `{x in A: φ}`. The content is a Query, or Broken."""
    return _read_alone(path, text, "query", dialect)


def _read_alone(path: str, text: str, start: str, dialect: Dialect) -> tuple[Content, list[Finding]]:
    reading = read_statement(plain_spaces(text), start, dialect, in_file=False)
    return reading.contents[0], [placed(finding, path, 0) for finding in reading.notes]


def _read(
    path: str, text: str, source: str, dialect: Dialect, cache: ParseCache, inside: BlockKind | None
) -> Document:
    reader = BlockReader(path, source, dialect, cache, cache.unchanged(path, source, dialect, inside))
    try:
        items = [] if inside in (None, BlockKind.NAMESPACE) else reader.body(inside, in_block=False)
        items += reader.blocks()
    except ReadingError as refusal:
        return _refused(path, text, dialect, refusal.finding)
    findings = reader.findings + [
        placed(each, path, 0) for each in check_comments(source, reader.comments, dialect)
    ]
    findings.sort(key=lambda finding: finding.span.start)
    document = Document(path, source, dialect, tuple(items), tuple(reader.comments), tuple(findings))
    cache.keep(document, reader.findings, inside)
    return replace(document, text=text)


def _refused(path: str, text: str, dialect: Dialect | None, why: Finding) -> Document:
    return Document(path, text, dialect or Dialect.IDP3, (), findings=(placed(why, path, 0),), foreign=True)


def _faults(document: Document) -> tuple[int, int]:
    return sum(finding.severity is Severity.ERROR for finding in document.findings), len(document.findings)
