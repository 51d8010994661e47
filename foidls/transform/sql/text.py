"""Pieces of SQL text."""

from __future__ import annotations

import re
from dataclasses import field
from textwrap import indent

from foidls.logic.formulas import Operator, Variable
from foidls.source.records import record


@record(frozen=False)
class Branch:
    scope: dict[Variable, str]
    sources: list[str] = field(default_factory=list)
    conditions: list[str] = field(default_factory=list)

    def select(self, columns: str) -> str:
        text = f"SELECT {columns}" + (f" FROM {', '.join(self.sources)}" if self.sources else "")
        if not self.conditions:
            return text
        short = f"{text} WHERE {' AND '.join(self.conditions)}"
        return (
            short
            if len(short) < 90 and "\n" not in short
            else f"{text}\nWHERE " + "\nAND ".join(self.conditions)
        )


def arithmetic(operator: Operator, operands: list[str]) -> str:
    first, last = operands[0], operands[-1]
    match operator:
        case Operator.NEGATE:
            return f"(- {first})"
        case Operator.ABSOLUTE:
            return f"ABS({first})"
        case Operator.QUOTIENT | Operator.REMAINDER:  # SQL rounds towards zero
            remainder = f"({first} % {last} + {last}) % {last}"
            result = (
                remainder
                if operator is Operator.REMAINDER
                else f"CAST(({first} - {remainder}) / {last} AS BIGINT)"
            )
            return f"CASE WHEN {last} > 0 THEN {result} END"
    return "(" + f" {operator.value} ".join(operands) + ")"


def joined(word: str, parts: list[str]) -> str:
    if len(parts) < 2:
        return parts[0] if parts else str(word == "AND").upper()
    return nested(
        (" " if sum(map(len, parts)) < 80 else "\n").join([parts[0], *(f"{word} {p}" for p in parts[1:])])
    )


def parser_stack(statement: str) -> int:
    """Estimate from above how many entries SQLite's parser needs."""
    open_costs, most = [0], 0
    for token in re.findall(r"""'[^']*'|"[^"]*"|\(\s*SELECT|[()]|\bCASE\b|\bEND\b""", statement):
        if token in (")", "END"):
            open_costs.pop()
        elif token[0] not in "'\"":
            open_costs.append(open_costs[-1] + (12 if token.endswith("SELECT") else 4))
            most = max(most, open_costs[-1])
    return most


def nested(text: str) -> str:
    return f"(\n{indent(text, '  ')})" if "\n" in text else f"({text})"
