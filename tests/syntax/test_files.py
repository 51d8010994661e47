"""Whole files: as they were saved, in which dialect, and edit after edit."""

import random

import pytest

from foidls.source.lines import LineIndex
from foidls.syntax.automata import load_automaton
from foidls.syntax.comments import documentation
from foidls.syntax.decoding import UndecodableError, decode
from foidls.syntax.detection import detect_dialect
from foidls.syntax.parser import ParseCache, parse
from foidls.syntax.tokens import category, tokenize
from tests.syntax.shapes import FODOT, IDP3, contents, marked, read, shape
from tests.syntax.texts import FODOT_TEXT, IDP3_TEXT

both = pytest.mark.parametrize("text", [IDP3_TEXT, FODOT_TEXT], ids=["idp3", "fodot"])
PIECES = [*"{}()[].,;:'\"\n /*-=<!|#", "", "", "/*", "*/", "//", "\n}\n", "theory T:V {", "<-", ":=", "type "]


def everything(document):
    spans = [item.span for item in document.walk()]
    return document.dialect, shape(document.items), spans, document.comments, document.findings


@both
def test_every_prefix_parses(text):
    cache = ParseCache()
    for size in range(len(text)):
        document = parse("a.idp", text[:size], cache=cache)
        places = [each.span for each in (*document.walk(), *document.findings)]
        assert all(0 <= start <= end <= size for _, start, end in places)


@both
def test_a_parse_after_edits_equals_a_fresh_one(text):
    rng = random.Random(7)
    cache = ParseCache()
    for _ in range(30):
        edited = text
        for _ in range(3):
            at = rng.randrange(len(edited))
            edited = edited[:at] + rng.choice(PIECES) + edited[at + rng.choice([0, 1, 5]) :]
            assert everything(parse("a.idp", edited, cache=cache)) == everything(parse("a.idp", edited))


def test_unchanged_statements_keep_their_nodes_through_many_edits():
    cache = ParseCache()
    lines = [f"p({number})." for number in range(10)]
    first = contents(parse("a.idp", "theory {\n" + "\n".join(lines) + "\n}", cache=cache))
    for number in range(30):
        lines[4] = f"q({number}) // {'long ' * 2000}\n."
        later = contents(parse("a.idp", "theory {\n" + "\n".join(lines) + "\n}", cache=cache))
        assert [index for index in range(10) if later[index] is not first[index]] == [4]


@both
@pytest.mark.parametrize(("old", "new"), [("\n", "\r\n"), ("\n", "\r"), ("    ", "\t"), ("    ", "\xa0")])
def test_line_ends_and_spaces_make_no_difference(text, old, new):
    document = parse("a.idp", "\ufeff" + text.rstrip().replace(old, new))
    assert (shape(document.items), document.findings) == (shape(parse("a.idp", text).items), ())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_decoding_can_be_undone(encoding):
    text = "// café € “x”\r\ntheory T:V { }"
    decoded = decode(text.encode(encoding))
    assert (decoded.text, decoded.encode(text)) == (text, text.encode(encoding))


@pytest.mark.parametrize("data", [b"\x7fELF\x02\x01\x01\0\0\0", bytes(100), bytes(range(1, 256)) * 4])
def test_binary_data_is_refused(data):
    with pytest.raises(UndecodableError, match="not a text file"):
        decode(data)


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("vocabulary V {\n type A\n p: A -> Bool\n}", FODOT),
        ("vocabulary V {\n type A\n P(A) // a -> b\n}", IDP3),
        ("vocabulary V {\n P(A)\n Q(A)\n r: A -> Bool\n}", IDP3),
        ("vocabulary V {\n type A := {\n a\n b\n }\n}", FODOT),
        ("vocabulary {\n p(A)\n}", FODOT),
        ("#! IDP-Z3 0.5\nvocabulary V {\n p(A)\n}", FODOT),
        ("structure S:V { P = {1} }", IDP3),
        ("structure S:V { P := {1}. }", FODOT),
        ('include "a.idp"', IDP3),
        ("theory T:V { p(1). }", None),
    ],
)
def test_detection(text, dialect):
    assert detect_dialect(text) is dialect


def test_an_undecided_file_goes_by_the_fallback_or_by_its_errors():
    assert parse("a.idp", "theory T:V { p(1). }", fallback=FODOT).dialect is FODOT
    assert parse("a.idp", "theory T:V { !x in A: p(x). }").dialect is FODOT


def test_freefem_gets_one_note():
    text = 'include "ffmatlib.idp"\nmesh Th = square(9, 9);\nfunc real f(real x) { return x; }\n'
    assert marked(parse("a.idp", text)) == [("foreign-file", "")]


def test_documentation():
    document = read(IDP3, "vocabulary", "// far\n\n// one\n/** two\n * three */\nP\nQ // beside\nR")
    found = [documentation(document, item.span) for item in document.blocks()[0].items]
    assert found == ["one\ntwo\nthree", "beside", ""]


@both
def test_tokens_cover_the_text(text):
    tokens = list(tokenize(parse("a.idp", text)))
    assert all(text[token.start : token.end] == token.text for token in tokens)
    assert "".join("".join(token.text for token in tokens).split()) == "".join(text.split())


def test_tokens_of_a_range_tell_keywords_from_names():
    document = read(FODOT, "theory", "q().\nsum(1) is max{a()}. // why")
    tokens = tokenize(document, document.text.index("sum"), document.text.index("why"))
    words = [(token.text, category(token)) for token in tokens if category(token) != "punctuation"]
    assert words == [
        ("sum", "name"), ("1", "number"), ("is", "keyword"), ("max", "keyword"), ("a", "name"),
        ("// why", "comment"),
    ]  # fmt: skip


def test_the_tables_survive_a_damaged_or_unusable_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    size = len(load_automaton(IDP3).actions)
    (stored,) = (tmp_path / "foidls").iterdir()
    stored.write_bytes(stored.read_bytes()[:-9])
    rebuilt = load_automaton(IDP3)
    assert load_automaton(IDP3) == rebuilt
    monkeypatch.setenv("XDG_CACHE_HOME", str(stored))  # a file, so nothing can be made inside it
    assert len(load_automaton(IDP3).actions) == len(rebuilt.actions) == size


@pytest.mark.parametrize("padding", [0, 200_000])
def test_line_index(padding):
    text = "a\r\n𝔹é\f\u2028x\rc\n" + " " * padding
    index, offset = LineIndex(text), text.index("x")
    assert [index.line_text(line) for line in range(3)] == ["a", "𝔹é\f\u2028x", "c"]
    for units, column in (("utf-32", 4), ("utf-16", 5), ("utf-8", 10)):
        assert (index.position(offset, units), index.offset(1, column, units)) == ((1, column), offset)
    assert (index.offset(0, 99), index.offset(1, 1, "utf-16"), index.offset(99, 0)) == (1, 3, len(text))


def test_an_edited_line_index_equals_a_fresh_one(monkeypatch):
    monkeypatch.setattr("foidls.source.lines._LARGE_TEXT", 10)
    rng, lines = random.Random(1), LineIndex("")
    for _ in range(1000):
        start = rng.randint(0, len(lines.text))
        end = min(start + rng.randint(0, 4), len(lines.text))
        typed = "".join(rng.choices("a∀\r\n", k=rng.randint(0, 4)))
        text, lines = lines.text[:start] + typed + lines.text[end:], lines.edited(start, end, typed)
        assert (lines.text, list(lines.starts)) == (text, list(LineIndex(text).starts))
