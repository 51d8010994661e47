"""Type checking, and the inference of variables' types."""

import pytest

from foidls.logic.traversal import BINDERS, walk
from tests.resolve.support import check, load, source

PETS = "type Pet|type Cat isa Pet|type Dog isa Pet|type N isa int|Purrs(Cat)|Barks(Dog)|Mate(Pet):Pet|k:Pet"


@pytest.mark.parametrize(
    ("sentence", "types"),
    [
        ("!x: Purrs(x).", {"x": "Cat"}),
        ("!x: Purrs(x) | Barks(x).", {"x": "Pet"}),
        ("!x: Purrs(x) | Mate(x) = k.", {"x": "Cat"}),
        ("!x: Mate(x) = k.", {"x": "Pet"}),
        ("!x y: Purrs(x) & x = y.", {"x": "Cat", "y": "Cat"}),
        ("!x y z: z = y & y = x & Barks(x).", {"x": "Dog", "y": "Dog", "z": "Dog"}),
        ("?n: n = #{x: Barks(x)}.", {"n": "nat", "x": "Dog"}),
        ("!n[N]: ?m: m = n + 1.", {"n": "N", "m": "int"}),
        ("!(x) in Cat: true.", {"x": "Cat"}),
        ("!x: Purrs(SUCC(x)).", {"x": "Cat"}),
        ("(!x: Purrs(x)) & (?y: Barks(y)).", {"x": "Cat", "y": "Dog"}),
    ],
)
def test_idp3_infers(sentence, types):
    program = load(source(PETS, sentence, "Cat = {c} Dog = {d} N = {1}"))
    assert program.findings == []
    binders = [node for node in walk(program.theories[0].statements[0].formula) if isinstance(node, BINDERS)]
    assert {each.name: each.type.name for binder in binders for each in binder.variables} == types


def test_idp3_type_errors():
    check("""
        vocabulary V {
            type A
            type B
            type N isa int
            type C isa A contains A
            //                    ^ error[type-cycle]
            P(A)
            Q(B)
            F(N) : A
            a : A
            b : B
        }
        theory T : V {
            P(b).
          //  ^ error[type-mismatch]: must be of type `A`, not `B`
            a = b.
        //  ^^^^^ error[type-mismatch]: unrelated types
            P(1).
          //  ^ error[type-mismatch]: declare it as `type A isa int`
            a + 1 = 2.
        //  ^ error[type-mismatch]: needs a number
            !x: P(x) | Q(x).
         //  ^ error[type-mismatch]: used as `A` and `B`
            !n: P(F(n + 1)).
         //  ^ error[untyped-variable]
            !n: F(n) = a | n > 0.
         //  ^ warning[widened-variable]: all of `int`
            a = MAX & MIN[:B] < b.
            MAX = MIN.
        //  ^^^ error[ambiguous-symbol]
            7 % -2 = 1.
        //  ^^^^^^ warning[unsettled]
        }
    """)


def test_two_integer_types_meet_only_in_int():
    (finding,) = load(
        source("type Day = {1} isa int|type Room = {2} isa int|P(Day)|Q(Room)", "!x: P(x) | Q(x).")
    ).findings
    assert finding.code == "widened-variable"


def test_fodot_type_errors():
    check("""
        vocabulary V {
            type A := {a, b}
            p: A -> Bool
            k: () -> Int
            c: () -> A
            r: () -> Real
            f: Int -> Int
            e: A * A -> Bool
        }
        theory T:V {
            k().
        //  ^^^ error[type-mismatch]: a formula is needed
            ~k() = 2.
        //  ^^^^ error[type-mismatch]: binds tighter
            c() < b.
        //  ^^^ error[type-mismatch]: needs a number
            p(k()).
          //  ^^^ error[type-mismatch]
            k() = if p(a) then 1 else a.
            //                        ^ error[type-mismatch]: two branches
            c() in {a, 1}.
            //         ^ error[type-mismatch]
            f(r()) = 1.
          //  ^^^ warning[refused-by-idp]
            !a in A: p(a).
         //  ^ warning[refused-by-idp]: already an element
            !x in e: p(x).
            //    ^ error[wrong-arity]
            #{p(a), p(b)} = 2.
        //  ^^^^^^^^^^^^^ warning[idp-bug]: always 2
            { k() <- p(a). }
          //  ^^^ error[invalid-head]
            ~A(k()).
        }
    """)


def test_concepts_and_templates():
    check("""
        vocabulary V {
            type A := {a}
            p: A -> Bool
            k: () -> A
            good: Concept[A -> Bool] -> Bool
            bad: Concept -> Bool
            //   ^^^^^^^ error[unknown-type]: needs a signature
        }
        template all<X>(q: X -> Bool) -> Bool { !x in X: q(x). }
        theory T:V {
            good(`p).
            good(`k).
            //   ^^ error[type-mismatch]
            !s in good: $(s)().
            //          ^^^^^^ error[wrong-arity]
            $(k())(a).
          //  ^^^ error[type-mismatch]: needs a concept
            all<Int>(`p).
        //  ^^^^^^^^^^^^ error[type-mismatch]: in template `all`
            all<A>(`p, `p).
        //  ^^^^^^^^^^^^^^ error[wrong-arity]
        }
    """)


def test_a_template_that_calls_itself_is_left_out():
    program = check("""
        vocabulary V { p: Bool -> Bool }
        template loop<X>(q: X -> Bool) -> Bool { loop<X>(`q). }
        theory T:V { loop<Bool>(`p). }
    """)
    assert "call themselves" in program.theories[0].left_out[0].reason
