"""The server, the extension's manifest and the manual name the same commands, requests and settings."""

import json
import re
from pathlib import Path

from foidls.server.features import commands, explorer
from foidls.server.options import _KEYS, Options

ROOT = Path(__file__).parents[2]
MANIFEST = json.loads((ROOT / "vscode-extension/package.json").read_text("utf-8"))["contributes"]
PAGE = (ROOT / "docs/protocol.md").read_text("utf-8")


def test_commands():
    assert set(re.findall(r"^\| `(foidls\.\w+)`", PAGE, re.MULTILINE)) == set(commands.COMMANDS)
    own = {"foidls.openExplorer", "foidls.restartServer", "foidls.showLog"}
    assert {each["command"] for each in MANIFEST["commands"]} == {*commands.COMMANDS, *own}


def test_requests():
    methods = [each.method for each in explorer.FEATURES]
    assert re.findall(r"^### `(.*)`", PAGE, re.MULTILINE) == methods
    types = (ROOT / "vscode-extension/src/protocol.ts").read_text("utf-8")
    assert re.findall(r'"(.*)": \{ params', types) == methods


def test_settings_and_their_defaults():
    for key, (name, _) in _KEYS.items():
        default = getattr(Options(), name)
        assert MANIFEST["configuration"]["properties"][f"foidls.{key}"]["default"] == default
        assert f"| `{key}` | `{json.dumps(default)}` |" in PAGE
