"""What a project can choose. The command, the editor and the Python API read the same keys."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import field, replace
from enum import StrEnum
from typing import Any, TypeVar

from foidls.analysis.report import CannotRunError
from foidls.resolve import files
from foidls.rules.catalogue import catalogue
from foidls.source.findings import Severity
from foidls.source.records import record
from foidls.syntax.tree import Dialect

ALL_CODES = "all"

Choice = TypeVar("Choice", bound=StrEnum)


class Precision(StrEnum):
    OFF = "off"  # static checks only
    FAST = "fast"  # polynomial propagation
    AUTO = "auto"  # then a search for a model or a conflict, with a fixed effort
    EXACT = "exact"  # the complete propagator


class SettingsError(CannotRunError):
    """Its text names the key and says what is wrong with it."""


@record
class Settings:
    root: str | None = None  # the project's folder, to which paths and patterns are relative
    precision: Precision = Precision.AUTO
    timeout: float = 60  # seconds for one problem
    strict: bool = False
    select: tuple[str, ...] | None = None  # None is every code that is on by default
    extend_select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    severities: Mapping[str, Severity] = field(default_factory=dict)
    exclude: tuple[str, ...] = ()
    dialect: Dialect | None = None
    include_roots: tuple[str, ...] = ()
    attach: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def updated(self, table: Mapping[str, object]) -> Settings:
        """Return these settings with the keys of a table, spelt as in `foidls.toml`."""
        changes = {}
        for key, value in table.items():
            if key not in _READERS:
                raise SettingsError(unknown("setting", key, _READERS))
            try:
                changes[key.replace("-", "_")] = _READERS[key](value)
            except SettingsError as error:
                raise SettingsError(f"{key}: {error}") from None
        return replace(self, **changes)

    def reports(self, code: str, severity: Severity = Severity.WARNING) -> bool:
        """Whether findings with this code are wanted. Only `ignore` drops an error; `select` does not."""
        if code in self.ignore:
            return False
        chosen = (*(self.select or ()), *self.extend_select)
        if severity is Severity.ERROR or code in chosen or ALL_CODES in chosen:
            return True
        entry = catalogue().get(code)
        return self.select is None and (entry is None or entry.enabled or code in self.severities)

    def layout(self) -> files.Layout:
        return files.Layout(self.root, self.include_roots, self.dialect, self.attach)


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """Return the message on a name that is none of the known ones."""
    from difflib import get_close_matches

    names = list(known)
    if close := get_close_matches(name, names, 1):
        return f"unknown {what} `{name}`; did you mean `{close[0]}`?"
    if what == "code":
        return f"unknown code `{name}`; `foidls rule` lists the codes"
    return f"unknown {what} `{name}`; the choices are {', '.join(names)}"


def _choice(kind: type[Choice]) -> Callable[[object], Choice]:
    def read(value: object) -> Choice:
        if value not in list(kind):
            raise SettingsError(unknown("value", str(value), kind))
        return kind(str(value))

    return read


def _seconds(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
        raise SettingsError(f"expected a number of seconds above 0, not {value!r}")
    return value


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise SettingsError(f"expected true or false, not {value!r}")
    return value


def _strings(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(item, str) for item in value):
        raise SettingsError(f'expected a list of strings, such as ["a", "b"], not {value!r}')
    return tuple(value)


def _code(code: str) -> str:
    if code not in catalogue():
        raise SettingsError(unknown("code", code, catalogue()))
    return code


def _selection(value: object) -> tuple[str, ...]:
    return tuple(code if code == ALL_CODES else _code(code) for code in _strings(value))


def _table(value: object) -> Iterable[tuple[str, object]]:
    if not isinstance(value, Mapping):
        raise SettingsError(f"expected a table of keys and values, not {value!r}")
    return value.items()


_READERS: dict[str, Callable[[object], Any]] = {
    "precision": _choice(Precision),
    "timeout": _seconds,
    "strict": _flag,
    "select": _selection,
    "extend-select": _selection,
    "ignore": lambda value: tuple(map(_code, _strings(value))),
    "severities": lambda value: {_code(code): _choice(Severity)(level) for code, level in _table(value)},
    "exclude": _strings,
    "dialect": _choice(Dialect),
    "include-roots": _strings,
    "attach": lambda value: {pattern: _strings(targets) for pattern, targets in _table(value)},
}
