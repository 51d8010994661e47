"""After an edit, what did not change is the very same object, and the result equals a fresh one."""

import random

import pytest

from foidls.resolve import row_checks
from foidls.resolve.index import Index
from foidls.resolve.printing import Printer
from foidls.resolve.problems import build_problem
from foidls.syntax import known_tables, table_pieces
from tests.resolve.support import MAIN, load, source, workspace

IDP3 = source(
    "type A|type N isa int|type B constructed from {nil, box(A)}|P(A, B)|partial F(A):N|k:N",
    "k > 1.\n!x y: P(x, y) => F(x) =< k.\n{ !x: P(x, nil) <- F(x) = 1. }\n#{x: P(x, box(x))} < 2.",
    "N = {1..3}\nP<ct> = {a,box(b); b,nil}\nF<cf> = {a -> 1}",
)
FODOT = source(
    "type A|type N := {1..3}|type B := {nil, box(item: A)}|p: A * B -> Bool|f: partial A -> N|k: () -> N",
    "k() > 1.\nA := {a, b}.\n!(x, y) in p: is_box(y) => item(y) ~= a.\n{ k() = min{ x | x in N: x > 1 }. }",
    "p := {(a, box(b)), (b, nil)}.\nf := {a -> 1}.",
)


def parts(problem):
    formulas = [each.formula if hasattr(each, "formula") else each.rules[0].body for each in problem.theory]
    tables = [each.true.columns for each in problem.structure.interpretations.values() if each.true.size]
    return [*problem.symbols, *formulas, *tables, *problem.structure.domains.values()]


@pytest.mark.parametrize("text", [IDP3, FODOT])
def test_only_the_edited_sentence_is_new(text):
    files = workspace({"main.idp": text})
    before = parts(build_problem(files.load(MAIN).pairings[0]).problem)
    files.files.contents[MAIN] = text.replace("> 1.", ">   0.", 1)
    after = parts(build_problem(files.load(MAIN).pairings[0]).problem)
    changed = [new for old, new in zip(before, after, strict=True) if new is not old]
    assert [each.left.element for each in changed] == [0]


@pytest.mark.parametrize("text", [IDP3, FODOT])
@pytest.mark.parametrize(
    ("old", "new"), [("vocabulary", "// A remark.\nvocabulary"), ("type A", "type Z\ntype A")]
)
def test_an_edit_of_the_vocabulary_keeps_the_statements_that_it_does_not_touch(text, old, new):
    files = workspace({"main.idp": text})
    before = files.load(MAIN)
    files.files.contents[MAIN] = edited = text.replace(old, new, 1)
    after = files.load(MAIN)
    assert [part.resolved for part in after.theories[0].parts] == [
        p.resolved for p in before.theories[0].parts
    ]
    assert [entry.data for entry in after.structures[0].entries] == [
        e.data for e in before.structures[0].entries
    ]
    assert outcome(after) == outcome(load(edited))


def outcome(program):
    built = [(pairing, build_problem(pairing)) for pairing in program.pairings]
    problems = [
        (repr(problem.theory), problem.left_out, findings, Printer(pairing).structure(problem.structure))
        for pairing, (problem, findings) in built
    ]
    places = [symbol.span for _, (problem, _) in built for symbol in problem.symbols]
    return (
        program.findings,
        problems,
        places,
        [(span, target.span) for span, target in Index(program).in_file(MAIN)],
    )


@pytest.mark.parametrize("text", [IDP3, FODOT])
def test_random_edits_give_what_a_fresh_start_gives(text):
    files, chance = workspace({"main.idp": text}), random.Random(1)
    for _ in range(150):
        start, other = chance.randrange(len(text)), chance.randrange(len(text))
        edited = (
            text[:start] + text[other : other + chance.randrange(4)] + text[start + chance.randrange(3) :]
        )
        files.files.contents[MAIN] = edited
        assert outcome(files.load(MAIN)) == outcome(load(edited))


def large_tables(dialect, rng):
    names = [f"n{number}" for number in range(60)]
    pairs = [(rng.choice(names), rng.randrange(9)) for _ in range(70)]
    values = [f"{name} -> {rng.randrange(9)}" for name in names]
    if dialect == "idp3":
        rows = "; ".join(f"{name},{number}" for name, number in pairs)
        vocabulary = f"type A = {{{'; '.join(names)}}}|type N = {{0..9}} isa int|P(A, N)|F(A):N"
        return source(vocabulary, "!x: P(x, F(x)).", f"P = {{{rows}}}\nF = {{{'; '.join(values)}}}")
    rows = ", ".join(f"({name}, {number})" for name, number in pairs)
    vocabulary = f"type A := {{{', '.join(names)}}}|type N := {{0..9}}|P: A * N -> Bool|F: A -> N"
    return source(vocabulary, "!x in A: P(x, F(x)).", f"P := {{{rows}}}.\nF := {{{', '.join(values)}}}.")


@pytest.mark.parametrize("dialect", ["idp3", "fodot"])
def test_edits_in_large_tables_give_what_a_fresh_start_gives(dialect, monkeypatch):
    for name, size in {"_WORTH_BULK": 30, "_WORTH_HALVING": 40, "_PIECE": 80, "_AROUND_EDIT": 5}.items():
        monkeypatch.setattr(table_pieces, name, size)
    monkeypatch.setattr(known_tables, "_WORTH_KNOWING", 150)
    monkeypatch.setattr(row_checks, "_WORTH_COMPARING", 1)
    rng, codes = random.Random(1), set()
    text = large_tables(dialect, rng)
    files = workspace({"main.idp": text})
    for _ in range(100):
        at = rng.choice([index for index, character in enumerate(text) if character.isdigit()])
        edited = (
            text[:at] + rng.choice([*"0123456789", "", "z", "(", ",", "}"]) + text[at + rng.randrange(2) :]
        )
        files.files.contents[MAIN] = edited
        program = files.load(MAIN)
        assert outcome(program) == outcome(load(edited)), edited
        codes.update(finding.code for finding in program.findings)
        text = text if program.findings else edited
    assert {"function-two-values", "element-outside-type", "syntax-error"} <= codes
