"""Long answers, such as a model, as temporary files that the editor opens."""

from __future__ import annotations

import re
import shutil
import tempfile
from itertools import count
from pathlib import Path

from lsprotocol import types as lsp

from foidls.host.paths import canonical
from foidls.server.client import Client

_PREFIX = "foidls-answers-"
_LONGEST_MESSAGE = 4000  # characters


class Answers:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._folder: Path | None = None
        self._numbers = count(1)

    async def show(self, name: str, text: str) -> None:
        if self._client.can("window.show_document.support"):
            uri = self._written(name, text).as_uri()
            shown = await self._client.request(
                lsp.WINDOW_SHOW_DOCUMENT, lsp.ShowDocumentParams(uri, take_focus=True)
            )
            if shown and shown.success:
                return
        cut = len(text) - _LONGEST_MESSAGE
        self._client.show(f"{text[:_LONGEST_MESSAGE]}… ({cut:,} more characters)" if cut > 0 else text)

    def discard(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _written(self, name: str, text: str) -> Path:
        """Each gets a folder of its own, so that an editor never shows an earlier one of that name."""
        self._folder = self._folder or Path(canonical(tempfile.mkdtemp(prefix=_PREFIX)))
        path = self._folder / str(next(self._numbers)) / re.sub(r"[^\w .+()-]", "_", name[-100:])
        path.parent.mkdir(parents=True)
        path.write_text(text + "\n", "utf-8", "backslashreplace")
        return path


def is_answer(path: str) -> bool:
    """Such a file lacks its vocabulary, and is not checked. It may be from an earlier server."""
    return Path(path).parent.parent.name.startswith(_PREFIX)
