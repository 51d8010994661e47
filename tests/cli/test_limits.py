"""Input at and past the limits, each in a real process that may use 4 GB of address space."""

import json
import random
import subprocess
import sys
from functools import reduce
from itertools import product

import pytest

from foidls import api
from foidls.analysis import checking, watchdog
from foidls.host import loading
from foidls.syntax.limits import MAX_DEPTH
from tests.cli.sources import CLEAN
from tests.resolve.support import source

CAPPED = """
import sys
if sys.platform == "linux":
    import resource
    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
from foidls.cli.main import main
sys.exit(main())
"""
SMALL = "type A := {1..3}|p, q: () -> Bool|k: () -> Int|f: A -> A"
LONG = "type A := {1..10000}|r: A -> Bool|f: A -> Int"
MANY = range(1, 10_001)
DEEP = MAX_DEPTH - 5


@pytest.fixture
def capped(project):
    def run(content, *arguments):
        project("a.idp", content)
        command = [sys.executable, "-c", CAPPED, *(arguments or ["check"]), "a.idp", "--format=json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.stderr == ""
        return json.loads(done.stdout)

    return run


def messages(report, code):
    return [finding["message"] for finding in report["findings"] if finding["code"] == code]


REFUSED = {
    "parentheses": (source(SMALL, "(" * 50_000 + "p()" + ")" * 50_000 + "."), "limit-exceeded", "150 levels"),
    "power": (source("k: int", "k = 9^9^9^9."), "not-analysed", "a number of more than"),
    "type": (
        source("type A := {1..2000000000}|r: A -> Bool", "?x in A: r(x) & r(x + 1)."),
        "not-analysed",
        "about 2 billion",
    ),
    "table": (
        source("type A isa int|P(A)", "P(1).", "A = {1..2000000000} P = {1..2000000000}"),
        "not-analysed",
        "more than 20,000,000 elements",
    ),
    "binary": (random.Random(1).randbytes(100_000), "unreadable-file", "not a text file"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_past_a_limit_comes_a_clear_refusal(capped, name):
    content, code, part = REFUSED[name]
    assert any(part in message for message in messages(capped(content), code))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX device")
def test_a_device_is_not_included(capped):
    assert "not a regular file" in messages(capped('include "/dev/zero"\n'), "unreadable-include")[0]


def test_a_file_that_includes_itself_is_read_once(capped):
    report = capped('include "a.idp"\n' + source("P", "P."))
    assert (report["findings"], report["problems"][0]["verdict"]) == ([], "satisfiable")


WORKS = {
    "conjuncts": (source(LONG, " & ".join(f"r({i})" for i in MANY) + "."), "r", 10_000),
    "summands": (
        source(LONG, " + ".join(f"f({i})" for i in MANY) + " = 0. !x in A: f(x) >= 0."),
        "f",
        10_000,
    ),
    "connectives": (
        source(SMALL, "(q() | (~q() & " * (DEEP // 4) + "p()" + "))" * (DEEP // 4) + ". ~q()."),
        "p",
        1,
    ),
    "functions": (source(SMALL, "k() = " + "f(" * DEEP + "1" + ")" * DEEP + ". f(1) = 2. f(2) = 1."), "k", 1),
    "rules": (
        source(
            "|".join(f"k{i}: () -> Int" for i in range(1001)),
            "{" + " ".join(f"k{i}() = k{i + 1}() + 1." for i in range(1000)) + "} k1000() = 0.",
        ),
        "k0",
        1,
    ),
    "conditionals": (source(SMALL, "k() = " + "if p() then 1 else " * DEEP + "2. ~p()."), "k", 1),
}


@pytest.mark.parametrize("name", WORKS)
def test_long_and_deep_sentences_just_work(capped, name):
    content, symbol, true = WORKS[name]
    result = capped(content, "propagate", "--timeout=600", "--limit=1")
    assert (result["symbols"][symbol]["counts"]["true"], result["complete"]) == (true, True)


def test_a_sentence_that_is_too_large_is_named_and_the_rest_goes_on(capped):
    theory = "!x, y, z in A: e(x, y) & e(y, z) => e(x, z).\nq()."
    result = capped(source("type A := {1..3000}|e: A * A -> Bool|q: () -> Bool", theory), "propagate")
    (finding,) = result["findings"]
    assert (finding["range"]["start"]["line"], "about 27 billion" in finding["message"]) == (7, True)
    assert (result["symbols"]["q"]["true"], result["complete"]) == ([[]], False)


def test_an_endless_induction_is_cut_short_and_the_rest_goes_on(capped):
    text = source(
        "type N constructed from {Z, S(N)}|Even(N)|Q", "{ Even(Z). !n: Even(S(S(n))) <- Even(n). } Q."
    )
    result = capped(text, "propagate", "--timeout=600")
    assert (result["symbols"]["Q"]["true"], result["complete"]) == ([[]], False)


def never_ends(*_, **__):
    while True:
        pass


@pytest.fixture
def no_grace(monkeypatch):
    monkeypatch.setattr(watchdog, "_GRACE_SECONDS", 0.0)


@pytest.mark.parametrize("phase", ["resolve.workspace.parse", "analysis.checking.run_rules"])
def test_the_timeout_stops_reading_and_static_checks(project, foidls, monkeypatch, no_grace, phase):
    project("a.idp", CLEAN)
    monkeypatch.setattr(f"foidls.{phase}", never_ends)
    run = foidls("check", "--timeout=0.05", "--format=json")
    assert (run.status, run.codes) == (1, ["limit-exceeded"])


def test_the_timeout_stops_reasoning_that_overruns_it(project, foidls, monkeypatch, no_grace):
    project("a.idp", CLEAN + "// foidls: expect satisfiable\nstructure S:V {}")
    monkeypatch.setattr("foidls.analysis.reasoning.session.propagate", never_ends)
    for module in (checking, loading):
        monkeypatch.setattr(module, "read_within", lambda _, work: work())
    run = foidls("check", "--timeout=0.05", "--format=json")
    assert sorted(run.codes) == ["not-analysed", "undecided-expectation"]
    run = foidls("propagate", "a.idp", "--timeout=0.05")
    assert (run.status, "did not stop at the timeout" in run.err) == (2, True)


def test_the_timeout_stops_a_search(capped):
    pigeons = "type P := {1..30}|type H := {1..29}|In: P * H -> Bool"
    theory = "!p in P: ?h in H: In(p, h). !p, q in P, h in H: p < q => ~In(p, h) | ~In(q, h)."
    result = capped(source(pigeons, theory), "expand", "--timeout=0.5")
    assert (result["verdict"], result["complete"]) == ("open", False)


def test_listing_does_not_go_through_all_values_of_an_int():
    result = api.propagate(text=source("type A = {1..2} isa int|f(A): nat", "f(1) = 3. f(2) < 9."), limit=2)
    listing = result._reasoning.facts(result._reasoning.problem.symbols[0]).known
    assert (result.symbols["f"].false, listing.rows(None, 2).rows()) == ([[1, 0], [1, 1]], [(2, 0), (2, 1)])
    result = api.propagate(text=source("k: int", "k < 2000000000."), limit=2)
    assert result.symbols["k"].false == [[2_000_000_000], [2_000_000_001]]


@pytest.mark.parametrize(
    ("phase", "arguments", "message"),
    [
        ("resolve.printing.Printer.structure", ["propagate"], "listing the result"),
        ("resolve.printing.Printer.json_rows", ["propagate", "--format=json"], "listing the result"),
        ("resolve.printing.Printer.structure", ["expand"], "listing the result"),
        ("resolve.printing.Printer.json_rows", ["expand", "--format=json"], "listing the result"),
        ("cli.export.export_bounds", ["export", "--to=bounds"], "did not stop"),
        ("host.formatting.format_text", ["format"], "limit-exceeded"),
        ("host.linting.static_findings", ["check", "--fix"], "limit-exceeded"),
    ],
)
def test_the_timeout_stops_the_other_phases(project, foidls, monkeypatch, phase, arguments, message):
    project("a.idp", CLEAN)

    def stuck(*_, **__):
        raise watchdog._Interruption  # as the watching thread would, so it gets out if there is none

    monkeypatch.setattr(f"foidls.{phase}", stuck)
    run = foidls(*arguments, "a.idp")
    assert run.status and message in run.out + run.err


@pytest.mark.parametrize(
    ("last", "structure", "verdict"),
    [("p()", "", "satisfiable"), ("~p()", " ".join(f"a{i} := true." for i in range(60)), "inconsistent")],
    ids=["open", "known"],
)
def test_nested_equivalences_in_a_recursive_rule_are_not_spelt_out(last, structure, verdict):
    body = "".join(f"(a{i}() <=> " for i in range(60)) + last + ")" * 60
    vocabulary = ", ".join(f"a{i}" for i in range(60)) + ", p: () -> Bool"
    [problem] = api.check(text=source(vocabulary, f"{{ p() <- {body}. }}", structure)).problems
    assert (problem.verdict, problem.complete) == (verdict, True)


def test_deeply_nested_functions_keep_their_meaning():
    depth, values = 6, range(4)
    text = source("type A := {0..3}|f: A -> A", "f(" * depth + "0" + ")" * depth + " = 2.")
    ends = [reduce(lambda x, _: table[x], range(depth), 0) for table in product(values, repeat=4)]
    assert api.expand(text=text, count=True).count == ends.count(2)
