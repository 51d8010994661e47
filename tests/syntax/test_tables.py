"""Tables, and the bulk reader against the one that goes a token at a time."""

import datetime
import random
from fractions import Fraction

import pytest

from foidls.source.spans import Extent
from foidls.syntax import table_parts
from foidls.syntax.bulk_tables import flattened, read_in_bulk
from foidls.syntax.notes import ReadingError
from foidls.syntax.table_parts import read_table
from foidls.syntax.table_reading import read_by_token
from foidls.syntax.tables import Compound
from tests.syntax.shapes import FODOT, IDP3, rows_of, shape

CELLS = {
    IDP3: ["7", "-12", "007", "a", "n'", '"a"', '"x, y;"', "';'", "2.5", "2147483647"],
    FODOT: ["7", "-12", "a", "'a'", "'x, (y'", "é", "λ", "`p", "2.5", "#2024-01-31", "9" * 30, "h::a"],
}


def table_of(text, dialect):
    return read_table(text, Extent(0, len(text)), dialect, [], {})


def outcome(reader, text, *arguments):
    try:
        table = reader(text, Extent(0, len(text)), *arguments)
    except ReadingError as error:
        return error.finding
    return table and (shape(table), [[each.tolist() for each in part.places()] for part in table.parts])


def random_table(rng, dialect, size, form):
    pools = [rng.sample(CELLS[dialect], rng.randint(1, 3)) for _ in range(rng.randint(2, 3))]
    rows = []
    for _ in range(size):
        *first, last = (rng.choice(pool) for pool in pools)
        rows.append(form.format(rng.choice([",", ", "]).join(first), last))
    separator = ";" if dialect is IDP3 else "" if form.endswith("\n") else ","
    return (
        "{\n" + "".join(row + separator + rng.choice(["", " ", "\r\n", " // a, b\n"]) for row in rows) + "}"
    )


FORMS = [(IDP3, "{},{}"), (IDP3, "({}, {})"), (IDP3, "{}->{}"), (FODOT, "({},{})"), (FODOT, "({}) → {}")]


@pytest.mark.parametrize(
    ("dialect", "text", "rows"),
    [
        (IDP3, '{a, b; "a", -1;}', [("a", "b"), ("a", -1)]),
        (IDP3, "{-> 5}", [("->", 5)]),
        (IDP3, "{V::Box(1, Nil())}", [(Compound("V::Box", (1, "Nil")),)]),
        (IDP3, "{1; 1,2; 3}", [(1,), (3,), (1, 2)]),
        (FODOT, "{a, b,}", [("a",), ("b",)]),
        (FODOT, "{\n a, b\n}", [("a",), ("b",)]),
        (FODOT, "{\n a, b\n c -1\n}", [("a", "b"), ("c", -1)]),
        (FODOT, "{(.5, #2020-01-02)}", [(Fraction(1, 2), datetime.date(2020, 1, 2))]),
        (FODOT, "{}", []),
    ],
)
def test_rows(dialect, text, rows):
    assert rows_of(table_of(text, dialect)) == rows


def test_a_range_is_not_expanded():
    assert shape(table_of("{1..2000000000; a..e; 7}", IDP3)) == "{(7,), 1..2000000000, a..e}"


@pytest.mark.parametrize(("dialect", "form"), [*FORMS, (FODOT, "{} {}\n")])
def test_bulk_equals_token_by_token(dialect, form):
    rng = random.Random(1)
    csv = form.endswith("\n")
    for _ in range(40):
        text = random_table(rng, dialect, 12, form)
        data = flattened(text, Extent(0, len(text)), dialect)
        assert outcome(read_in_bulk, text, data, dialect, csv) == outcome(
            read_by_token, text, dialect, [], csv
        )
        for _ in range(8):
            at = rng.randrange(2, len(text) - 1)
            odd = text[:at] + rng.choice(["", "-", ">", ",", "(", " ", ".", "?", "\n"]) + text[at + 1 :]
            data = flattened(odd, Extent(0, len(odd)), dialect)
            if bulk := outcome(read_in_bulk, odd, data, dialect, csv):
                assert bulk == outcome(read_by_token, odd, dialect, [], csv), odd


@pytest.mark.parametrize(("dialect", "form"), FORMS)
@pytest.mark.parametrize("odd", ["c(1, 2)", "1..5", "(1", "1)", "1 1"])
def test_halving_equals_token_by_token(dialect, form, odd):
    rng = random.Random(odd)
    first, second = (random_table(rng, dialect, rng.randint(200, 900), form) for _ in range(2))
    text = f"{first[:-1]} {odd}{';' if dialect is IDP3 else ','}{second[1:]}"
    assert outcome(read_table, text, dialect, [], {}) == outcome(read_by_token, text, dialect, [], False)


@pytest.mark.parametrize(("dialect", "form"), FORMS)
def test_an_edited_table_equals_token_by_token(dialect, form, monkeypatch):
    monkeypatch.setattr(table_parts, "_WORTH_HALVING", 150)
    monkeypatch.setattr(table_parts, "_PIECE", 150)
    rng, cache = random.Random(form), {}
    text = random_table(rng, dialect, 60, form)
    for _ in range(120):
        at = rng.randrange(2, len(text) - 20)
        typed = rng.choice(["", "z", "1", ",", ";", "(", ")", "//", "/*a,", "\n", text[at - 2 : at + 15]])
        edited = text[:at] + typed + text[at + rng.choice([0, 1, 17]) :]
        edited = edited[:-1] + "*/}" if "/*" in edited else edited
        expected = outcome(read_by_token, edited, dialect, [], False)
        assert outcome(read_table, edited, dialect, [], cache) == expected, edited
        text = edited if isinstance(expected, tuple) else text


def test_an_edit_reads_only_the_pieces_that_it_touches():
    text, cache = "{" + ", ".join(f"(n{row}, {row})" for row in range(30_000)) + "}", {}
    read_table(text, Extent(0, len(text)), FODOT, [], cache)
    [before] = cache.values()
    text = text.replace("(n15000,", "(other,")
    [rows] = read_table(text, Extent(0, len(text)), FODOT, [], cache).parts
    [after] = cache.values()
    assert (rows.columns[0].cell(15_000), "n15000" in rows.columns[0].distinct) == ("other", False)
    assert len(set(after.pieces) - set(before.pieces)) == 1 < len(after.pieces)


@pytest.mark.parametrize("size", [5, 500])
def test_places(size):
    text = "{" + ", ".join(f"({row}, n{row % 3})" for row in range(size)) + "}"
    table = table_of(text, FODOT)
    (rows,) = table.parts
    assert (rows.columns[0].distinct, rows.columns[1].distinct) == (None, ("n0", "n1", "n2"))
    assert text[slice(*rows.row_extent(4))] == "4, n1"
    assert table.cell_at(text.index("n2") + 1)[1:4] == (2, 1, "n2")
    assert table.cell_at(0) is None
    assert list(rows.columns[1].rows_with("n1")) == list(range(1, size, 3))
    assert [text[slice(*rows.cell_extent(row, 0))] for row in rows.columns[0].rows_with(3)] == ["3"]
