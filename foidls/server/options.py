"""The editor's settings for the server."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from foidls.analysis.settings import Precision, Settings

_LONGEST_TIMEOUT = 1e6  # seconds
# For what a project does not set. Somebody is waiting, so the timeout is shorter than the command's.
DEFAULTS = Settings(timeout=10)


@dataclass(frozen=True, slots=True)
class Options:
    reason_on: Literal["save", "change", "demand"] = "save"
    precision: str = DEFAULTS.precision
    timeout: float = DEFAULTS.timeout
    derived_fact_hints: bool = True
    type_hints: bool = True
    value_hints: bool = True

    def over(self, project: Settings) -> Settings:
        """An editor sends its defaults as if they were chosen, so only other values override a project."""
        precision = project.precision if self.precision == DEFAULTS.precision else Precision(self.precision)
        timeout = project.timeout if self.timeout == DEFAULTS.timeout else self.timeout
        return replace(project, precision=precision, timeout=min(timeout, _LONGEST_TIMEOUT))


def _one_of(*values: str) -> tuple[Callable[[Any], bool], str]:
    return values.__contains__, "one of " + ", ".join(values)


_FLAG = (lambda value: isinstance(value, bool), "true or false")
_SECONDS = (lambda value: type(value) in (int, float) and value > 0, "a number of seconds above 0")
_KEYS: dict[str, tuple[str, tuple[Callable[[Any], bool], str]]] = {
    "reasonOn": ("reason_on", _one_of("save", "change", "demand")),
    "precision": ("precision", _one_of("fast", "auto", "exact")),
    "timeout": ("timeout", _SECONDS),
    "derivedFactHints": ("derived_fact_hints", _FLAG),
    "inlayHints.types": ("type_hints", _FLAG),
    "inlayHints.values": ("value_hints", _FLAG),
}


def read_options(section: object) -> tuple[Options, list[str]]:
    """Return the options, and a complaint about each invalid one, which keeps its default."""
    chosen: dict[str, Any] = {}
    complaints = []
    for key, (name, (valid, expected)) in _KEYS.items():
        value = section
        for part in key.split("."):
            value = value.get(part) if isinstance(value, Mapping) else None
        if valid(value):
            chosen[name] = value
        elif value is not None:
            complaints.append(f"The setting foidls.{key} must be {expected}, not {value!r}.")
    return Options(**chosen), complaints
