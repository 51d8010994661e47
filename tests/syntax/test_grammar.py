"""Valid text, and the tree that it gives."""
# ruff: noqa: E501

import datetime

import pytest

from foidls.syntax.parser import parse, parse_expression, parse_query
from foidls.syntax.tree import BlockKind
from foidls.syntax.walking import descendants
from tests.syntax.shapes import FODOT, IDP3, contents, marked, read, rows_of, shape
from tests.syntax.texts import FODOT_TEXT, IDP3_TEXT


@pytest.mark.parametrize(
    ("dialect", "text", "expected"),
    [
        (IDP3, "A => B => C", "(A => (B => C))"),
        (IDP3, "A <=> B <= C", "(A <=> (B <= C))"),
        (FODOT, "a() <=> b() <= c()", "((a() <=> b()) <= c())"),
        (IDP3, "A | B & C & D", "(A | (B & C & D))"),
        (IDP3, "~x = y", "Not((x = y))"),
        (FODOT, "~p() = q()", "(Not(p()) = q())"),
        (IDP3, "2*7%4", "(2 * (7 % 4))"),
        (FODOT, "2*7%4", "(2 * 7 % 4)"),
        (IDP3, "-3^2^x", "(-3 ^ (2 ^ x))"),
        (IDP3, "+(x, 1) - -(x, 2)", "((x + 1) - (x - 2))"),
        (IDP3, "a ~= b =< c", "(a ~= b =< c)"),
        (IDP3, "A & !x : B | C", "(A & (!x: (B | C)))"),
        (FODOT, "a() & ?x in T: b() <= c()", "(a() & (?x in T: (b() <= c())))"),
        (IDP3, "!x y[A], n' : P", "(!x, y in A, n': P)"),
        (FODOT, "!x, y in A, B z, w: p()", "(!x y in A, z in B, w: p())"),
        (FODOT, "!(x, y) in e: p()", "(!Binder(<x, y>, e, True): p())"),
        (IDP3, "?(x y) sat P(x) : Q", "(?x, Binder(<y>, P(x)): Q)"),
        (IDP3, "?2 x : P", "Counting(=, 2, <x>, P)"),
        (FODOT, "!=2 x in A: p()", "Counting(=, 2, <x in A>, p())"),
        (IDP3, "N::V::F[A:B](MIN[:A], in)", "N::V::F[A:B](MIN[:A], in)"),
        (IDP3, "P(\"a--b\", 'c', .5)--1", "P(Text(a--b), Text(c, True), 1/2)"),
        (IDP3, "sum{ : P : 1} + #(P, Q)", "(Aggregate(sum, P, 1) + ListAggregate(card, <P, Q>))"),
        (FODOT, "sum{{ f(x) | x in A: p() | q() }}", "Aggregate(sum, <x in A>, (p() | q()), f(x))"),
        (FODOT, "min{ if p() then 1 else 2 | x }", "Aggregate(min, <x>, Conditional(p(), 1, 2))"),
        (FODOT, "#{x in A} + #{a(), b()}", "(Aggregate(card, <x in A>) + ListAggregate(card, <a(), b()>))"),
        (FODOT, "the sum of x for all x in A such that p()", "Aggregate(sum, <x in A>, p(), x)"),
        (FODOT, "if a(), then not b() or c() is not 1", "(a() => (Not(b()) | (c() ~= 1)))"),
        (FODOT, "∀x ∈ ℤ: ¬p(x) ⇒ x ⨯ 2 ≠ 1", "(!x in Int: (Not(p(x)) => ((x * 2) ~= 1)))"),
        (FODOT, "~k() in {1, a}", "Not(Membership(k(), <1, a>))"),
        (FODOT, "k()<-1", "(k() < -1)"),
        (FODOT, "sum(min, 'a b', [why] card())", "sum(min, a b, card())"),
        (
            FODOT,
            "!s in Concept[A -> Bool]: $(s)(`p)",
            "(!s in Concept[A:Bool]: ConceptApplication(s, <Concept(p)>))",
        ),
        (FODOT, "all<A>(x) & x<y", "(Application(all, <x>, <A>) & (x < y))"),
        (FODOT, "1.5e1 = #2024-02-29", "(15 = Date(2024-02-29))"),
    ],
)
def test_expression(dialect, text, expected):
    content, findings = parse_expression(text, dialect)
    assert (shape(content.term), findings) == (expected, [])


@pytest.mark.parametrize(
    ("dialect", "kind", "text", "expected"),
    [
        (IDP3, "vocabulary", "type A contains D isa B, C", "TypeDeclaration(A, <B, C>, <D>)"),
        (IDP3, "vocabulary", "type A constructed from {\nN,\nB(A)}", "TypeDeclaration(A, Constructors(<Constructor(N), Constructor(B, <Field(A)>)>))"),
        (IDP3, "vocabulary", "theory(A)\nQ()\npartial k : A", "SymbolDeclaration(<theory>, <A>); SymbolDeclaration(<Q>); SymbolDeclaration(<k>, A, True)"),
        (IDP3, "vocabulary", "extern type V::A\nextern V::P/2\nextern vocabulary W", "Extern(V::A, True); Extern(V::P, 2); Import(W)"),
        (IDP3, "theory", 'using vocabulary N::V\ninclude "a.idp"\ntype.', "Using(vocabulary, N::V); Include(a.idp); Sentence(type)"),
        (IDP3, "theory", "term(x) = #{ : P}.", "Sentence((term(x) = Aggregate(card, P)))"),
        (IDP3, "theory", "{ !x : !y : F(x) = y <- P. }", "Rule(<x, y>, F(x), y, P)"),
        (IDP3, "structure", "k<ct>=a Q = {()} P = procedure go", "Interpretation(k, Single(a), ct); Interpretation(Q, {()}); Interpretation(P, Computed(go))"),
        (FODOT, "vocabulary", "type type type: -> type", "TypeDeclaration(type); SymbolDeclaration(<type>, type)"),
        (FODOT, "vocabulary", "[a]\np,\nq: (A *\nB)\n-> Bool", "SymbolDeclaration(<p, q>, <A, B>, Bool, <a>)"),
        (FODOT, "vocabulary", "f: partial A -> B (codomain: r)", "SymbolDeclaration(<f>, <A>, B, True, r)"),
        (FODOT, "vocabulary", "type C is constructed from {n, b(A)}", "TypeDeclaration(C, Constructors(<Constructor(n), Constructor(b, <Field(A)>)>))"),
        (FODOT, "theory", "{ for all x: f(x) is 1 if x<-1. }", "Rule(<x>, f(x), 1, (x < -1))"),
        (FODOT, "structure", "f := {1 -> b(2)} else -1.", "Interpretation(f, {(1, '->', Compound(name='b', arguments=(2,)))}, Single(-1))"),
        (FODOT, "structure", "p ⊇ {a -> true}.", "Interpretation(p, {('a', '->', 'true')}, True)"),
    ],
)  # fmt: skip
def test_statement(dialect, kind, text, expected):
    document = read(dialect, kind, text)
    assert ("; ".join(map(shape, contents(document))), marked(document)) == (expected, [])


def test_every_kind_of_idp3_block():
    document = parse("a.idp", IDP3_TEXT)
    assert (document.dialect, document.findings) == (IDP3, ())
    assert [f"{block.kind} {shape(block.name)} {shape(block.vocabulary)}" for block in document.blocks()] == [
        "namespace house None",
        "LTCvocabulary V None",
        "theory T house::V",
        "structure S V",
        "factlist F V",
        "query Q V",
        "term Cost V",
        "procedure main None",
    ]
    assert [each.name.text for each in document.blocks()[1].parameters] == ["Tick", "First", "After"]
    linked, size = (item.content for item in document.blocks()[4].items)
    assert (rows_of(linked.value), shape(size.value)) == ([("hall", "hall")], "{1..3}")
    assert [document.text_of(each) for each in document.comments] == [
        "/** Rooms and their doors. */",
        "-- both ways",
        "% the rest is false",
    ]


def test_every_kind_of_fodot_block():
    document = parse("a.idp", FODOT_TEXT)
    assert (document.dialect, document.findings) == (FODOT, ())
    _, template, theory, *others = document.blocks()
    assert [block.kind for block in others] == ["structure", "display", "procedure"]
    assert shape((template.type_parameters, template.parameters)) == "<<X>, <<q, Concept[X:Bool]>>>"
    assert theory.items[0].content.annotations == ("No room is too large.",)
    assert theory.items[1].mode == "stable"


def test_a_place_counts_from_its_statement():
    document = read(IDP3, "theory", "Q.\n!x : V::P[A](x + 10).")
    span, content = document.blocks()[0].items[1]
    texts = [document.text_of(span.part(node.at)) for node in descendants(content.formula.body)]
    assert texts == ["V::P[A](x + 10)", "P", "V", "[A]", "A", "x + 10", "x", "10"]


def test_today_can_be_shifted():
    before = datetime.date.today()
    content, _ = parse_expression("#TODAY(0, 0, -2)", FODOT)
    assert content.term.value + datetime.timedelta(2) in (before, datetime.date.today())


@pytest.mark.parametrize(("dialect", "text"), [(IDP3, "{x[A] : P(x)}"), (FODOT, "{x in A: P(x)}")])
def test_a_query_on_its_own(dialect, text):
    assert shape(parse_query(text, dialect)[0]) == "Query(<x in A>, P(x))"


def test_a_file_that_is_included_inside_a_block():
    document = parse("part.idp", "A = {1}\nk = 2", IDP3, inside=BlockKind.STRUCTURE)
    assert [each.symbol.text for each in contents(document)] == ["A", "k"]


@pytest.mark.parametrize(
    ("dialect", "code"),
    [
        (IDP3, 'print("}") -- it\'s fine\n'),
        (IDP3, "s = '{ a' t = [[ { ]] --[[ { ]]\n"),
        (IDP3, 'print("a \\" {")'),
        (FODOT, '# don\'t }\nd = {\'a\': """}\n"""}\n'),
        (FODOT, "for m in ms:\n    print(f'{m} }}', 7 // 2)\n"),
    ],
)
def test_any_procedure_body(dialect, code):
    document = parse("a.idp", f"procedure main() {{{code}}}\ntheory T:V {{ }}", dialect)
    procedure, theory = document.items
    assert (document.text_of(procedure.body), theory.kind, document.findings) == (code, "theory", ())
