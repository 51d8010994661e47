"""Each mistake costs one finding, at the right place, and its fix gives clean text."""

import pytest

from foidls.syntax.limits import MAX_BROKEN, MAX_DEPTH
from foidls.syntax.parser import parse
from foidls.syntax.statements import Broken, Rule, Sentence
from foidls.syntax.walking import node_below
from tests.syntax.shapes import FODOT, IDP3, contents, fixed, in_block, marked, read

# The dialect, the block, what was written, the code, the text that is marked, and what the fix makes of it.
SLIPS = [
    (FODOT, "theory", "k() != 1.", "wrong-operator", "!=", "k() ~= 1."),
    (IDP3, "theory", "k == 1.", "wrong-operator", "==", "k = 1."),
    (IDP3, "theory", "P & x <= 3.", "wrong-operator", "<=", "P & x =< 3."),
    (FODOT, "theory", "k() + 1 <= m().", "wrong-operator", "<=", "k() + 1 =< m()."),
    (FODOT, "theory", "p() -> q().", "wrong-operator", "->", "p() => q()."),
    (FODOT, "theory", "!p().", "wrong-operator", "!", "~p()."),
    (IDP3, "theory", "{ P :- Q. }", "wrong-operator", ":-", "{ P <- Q. }"),
    (IDP3, "theory", "{ P <- Q, R(1, 2). }", "wrong-operator", ",", "{ P <- Q & R(1, 2). }"),
    (IDP3, "theory", "forall x: P(x).", "wrong-operator", "forall", "! x: P(x)."),
    (FODOT, "theory", "?!x in A: p(x).", "wrong-operator", "?!", "?=1 x in A: p(x)."),
    (FODOT, "theory", "!x in A y in B: p().", "other-dialect", "y", "!x in A, y in B: p()."),
    (IDP3, "vocabulary", "P(A);", "syntax-error", ";", "P(A)"),
    (IDP3, "vocabulary", "F(A) -> B", "other-dialect", "->", "F(A) : B"),
    (FODOT, "theory", "a() <=> b() <=> c().", "old-spelling", "<=>", "a() <=> (b() <=> c())."),
    (IDP3, "theory", "n<-1.", "wrong-operator", "<-", "n< -1."),
    (FODOT, "vocabulary", "p: A x B -> Bool", "wrong-operator", "x", "p: A * B -> Bool"),
    (FODOT, "theory", "p()\nq().", "missing-dot", ")", "p().\nq()."),
    (FODOT, "theory", "p() // why\nA := {1}.", "missing-dot", ")", "p(). // why\nA := {1}."),
    (IDP3, "theory", "P\n{ Q. }", "missing-dot", "P", "P.\n{ Q. }"),
    (IDP3, "theory", "{ P <- Q }", "missing-dot", "Q", "{ P <- Q. }"),
    (IDP3, "factlist", "P(1) Q.", "missing-dot", ")", "P(1). Q."),
    (IDP3, "theory", "{ P. }.", "extra-dot", ".", "{ P. }"),
    (IDP3, "structure", "P = {1}.", "extra-dot", ".", "P = {1}"),
    (FODOT, "vocabulary", "p: A × B -> Bool", "look-alike", "×", "p: A * B -> Bool"),
    (IDP3, "structure", "P = {−1}", "look-alike", "−", "P = {-1}"),
    (FODOT, "theory", "k() = ‘a b’.", "look-alike", "‘a b’", "k() = 'a b'."),
    (IDP3, "theory", "k = “a”.", "look-alike", "“a”", 'k = "a".'),
    (FODOT, "theory", "sum{x | x in A} = 1.", "sum-braces", "sum{", "sum{{x | x in A}} = 1."),
    (IDP3, "structure", "P = {(1,2), (3,4), (5,6)}", "table-separator", ",", "P = {(1,2); (3,4); (5,6)}"),
    (IDP3, "theory", "!x, y in A: P.", "other-dialect", "x, y in A", "!x[A] y[A]: P."),
    (IDP3, "theory", "P ∧ Q.", "other-dialect", "∧", "P & Q."),
    (IDP3, "theory", "P or Q.", "other-dialect", "or", "P | Q."),
    (IDP3, "structure", "P := {1}", "other-dialect", ":=", "P = {1}"),
    (IDP3, "vocabulary", "f: A*B -> Int", "other-dialect", "f: A*B -> Int", "f(A, B) : int"),
    (FODOT, "vocabulary", "type A isa Int", "other-dialect", "isa", "type A <: Int"),
    (FODOT, "theory", "?2 x in A: p().", "other-dialect", "2", "?=2 x in A: p()."),
    (FODOT, "theory", "-- why\np().", "other-dialect", "--", "// why\np()."),
    (FODOT, "vocabulary", "f(A, B): C", "old-spelling", "f(A, B): C", "f: A * B -> C"),
    (FODOT, "vocabulary", "extern vocabulary W", "old-spelling", "extern vocabulary W", "import W"),
    (FODOT, "theory", "!x[A] y: p().", "old-spelling", "x[A]", "!x in A, y: p()."),
    (FODOT, "theory", "sum(lambda x in A: x+1) = 1.", "old-spelling", "sum", "sum{{ (x+1) | x in A }} = 1."),
    (FODOT, "theory", "min{x in A: p(x): x} = 1.", "old-spelling", "min", "min{ x | x in A: p(x) } = 1."),
    (FODOT, "theory", "k() not in {1}.", "old-spelling", "not in", "~(k() in {1})."),
    (FODOT, "structure", "p := {1,a; 2,b}.", "old-spelling", ";", "p := {(1,a), (2,b)}."),
    (FODOT, "structure", "p := {1}\nk := 2.", "old-spelling", "}", "p := {1}.\nk := 2."),
    (FODOT, "structure", "f >> {1 -> 2}.", "old-spelling", ">>", "f :> {1 -> 2}."),
    (FODOT, "theory", "k() = 1e2.", "idp-bug", "1e2", "k() = 1.0e2."),
    (FODOT, "theory", "p() is the same as q().", "idp-bug", "is the same as", "p() <=> q()."),
    (FODOT, "theory", "1 is less than 2.", "idp-bug", "is less than", "1 is strictly less than 2."),
    (FODOT, "theory", "k() = 8/2*2.", "refused-by-idp", "/", "k() = (8/2)*2."),
    (IDP3, "theory", "(x) = 1.", "refused-by-idp", "(x)", "x = 1."),
    (IDP3, "structure", "F = {(1,2) -> 3}", "refused-by-idp", "(", "F = {1,2 -> 3}"),
    (IDP3, "theory", "//\nP.", "swallowed-code", "//", "\nP."),
]


@pytest.mark.parametrize(("dialect", "kind", "text", "code", "mark", "mended"), SLIPS)
def test_slip(dialect, kind, text, code, mark, mended):
    document = read(dialect, kind, text)
    assert marked(document) == [(code, mark)]
    assert fixed(document) == in_block(kind, mended)
    assert marked(read(dialect, kind, mended)) == []


@pytest.mark.parametrize(
    ("kind", "text", "code", "mark"),
    [
        ("theory", "/* a */ p(). /* b */", "swallowed-code", "/*"),
        ("theory", "p() & (q() <= r()).", "idp-bug", "(q() <= r())"),
        ("theory", "k()^2 = 4.", "idp-bug", "^"),
        ("theory", "p() & ?=1 x: q(x).", "refused-by-idp", "?=1 x: q(x)"),
        ("vocabulary", "note: () -> Bool", "idp-bug", "note"),
        ("vocabulary", "p: totals -> Bool", "idp-bug", "totals"),
    ],
)
def test_where_idp_z3_differs(kind, text, code, mark):
    assert marked(read(FODOT, kind, text)) == [(code, mark)]


@pytest.mark.parametrize(
    ("dialect", "kind", "text", "mark", "message", "names"),
    [
        (FODOT, "theory", "p() & .\nq().", "&", "expected a formula or a term after `&`", []),
        (FODOT, "theory", "p(a, b.\nq().", "(", "this `(` is never closed", []),
        (FODOT, "theory", "#{x: p(x) > 2.\nq().", "{", "this `{` is never closed", []),
        (FODOT, "theory", "p()\n  r().\nq().", "r", "expected an operator or `.`, but found `r`", []),
        (FODOT, "theory", "2^3^4 = 1.\nq().", "^", "`^` cannot be chained", []),
        (FODOT, "theory", "a() xor b().\nq().", "xor", "write `~(a <=> b)`", []),
        (FODOT, "theory", "!x in A p(x).\nq().", "p", "a quantifier is written `!x in A,", []),
        (FODOT, "theory", "?x in {a, b}: p(x).\nq().", "{", "give these values a name", []),
        (FODOT, "theory", "if p() then r().\nq().", ")", "`if` needs its `else`", []),
        (FODOT, "theory", "#{x | x in A} = 1.\nq().", "|", "written `#{x in A: condition}`", []),
        (FODOT, "theory", "count{x in A} = 1.\nq().", "{", "counting is written `#{", []),
        (FODOT, "theory", "k() in {1..3}.\nq().", "..", "no range fits here", []),
        (IDP3, "theory", "sum{x : P(x)} = 1.\nQ.", "}", "written `sum{x[A] : condition : term}`", []),
        (IDP3, "theory", "{ ~P <- Q. Q. }", "~", "a head is never negated", []),
        (FODOT, "theory", "p() <- r().\nq().", "<-", "a rule belongs inside a definition", []),
        (FODOT, "theory", "d() = #2023-02-29.\nq().", "#2023-02-29", "not a day of the calendar", []),
        (FODOT, "theory", "{ !x: p(x) <- &. q(). }", "&", "expected a formula or a term", ["p"]),
        (IDP3, "theory", 'k = "a.\nQ.', '"', "this quote is never closed", []),
        (IDP3, "theory", "k = 2147483648.\nQ.", "2147483648", "integers end at", []),
        (IDP3, "theory", "P(~Q).\nQ.", "~Q", "expected a term", []),
        (IDP3, "theory", "P \x07.\nQ.", "\x07", "found U+0007", []),
        (FODOT, "vocabulary", "p, r: A ->\nq: A -> Bool", "->", "expected a name after `->`", ["p", "r"]),
        (FODOT, "vocabulary", "type A := {a, b\nq: A -> Bool", "b", "expected `,` or `}`", ["A"]),
        (IDP3, "vocabulary", "P(A\nQ(A)", "(", "never closed", ["P"]),
        (FODOT, "structure", "p := {1, 2\nq := {3}.", "2", "expected `,` or `}`", ["p"]),
        (IDP3, "structure", "k =\nQ = {}", "=", "expected a value or a table", ["k"]),
        (IDP3, "structure", "A = {a..10}\nQ = {}", "a..10", "a range runs between", ["A"]),
    ],
)
def test_a_broken_statement_costs_one_error(dialect, kind, text, mark, message, names):
    document = read(dialect, kind, text)
    assert marked(document) == [("syntax-error", mark)]
    assert message in document.findings[0].message
    broken, following = contents(document)
    assert [name.text for name in broken.names] == names
    assert not isinstance(following, Broken)
    assert len(document.items) == 2


def test_an_unclosed_definition_is_marked_and_spares_the_sentences_after_it():
    document = read(IDP3, "theory", "{ P <- Q.\nQ | R.\nR.")
    assert marked(document) == [("syntax-error", "{")]
    assert [type(each) for each in contents(document)] == [Rule, Broken, Sentence, Sentence]


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        ("theory T:V {\n P.\n", "{"),
        ("theory T:V\n P.\n}\n", "theory T:V"),
        ("theory T {\n P.\n}\n", "T"),
        ("thoery T:V {\n P.\n}\n", "thoery"),
        ("theory T:V {\n P. }\n Q.\n}\n", "Q"),
        ("theory T:V {\n    {\n P.\n}\n", "{"),
        ("procedure main() {\n t = {\n", "{"),
    ],
)
def test_a_broken_block_spares_the_next(text, mark):
    document = parse("a.idp", text + "structure S:V { P = true }", IDP3)
    assert marked(document) == [("syntax-error", mark)]
    assert [block.name.text for block in document.blocks()][1:] == ["S"]


def test_an_unclosed_comment_is_the_only_error():
    assert marked(read(IDP3, "theory", "P. /* Q.")) == [("syntax-error", "/*")]


@pytest.mark.parametrize("dialect", [IDP3, FODOT])
@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("theory", "(" * 50_000 + "p()" + ")" * 50_000 + "."),
        ("theory", "~" * (MAX_DEPTH + 1) + "p()."),
        ("theory", "k() = " + "9" * 5000 + "."),
        ("structure", "p = {" + "c(" * 5000 + "}"),
    ],
    ids=["parentheses", "negations", "digits", "constructors"],
)
def test_limits(dialect, kind, text):
    assert [finding.code for finding in read(dialect, kind, text).findings] == ["limit-exceeded"]


@pytest.mark.parametrize(
    "text", ["namespace N {\n" * 5000, in_block("theory", "&.\n" * (MAX_BROKEN + 1))], ids=["deep", "broken"]
)
def test_a_hopeless_file_is_refused(text):
    document = parse("a.idp", text, IDP3)
    assert (document.foreign, [each.code for each in document.findings]) == (True, ["limit-exceeded"])


@pytest.mark.parametrize("dialect", [IDP3, FODOT])
@pytest.mark.parametrize("sign", ["&", "+"])
def test_a_long_sentence_stays_flat(dialect, sign):
    (sentence,) = contents(read(dialect, "theory", f" {sign} ".join(["a"] * 10_000) + "."))
    assert len(sentence.formula.operands) == 10_000
    assert node_below(sentence, 3) is None
