"""A symbol as pages of a list or a grid, in which each cell says where its value comes from."""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from foidls.analysis.editing.assumptions import Exploration, Reader
from foidls.analysis.editing.cells import UNKNOWN, Cells, Row, spelt
from foidls.analysis.editing.study import Study
from foidls.analysis.report import Verdict
from foidls.engine.data import Data
from foidls.engine.listing import Listing
from foidls.logic.elements import order_key
from foidls.logic.structure import Table
from foidls.logic.vocabulary import Symbol, Type


class Page(NamedTuple):
    start: int
    size: int

    def of(self, total: int) -> range:
        start = self.start if self.start < total else max(0, total - 1) // self.size * self.size
        return range(start, min(total, start + self.size))


class Layered(NamedTuple):
    given: Cells
    known: Cells  # what is given, assumed or derived
    chosen: Cells | None  # what the model has


class Layers:
    """What is given, assumed, derived and chosen in one exploration."""

    def __init__(self, study: Study, exploration: Exploration) -> None:
        self.reader = Reader(study)
        self.assumptions = self.reader.assumptions(exploration)
        self.reasoning = study.under(self.assumptions.facts)
        self.verdict: Verdict = self.reasoning.verdict
        self._model = None
        if exploration.model and self.verdict != "inconsistent":
            decision = study.search(self.assumptions.facts)
            self.verdict, self._model = decision.verdict.value, decision.model

    def cells(self, symbol: Symbol) -> Layered:
        facts = self.reasoning.facts(symbol)
        known = facts.given if self.verdict == "inconsistent" else facts.known
        model = self._model and Listing(symbol, self._model.interpretations[symbol], known.data)
        return Layered(Cells(facts.given), Cells(known), Cells(model) if model else None)

    def described(self, symbol: Symbol, rows: list[Row]) -> list[dict[str, Any]]:
        table, printer = Table.of(len(symbol.arguments), rows), self.reasoning.printer
        given, known, chosen = (
            each.values(table).tolist() if each else [UNKNOWN] * len(rows) for each in self.cells(symbol)
        )
        found = []
        for index, row in enumerate(rows):
            assumed = self.assumptions.values.get((symbol, row), UNKNOWN)
            values = {
                "given": given[index],
                "assumed": assumed,
                "derived": known[index],
                "chosen": chosen[index],
            }
            state = next((state for state, value in values.items() if value != UNKNOWN), "unknown")
            found.append(
                {
                    "arguments": list(map(printer.element, row, symbol.arguments)),
                    "label": printer.term(symbol, row),
                    "state": state,
                    "value": spelt(printer, symbol, values[state]) if state in values else None,
                }
            )
        return found


def table(study: Study, exploration: Exploration, name: str, down: Page, across: Page) -> dict[str, Any]:
    layers = Layers(study, exploration)
    symbol, printer = layers.reader.symbol(name), layers.reasoning.printer
    known = layers.cells(symbol).known
    data, types = known.listing.data, symbol.arguments
    is_grid = known.total is not None and len(types) > 1
    row_types, column_types = (types[:-1], types[-1:]) if is_grid else (types, ())

    def axis(types: Sequence[Type], rows: list[Row], shown: range, total: int) -> dict[str, Any]:
        labels = [", ".join(map(printer.element, row, types)) for row in rows]
        described = {
            "title": ", ".join(each.name for each in types),
            "start": shown.start,
            "total": total,
            "labels": labels,
        }
        return described | ({"groupSize": size} if (size := _box_size(data, symbol)) else {})

    if known.total is None:
        assumed = (row for own, row in layers.assumptions.values if own is symbol)
        listed = sorted({*known.stored().rows(), *assumed}, key=lambda row: tuple(map(order_key, row)))
        height = len(listed)
        rows = [listed[index] for index in down.of(height)]
    else:
        height = int(data.space(row_types))
        rows = _tuples(data, row_types, down.of(height))
    width = int(data.space(column_types))
    columns = _tuples(data, column_types, across.of(width))
    cells = iter(layers.described(symbol, [(*row, *column) for row in rows for column in columns]))
    return {
        "layout": "grid" if is_grid else "list",
        "rows": axis(row_types, rows, down.of(height), height),
        "columns": axis(column_types, columns, across.of(width), width),
        "cells": [[next(cells) for _ in columns] for _ in rows],
    }


def _tuples(data: Data, types: Sequence[Type], positions: range) -> list[Row]:
    return data.tuples(types, np.arange(positions.start, positions.stop)).rows() if positions else []


def _box_size(data: Data, symbol: Symbol) -> int | None:
    """Return the side of a box, if the symbol has the shape of a sudoku."""
    sizes = {data.space([each]) for each in symbol.columns}
    if symbol.result is None or len(symbol.arguments) != 2 or len(sizes) > 1 or np.inf in sizes:
        return None
    side = isqrt(size := int(sizes.pop()))
    return side if side > 1 and side * side == size else None
