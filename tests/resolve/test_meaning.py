"""What lowering means, by the number of models. A set of two counts says that the point is unsettled."""

import pytest

import foidls
from foidls.logic.formulas import Unsettled
from foidls.logic.theory import Sentence
from foidls.logic.traversal import walk
from tests.resolve.support import count, problem_of, source

N3 = "type N = {1..3} isa int|"
A2 = "type A constructed from {a, b}|"

IDP3 = [
    ("P|Q", "P <= Q. Q.", "", 1),
    (N3 + "P(N)", "?2 x: P(x).", "", 3),
    (N3 + "P(N)", "?=<1 x: P(x).", "", 4),
    (N3 + "P(N)", "!(x) sat x > 1: P(x).", "", 2),
    (N3 + "P(N)", "?(x) in P: x = 3.", "", 4),
    (N3 + "P(N)", "P(x).", "", 1),
    (N3 + "P(N)", "sum{x: P(x): x} = 3.", "", 2),
    (N3 + "P(N)", "prod{x: P(x): x} = 1.", "", 2),
    ("P|Q", "#(P, Q, P) = 2.", "", 1),
    (N3 + "k:N", "max(k, 2) = 2.", "", 2),
    (N3 + "k:N", "1 < k < 3.", "", 1),
    (N3 + "k:N", "k / 2 > 1.", "", 1),
    (N3 + "k:N", "-7 % 2 = k.", "", 1),
    (N3 + "k:N", "2 * 7 % 4 - k - 3 = abs(-2).", "", 1),
    (N3 + "k:N", "SUCC(k) = MAX[:N].", "", 1),
    (A2 + "type B constructed from {box(A), nil}|k:B", "?x: k = box(x).", "", 2),
    # Out of its type, or undefined by the structure: the atom is false, but `=<` is a negated `>`.
    (N3 + "P(N)", "!t: P(t) => P(t + 1).", "", 1),
    (N3 + "P(N)|partial F(N):N", "~P(F(1)).", "F = {}", 8),
    (N3 + "partial F(N):N", "F(1) =< 0.", "F = {}", 1),
    (N3 + "partial F(N):N", "F(1) < 9.", "F = {}", 0),
    (N3 + "F(N):N", "!x[N]: F(x + 1) ~= F(x).", "", 12),
    # Undefined in some models only.
    (N3 + "partial k:N", "k = 1.", "", 1),
    (N3 + "partial k:N", "k ~= 1.", "", 3),
    (N3 + "partial k:N", "k > 1.", "", 2),
    (N3 + "partial k:N", "k >= 2.", "", {2, 3}),
    (N3 + "partial k:N|P(N)", "~P(k).", "P = {1}", {2, 3}),
    (N3 + "partial k:N|P(N)", "(?y: k = y) & ~P(k).", "P = {1}", 2),
    (N3 + "partial k:N", "sum{ : true : k} = 0.", "", 1),
    (N3 + "P(N)", "min{x: P(x): x} ~= 1.", "", 4),
    (N3 + "P(N)", "max{x: P(x): x} =< 2.", "", 4),
    (N3 + "P(N)", "max{x: P(x): x} < 3.", "", {3, 4}),
    ("type N = {-2; 2} isa int|k:N", "7 % k = 1.", "", {1, 2}),
    ("type N = {1; 100000} isa int|k:N", "k * k > 0.", "", {1, 2}),
    # Definitions.
    ("P", "{ P <- P. }", "", 1),
    ("P", "{ P <- ~P. }", "", 0),
    ("P|Q", "{ P <- Q. } { Q <- P. }", "", 2),
    (N3 + "k:N", "{ k = k. }", "", 0),
    (N3 + "k:N", "{ k = 9. k = 1. }", "", 1),
    (N3 + "P(N)|Q", "{ Q <- P(x). } Q.", "", 7),
    # Structures.
    (N3 + "P(N)", "", "P<ct> = {1} P<u> = {2}", 2),
    (N3 + "P(N)", "P(3).", "P<cf> = {1} P<u> = {2}", 2),
    (N3 + "P(N)", "~P(3).", "P<cf> = {1} P<u> = {2}", 0),
    (N3 + "F(N):N", "", "F<ct> = {1 -> 1} F<cf> = {2 -> 1}", 6),
    (N3 + "F(N):N", "F(2) = 3.", "F = {1,2; 2,3; 3,1}", 1),
    ("P|Q", "P & ~Q.", "P = {()} Q = false", 1),
]

N = "type N := {1..3}|"
A = "type A := {a, b}|"
BOX = A + "type B := constructed from {nil, box(item: A)}|k: () -> B"

FODOT = [
    (N + "p: N -> Bool", "!x in p: x > 1.", "", 4),
    (A + "e: A * A -> Bool", "!(x, y) in e: x = y.", "", 4),
    (N + "p: N -> Bool|var x in N", "?x1: p(x1).", "", 7),
    (N + "p: N -> Bool", "!x in N: p(x) => (?x in N: ~p(x)).", "", 7),
    (N + "p: N -> Bool", "?>=2 x in N: p(x).", "", 4),
    (N + "p: N -> Bool", "sum{{ x | x in p }} = 3.", "", 2),
    (N + "f: N -> N", "distinct{{ f(x) | x in N }}.", "", 6),
    (N + "k, m: () -> N", "distinct{{k(), m()}}.", "", 6),
    (N + "k: () -> N", "k() in {1, 3}.", "", 2),
    ("p, q, r: () -> Bool", "p() => q() => r().", "", 7),
    (N + "k: () -> N", "k() / 2 = 1.", "", 2),
    (N + "k: () -> N", "k() / 2.0 = 1.", "", 1),
    (N + "k: () -> N", "0.1 + 0.2 = 0.3 * k().", "", 1),
    (N + "k: () -> N|p: () -> Bool", "k() = if p() then 1 else 7.", "", 1),
    ("p, q, r: () -> Bool", "if p() then q() else r().", "", 4),
    ("p, q: () -> Bool", "p() = q().", "", 2),
    ("p: Bool -> Bool|q: () -> Bool", "p(q()) & !x in Bool: x => ~p(x).", "", 1),
    (
        "type D := {#2024-02-28..#2024-03-01}|d: () -> D",
        "d() + 1 > #2024-02-29 & d() - #2024-02-28 < 2.",
        "",
        1,
    ),
    ("type N := {-2, 2}|k: () -> N", "7 / k() = 3.", "", {1, 2}),
    (N + "p: N -> Bool", "min{ x | x in N: p(x) } ~= 1.", "", {3, 4}),
    (BOX, "is_box(k()) & item(k()) = a.", "", 1),
    (BOX, "item(k()) = a.", "", {1, 2}),
    (BOX, "~is_nil(k()).", "", 2),
    (A + "type B|k: () -> B", "B := {nil, box(A)}. k() ~= box(a).", "", 2),
    # Domains of functions.
    (A + "f: partial A -> A", "dom_f(a) & f(a) = a.", "", 3),
    (A + "d: A -> Bool|f: A -> A (domain: d)", "d(a).", "f := {a -> b}.", 1),
    (A + "d: A -> Bool|f: A -> A (domain: d)", "d(b).", "f := {a -> b}.", 0),
    (A + "d: A -> Bool|f: A -> A (domain: d)", "", "f := {a -> b} else a.", 2),
    (A + "r: A -> Bool|f: A -> A (codomain: r)", "", "r := {a}.", 1),
    (A + "d: A -> Bool|f: d -> A", "", "d := {a}.", 2),
    (A + "d: A -> Bool|f: A -> A (domain: d)", "{ !x in d: f(x) = b. }", "d := {a}.", 1),
    (A + "d: A -> Bool|f: A -> A (domain: d)", "{ !x in d: f(x) = b. }", "", {1, 4}),
    ("type D := {#2024-02-28}|d: () -> D", "d() > 3.", "", 1),
    # Concepts and templates.
    (A + "p, q: A -> Bool", "!s in Concept[A -> Bool]: $(s)(a).", "", 4),
    (N + "k, m, n: () -> N", "!s in Concept[() -> N]: $(s)() > 1.", "", 8),
    (A + "p, q: A -> Bool|on: Concept[A -> Bool] -> Bool", "!s in on: ?x in $(s): x = a.", "on := {`q}.", 8),
    # Definitions.
    ("p: () -> Bool", "{ (completion) p() <- p(). }", "", 2),
    ("p, q: () -> Bool", "{ (stable) p() <- ~q(). q() <- ~p(). }", "", 2),
    ("p: () -> Bool", "{ (recursive) p() <- p(). }", "", 2),
    (N + "k: () -> N", "{ k() = k(). }", "", 3),
    (N + "k: () -> N", "{ k() = 9. k() = 1. }", "", 0),
    (N + "k: () -> N|p: () -> Bool", "{ k() = k(). p() <- p(). }", "", 3),
    (N + "f: N -> N", "{ f(1) = 1. !x in N: f(x) = f(x - 1) + 1 <- x > 1. }", "", 1),
    ("type N := {-2, 2, 3}|k, m: () -> N", "{ m() = 7 / k(). } k() = 2.", "", 1),
    # Structures.
    (N + "f: N -> N", "f(3) = 2.", "f := {1 -> 1} else 2.", 1),
    (N + "f: N -> N", "", "f :> {1 -> 1}.", 9),
    (N + "f: N -> N", "!x in N: f(x) is enumerated | f(x) = 3.", "f :> {1 -> 1}.", 1),
    (N + "f: N -> N|p: N -> Bool", "!x in N: p(x) & f(x) = 2.", "f := 2. p := true.", 1),
    (N + "p: N -> Bool", "p(1) & ~p(2).", "p :> {1 -> true, 2 -> false}.", 2),
    (N + "k: () -> N", "", "k := 7.", 0),
    (N + "f: N -> N", "", "f := {1 -> 1} else 7.", 0),
    (N + "f: N -> N", "", "f := {}.", 0),
]


@pytest.mark.parametrize(("vocabulary", "theory", "structure", "models"), IDP3 + FODOT)
def test_models(vocabulary, theory, structure, models):
    assert count(source(vocabulary, theory, structure)) == models


def test_a_template_is_the_conjunction_of_its_sentences():
    template = "template just<X>(q: X -> Bool) -> Bool { ?x in X: q(x). ?x in X: ~q(x). }\n"
    assert count(template + source(N + "p: N -> Bool", "!x in N: just<N>(`p).")) == 6


def test_a_template_may_hold_a_definition():
    template = "template copy<X>(u: X -> Bool, v: X -> Bool) -> Bool { { !x in X: v(x) <- u(x) | v(x). } }\n"
    assert count(template + source(N + "p, q: N -> Bool", "copy<N>(`p, `q). q(1).")) == 4
    negated = problem_of(template + source(N + "p, q: N -> Bool", "~copy<N>(`p, `q)."))
    assert (negated.theory, len(negated.left_out)) == ((), 1)


def test_in_the_mode_recursive_the_last_rule_wins_and_none_gives_zero():
    rules = "{ (recursive) !x in N: f(x) = 7 <- x < 3. f(2) = f(1) + 1. }"
    result = foidls.propagate(text=source(N + "f: N -> Int", rules))
    assert sorted(result.to_json()["symbols"]["f"]["true"]) == [[1, 7], [2, 8], [3, 0]]


def test_a_procedure_can_switch_idp3_to_stable_models():
    text = source("P|Q", "{ P <- ~Q. Q <- ~P. }")
    assert (count(text), count(text + "procedure main() { stdoptions.stablesemantics = true }")) == (0, 2)


@pytest.mark.parametrize(
    ("vocabulary", "theory"),
    [
        (N3 + "type M = {0..9} isa int|F(M):N|P(N)", "!x[N]: ~P(F(x + 1)) & ~P(F(2 * x % 3))."),
        (N3 + "P(N)|partial F(N):N", "!x: P(F(x)) & F(x) ~= x."),
        (N + "k: () -> N", "!x in N: 7 / x + 7 % k() > min{ y | y in N }."),
    ],
)
def test_nothing_is_wrapped_where_the_types_leave_no_doubt(vocabulary, theory):
    problem = problem_of(source(vocabulary, theory))
    assert not any(isinstance(node, Unsettled) for each in problem.theory for node in walk(each.formula))


def test_nested_doubts_do_not_multiply_the_size():
    theory = "(if " * 30 + "k() = 1" + " then 7 / k() else 1) / k() > 0" * 30 + "."
    (sentence,) = problem_of(source("k: () -> Int", theory)).theory
    assert sum(1 for _ in walk(sentence.formula)) < 5000


def test_a_gap_in_a_function_over_all_integers_is_unsettled():
    def gaps(rules):
        theory = problem_of(source("f: Int -> Int", f"{{ {rules} }}")).theory
        assert all(isinstance(each, Sentence) for each in theory)
        return sum(isinstance(node, Unsettled) for each in theory for node in walk(each.formula))

    assert (gaps("!x in Int: f(x) = 1 <- x > 0."), gaps("!x in Int: f(x) = x + 1.")) == (1, 0)


def test_a_function_in_a_loop_with_a_predicate_is_left_out():
    problem = problem_of(source(N + "k: () -> N|p: () -> Bool", "{ k() = 1 <- p(). p() <- k() = 1. }"))
    assert (problem.theory, len(problem.left_out)) == ((), 1)
