"""Finding the settings that apply to a file."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from foidls.analysis.settings import Settings, SettingsError
from foidls.host.disk import read_bytes
from foidls.host.paths import canonical

SETTINGS_FILES = ("foidls.toml", "pyproject.toml")


class Projects:
    """Reads each settings file once, so make a new one when one of them changes."""

    def __init__(self, defaults: Settings | None = None) -> None:
        """`defaults` hold for each key that a project does not set."""
        self._defaults = defaults or Settings()
        self._by_folder: dict[Path, Settings] = {}

    def for_file(self, path: str | Path) -> Settings:
        return self.for_folder(Path(canonical(path)).parent)

    def for_folder(self, folder: Path) -> Settings:
        """Return the nearest settings at or above an absolute folder. Raises SettingsError."""
        if folder not in self._by_folder:
            self._by_folder[folder] = self._find(folder)
        return self._by_folder[folder]

    def _find(self, folder: Path) -> Settings:
        for name in SETTINGS_FILES:
            if (folder / name).is_file() and (settings := _read(folder / name, self._defaults)):
                return settings
        if (folder / ".git").exists():
            return replace(self._defaults, root=str(folder))
        return self._defaults if folder.parent == folder else self.for_folder(folder.parent)


def _read(path: Path, defaults: Settings) -> Settings | None:
    """Return None for a `pyproject.toml` that says nothing about us."""
    shared = path.name == "pyproject.toml"
    try:
        data = read_bytes(path)
    except OSError as error:
        raise SettingsError(f"{path}: {error.strerror}") from None
    if shared and not re.search(rb"tool\W+foidls", data):
        return None
    import tomllib

    try:
        table = tomllib.loads(data.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise SettingsError(f"{path}: a TOML file must be saved as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise SettingsError(f"{path}: {error}") from None
    if shared:
        tools = table.get("tool")
        if not isinstance(tools, dict) or "foidls" not in tools:
            return None
        table = tools["foidls"]
    try:
        if not isinstance(table, dict):
            raise SettingsError("`tool.foidls` must be a table")
        return replace(defaults, root=str(path.parent)).updated(table)
    except SettingsError as error:
        raise SettingsError(f"{path}: {error}") from None
