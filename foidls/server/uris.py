"""From the editor's URIs to our paths. A file has one path, however an editor spells its URI."""

from __future__ import annotations

import re
from pathlib import PurePath, PureWindowsPath
from urllib.parse import quote, unquote, urlsplit

from foidls.host.paths import canonical

# Where a document that is no file pretends to be. It has no neighbours there.
_NO_FOLDER = "/foidls-unsaved/documents"
_DRIVE = re.compile(r"\A/*([a-zA-Z]:)(?:[/\\]|\Z)")


def path_of(uri: str) -> str:
    scheme, host, path, _, _ = urlsplit(uri)
    if scheme != "file":
        return canonical(f"{_NO_FOLDER}/{quote(uri, safe='')}")
    if (host := host.lower()) not in ("", "localhost"):
        path = f"//{host}{path}"
    path = unquote(path, errors="surrogateescape")  # a name on disk need not be UTF-8
    if isinstance(PurePath(), PureWindowsPath):
        # No slash comes before a drive, and two before the host of a share.
        path = re.sub(r"\A///+", "//", _DRIVE.sub(r"\1/", path))
    return canonical(path)
