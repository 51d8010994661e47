"""Writing a problem's data, once as a structure and once as facts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

Row = tuple[int, ...]

_CELLS_PER_LINE = 10


@dataclass(frozen=True, slots=True)
class Workload:
    idp: str
    lp: str
    symbol: str  # the symbol that ct/cf in `lp` speak of; a function counts as its graph
    model: set[Row]  # that symbol's tuples in the planted model


def table(name: str, cells: Sequence[str]) -> str:
    lines = (", ".join(cells[i : i + _CELLS_PER_LINE]) for i in range(0, len(cells), _CELLS_PER_LINE))
    return f"    {name} := {{\n        " + ",\n        ".join(lines) + "\n    }."


def specification(vocabulary: str, theory: str, tables: Iterable[str]) -> str:
    structure = "\n".join(tables)
    return f"vocabulary V {{{vocabulary}}}\n\ntheory T:V {{{theory}}}\n\nstructure S:V {{\n{structure}\n}}\n"


def build(
    vocabulary: str,
    theory: str,
    rules: str,
    symbol: str,
    model: Iterable[Row],
    relations: Mapping[str, Iterable[Row]],
    functions: Mapping[str, Iterable[Row]] | None = None,
) -> Workload:
    tables, facts = [], []
    for name, unsorted in {**relations, **(functions or {})}.items():
        rows = sorted(unsorted)
        cells = [_tuple(row) if name in relations else f"{_tuple(row[:-1])} -> {row[-1]}" for row in rows]
        tables.append(table(name, cells))
        facts += [f"{name.lower()}({','.join(map(str, row))})." for row in rows]
    planted = set(model)
    arity = len(next(iter(planted)))
    lp = "\n".join([rules, f"#show ct/{arity}. #show cf/{arity}.", *facts, ""])
    return Workload(specification(vocabulary, theory, tables), lp, symbol, planted)


def _tuple(row: Row) -> str:
    return str(row[0]) if len(row) == 1 else f"({','.join(map(str, row))})"
