"""The exported SQL of samples/clearance.idp on a million rows without an index, in SQLite and DuckDB."""

from __future__ import annotations

import json
import random
import sqlite3
import time
from statistics import median

import duckdb

from benchmarks.bench import Bench, require
from benchmarks.processes import FOIDLS, ROOT, run
from benchmarks.tables import Table, duration

_ASSIGNMENTS = 1_000_000
_PEOPLE = 200_000
_ROOMS = 10_007  # a prime, so that no assignment occurs twice


def measure(bench: Bench) -> Table:
    exported = json.loads(
        run(FOIDLS, "export", ROOT / "samples" / "clearance.idp", "--to=sql", "--format=json").output
    )
    stride = random.Random(bench.seed).randrange(1, _ROOMS)
    counting = (
        f"WITH RECURSIVE up(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM up WHERE n + 1 < {_ASSIGNMENTS})"
    )
    sources: list[tuple[sqlite3.Connection | duckdb.DuckDBPyConnection, str]] = [
        (sqlite3.connect(":memory:"), f"{counting} SELECT n FROM up"),
        (duckdb.connect(), f"SELECT range AS n FROM range({_ASSIGNMENTS})"),
    ]
    expected = _expected(stride)
    rows = {kind: [kind.capitalize(), f"{count:,}"] for kind, count in expected.items()}
    for database, numbers in sources:
        for name, select in {"numbers": numbers, **_selects(stride)}.items():
            database.execute(f"CREATE TABLE {name} AS {select}")
        for kind, row in rows.items():
            times: list[float] = []
            while not times or (len(times) < bench.runs and sum(times) < bench.patience):
                started = time.perf_counter()
                statement = exported[kind].rstrip().removesuffix(";")
                [(count,)] = database.execute(f"SELECT COUNT(*) FROM ({statement}) AS answers").fetchall()
                times.append(time.perf_counter() - started)
                require(count == expected[kind], f"`{kind}` gives {count:,} rows, not {expected[kind]:,}")
            row.append(duration(median(times)))
        database.close()
    return Table(["Statement", "Rows", "SQLite", "DuckDB"], list(rows.values()))


def _selects(stride: int) -> dict[str, str]:
    """Every third room is secure. Of ten people one is a visitor, and four are known to be cleared."""
    people = f"SELECT 'p' || n AS person FROM numbers WHERE n < {_PEOPLE}"
    rooms = f"SELECT 'r' || n AS room FROM numbers WHERE n < {_ROOMS}"
    return {
        "Person": people,
        "Room": rooms,
        "Assigned": f"SELECT 'p' || (n % {_PEOPLE}) AS person, "
        f"'r' || (n * {stride} % {_ROOMS}) AS room FROM numbers",
        "Secure": f"{rooms} AND n % 3 = 0",
        "Visitor": f"{people} AND n % 10 = 0",
        "Cleared_ct": f"{people} AND n % 10 > 5",
    }


def _expected(stride: int) -> dict[str, int]:
    pairs = {(n % _PEOPLE, n * stride % _ROOMS) for n in range(_ASSIGNMENTS)}
    return {
        "certain": sum(room % 3 != 0 or person % 10 > 5 for person, room in pairs),
        "possible": sum(room % 3 != 0 or person % 10 != 0 for person, room in pairs),
        "conflict": 0,
    }
