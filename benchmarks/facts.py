"""Reading what each tool derived into one form, so that the answers can be compared."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

from benchmarks.bench import require
from benchmarks.processes import FOIDLS, Command
from benchmarks.workloads import Row

OPTIONS = ("--timeout=300", "--format=json")


class Fact(NamedTuple):
    symbol: str
    row: Row  # of a function: its arguments, then its value
    truth: bool


class Signature(NamedTuple):
    arguments: list[range]
    is_function: bool


def check_command(path: Path) -> Command:
    return FOIDLS, "check", path, "--precision=fast", *OPTIONS


def propagate_command(path: Path, precision: str, *options: str) -> Command:
    return FOIDLS, "propagate", path, f"--precision={precision}", "--limit=0", *OPTIONS, *options


def require_checked(output: str) -> None:
    problems = json.loads(output or "{}").get("problems", ())
    finished = [each["complete"] and each["verdict"] != "inconsistent" for each in problems]
    require(finished == [True], f"check did not finish the problem: {output[:300]}")


def of_foidls(output: str) -> set[Fact]:
    result = json.loads(output or "{}")
    require(result.get("complete") and result["verdict"] != "inconsistent", f"propagate gave {output[:300]}")
    return {
        Fact(symbol, tuple(row), truth)
        for symbol, lists in result["symbols"].items()
        for truth in (True, False)
        for row in lists[str(truth).lower()]
    }


def of_clingo(output: str, symbol: str) -> set[Fact]:
    return {Fact(symbol, _row(row), sign == "t") for sign, row in re.findall(r"\bc([tf])\((.*?)\)", output)}


def of_idp_z3(output: str) -> set[Fact]:
    lines = re.findall(r"^(Not )?(\w+)(\([\d, ]*\)(?: -> \d+)?)$", output, re.MULTILINE)
    return {Fact(symbol, _row(row), not negated) for negated, symbol, row in lines}


def of_sli(output: str, signatures: dict[str, Signature]) -> set[Fact]:
    return {
        Fact(symbol, row, truth)
        for symbol, sign, body in re.findall(r"^(\w+) (:=|:>) \{(.*)\}\.$", output, re.MULTILINE)
        if symbol in signatures
        for row, truth in _sli_table(body, signatures[symbol], sign == ":=")
    }


def _sli_table(body: str, signature: Signature, is_total: bool) -> Iterator[tuple[Row, bool]]:
    cells = re.findall(r"(?:\(.*?\)|\d+)(?: -> \w+)?", body)
    if is_total and not signature.is_function:
        true = set(map(_row, cells))
        return ((row, row in true) for row in product(*signature.arguments))
    return ((_row(cell), not cell.endswith("false")) for cell in cells)


def open_symbols(specification: str) -> dict[str, Signature]:
    """Return the symbols that the structure of one of the nine problems does not give."""
    types = {
        name: range(int(last) + 1) for name, last in re.findall(r"type (\w+) := \{0\.\.(\d+)", specification)
    }
    return {
        name: Signature([types[each] for each in arguments.split(" * ")], result != "Bool")
        for names, arguments, result in re.findall(
            r"^ +([\w, ]+): ([\w* ]+) -> (\w+)$", specification, re.MULTILINE
        )
        for name in names.split(", ")
        if f" {name} := " not in specification
    }


def comparable(facts: set[Fact], signatures: dict[str, Signature]) -> set[Fact]:
    """Keep what all tools tell: the open symbols, and of a function only the values that it has."""
    return {
        fact
        for fact in facts
        if fact.symbol in signatures and (fact.truth or not signatures[fact.symbol].is_function)
    }


def _row(text: str) -> Row:
    return tuple(map(int, re.findall(r"\d+", text)))
