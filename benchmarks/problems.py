"""Nine problems that scale, each written twice.

`idp` is the FO(·) specification. `lp` is the same problem as a rule set over ct/cf (certainly true, certainly
false), cut down to the rules that can fire: the best case for running propagation on a Datalog engine. Its
least model is what propagation has to derive at least. Every problem is built around a planted model, which
bounds from above what propagation may derive.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from itertools import pairwise, product
from typing import NamedTuple

from benchmarks.workloads import Row, Workload, build


def _units(items: Iterable[int]) -> list[Row]:
    return [(item,) for item in items]


def curriculum(n: int, rng: random.Random) -> Workload:
    """n modules and courses; sparse binary relations over a large type."""
    modules, courses = range(n // 5), range(n // 5, n)
    inside = {(c, m) for m in modules for c in rng.sample(courses, 4)}
    taken = set(rng.sample(modules, len(modules) // 4))
    model = taken | {c for c, m in inside if m in taken}
    pairs = (tuple(rng.sample(courses, 2)) for _ in range(n))
    return build(
        f"""
    type Item := {{0..{n - 1}}}
    Module, Picked, Selected: Item -> Bool
    Inside, MutExcl: Item * Item -> Bool
""",
        """
    !x, y in Item: MutExcl(x, y) => ~(Selected(x) & Selected(y)).
    ?m in Item: Module(m) & Selected(m).
    !c in Item: (?m in Item: Module(m) & Selected(m) & Inside(c, m)) => Selected(c).
    !x in Item: Picked(x) => Selected(x).
""",
        """ct(X) :- picked(X).
cf(Y) :- mutexcl(X,Y), ct(X).  cf(X) :- mutexcl(X,Y), ct(Y).
ct(C) :- inside(C,M), module(M), ct(M).  cf(M) :- inside(C,M), module(M), cf(C).""",
        "Selected",
        _units(model),
        {
            "Module": _units(modules),
            "Picked": _units(sorted(taken)[::2]),
            "Inside": inside,
            "MutExcl": {p for p in pairs if not set(p) <= model},
        },
    )


def planning(n: int, rng: random.Random) -> Workload:
    """A chain of n actions over n time points; nested quantifiers and a comparison."""
    order = rng.sample(range(n), n)
    return build(
        f"""
    type Action := {{0..{n - 1}}}
    type Time := {{0..{n - 1}}}
    Prec: Action * Action -> Bool
    Do: Action * Time -> Bool
""",
        """
    !a, b in Action, t in Time: Prec(b, a) & Do(a, t) => (?u in Time: u < t & Do(b, u)).
""",
        f"""time(0..{n - 1}).  #defined ct/2.
cf(A,T) :- prec(B,A), time(T), cf(B,U) : time(U), U < T.""",
        "Do",
        [(a, t) for t, a in enumerate(order)],
        {"Prec": pairwise(order)},
    )


def sudoku(k: int, rng: random.Random) -> Workload:
    """A k*k by k*k grid; an unknown function and disequalities between its values."""
    n = k * k
    digit = rng.sample(range(n), n)
    cells = list(product(range(n), repeat=2))
    model = [(r * n + c, digit[(r * k + r // k + c) % n]) for r, c in cells]
    groups = [(r, n + c, 2 * n + r // k * k + c // k) for r, c in cells]
    return build(
        f"""
    type Cell := {{0..{n * n - 1}}}
    type Group := {{0..{3 * n - 1}}}
    type Digit := {{0..{n - 1}}}
    Member: Cell * Group -> Bool
    Given: Cell * Digit -> Bool
    value: Cell -> Digit
""",
        """
    !c in Cell, d in Digit: Given(c, d) => value(c) = d.
    !g in Group, a, b in Cell: Member(a, g) & Member(b, g) & a < b => value(a) ~= value(b).
    !g in Group, d in Digit: ?c in Cell: Member(c, g) & value(c) = d.
""",
        f"""digit(0..{n - 1}).  cell(0..{n * n - 1}).
ct(C,D) :- given(C,D).
cf(C,E) :- ct(C,D), digit(E), E != D.
cf(B,D) :- ct(A,D), member(A,G), member(B,G), A != B.
ct(C,D) :- cell(C), digit(D), cf(C,E) : digit(E), E != D.
ct(C,D) :- member(C,G), digit(D), cf(B,D) : member(B,G), B != C.""",
        "value",
        model,
        {
            "Member": [(cell, g) for cell, three in enumerate(groups) for g in three],
            "Given": rng.sample(model, len(model) * 65 // 100),
        },
    )


def colouring(n: int, rng: random.Random) -> Workload:
    """n nodes, 4n edges and three colours; a tenth of the nodes start a cascade."""
    colour = [rng.randrange(3) for _ in range(n)]
    pairs = ((rng.randrange(n), rng.randrange(n)) for _ in range(6 * n))
    model = list(enumerate(colour))
    return build(
        f"""
    type Node := {{0..{n - 1}}}
    type Colour := {{0..2}}
    Edge: Node * Node -> Bool
    Given: Node * Colour -> Bool
    colour: Node -> Colour
""",
        """
    !x in Node, c in Colour: Given(x, c) => colour(x) = c.
    !x, y in Node: Edge(x, y) => colour(x) ~= colour(y).
""",
        """hue(0..2).
ct(X,C) :- given(X,C).
cf(X,D) :- ct(X,C), hue(D), D != C.
cf(Y,C) :- edge(X,Y), ct(X,C).  cf(X,C) :- edge(X,Y), ct(Y,C).
ct(X,3-C-D) :- cf(X,C), cf(X,D), C < D.""",
        "colour",
        model,
        {
            "Edge": {(x, y) for x, y in pairs if colour[x] != colour[y]},
            "Given": rng.sample(model, n // 10),
        },
    )


def reach(n: int, rng: random.Random) -> Workload:
    """An inductive definition over links that may be down; n*n atoms, 2n of them possible."""
    links = sorted({(rng.randrange(n), rng.randrange(n)) for _ in range(2 * n)})
    starts = rng.sample(range(n), 10)
    successors: dict[int, list[int]] = {}
    for x, y in links:
        successors.setdefault(x, []).append(y)
    seen, todo = set(starts), list(starts)
    while todo:
        new = set(successors.get(todo.pop(), ())) - seen
        seen |= new
        todo += new
    return build(
        f"""
    type Node := {{0..{n - 1}}}
    Start, Reach: Node -> Bool
    Link, Sure, Up: Node * Node -> Bool
""",
        """
    {
        !x in Node: Reach(x) <- Start(x).
        !y in Node: Reach(y) <- ?x in Node: Reach(x) & Up(x, y).
    }
    !x, y in Node: Up(x, y) => Link(x, y).
    !x, y in Node: Sure(x, y) => Up(x, y).
""",
        f"""node(0..{n - 1}).
ct(X) :- start(X).  ct(Y) :- ct(X), sure(X,Y).
may(X) :- start(X).  may(Y) :- may(X), link(X,Y).
cf(X) :- node(X), not may(X).""",
        "Reach",
        _units(seen),
        {"Start": _units(starts), "Link": links, "Sure": rng.sample(links, len(links) * 7 // 10)},
    )


def closure(n: int, rng: random.Random) -> Workload:
    """The transitive closure of a known acyclic graph: a definition with a large result."""
    edges = {(x, min(n - 1, x + rng.randint(1, 20))) for x in range(n - 1) for _ in range(2)}
    below: list[set[int]] = [set() for _ in range(n)]
    for x, y in sorted(edges, reverse=True):
        below[x] |= {y} | below[y]
    return build(
        f"""
    type Node := {{0..{n - 1}}}
    Edge, Path: Node * Node -> Bool
""",
        """
    {
        !x, y in Node: Path(x, y) <- Edge(x, y).
        !x, y in Node: Path(x, y) <- ?z in Node: Path(x, z) & Edge(z, y).
    }
""",
        f"""node(0..{n - 1}).
ct(X,Y) :- edge(X,Y).  ct(X,Y) :- ct(X,Z), edge(Z,Y).
cf(X,Y) :- node(X), node(Y), not ct(X,Y).""",
        "Path",
        [(x, y) for x in range(n) for y in below[x]],
        {"Edge": edges},
    )


def mines(k: int, rng: random.Random) -> Workload:
    """A k by k minesweeper board; cardinality aggregates."""
    steps = [step for step in product((-1, 0, 1), repeat=2) if any(step)]
    around = {
        r * k + c: [(r + i) * k + c + j for i, j in steps if 0 <= r + i < k and 0 <= c + j < k]
        for r, c in product(range(k), repeat=2)
    }
    mined = set(rng.sample(range(k * k), k * k // 6))
    shown = {cell for cell in around if cell not in mined and rng.random() < 0.5}
    return build(
        f"""
    type Cell := {{0..{k * k - 1}}}
    type Count := {{0..8}}
    Near: Cell * Cell -> Bool
    Hint: Cell * Count -> Bool
    Mine: Cell -> Bool
""",
        """
    !c in Cell, n in Count: Hint(c, n) => ~Mine(c) & #{d in Cell: Near(c, d) & Mine(d)} = n.
""",
        """cf(C) :- hint(C,_).
size(C,S) :- hint(C,_), S = #count { D : near(C,D) }.
cf(D) :- hint(C,N), near(C,D), #count { E : near(C,E), ct(E), E != D } >= N.
ct(D) :- hint(C,N), size(C,S), near(C,D), #count { E : near(C,E), cf(E), E != D } >= S - N.""",
        "Mine",
        _units(mined),
        {
            "Near": [(c, d) for c in shown for d in around[c]],
            "Hint": [(c, len(mined.intersection(around[c]))) for c in shown],
        },
    )


def budget(n: int, rng: random.Random) -> Workload:
    """n items in teams of twenty, each team with a budget; sum aggregates."""
    cost = [rng.randint(1, 50) for _ in range(n)]
    model = {item for item in range(n) if rng.random() < 0.4}
    spent = [0] * -(-n // 20)
    for item in model:
        spent[item // 20] += cost[item]
    pairs = ((rng.randrange(n), rng.randrange(n)) for _ in range(n))
    return build(
        f"""
    type Item := {{0..{n - 1}}}
    type Team := {{0..{len(spent) - 1}}}
    Must, Buy: Item -> Bool
    Needs: Item * Item -> Bool
    owner: Item -> Team
    cost: Item -> Int
    cap: Team -> Int
""",
        """
    !i in Item: Must(i) => Buy(i).
    !i, j in Item: Needs(i, j) & Buy(i) => Buy(j).
    !t in Team: sum{{ cost(i) | i in Item: owner(i) = t & Buy(i) }} =< cap(t).
""",
        """ct(I) :- must(I).
ct(J) :- needs(I,J), ct(I).  cf(I) :- needs(I,J), cf(J).
cf(I) :- owner(I,T), cost(I,W), cap(T,B),
         #sum { V,J : owner(J,T), ct(J), cost(J,V), J != I } > B - W.""",
        "Buy",
        _units(model),
        {
            "Must": _units(item for item in sorted(model) if rng.random() < 0.85),
            "Needs": {(i, j) for i, j in pairs if i not in model or j in model},
        },
        {
            "owner": [(item, item // 20) for item in range(n)],
            "cost": enumerate(cost),
            "cap": [(team, total + rng.randint(0, 5)) for team, total in enumerate(spent)],
        },
    )


def chain(n: int, rng: random.Random) -> Workload:
    """One consequence per round for n rounds: the worst case for set-at-a-time evaluation."""
    order = rng.sample(range(n), n)
    return build(
        f"""
    type Step := {{0..{n - 1}}}
    First, On: Step -> Bool
    Next: Step * Step -> Bool
""",
        """
    !s in Step: First(s) => On(s).
    !s, t in Step: Next(s, t) & On(s) => On(t).
""",
        "#defined cf/1.  ct(S) :- first(S).  ct(T) :- next(S,T), ct(S).",
        "On",
        _units(order),
        {"First": _units(order[:1]), "Next": pairwise(order)},
    )


class Problem(NamedTuple):
    maker: Callable[[int, random.Random], Workload]
    small: int  # a size that people edit by hand
    large: int
    tenth: int | None = None  # the size with a tenth of the large data, if the result grows as the data does

    def make(self, size: int, seed: int) -> Workload:
        return self.maker(size, random.Random(seed))


PROBLEMS = {
    "curriculum": Problem(curriculum, 300, 200_000, 20_000),
    "planning": Problem(planning, 25, 200),
    "sudoku": Problem(sudoku, 3, 6),
    "colouring": Problem(colouring, 200, 100_000, 10_000),
    "reach": Problem(reach, 40, 200_000, 20_000),
    "closure": Problem(closure, 30, 1_000),
    "mines": Problem(mines, 16, 300, 95),
    "budget": Problem(budget, 200, 100_000, 10_000),
    "chain": Problem(chain, 200, 200_000, 20_000),
}
