"""Time the SQL for samples/clearance.idp on generated data, in SQLite and DuckDB.

    python tools/time_sql.py [ASSIGNMENTS]

The tables have no index. Each count is checked against one worked out in Python.
"""

from __future__ import annotations

import sqlite3
import sys
import time
from pathlib import Path

import duckdb

from foidls.analysis.exporting.databases import export_sql
from foidls.analysis.exporting.subject import Subject
from foidls.host.loading import load_problem
from foidls.resolve.loose import read_query

SAMPLE = Path(__file__).parents[1] / "samples" / "clearance.idp"
ROOMS_EACH = 5


def tables(people: int, rooms: int) -> list[str]:
    """Every third room is secure. Of ten people one is a visitor, and four are known to be cleared."""
    selects = {
        "Person": f"'p' || n AS person FROM numbers WHERE n < {people}",
        "Room": f"'r' || n AS room FROM numbers WHERE n < {rooms}",
        "Assigned": f"'p' || (n % {people}) AS person, 'r' || (n % {rooms}) AS room FROM numbers",
        "Secure": f"'r' || n AS room FROM numbers WHERE n < {rooms} AND n % 3 = 0",
        "Visitor": f"'p' || n AS person FROM numbers WHERE n < {people} AND n % 10 = 0",
        "Cleared_ct": f"'p' || n AS person FROM numbers WHERE n < {people} AND n % 10 > 5",
    }
    return [f"CREATE TABLE {name} AS SELECT {select}" for name, select in selects.items()]


def expected(assignments: int, people: int, rooms: int) -> dict[str, int]:
    pairs = {(n % people, n % rooms) for n in range(assignments)}
    return {
        "certain": sum(room % 3 != 0 or person % 10 > 5 for person, room in pairs),
        "possible": sum(room % 3 != 0 or person % 10 != 0 for person, room in pairs),
        "conflict": 0,
    }


def main(assignments: int) -> int:
    sizes = assignments, max(1, assignments // ROOMS_EACH), 10_007
    pairing = load_problem([SAMPLE], {}).pairing
    subject = Subject.of(pairing)
    statements = export_sql(subject, read_query(pairing, "Access"), subject.inputs()).statements
    counting = (
        f"WITH RECURSIVE up(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM up WHERE n + 1 < {assignments})"
    )
    databases = {
        "SQLite": (sqlite3.connect(":memory:"), f"{counting} SELECT n FROM up"),
        "DuckDB": (duckdb.connect(), f"SELECT range AS n FROM range({assignments})"),
    }
    wanted, wrong = expected(*sizes), 0
    for name, (database, numbers) in databases.items():
        for statement in (f"CREATE TABLE numbers AS {numbers}", *tables(*sizes[1:])):
            database.execute(statement)
        for kind, statement in statements.items():
            start = time.perf_counter()
            [(rows,)] = database.execute(f"SELECT COUNT(*) FROM ({statement}) AS answers").fetchall()
            wrong += rows != wanted[kind]
            verdict = "" if rows == wanted[kind] else f"  WRONG, not {wanted[kind]:,}"
            print(
                f"{name}  {kind:8}  {rows:9,} rows  {time.perf_counter() - start:6.2f} s{verdict}", flush=True
            )
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1_000_000))
