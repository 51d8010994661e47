"""Small specifications that several tests use."""

GRAPH = """\
vocabulary V {
    type Node
    type Colour constructed from {red, blue}
    // Which nodes touch.
    Edge(Node, Node)
    Paint(Node) : Colour
    Start : Node
    Reach(Node)
}
theory T : V {
    !x y : Edge(x, y) => Paint(x) ~= Paint(y).
    Paint(Start) = red.
    {
        Reach(Start).
        !x[Node] y[Node] : Reach(y) <- Reach(x) & Edge(x, y).
    }
}
structure S : V {
    Node = {a; b; c; d}
    Edge = {a,b; b,c}
    Start = a
}
query Reached : V {
    {x[Node] : Reach(x)}
}
query Red : V {
    {x[Node] : Paint(x) = red}
}
"""

# The same in three files, of which two get their vocabulary through the third.
VOCABULARY = GRAPH[: GRAPH.index("theory")]
DATA = GRAPH[GRAPH.index("structure") : GRAPH.index("query")]
MAIN = (
    'include "vocabulary.idp"\ninclude "data.idp"\n' + GRAPH[GRAPH.index("theory") : GRAPH.index("structure")]
)

LAST_SENTENCE = "=> Selected(c)."
CONFLICTING = LAST_SENTENCE + "\n    Selected(m2)."


def logic(declarations, sentences, data=None):
    """Return an FO(·) file with one item on each line."""
    blocks = {"vocabulary V": declarations, "theory T:V": sentences, "structure S:V": data}
    return "".join(
        f"{header} {{\n" + "".join(f"    {item}\n" for item in items) + "}\n"
        for header, items in blocks.items()
        if items is not None
    )


def pigeons(holes):
    """It has no model, which takes a search exponential time to find out."""
    types = [f"type Pigeon := {{0..{holes}}}", f"type Hole := {{1..{holes}}}", "In: Pigeon * Hole -> Bool"]
    apart = "!p, q in Pigeon, h in Hole: p < q => ~In(p, h) | ~In(q, h)."
    return logic(types, ["!p in Pigeon: ?h in Hole: In(p, h).", apart])
