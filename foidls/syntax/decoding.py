"""Bytes to text, and back in the same encoding. Line ends stay as they were saved."""

from __future__ import annotations

import codecs
from typing import NamedTuple

from foidls.syntax.limits import MAX_FILE_SIZE

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 8192  # bytes
_CONTROL = bytes(code for code in range(32) if chr(code) not in "\t\n\v\f\r\x1a\x1b")


class UndecodableError(ValueError):
    """The message says why, and is meant for the user."""


class Decoded(NamedTuple):
    text: str  # without a byte order mark
    encoding: str
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        """Return `text` as this file would hold it. Raises UnicodeEncodeError if it cannot."""
        return self.mark + text.encode(self.encoding)


def decode(data: bytes) -> Decoded:
    if len(data) > MAX_FILE_SIZE:
        raise UndecodableError(f"this file is larger than {MAX_FILE_SIZE >> 20} MB")
    mark, encodings = _candidates(data)
    for encoding in encodings:
        try:
            text = data[len(mark) :].decode(encoding)
        except UnicodeDecodeError:
            continue
        sample = text[:_SAMPLE].encode()
        if "\0" not in text and len(sample.translate(None, _CONTROL)) >= 0.98 * len(sample) - 1:
            return Decoded(text, encoding, mark)
        break
    raise UndecodableError("this is not a text file in UTF-8, UTF-16 or Windows-1252")


def _candidates(data: bytes) -> tuple[bytes, tuple[str, ...]]:
    # Latin-1 differs from Windows-1252 only where that has gaps or punctuation, and it never fails.
    narrow = ("utf-8", "cp1252", "latin-1")
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, narrow if encoding == "utf-8" else (encoding,)
    # UTF-16 without a mark: mostly ASCII, so every other byte is zero.
    sample = data[:_SAMPLE]
    for zeros, encoding in ((sample[1::2], "utf-16-le"), (sample[0::2], "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros):
            return b"", (encoding,)
    return b"", narrow
