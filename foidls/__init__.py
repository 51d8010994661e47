"""A language server and linter for FO(ID) specifications.

The names here are the Python API. They load on first use, so that the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from foidls.analysis.report import CannotRunError, Report
    from foidls.api import check, expand, explain, propagate, query

__all__ = ["CannotRunError", "Report", "check", "expand", "explain", "propagate", "query"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'foidls' has no attribute {name!r}")
    return getattr(import_module("foidls.api"), name)
