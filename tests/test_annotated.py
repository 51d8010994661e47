"""The harness must be able to fail."""

import pytest

from foidls.source.findings import Finding, Related, Severity
from foidls.source.spans import Span
from tests.annotated import assert_findings

SOURCE = "one two three\n//  ^^^ error[some-code]: is odd\n"


def finding(start=4, end=7, code="some-code", severity=Severity.ERROR, message="two is odd", related=()):
    return Finding(code, severity, message, Span("a.idp", start, end), related)


def test_the_announced_finding_passes():
    assert_findings(SOURCE, [finding()])


@pytest.mark.parametrize(
    "findings",
    [
        [],
        [finding(), finding()],
        [finding(start=5)],
        [finding(end=8)],
        [finding(code="other-code")],
        [finding(severity=Severity.WARNING)],
        [finding(message="two is even")],
    ],
)
def test_anything_else_fails(findings):
    with pytest.raises(AssertionError, match=r"missing|surplus"):
        assert_findings(SOURCE, findings)


def test_the_margin_open_ends_and_several_lines():
    assert_findings("one two\n//^ error[some-code]\n", [finding(0, 3)])
    assert_findings("one two three\n//  ^... error[some-code]\n", [finding(4, 13)])
    assert_findings("one two \r\n//  ^^^ error[some-code]\r\nthree", [finding(4, 39)])


def test_a_related_location_can_be_asked_for():
    source = SOURCE + "//      ^^^^^ related: because\n"
    assert_findings(source, [finding(related=(Related(Span("a.idp", 8, 13), "because of three"),))])
    with pytest.raises(AssertionError, match="missing, line 3"):
        assert_findings(source, [finding()])


def test_a_mistyped_annotation_fails():
    with pytest.raises(AssertionError, match="well-formed"):
        assert_findings("one two\n//  ^^^ eror[some-code]\n", [])
