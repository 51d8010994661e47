"""After an edit, what did not change is the very same object, and the result equals a fresh one."""

import random

import pytest

from foidls.resolve.index import Index
from foidls.resolve.printing import Printer
from foidls.resolve.problems import build_problem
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
