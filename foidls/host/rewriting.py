"""Changing the text of a saved file, and nothing else about it."""

from __future__ import annotations

from collections.abc import Callable

from foidls.host.disk import read_bytes, replace_bytes
from foidls.syntax.decoding import decode


class UnwritableError(Exception):
    """The file is as it was. The message says why, and is meant for the user."""


def rewrite(path: str, change: Callable[[str], str]) -> None:
    """Write the changed text back in the file's encoding. Reading may raise OSError or UndecodableError."""
    old = read_bytes(path)
    decoded = decode(old)
    text = change(decoded.text)
    if text == decoded.text:
        return
    try:
        replace_bytes(path, old, decoded.encode(text))
    except UnicodeError:
        raise UnwritableError(f"{decoded.encoding} cannot hold the new text; save it as UTF-8") from None
    except OSError as error:
        raise UnwritableError(error.strerror) from None
