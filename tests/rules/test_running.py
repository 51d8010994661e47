import random

from foidls.resolve.workspace import Workspace
from foidls.rules import running
from foidls.rules.running import RuleCache, run_rules
from tests.memory_files import MemoryFiles

TEXT = """
vocabulary V {
    type A <: Int
    type B <: Int
    p: B -> Bool
}
theory T:V {
    p(1).
    ?x in A: x > 0 => x < 2.
    !x in A: p(x + 1).
    { !x, y in B: p(x). }
}
structure S:V { A := {0..2}. B := {0..3}. }
"""


def test_after_an_edit_only_what_changed_is_checked_and_the_result_is_that_of_a_fresh_run(monkeypatch):
    files = MemoryFiles({"a.idp": TEXT})
    workspace, cache, seen = Workspace(files), RuleCache(), []
    run_rules(workspace.load("a.idp"), cache)
    files.contents["a.idp"] = TEXT.replace("p(1).", "p(1) | p(2).")
    program = workspace.load("a.idp")
    fresh = run_rules(program)
    monkeypatch.setattr(running, "STATEMENT_RULES", (lambda subject: seen.append(subject.text) or (),))
    assert run_rules(program, cache) == fresh
    assert [finding.code for finding in fresh] == ["exists-implication", "unused-variable"]
    assert seen == ["p(1) | p(2)."]


def test_a_change_of_the_data_reaches_unchanged_sentences():
    files = MemoryFiles({"a.idp": TEXT})
    workspace, cache = Workspace(files), RuleCache()
    run_rules(workspace.load("a.idp"), cache)
    files.contents["a.idp"] = TEXT.replace("0..2", "0..3")
    assert "argument-outside-type" in [finding.code for finding in run_rules(workspace.load("a.idp"), cache)]


def test_a_change_of_a_table_reaches_only_the_sentences_that_rest_on_it(monkeypatch):
    text = """
        vocabulary V { type A := {1..2}  p: A -> Bool  g: A -> Int }
        theory T:V { p(g(1)). g(2) > 0. }
        structure S:V { g := {1 -> 1, 2 -> 2}. }
    """
    files = MemoryFiles({"a.idp": text})
    workspace, cache, seen = Workspace(files), RuleCache(), []
    rules = (*running.STATEMENT_RULES, lambda subject: seen.append(subject.text) or ())
    assert run_rules(workspace.load("a.idp"), cache) == []
    monkeypatch.setattr(running, "STATEMENT_RULES", rules)
    files.contents["a.idp"] = text.replace("structure", "  structure")
    assert (run_rules(workspace.load("a.idp"), cache), seen) == ([], [])
    files.contents["a.idp"] = text.replace("1 -> 1", "1 -> 3")
    assert [each.code for each in run_rules(workspace.load("a.idp"), cache)] == ["argument-outside-type"]
    assert seen == ["p(g(1))."]


def test_a_change_of_a_type_spares_the_sentences_that_did_not_ask_about_it(monkeypatch):
    files = MemoryFiles({"a.idp": TEXT})
    workspace, cache, seen = Workspace(files), RuleCache(), []
    run_rules(workspace.load("a.idp"), cache)
    monkeypatch.setattr(running, "STATEMENT_RULES", (lambda subject: seen.append(subject.text) or (),))
    files.contents["a.idp"] = TEXT.replace("0..2", "0..1")
    run_rules(workspace.load("a.idp"), cache)
    assert seen == ["!x in A: p(x + 1)."]


def test_any_change_of_the_data_gives_what_a_fresh_run_gives():
    text = """
        vocabulary V {
            type A <: Int
            type B <: Int
            p, d: B -> Bool
            g: A -> Int
            h: B -> B (domain: d)
            k: () -> A
        }
        theory T:V {
            !x in A: p(x + 1). p(g(1)). 6 / k() > 1. !x in B: h(x) = x. 4 % g(1) = 0.
            min{x | x in B: p(x)} > 0. g(1) in {1, 2}. { !x in A: g(x) = x <- x > 1. }
        }
    """
    choices = [
        ["A := {1..2}.", "A := {0..3}.", "A := {1, 2z}.", ""],
        ["B := {0..3}.", "B := {1..2}.", ""],
        ["g := {1 -> 0, 2 -> 2}.", "g :> {1 -> 7}.", "g := {1 -> }.", ""],
        ["d := {1}.", "d := {0, 1, 2, 3}.", ""],
        ["p := {}.", "p := {1}.", ""],
        ["k := 0.", "k := 1.", ""],
    ]
    rng, files, seen = random.Random(1), MemoryFiles({}), set()
    workspace, cache, data = Workspace(files), RuleCache(), [each[0] for each in choices]
    for _ in range(150):
        index = rng.randrange(len(choices))
        data[index] = rng.choice(choices[index])
        files.contents["a.idp"] = f"{text} structure S:V {{ {' '.join(data)} }}"
        program = workspace.load("a.idp")
        fresh = run_rules(program)
        assert run_rules(program, cache) == fresh, data
        seen.update(finding.code for finding in fresh)
    assert len(seen) >= 4
