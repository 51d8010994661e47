"""One file for each dialect that uses nearly all of it."""

IDP3_TEXT = """\
include <mx>
/** Rooms and their doors. */
namespace house {
    LTCvocabulary V(Tick, First, After) {
        type Room = {hall; "living room"} isa string
        type Size isa int contains Small
        type Door constructed from {Shut, Open(Room, Room)}
        Linked(Room, Room) -- both ways
        partial Area(Room) : Size
        extern W::F/1:1
    }
}

using namespace house
theory T : house::V {
    !x[Room] y : Linked(x, y) => ?=<2 z : Area[Room:Size](z) > -1.
    define {
        !x : Lit(x) <- sum{y : Linked(x, y) : Area(y) * 2} >= 1.5.
        Dark <- .
    }
    !(x, y) in Linked : #{ : Dark} ~= max(1, 2).
}

structure S : V {
    Size = {1..3; 7}
    Linked<ct> = {hall, '}'; hall, hall}
    Area = {hall -> 2}
    Dark = true
}

factlist F : V { Linked(hall, hall). Size(1..3). % the rest is false
}

query Q : V {
    {x[Room] : Lit(x)}
}

term Cost : V {
    #{x : Lit(x)}
}

procedure main() { print("}") local t = {1} }
"""

FODOT_TEXT = """\
#! IDP-Z3 0.12
@prefix h: <http://example.org/house#>.
vocabulary {
    type Room := {hall, 'living. room'}
    type Size := {1..3} <: Int
    type Door := constructed from {shut, open(to: Room, Bool)}
    [how large it is]
    area, h::height: Room -> Size (domain: lit)
    linked: Room * Room -> Bool // both ways
    var r in Room
}

template all<X>(q: X -> Bool) -> Bool {
    !x in X: q(x).
}

theory T:V {
    [No room is too large.]
    !x, y in Room: linked(x, y) =>
        sum{{ area(z) | z in Room: lit(z) }} < 2.5.
    { (stable)
        !r: lit(r) <- area(r) in {1, 2} & all<Room>(`dark).
        k() = if dark(hall) then 1 else -1.
    }
    ?=2 r: built(r) > #2024-02-29.
    dark := {hall}.
}

structure S:V {
    area := {hall -> 2} else 1. /* a guess */
    linked := {
        hall hall
        hall 'living. room'
    }.
    lit :> {hall -> true}.
}

display {
    expand := {`lit}.
}

procedure main() {
    pretty_print(model_expand(T, S), "}")
}
"""
