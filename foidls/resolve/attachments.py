"""The structures that a comment or the project's settings attach to a theory."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice, product
from pathlib import PurePath
from typing import NamedTuple

from foidls.resolve.files import SUFFIXES, Files, Layout, literally, matches
from foidls.resolve.sources import folder_of
from foidls.source.spans import Span
from foidls.syntax.tree import Document

MAX_ATTACHED = 10_000  # files for one pattern

_DIRECTIVE = re.compile(r"(?://+|--+|/\*+)\s*foidls:\s*attach(?![\w-])(?P<rest>.*?)(?:\*/)?", re.DOTALL)
_TARGET = re.compile(r'"([^"]+)"|[^\s,"]+')


class Attachment(NamedTuple):
    span: Span  # of the name or pattern in a comment; the start of the file if the settings ask for it
    target: str
    paths: tuple[str, ...] | None  # the files that match; None if it is a structure's name


def attachments_of(document: Document, files: Files, layout: Layout) -> Iterator[Attachment]:
    folder = folder_of(document.path)
    for comment in document.comments:
        if directive := _DIRECTIVE.fullmatch(document.text, comment.start, comment.end):
            words = list(_TARGET.finditer(document.text, *directive.span("rest")))
            for word in words:
                yield _attachment(
                    Span(document.path, *word.span()), word[1] or word[0], [folder, layout.root], files
                )
            if not words:
                yield Attachment(comment, "", None)
    root = layout.root or folder
    for pattern, targets in layout.attach.items():
        if _covers(pattern, root, document.path, files):
            yield from (_attachment(Span(document.path, 0, 0), target, [root], files) for target in targets)


def _covers(pattern: str, root: str, path: str, files: Files) -> bool:
    base = literally(files.canonical(root))
    return any(matches(path, files.canonical(str(PurePath(base, each)))) for each in _readings(pattern))


def _attachment(span: Span, target: str, folders: Sequence[str | None], files: Files) -> Attachment:
    if re.fullmatch(r"[\w']+(?:::[\w']+)*", target):
        return Attachment(span, target, None)
    for folder, pattern in product(filter(None, folders), _readings(target)):
        found = islice(files.glob(folder, pattern + "*" if pattern.endswith("/") else pattern), MAX_ATTACHED)
        wanted = [path for path in found if path.endswith(SUFFIXES) or not pattern.endswith(("*", "/"))]
        if wanted:
            return Attachment(span, target, tuple(sorted(map(files.canonical, wanted))))
    return Attachment(span, target, ())


def _readings(written: str) -> list[str]:
    """Brackets may be part of a name, as in `week [1]/*.idp`, or else a choice of characters."""
    pattern = written.replace("\\", "/")
    return list(dict.fromkeys([literally(pattern), pattern]))
