"""Findings about names: of blocks, declarations, symbols and variables."""

import pytest

from foidls.resolve.problems import build_problem
from tests.resolve.support import check, fixed, load, source


def test_unknown_names_get_the_nearest_known_one():
    check("""
        vocabulary V {
            type Node := {home, work}
            Colour: Node -> Bool
            near: Nod -> Bool
            //    ^^^ error[unknown-type]: did you mean `Node`?
        }
        theory T:V {
            !x in Node: Colur(x).
            //          ^^^^^ error[unknown-symbol]: did you mean `Colour`?
            Colour(hom).
            //     ^^^ error[unknown-symbol]: did you mean `home`?
            !x in Node: Colour(y).
            //                 ^ error[unknown-symbol]
        }
        structure S:W { }
        //          ^ error[unknown-vocabulary]
    """)


@pytest.mark.parametrize("count", [1, 20_000])
def test_the_elements_of_a_type_with_a_syntax_error_are_not_reported_as_unknown(count):
    others = "".join(f"item{number}, " for number in range(count))
    program = load(source(f"type A := {{{others}last}} )|p: A -> Bool", "p(last). p(other)."))
    unknown = [finding.message for finding in program.findings if finding.code == "unknown-symbol"]
    assert unknown == ["there is no symbol, element or variable `other` in `V`"]


def test_a_broken_declaration_gives_one_error_and_its_users_are_left_out():
    program = check("""
        vocabulary V {
            type A := {a}
            p: B -> Bool
            // ^ error[unknown-type]
            q: () -> Bool
        }
        theory T:V {
            p(a).
            q().
            { q() <- p(a). q() <- true. }
        }
        structure S:V { p := {a}. }
    """)
    problem = build_problem(program.pairings[0]).problem
    left_out = [program.texts[each.span.path][each.span.start : each.span.end] for each in problem.left_out]
    assert left_out == ["p: B -> Bool", "p(a).", "{ q() <- p(a). q() <- true. }", "p := {a}."]
    assert len(problem.theory) == 1


@pytest.mark.parametrize(
    ("vocabulary", "theory"),
    [
        ("type B := {nil, box(item: Missing)}|k: () -> B", "is_box(k()) & item(k()) = 1 & k() ~= nil."),
        ("type B|k: () -> B", "B := {one, two,, three}. k() = two."),
        ("p: () -> Bool", "{ (sideways) p(). }"),
    ],
)
def test_one_fault_is_one_error(vocabulary, theory):
    program = load(source(vocabulary, theory))
    assert len(program.findings) == 1
    assert program.theories[0].statements == ()


def test_an_unknown_symbol_does_not_also_make_its_variables_untyped():
    check("""
        vocabulary V {
            type A
            Likes(A)
        }
        theory T : V {
            !x: Lkes(x).
            //  ^^^^ error[unknown-symbol]: did you mean `Likes`?
        }
    """)


def test_duplicates():
    check("""
        vocabulary V {
            type A := {a, b}
            type B := {c, a}
            //            ^ error[duplicate-declaration]: already an element of `A`
            p: A -> Bool
            p: B -> Bool
        //  ^ error[duplicate-declaration]: already a predicate
            b: () -> A
        //  ^ error[duplicate-declaration]: already an element
        }
        theory T:V { }
        theory T:V { }
        //     ^ error[duplicate-block]
    """)


def test_idp3_overloads_by_signature():
    check("""
        vocabulary V {
            type A
            type B
            P(A)
            P(B)
            P(A, B)
            P(A)
        //  ^ error[duplicate-declaration]
            F(A) : A
            F(A) : B
            k : B
        }
        theory T : V {
            !x[A] y[B]: P(x) & P(y) & P(x, y).
            !x: P[B](x).
            !x: F(x) = k.
            !x[A]: F(x) = F(x).
            //     ^ error[ambiguous-symbol]: write `F[A:A]` or `F[A:B]`
        }
        structure S : V {
            A = {a}
            B = {b}
            P = {a,b}
            P[A] = {a}
            P[A] = {a}
        //  ^ error[duplicate-interpretation]
            F = {a -> a}
        //  ^ error[ambiguous-symbol]
        }
    """)


def test_arity_and_kind():
    check("""
        vocabulary V {
            type A
            P(A)
            F(A) : A
        }
        theory T : V {
            !x[A]: P(x, x).
            //     ^^^^^^^ error[wrong-arity]: takes 1 argument, but has 2
            !x[A]: F(x).
            //     ^ error[wrong-kind]: a formula is needed
            !x[A]: F(x) = P(x).
            //            ^ error[wrong-kind]: a term is needed
            !x[P]: true.
            // ^ error[wrong-kind]: not a type
            { !x[A]: x = F(x). }
            //       ^ error[invalid-head]
        }
    """)


def test_idp3_variables():
    check("""
        vocabulary V {
            type Person
            Likes(Person)
            alice : Person
        }
        theory T : V {
            Likes(alise).
            //    ^^^^^ warning[misspelt-constant]: did you mean `alice`?
            Likes(bob).
            //    ^^^ warning[misspelt-constant]: cannot name the element `bob`
            Likes(x).
            //    ^ info[free-variable]: for all x in Person
            !x: Likes(x) & ?x: Likes(x).
            //              ^ error[duplicate-variable]
            ?alice: Likes(alice).
         //  ^^^^^ warning[hidden-constant]
            !x y: Likes(x).
            // ^ error[untyped-variable]
        }
        structure S : V { Person = {bob; carol} }
        query Q : V { {x : Likes(x) & Likes(y)} }
        //                                  ^ error[unknown-symbol]
    """)


def test_an_fodot_theory_sees_the_elements_of_theories_but_not_of_structures():
    check("""
        vocabulary V {
            type A
            type B
            p: A * B -> Bool
        }
        theory T:V {
            A := {a}.
            !y in B: p(a, y).
            p(a, b).
            //   ^ error[unknown-symbol]: list the elements of `B` in the vocabulary
        }
        structure S:V { B := {b}. }
    """)


def test_namespaces_using_and_extern():
    check("""
        namespace N {
            vocabulary V {
                type A
                P(A)
                Q(A)
                F(A) : A
            }
        }
        vocabulary W {
            extern N::V::P/1
            extern N::V::F[A:A]
            extern N::V::R/1
            //           ^ error[unknown-symbol]
        }
        using namespace N
        using namespace M
        //              ^ error[unknown-namespace]
        vocabulary U {
            using vocabulary V
            k : A
        }
        theory T : W {
            !x[A]: V::P(F(x)) & R(x).
            !x[A]: V::Q(x).
            //        ^ error[foreign-symbol]
        }
        theory T2 : U { ?x[A]: x = k. }
    """)


def test_block_order_is_free_only_in_fodot():
    check("""
        theory T:V { p() & q(). }
        vocabulary V { import W
            p: () -> Bool }
        vocabulary W { q: () -> Bool }
    """)
    check("""
        theory T : V { P. }
        //         ^ error[declared-later]
        vocabulary V {
            P
        }
    """)


def test_an_import_cycle_is_one_error():
    check("""
        vocabulary V { import W }
        //                    ^ error[unknown-vocabulary]
        vocabulary W { import V }
        theory T:V { anything(). }
    """)


def test_linear_time_vocabularies():
    check("""
        LTCvocabulary V {
            type Time isa nat
            Start : Time
            partial Next(Time) : Time
            type Lamp
            On(Lamp, Time)
        }
        LTCvocabulary W(Tick, First, After) {
        //            ^ error[invalid-ltc-vocabulary]: `After(Tick) : Tick`
            type Tick
            First : Tick
        }
        theory Step : V_bs { !l: On_next(l) <=> ~On(l). }
        structure State : V_ss { On = {a} }
        structure NoTime : V { Lamp = {a} }
    """)


def test_unsupported_definitions_are_left_out():
    program = check("""
        vocabulary V {
            P
        }
        theory T : V {
            LFD [ P <- P. ]
        //  ^^^ warning[unsupported]
        }
    """)
    assert [each.reason for each in program.theories[0].left_out] == ["the mode `LFD` is not supported"]


@pytest.mark.parametrize(
    ("vocabulary", "theory", "structure", "code", "mended"),
    [
        ("k: () -> Int", "k = 1.", "", "missing-parentheses", "k() = 1."),
        ("k, m: () -> Int", "k() <= m().", "", "wrong-operator", "k() =< m()."),
        ("type A isa int|P(A)", "!x y: P(x) & x <= y & P(y).", "A = {1}", "wrong-operator", "x =< y"),
        ("k: () -> int", "", "", "old-spelling", "-> Int"),
        ("type A := {a}|p: A -> Bool", "!x: p(x).", "", "old-spelling", "!x in A: p(x)."),
        ("type A := {a}|p: A -> Bool", "p(a()).", "", "refused-by-idp", "p(a)."),
        ("type N|k: () -> N", "k() > 1. k() < 3.", "N := {1..3}.", "old-spelling", "type N <: Int"),
        ("type A|P(A)", "P(1).", "A = {1}", "type-mismatch", "type A isa int"),
        ("type A|P(A)", "", "A = {a, b}", "table-separator", "A = {a; b}"),
        ("type A|P(A)", "{ P(x). }", "A = {a}", "free-variable", "{ !x[A]: P(x). }"),
        ("type A|F(A):A", "", "A = {a;b} F = {a->a}", "function-not-total", "F<ct> = {a->a}"),
        ("type A := {a, b}|f: A -> A", "", "f := {a -> a}.", "function-not-total", "f :> {a -> a}."),
    ],
)
def test_a_fix_leaves_a_clean_file(vocabulary, theory, structure, code, mended):
    text = source(vocabulary, theory, structure)
    (finding,) = load(text).findings
    assert finding.code == code
    assert mended in fixed(text, finding)
    assert load(fixed(text, finding)).findings == []
