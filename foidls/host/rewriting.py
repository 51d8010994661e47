"""Changing the text of a saved file, and nothing else about it."""

from __future__ import annotations

from collections.abc import Callable

from foidls.host.disk import read_bytes, replace_bytes
from foidls.syntax.decoding import UndecodableError, decode


def rewrite(path: str, change: Callable[[str], str]) -> str | None:
    """Write the changed text back in the file's encoding. Return why that was impossible, if it was.

    A file that is no text is left alone. Raises OSError if the file cannot be read.
    """
    old = read_bytes(path)
    try:
        decoded = decode(old)
    except UndecodableError:
        return None
    text = change(decoded.text)
    if text == decoded.text:
        return None
    try:
        if decoded.encode(decoded.text) != old:
            return "this file is left as it is: it mixes encodings; save it as UTF-8"
        replace_bytes(path, old, decoded.encode(text))
    except UnicodeError:
        return f"this file is left as it is: {decoded.encoding} cannot hold the new text; save it as UTF-8"
    except OSError as error:
        return f"this file is left as it is: {error.strerror}"
    return None
