"""What a project can choose. The command, the editor and the Python API read the same keys."""

from __future__ import annotations

from enum import StrEnum


class Precision(StrEnum):
    OFF = "off"  # static checks only
    FAST = "fast"  # polynomial propagation
    AUTO = "auto"  # then a search for a model or a conflict, with a fixed effort
    EXACT = "exact"  # the complete propagator
