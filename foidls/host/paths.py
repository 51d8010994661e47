"""How a path is spelt: inside foidls, for the user, and in a URI.

This is only text, and all that it knows of the system is in `system`, so that tests can put `ntpath` there.
"""

from __future__ import annotations

import os
import os.path as system
from typing import TypeAlias

StrPath: TypeAlias = str | os.PathLike[str]


def canonical(path: StrPath) -> str:
    """Return an absolute path without `..`. Links stay, so that a file keeps the name that the user knows.

    Editors and shells differ in the case of a drive letter or a share, so those get one spelling.
    """
    drive, rest = system.splitdrive(system.abspath(path))  # noqa: PTH100
    return (drive.upper() if drive.endswith(":") else drive.lower()) + rest


def from_working_folder(path: str) -> str:
    """Return a canonical path as a relative one, unless it is on another drive."""
    try:
        return system.relpath(path)
    except ValueError:
        return path


def with_slashes(path: str) -> str:
    return path.replace(system.sep, "/")


def uri_reference(path: str) -> str:
    """Return a `file:` URI for an absolute path, and a relative reference for a relative one."""
    from urllib.parse import quote

    drive, rest = map(with_slashes, system.splitdrive(path))
    if drive.endswith(":"):
        return f"file:///{drive}{quote(os.fsencode(rest))}"
    quoted = quote(os.fsencode(drive + rest))
    if drive:  # a share, which starts with two slashes and its host
        return f"file:{quoted}"
    return f"file://{quoted}" if rest.startswith("/") else quoted
