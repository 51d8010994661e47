import random

import pytest

from foidls.syntax.formatting import format_text
from foidls.syntax.parser import parse
from tests.syntax.shapes import FODOT, IDP3, in_block, shape
from tests.syntax.texts import FODOT_TEXT, IDP3_TEXT

both = pytest.mark.parametrize("text", [IDP3_TEXT, FODOT_TEXT], ids=["idp3", "fodot"])


@pytest.mark.parametrize(
    ("dialect", "kind", "text", "expected"),
    [
        (FODOT, "theory", "!x,y in A:p(x)&~q(y)=>k()=-1 .", "!x, y in A: p(x) & ~q(y) => k() = -1."),
        (FODOT, "theory", "sum{{x|x in A}}>#{ x:p (x) }.", "sum{{ x | x in A }} > #{x: p(x)}."),
        (FODOT, "theory", "p(). q().   // why\n\n\n\nr().", "p().\nq().   // why\n\nr()."),
        (FODOT, "theory", "p()&\nq()&\n      r().", "p() &\n    q() &\n      r()."),
        (FODOT, "theory", "{p()<-q(). q().}", "{\n    p() <- q().\n    q().\n}"),
        (FODOT, "theory", "a()<-b().", "a()<-b()."),
        (FODOT, "theory", "p( & q.  r( ).", "p( & q.\nr()."),
        (FODOT, "vocabulary", "f:A*B->C(domain:d)", "f: A * B -> C (domain: d)"),
        (FODOT, "structure", "p:={\n    1   22\n    33  4\n}.", "p := {\n    1   22\n    33  4\n}."),
        (IDP3, "theory", "?=<2 x[A]:F[A:B](x)=- -1.", "?=<2 x[A] : F[A:B](x) = - -1."),
        (IDP3, "theory", "// \nP.", "// \nP."),
        (IDP3, "structure", "P<ct>={1,2;3,4} A={1 .. 3}", "P<ct> = {1, 2; 3, 4}\nA = {1..3}"),
    ],
)
def test_layout(dialect, kind, text, expected):
    block = format_text(in_block(kind, text), dialect).split("\n}\n\ntheory Next")[0]
    assert [line.removeprefix("    ") for line in block.split("\n")[1:]] == expected.split("\n")


@both
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_tidy_text_is_left_alone(text, line_end):
    assert format_text(text.replace("\n", line_end)) == text.replace("\n", line_end)


def test_unicode_and_back():
    plain = "theory {\n    !x in Int: min{ y | y: p(y) | q(y) } =< x * 2. // a & b\n    k()<-1.\n}\n"
    fancy = "theory {\n    ∀x ∈ ℤ: min{ y | y: p(y) ∨ q(y) } ≤ x ⨯ 2. // a & b\n    k()<-1.\n}\n"
    assert (format_text(plain, symbols="unicode"), format_text(fancy, symbols="ascii")) == (fancy, plain)


@both
def test_any_text_keeps_its_characters_and_its_meaning(text):
    rng = random.Random(3)
    for _ in range(25):
        edited = text
        for _ in range(4):
            at = rng.randrange(len(edited))
            piece = rng.choice([" ", "\n", "\n\n\t", " /* c */ ", " // c\n", "", "}", "{", "."])
            edited = edited[:at] + piece + edited[at + (not piece) :]
        formatted = format_text(edited)
        assert "".join(formatted.split()) == "".join(edited.split())
        assert shape(parse("", formatted).items).split() == shape(parse("", edited).items).split()
        assert format_text(formatted) == formatted
