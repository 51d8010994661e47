"""Tables, and the bulk reader against the one that goes a token at a time."""

import datetime
import random
from fractions import Fraction

import pytest

from foidls.source.spans import Extent
from foidls.syntax import known_tables, table_pieces
from foidls.syntax.bulk_tables import flattened, is_csv, read_in_bulk
from foidls.syntax.notes import ReadingError
from foidls.syntax.parser import ParseCache, parse
from foidls.syntax.table_pieces import read_table
from foidls.syntax.table_reading import read_by_token
from foidls.syntax.tables import Compound, Table
from tests.syntax.shapes import FODOT, IDP3, contents, rows_of, shape

CELLS = {
    IDP3: ["7", "-12", "007", "a", "n'", '"a"', '"x, y;"', "';'", "2.5", "2147483647"],
    FODOT: ["7", "-12", "a", "'a'", "'x, (y'", "é", "λ", "`p", "2.5", "#2024-01-31", "9" * 30, "h::a"],
}


def table_of(text, dialect):
    return read_table(text, Extent(0, len(text)), dialect, [])


def outcome(reader, text, *arguments):
    try:
        table = reader(text, Extent(0, len(text)), *arguments)
    except ReadingError as error:
        return error.finding
    return table and in_order(table)


def in_order(table):
    """The rows with the places of their cells, however the table is divided into parts."""
    places = [
        [part.cell_extent(row, column) for column in range(len(part.columns) or 1)]
        for part in table.parts
        for row in range(part.size)
    ]
    ranges = [(each.at, each.low, each.high) for each in table.ranges]
    return table.at, sorted(zip(places, rows_of(table), strict=True)), ranges


def by_token(text, dialect):
    csv = dialect is FODOT and is_csv(flattened(text, Extent(0, len(text)), dialect))
    return outcome(read_by_token, text, dialect, [], csv)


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
    assert outcome(read_table, text, dialect, []) == by_token(text, dialect)


TYPED = [*"z1,;() \n{}'\"=:[", "", "//", "/*a,", "*/", "--", "->", "..", "/**/", "<urn:", " x y"]


def everything(document):
    tables = [getattr(each, "value", None) for each in contents(document)]
    return (
        [item.span for item in document.walk()],
        [in_order(each) if isinstance(each, Table) else each for each in tables if each is not None],
        document.comments,
        document.findings,
    )


@pytest.fixture
def small_pieces(monkeypatch):
    for name, size in {"_WORTH_HALVING": 40, "_PIECE": 150, "_AROUND_EDIT": 5}.items():
        monkeypatch.setattr(table_pieces, name, size)
    monkeypatch.setattr(known_tables, "_WORTH_KNOWING", 300)


@pytest.mark.parametrize(("dialect", "form"), [*FORMS, (FODOT, "{} {}\n"), (FODOT, "{1}")])
def test_an_edited_table_equals_a_fresh_one(dialect, form, small_pieces):
    rng, cache = random.Random(form), ParseCache()
    opening, closing = "structure S:V {\n  p " + ("= " if dialect is IDP3 else ":= "), ". // c\n}"
    text = opening + random_table(rng, dialect, 60, form) + closing[dialect is IDP3 :]
    for _ in range(150):
        at = rng.randrange(len(opening), len(text) - len(closing))
        typed = rng.choice([rng.choice(TYPED), text[at - 2 : at + 15], " "])
        edited = text[:at] + typed + text[at + rng.choice([0, 0, 1, 17]) :]
        document = parse("a.idp", edited, dialect, cache=cache)
        assert everything(document) == everything(parse("a.idp", edited, dialect)), edited
        text = text if document.findings else edited


@pytest.mark.parametrize("row", ["(n{0}, {0}), ", "\nn{0} {0}", "('n {0}', {0}), // a, b\r\n"])
def test_an_edit_reads_only_the_rows_around_it(row):
    cache = ParseCache()
    text = "structure S:V {\n  p := {" + "".join(map(row.format, range(30_000))) + "}.\n}"
    [before] = contents(parse("a.idp", text, cache=cache))
    above, _, below = text.rpartition(" 15000")
    assert parse("a.idp", f"{above} ?{below}", cache=cache).findings
    [after] = contents(parse("a.idp", f"{above} 7{below}", cache=cache))
    new = [piece for piece in after.value.pieces if piece not in before.value.pieces]
    assert len(new) == 3 < len(after.value.pieces)
    assert len(new[1].text) < 300
    assert rows_of(after.value) != rows_of(before.value)


@pytest.mark.parametrize("size", [5, 500, 20_000])
def test_places(size):
    text = "{" + ",".join(f"({row}, n{row})" for row in range(size)) + "}"
    table = table_of(text, FODOT)
    for row in (0, 2, size - 1):
        found = table.cell_at(text.index(f"n{row})") + 1)
        assert (found.cell, found.column, text[slice(*found.at)]) == (f"n{row}", 1, f"n{row}")
        assert text[slice(*found.rows.row_extent(found.row))] == f"{row}, n{row}"
    assert table.cell_at(0) is None
