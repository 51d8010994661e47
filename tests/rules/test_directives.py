from foidls.analysis.checking import check_findings
from foidls.analysis.directives import expectations_of
from foidls.analysis.settings import Settings
from tests.rules.harness import check, check_theory, load

WORDS = "type N := {a, b}\np, q: N -> Bool"
VOCABULARY = f"vocabulary V {{\n{WORDS}\n}}\n"


def test_ignore_covers_one_statement():
    check_theory(
        WORDS,
        """
        !x, y in N: p(x). // foidls: ignore[unused-variable]
        !x, y in N: q(x).
        //  ^ warning[unused-variable]
        // foidls: ignore[unused-variable, forall-conjunction] because it is meant
        !x, y in N: p(x) & q(x).
        !x, y in N:
            /* foidls: ignore[unused-variable] */
            ~p(x).
        {
            // foidls: ignore[unused-variable]
            !x, y in N: p(x).
            !x, y in N: q(x).
            //  ^ warning[unused-variable]
        }
        """,
    )


def test_ignore_covers_a_block_or_the_file():
    ignore, theory = "// foidls: ignore[unused-variable]", "{ !x, y in N: p(x). }"
    check(f"{ignore}\n{VOCABULARY}theory T:V {theory}\ntheory U:V {theory}")
    check(
        f"{VOCABULARY}theory T:V {{ {ignore}\n  p(a).\n  !x, y in N: p(x).\n}}\ntheory U:V {theory}\n"
        "//               ^ warning[unused-variable]"
    )


def test_ignores_that_hide_nothing_or_cannot_be_followed():
    check_theory(
        WORDS,
        """
        !x, y in N: p(x). // foidls: ignore[unused-variable, defined-twice]
        //                                                   ^^^^^^^^^^^^^ warning[unused-ignore]
        p(a). // foidls: ignore[undecided-expectation]
        p(a). // foidls: ignore
        //    ^^^^^^^^^^^^^^^^^ warning[invalid-directive]: say what to ignore
        p(a). // foidls: ingore[unused-variable]
        //    ^... warning[invalid-directive]: did you mean `ignore`?
        p(a). // foidls: expect satisfiable
        //    ^... error[invalid-directive]: inside a structure
        p(a). // this is checked with foidls: nothing else
        """,
    )


EXPECTING = f"""{VOCABULARY}theory T:V {{ p(a). }}
// foidls: expect satisfiable
structure One:V {{
    // foidls: expect p(a).
}}
structure Two:V {{
    p := {{}}. // foidls: expect inconsistent
}}
"""


def test_expectations_belong_to_their_structure():
    one, two = map(expectations_of, load(EXPECTING).pairings)
    assert [(e.kind, e.text) for e in one] == [("satisfiable", "satisfiable"), ("formula", "p(a)")]
    assert [(e.kind, EXPECTING[e.span.start : e.span.end]) for e in two] == [("inconsistent", "inconsistent")]


def test_without_reasoning_an_expectation_does_not_pass_unseen():
    program = load(EXPECTING)
    settings = Settings().updated({"precision": "off", "ignore": ["unused-symbol"]})
    findings, _ = check_findings(program, program.pairings, settings)
    assert [finding.code for finding in findings] == ["undecided-expectation"] * 3
