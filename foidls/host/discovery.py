"""Finding the specifications in folders."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from foidls.analysis.settings import SettingsError
from foidls.host.disk import read_bytes
from foidls.host.paths import StrPath, canonical
from foidls.host.projects import Projects
from foidls.resolve.files import SUFFIXES

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_NEVER_ENTERED = ("node_modules", "__pycache__")
_JUNCTION = 0xA0000003  # IO_REPARSE_TAG_MOUNT_POINT, which `stat` has only on Windows


class _Patterns(NamedTuple):
    """Patterns in the style of `.gitignore`, and the folder to which they are relative."""

    folder: Path
    spec: GitIgnoreSpec

    def verdict(self, path: Path, is_folder: bool) -> bool | None:
        """Whether a path is left out, or None if no pattern speaks of it."""
        return self.spec.check_file(path.relative_to(self.folder).as_posix() + "/" * is_folder).include


def find_files(paths: Iterable[StrPath], projects: Projects, force_exclude: bool = False) -> list[str]:
    """Return canonical paths in order. A file that is named is taken whatever its suffix or the patterns.

    With `force_exclude`, the `exclude` setting holds for those too. Raises OSError.
    """
    found: set[Path] = set()
    for given in paths:
        path = Path(canonical(given))
        if path.is_dir():
            found.update(_walk(path, _ignores_above(path), projects))
        elif not path.is_file():
            path.stat()  # raises if it is not there at all
            raise OSError(errno.EINVAL, "Not a regular file", str(path))
        elif not (force_exclude and _excluded(path, False, projects)):
            found.add(path)
    return sorted(map(str, found))


def _walk(folder: Path, ignores: list[_Patterns], projects: Projects) -> Iterator[Path]:
    ignores = [*ignores, *_gitignore(folder)]
    with os.scandir(folder) as listing:
        entries = [entry for entry in listing if not entry.name.startswith(".")]
    for entry in entries:
        path, is_folder = folder / entry.name, entry.is_dir(follow_symlinks=False)
        if is_folder and not _is_entered(entry):
            continue
        if not is_folder and not (entry.name.lower().endswith(SUFFIXES) and entry.is_file()):
            continue
        # As in git, the deepest file that speaks of a path decides.
        verdicts = (patterns.verdict(path, is_folder) for patterns in reversed(ignores))
        if next((v for v in verdicts if v is not None), False) or _excluded(path, is_folder, projects):
            continue
        yield from _walk(path, ignores, projects) if is_folder else (path,)


def _is_entered(folder: os.DirEntry[str]) -> bool:
    """Windows has a second kind of link to a folder, the junction, which `is_dir` takes for a folder."""
    is_junction = getattr(folder.stat(follow_symlinks=False), "st_reparse_tag", None) == _JUNCTION
    return not (is_junction or folder.name in _NEVER_ENTERED or Path(folder, "pyvenv.cfg").exists())


def _excluded(path: Path, is_folder: bool, projects: Projects) -> bool:
    settings = projects.for_folder(path.parent)
    if not settings.exclude or settings.root is None:
        return False
    try:
        spec = _compiled(settings.exclude)
    except ValueError as error:
        raise SettingsError(f"exclude: {error}") from None
    return bool(_Patterns(Path(settings.root), spec).verdict(path, is_folder))


def _ignores_above(folder: Path) -> list[_Patterns]:
    """Return the `.gitignore` files between the root of the repository and a folder, if they let it in."""
    chain = [folder, *folder.parents]
    top = next((index for index, parent in enumerate(chain) if (parent / ".git").exists()), 0)
    ignores = [patterns for parent in reversed(chain[1 : top + 1]) for patterns in _gitignore(parent)]
    return [patterns for patterns in ignores if not patterns.verdict(folder, True)]


def _gitignore(folder: Path) -> list[_Patterns]:
    path = folder / ".gitignore"
    if not path.is_file():
        return []
    lines = read_bytes(path).decode("utf-8-sig", "replace").splitlines()
    return [_Patterns(folder, _compiled(tuple(filter(_is_pattern, lines))))]


def _is_pattern(line: str) -> bool:
    """Git passes over a line that it cannot read."""
    try:
        _compiled((line,))
    except ValueError:
        return False
    return True


@cache
def _compiled(patterns: tuple[str, ...]) -> GitIgnoreSpec:
    from pathspec import GitIgnoreSpec

    return GitIgnoreSpec.from_lines(patterns)
