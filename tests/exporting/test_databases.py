import sqlite3
from contextlib import closing

import pytest

import foidls
from foidls.analysis.exporting.databases import answer_on_database, export_sql
from foidls.analysis.exporting.subject import Subject
from foidls.analysis.report import CannotRunError
from foidls.resolve.loose import read_query
from foidls.resolve.problems import build_problem
from tests.exporting.reading import pairing_of, sample
from tests.transform.running import DATABASES
from tests.twin import brute
from tests.twin.examples import rows_of

CERTAIN = [("ann", "vault"), ("bob", "lobby")]
POSSIBLE = [*CERTAIN, ("bob", "vault")]
AGES = """vocabulary V {
    type Person
    age(Person) : int
    Adult(Person)
}
theory T : V { !p[Person]: Adult(p) <=> age(p) >= 18. }
"""


def answers(script, source=None, query="Access"):
    pairing = pairing_of(source or sample("clearance.idp"))
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(script)
        return answer_on_database(
            Subject.of(pairing, build_problem(pairing).problem), read_query(pairing, query), database
        )


@pytest.mark.parametrize("name", DATABASES)
def test_the_exported_script_gives_the_exact_answers(name):
    pairing = pairing_of(sample("clearance.idp"))
    subject = Subject.of(pairing, build_problem(pairing).problem)
    export = export_sql(subject, read_query(pairing, "Access"), subject.inputs())
    with closing(DATABASES[name]()) as database:
        for statement in sample("clearance.sql").split(";")[:-1]:
            database.execute(statement)
        found = [sorted(database.execute(text).fetchall()) for text in export.text.split(";\n")[:-1]]
    assert found == [CERTAIN, POSSIBLE, []]
    queried = foidls.query(text=sample("clearance.idp"), query="Access")
    assert found[:2] == [list(map(tuple, rows)) for rows in (queried.certain, queried.possible)]
    assert rows_of(brute.consequences(subject.problem), "MayEnter", True) == set(CERTAIN)


def test_the_database_goes_before_the_structure():
    found = answers(sample("clearance.sql") + "INSERT INTO Cleared_ct VALUES ('bob');")
    assert (found.certain, found.possible, found.conflict) == (POSSIBLE, POSSIBLE, False)


def test_the_structure_gives_what_has_no_table():
    found = answers(sample("clearance.sql") + "DROP TABLE Visitor; DROP TABLE Cleared_ct;")
    assert (found.certain, found.possible) == (CERTAIN, POSSIBLE)


def test_a_conflict_gives_no_answers():
    found = answers(sample("clearance.sql") + "INSERT INTO Cleared_ct VALUES ('eve');")
    assert (found.certain, found.possible, found.conflict) == ([], [], True)


def test_a_function_is_a_table_and_a_closed_query_has_the_empty_row():
    script = "CREATE TABLE age (p, n); INSERT INTO age VALUES ('a', 17), ('b', 40);"
    script += "CREATE TABLE Person AS SELECT p FROM age;"
    assert answers(script, AGES, "{p[Person] : Adult(p)}").certain == [("b",)]
    assert answers(script, AGES, "?p[Person]: Adult(p)").certain == [()]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("ALTER TABLE Secure ADD COLUMN floor;", r'Secure has 2 columns, but must be "Secure"\(Room\)'),
        ("INSERT INTO Visitor VALUES (NULL);", "Visitor holds a NULL"),
        (
            "INSERT INTO Assigned VALUES ('ann', 'attic');",
            "Assigned has a row with a value outside Room: 'ann', 'attic'",
        ),
    ],
)
def test_a_table_of_the_wrong_shape_is_refused(change, message):
    with pytest.raises(CannotRunError, match=message):
        answers(sample("clearance.sql") + change)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("CREATE TABLE other (x);", "no table named after a symbol, such as age, Adult"),
        ("CREATE TABLE age (p, n);", r'needs a table "Person"\(element\)'),
        (
            "CREATE TABLE Person AS SELECT 'a'; CREATE TABLE age (p, n);",
            "age has no value for an argument: 'a'",
        ),
        (
            "CREATE TABLE Person AS SELECT 'a'; CREATE TABLE age AS SELECT 'a', 1 UNION SELECT 'a', 2;",
            "two values",
        ),
    ],
)
def test_missing_data_is_refused(script, message):
    with pytest.raises(CannotRunError, match=message):
        answers(script, AGES, "{p[Person] q[Person] : Adult(p)}")
