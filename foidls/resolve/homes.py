"""Finding the file through which another one gets its vocabulary."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import PurePath

from foidls.resolve.attachments import attachments_of
from foidls.resolve.caching import Cache
from foidls.resolve.files import SUFFIXES, Files, Layout
from foidls.resolve.program import Program
from foidls.resolve.sources import Reader, Sources, folder_of
from foidls.syntax.decoding import UndecodableError, decode

MAX_SEARCHED = 2000  # files
_MAX_CANDIDATES = 20


class Homes:
    def __init__(self, path: str, files: Files, layout: Layout, read: Reader) -> None:
        self._path = path
        self._files = files
        self._layout = layout
        self._read = read

    def candidates(self, missing: Sequence[str], last: str | None) -> Iterator[str]:
        """Yield the files that lead to this one, and then the one neighbour that has its vocabulary."""
        path = self._path
        if last and self._leads_to(last, path):
            yield last
        reached = [path]
        for current in reached:
            name = PurePath(current).name
            for other, text in self._texts.items():
                promising = name in text or "attach" in text or self._layout.attach
                if promising and other not in reached and self._leads_to(other, current):
                    yield other
                    reached.append(other)
                    if len(reached) > _MAX_CANDIDATES:
                        return
        if missing:
            name = re.escape(missing[0]) + ("?" if missing[0] == "V" else "")
            header = re.compile(rf"^\s*(?:LTC)?[vV]ocabulary\b\s*{name}\s*[{{(]", re.MULTILINE)
            beside = [other for other in self._texts if folder_of(other) == folder_of(path)]
            owners = [other for other in beside if header.search(self._texts[other])]
            yield from owners if len(owners) == 1 else ()

    @cached_property
    def _texts(self) -> dict[str, str]:
        """The other files nearby and in the project, the nearest first."""
        folder, root = folder_of(self._path), self._layout.root
        places = [(folder, "*"), (folder_of(folder), "*"), *([(root, "**/*")] if root else [])]
        texts: dict[str, str] = {}
        for base, pattern in places:
            found = (path for suffix in SUFFIXES for path in self._files.glob(base, pattern + suffix))
            for path in sorted(map(self._files.canonical, islice(found, MAX_SEARCHED))):
                if path != self._path and path not in texts and len(texts) < MAX_SEARCHED:
                    texts[path] = self._text(path)
        return texts

    def _text(self, path: str) -> str:
        try:
            content = self._files.read(path)
            return content if isinstance(content, str) else decode(content).text
        except (OSError, UndecodableError):
            return ""

    def _leads_to(self, home: str, path: str) -> bool:
        scratch = Program((home,), Cache())
        try:
            Sources(scratch, self._files, self._layout, self._read).gather(home, self._layout.dialect)
        except OSError:
            return False
        attachments = attachments_of(scratch.documents[home], self._files, self._layout)
        return path in scratch.documents or any(path in (each.paths or ()) for each in attachments)
