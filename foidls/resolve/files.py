"""How this layer reaches files, and what a project says about them. It does no I/O of its own."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import field
from fnmatch import fnmatchcase
from typing import Protocol

from foidls.source.records import record
from foidls.syntax.tree import Dialect

SUFFIXES = (".idp", ".fodot", ".idpz3", ".fo")


class Files(Protocol):
    def read(self, path: str) -> bytes | str:
        """Return an unsaved buffer's text, or else the bytes on disk.

        Raises OSError, without opening it, for anything but a regular file: a folder, a device, a pipe.
        """

    def glob(self, folder: str, pattern: str) -> Iterable[str]:
        """Yield the files that match a pattern relative to `folder`, in which `**` is any depth."""

    def canonical(self, path: str) -> str:
        """Return the one spelling of a path that spans carry. The file need not exist."""


@record
class Layout:
    """What a project's settings say about its files."""

    root: str | None = None  # the project's folder
    include_roots: tuple[str, ...] = ()  # tried after the including file's folder and the root
    dialect: Dialect | None = None  # for a file whose text does not tell
    # From a pattern of theory files to the paths or structure names to attach, all relative to the root.
    attach: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


def matches(path: str, pattern: str) -> bool:
    """Whether a whole path fits a glob pattern."""
    return _parts_match(path.replace("\\", "/").split("/"), pattern.replace("\\", "/").split("/"))


def literally(pattern: str) -> str:
    """Return a glob pattern in which brackets stand for themselves, as they do in the name of a folder."""
    return pattern.replace("[", "[[]")


def _parts_match(parts: list[str], patterns: list[str]) -> bool:
    if not patterns:
        return not parts
    if patterns[0] == "**":
        return any(_parts_match(parts[skip:], patterns[1:]) for skip in range(len(parts) + 1))
    return bool(parts) and fnmatchcase(parts[0], patterns[0]) and _parts_match(parts[1:], patterns[1:])
