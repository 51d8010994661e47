"""Printed structures read back to the same data, and loose text is read against the data."""

import pytest

from foidls.logic import formulas as f
from foidls.logic.elements import Constructed
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.resolve.loose import TextError, read_formula, read_query, read_term
from foidls.resolve.printing import Printer
from foidls.resolve.problems import build_problem
from tests.resolve.support import pairing_of, problem_of, source
from tests.twin import brute

IDP3 = "type A|type N isa int|type B constructed from {nil, box(A)}|P(A, N)|P(B)|F(A):N|partial k:N|Q"
IDP3_TYPES = 'A = {a; "two words"; "true"; "3"} N = {-1..2} '
FODOT = "type A|type B|type D <: Date|type R <: Real|p: A * D -> Bool|f: A -> R|k: () -> B|q: () -> Bool"
FODOT_TYPES = (
    "A := {a, 'two words'}. B := {nil, box(item: A)}. D := {#2024-01-30..#2024-02-02}. R := {-0.25, 2}. "
)


def facts(problem):
    return {(s.name, len(s.columns), row): truth for (s, row), truth in brute.given(problem).items()}


@pytest.mark.parametrize(
    ("vocabulary", "structure"),
    [
        (IDP3, IDP3_TYPES + 'P = {a,1; "3",-1} P = {box("true")} k = 2 Q = true'),
        (IDP3, IDP3_TYPES + "P<ct> = {a,1} P<cf> = {a,2} F<ct> = {a -> 1} k<cf> = 2 Q<cf> = {()}"),
        (
            IDP3,
            IDP3_TYPES + "P[A,N]<ct> = {a,1} P[A,N]<u> = {a,2} P[B]<cf> = {nil} P[B]<u> = {box(a)} k = {}",
        ),
        (FODOT, FODOT_TYPES + "p := {('two words', #2024-02-01)}. f := {a -> -0.25} else 2. k := box(a)."),
        (FODOT, FODOT_TYPES + "p :> {(a, #2024-02-01) -> false}. f :> {a -> 2}. q := false."),
        (FODOT, FODOT_TYPES + "p := true. f := 2."),
        ("type N := {1..300}|p: N -> Bool", "p := {1..250}."),
        ("type N isa int|P(N)", "N = {1..300} P = {1..250}"),
    ],
)
def test_a_structure_reads_back(vocabulary, structure):
    text = source(vocabulary, "", structure)
    pairing = pairing_of(text)
    problem = build_problem(pairing).problem
    printed = Printer(pairing).structure(problem.structure)
    assert facts(problem_of(text[: text.index("structure S")] + printed)) == facts(problem)


@pytest.mark.parametrize(
    ("vocabulary", "structure", "line"),
    [
        ("type N = {1..9} isa int|p(N)", "p = {1..5}", "p<ct> = {1; 2}"),
        ("type N := {1..9}|p: N -> Bool", "p := {1..5}.", "p :> {1 -> true, 2 -> true}."),
    ],
)
def test_a_cut_table_becomes_partial_and_gives_the_counts(vocabulary, structure, line):
    pairing = pairing_of(source(vocabulary, "", structure))
    printed = Printer(pairing).structure(build_problem(pairing).problem.structure, limit=2)
    assert printed.splitlines()[1:3] == [
        "    // p is shown in part: 5 true, 4 false, 0 unknown",
        f"    {line}",
    ]


def test_fodot_shows_excluded_values_in_a_comment():
    pairing = pairing_of(source("type N := {1..3}|f: N -> N"))
    problem = build_problem(pairing).problem
    meaning = Interpretation.partly(Table.of(2, [(1, 1)]), Table.of(2, [(1, 2), (2, 3)]))
    printed = Printer(pairing).structure(Structure(problem.structure.domains, {problem.symbols[0]: meaning}))
    assert printed.splitlines()[1:3] == ["    f :> {1 -> 1}.", "    // f excludes {2 -> 3}."]


def test_atoms_and_json():
    pairing = pairing_of(source(FODOT, "", FODOT_TYPES + "p := {('two words', #2024-02-01)}. f := -0.25."))
    printer, problem = Printer(pairing), build_problem(pairing).problem
    p, function, k, q = problem.symbols
    table = problem.structure.interpretations[p].true
    assert printer.json_rows(p, table) == [["two words", "#2024-02-01"]]
    assert printer.json(problem.structure.interpretations[function].default) == -0.25
    assert printer.atom(p, table.rows()[0], False) == "~p('two words', #2024-02-01)"
    assert printer.atom(k, [Constructed("box", ("a",))], False) == "k() ~= box(a)"
    assert printer.atom(q, []) == "q()"


def test_overloaded_symbols_have_distinct_names():
    pairing = pairing_of(source(IDP3, "", IDP3_TYPES))
    assert list(map(Printer(pairing).name, build_problem(pairing).problem.symbols))[:3] == [
        "P[A,N]",
        "P[B]",
        "F",
    ]


@pytest.mark.parametrize(
    ("text", "literal", "query"),
    [
        (source("type A|P(A, A)|k : int", "", "P = {c3, 7}"), "~P(c3, 7).", "{x : P(x, 7) & x ~= c3}"),
        (
            source("type A|P: A * Int -> Bool|k: () -> Int", "", "A := {c3}."),
            "~P(c3, 7)",
            "{x in A: P(x, 7)}",
        ),
    ],
)
def test_loose_text_sees_the_elements_of_the_structure(text, literal, query):
    pairing = pairing_of(text)
    predicate = build_problem(pairing).problem.symbols[0]
    assert read_formula(pairing, literal).formula == f.Not(f.Atom(predicate, (f.Value("c3"), f.Value(7))))
    assert [each.type.name for each in read_query(pairing, query).variables] == ["A"]
    assert read_query(pairing, literal).variables == ()
    with pytest.raises(TextError, match="did you mean `c3`"):
        read_formula(pairing, "P(C3, 7)")
    with pytest.raises(TextError, match="not a number"):
        read_term(pairing, "c3")


def test_query_and_term_blocks_are_found_by_name():
    blocks = "query Q : V { {x : P(x)} }\nterm Cost : V { #{x : P(x)} }\n"
    pairing = pairing_of(source("type A|P(A)", "", "A = {a}") + blocks)
    assert read_query(pairing, "Q").formula is pairing.program.queries[0].query.formula
    assert isinstance(read_term(pairing, "Cost"), f.Aggregate)
