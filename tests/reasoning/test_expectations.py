import pytest

import foidls
from foidls.solving import limits
from tests.reasoning.specs import UNRELATED, messages, spec, the_finding

FLAGS = "p, q, r: () -> Bool"
BY_CASES = "p() | q(). p() => r(). q() => r()."
NO_MODEL = "p() <=> q(). p() <=> ~q()."


def expecting(theory, *expectations, data=""):
    return spec(FLAGS, theory, "".join(f"// foidls: expect {each}\n" for each in expectations) + data)


@pytest.mark.parametrize(
    ("theory", "expectation", "precision"),
    [
        (BY_CASES, "satisfiable", "auto"),
        (BY_CASES, "r()", "auto"),
        (BY_CASES, "~q() => p()", "exact"),
        ("p(). p() => q().", "q() & p()", "fast"),
        (NO_MODEL, "inconsistent", "auto"),
        ("p(). ~p().", "inconsistent", "fast"),
    ],
)
def test_met(theory, expectation, precision):
    report = foidls.check(text=expecting(theory, expectation), precision=precision, ignore=UNRELATED)
    assert (report.findings, report.passed) == ((), True)


@pytest.mark.parametrize(
    ("theory", "expectation", "message", "related"),
    [
        (BY_CASES + "q().", "p() & q()", "false in this model", ["~p()", "q()", "r()"]),
        ("p(). p() => q().", "~q()", "false in every model", ["p(): required", "q(): by this sentence"]),
        (BY_CASES, "~r()", "false in every model", ["p() | q()", "p() => r()", "q() => r()"]),
        ("p() & ~q() & r().", "inconsistent", "T has a model that extends S", ["p()", "~q()", "r()"]),
        (NO_MODEL, "satisfiable", "T has no model that extends S", ["p() <=> q()", "p() <=> ~q()"]),
        (NO_MODEL, "r()", "T has no model that extends S", ["p() <=> q()", "p() <=> ~q()"]),
    ],
)
def test_broken(theory, expectation, message, related):
    finding = the_finding(expecting(theory, expectation))
    assert (finding.code, finding.severity, finding.excerpt.marked) == (
        "broken-expectation",
        "error",
        expectation,
    )
    assert message in finding.message
    assert messages(finding.related)[: len(related)] == related


def test_one_conflict_breaks_many_expectations_once():
    assert the_finding(expecting(NO_MODEL, "satisfiable", "p()", "q()")).code == "broken-expectation"


@pytest.mark.parametrize("expectation", ["satisfiable", "inconsistent", "p() & q()"])
def test_what_fast_cannot_decide_is_no_pass(expectation):
    finding = the_finding(expecting(BY_CASES, expectation), precision="fast")
    assert (finding.code, finding.severity) == ("undecided-expectation", "error")


@pytest.mark.parametrize("expectation", ["satisfiable", "inconsistent", "p() & q()"])
def test_out_of_effort_is_no_pass(expectation, monkeypatch):
    monkeypatch.setattr(limits, "_FIXED_CONFLICTS", 0)
    report = foidls.check(text=expecting(BY_CASES, expectation))
    assert "undecided-expectation" in [finding.code for finding in report.findings]
    assert not report.passed


def test_a_formula_that_cannot_be_read():
    finding = the_finding(expecting(BY_CASES, "rr()"))
    assert (finding.code, finding.severity) == ("invalid-directive", "error")
