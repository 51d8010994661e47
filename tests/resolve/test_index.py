"""Finding what a name refers to, where else it occurs, and what could be written at a place."""

import re

import pytest

from foidls.resolve.index import Index
from tests.resolve.support import MAIN, load, source

IDP3 = """
vocabulary V {
    type Node
    type Tag constructed from {Plain, Near(Node)}
    // The roads.
    Edge(Node, Node)
    partial Label(Node) : Tag
    start : Node
}
theory T : V {
    !src to: Edge(src, to) => Label(to) = Near(src) | Label(to) = Plain.
    ?to: V::Edge(start, to).
}
structure S : V {
    Node = {home; work}
    Edge = {home,work; work,home}
    Label = {home -> Near(work); work -> Plain}
    start = home
}
procedure main() { modelexpand(T, S) }
"""
FODOT = """
vocabulary V {
    type Node := {home, work}
    [where it goes]
    next: Node -> Node
    shown: Concept[Node -> Node] -> Bool
}
theory T:V { !node in Node: next(node) ~= home. shown(`next). }
structure S:V { next := {home -> work} else home. shown := {`next}. }
"""


def starts(text, word):
    return [match.start() for match in re.finditer(rf"\b{word}\b", text)]


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (IDP3, word)
        for word in ("V", "T", "S", "Node", "Edge", "Near", "Plain", "start", "home", "work", "src")
    ]
    + [(FODOT, word) for word in ("V", "Node", "next", "home", "work", "node")],
)
def test_each_occurrence_leads_to_the_first_and_to_all(text, word):
    index, places = Index(load(text)), starts(text, word)
    for place in places:
        span, target = index.at(MAIN, place)
        assert (span.start, span.end, target.span.start) == (place, place + len(word), places[0])
        assert [each.start for each in index.references(target)] == places
    assert set(places) <= {each.span.start for each in index.in_file(MAIN)}


def test_variables_of_one_name_are_apart():
    index, places = Index(load(IDP3)), starts(IDP3, "to")
    assert [each.start for each in index.references(index.at(MAIN, places[-1]).target)] == places[-2:]


@pytest.mark.parametrize(
    ("text", "word", "signature", "documentation"),
    [
        (IDP3, "Edge", "Edge(Node, Node)", "The roads."),
        (IDP3, "Label", "partial Label(Node) : Tag", ""),
        (IDP3, "src", "src[Node]", ""),
        (IDP3, "S", "structure S : V", ""),
        (FODOT, "next", "next: Node -> Node", "where it goes"),
        (FODOT, "home", "home in Node", ""),
    ],
)
def test_descriptions(text, word, signature, documentation):
    index = Index(load(text))
    target = index.at(MAIN, starts(text, word)[-1]).target
    assert (index.signature(target), index.documentation(target)) == (signature, documentation)


@pytest.mark.parametrize(
    ("text", "first", "expected"),
    [
        (source("type A|type B|P(A, B)", "!x[A] y[B]: P(x, §"), "y", "B"),
        (source("type A|type B|P(A, B)", "!x y: P(x, §y)."), "y", "B"),
        (source("type A|type B|P(A, B)", "", "B = {b} P = {a,b; a,§b}"), "b", "B"),
        (source("type A := {a}|type B := {b}|f: A -> B", "!x in A: f(x) = §"), "x", "B"),
        (source("type A := {a}|type B := {b}|f: A -> B", "", "f := {a -> §"), "b", "B"),
    ],
)
def test_surroundings_even_in_an_unfinished_statement(text, first, expected):
    around = Index(load(text.replace("§", ""))).scope_at(MAIN, text.index("§"))
    assert (around.visible[0].name, around.expected.name) == (first, expected)
