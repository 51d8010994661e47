"""LALR tables: built by lark from our grammars, and kept in the user's cache folder.

Building takes most of a second and importing lark a good part of start-up, so a normal run does
neither. The cache holds plain data behind a checksum. If it is missing, damaged or cannot be written,
the tables are built again.
"""

from __future__ import annotations

import contextlib
import marshal
import os
import sys
import zlib
from pathlib import Path
from typing import NamedTuple

from foidls.syntax.tree import Dialect

END = "$END"
_FORMAT = 2  # raise when `_build` changes
_STARTS = ["header", "declaration", "sentence", "rule", "interpretation", "query", "lone_expression"]


class Automaton(NamedTuple):
    # By state, then by token kind or rule name: the next state, or ~n to reduce by production n.
    actions: list[dict[str, int]]
    # The rule's name, its length, the builder's method, and which children that gets (-1 for None).
    productions: list[tuple[str, int, str, tuple[int, ...]]]
    starts: dict[str, tuple[int, int]]  # the first and the accepting state


def load_automaton(dialect: Dialect) -> Automaton:
    folder = Path(__file__).with_name("grammars")
    grammar = b"".join((folder / f"{name}.lark").read_bytes() for name in ("common", dialect))
    name = f"{dialect}-{_FORMAT}-{zlib.crc32(grammar):08x}.{sys.implementation.cache_tag}"
    with contextlib.suppress(OSError, RuntimeError):
        stored = (_cache_folder() / name).read_bytes()
        if len(stored) > 4 and stored[:4] == _checksum(stored[4:]):
            return Automaton(*marshal.loads(stored[4:]))
    starts = [*_STARTS, "directive"] if dialect is Dialect.IDP3 else _STARTS
    automaton = _build(grammar.decode(), starts)
    with contextlib.suppress(OSError, RuntimeError):
        _store(_cache_folder() / name, marshal.dumps(tuple(automaton)))
    return automaton


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "big")


def _cache_folder() -> Path:
    """Raises RuntimeError for a user without a home."""
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        if (chosen := Path(os.environ.get(variable, ""))).is_absolute():
            return chosen / "foidls"
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "foidls"


def _store(path: Path, data: bytes) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(_checksum(data) + data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _build(grammar: str, starts: list[str]) -> Automaton:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    lark = Lark(grammar, parser="lalr", lexer="basic", start=starts, maybe_placeholders=True)
    table = lark.parse_interactive(start=starts[0]).parser_state.parse_conf.parse_table
    kinds = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    kinds |= {rule.origin.name: sys.intern(f"rule {rule.origin.name}") for rule in lark.rules}
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    actions = [
        {
            sys.intern(str(kinds.get(symbol, symbol))): target if action is Shift else ~numbers[target]
            for symbol, (action, target) in table.states[state].items()
        }
        for state in range(len(table.states))
    ]
    productions = []
    for rule in lark.rules:
        symbols = iter(enumerate(rule.expansion))
        picks = []
        for absent in rule.options.empty_indices or [False] * len(rule.expansion):
            if absent:
                picks.append(-1)
                continue
            index, symbol = next(symbols)
            if rule.options.keep_all_tokens or not getattr(symbol, "filter_out", False):
                picks.append(index)
        productions.append(
            (kinds[rule.origin.name], len(rule.expansion), str(rule.alias or ""), tuple(picks))
        )
    ends = {start: (table.start_states[start], table.end_states[start]) for start in starts}
    return Automaton(actions, productions, ends)
