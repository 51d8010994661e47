"""The paper's worked examples as problems, and a few shorthands for writing more."""

from foidls.logic import formulas as f
from foidls.logic.domains import finite_domain
from foidls.logic.elements import encode_all
from foidls.logic.problem import Problem
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.theory import Definition, Rule, Sentence
from foidls.logic.vocabulary import Sort, Symbol, Type


def atom(symbol, *arguments):
    return f.Atom(symbol, tuple(a if isinstance(a, f.Node) else f.Value(a) for a in arguments))


def both(*parts):
    return f.And(parts)


def either(*parts):
    return f.Or(parts)


def equal(left, right):
    return f.Compare(f.Comparator.EQUAL, left, right)


def variables(names, type_):
    return tuple(f.Variable(name, type_) for name in names)


def problem_of(symbols, theory, domains=None, exactly=None, true=None):
    """`exactly` and `true` map a symbol to its rows: all of them, or some."""
    known = {s: Interpretation.exactly(Table.of(len(s.columns), rows)) for s, rows in (exactly or {}).items()}
    for symbol, rows in (true or {}).items():
        width = len(symbol.columns)
        known[symbol] = Interpretation.partly(Table.of(width, rows), Table.of(width))
    listed = {type_: finite_domain(encode_all(elements)) for type_, elements in (domains or {}).items()}
    statements = tuple(s if isinstance(s, Definition) else Sentence(s) for s in theory)
    return Problem(tuple(symbols), statements, Structure(listed, known))


def symbol_named(problem, name):
    return next(symbol for symbol in problem.symbols if symbol.name == name)


def rows_of(facts, name, value):
    return {row for (symbol, row), truth in facts.items() if symbol.name == name and truth == value}


def courses():
    item = Type("Item")
    module, course, selected = (Symbol(name, (item,)) for name in ("Module", "Course", "Selected"))
    inside, excludes = (Symbol(name, (item, item)) for name in ("In", "MutExcl"))
    x, y, m, c = variables("xymc", item)
    in_selected_module = f.Exists((m,), both(atom(module, m), atom(selected, m), atom(inside, c, m)))
    theory = [
        f.Forall((x, y), f.Implies(atom(excludes, x, y), f.Not(both(atom(selected, x), atom(selected, y))))),
        f.Exists((m,), both(atom(module, m), atom(selected, m))),
        f.Forall((c,), f.Implies(both(atom(course, c), in_selected_module), atom(selected, c))),
    ]
    data = {
        module: [("m1",), ("m2",)],
        course: [("c1",), ("c2",), ("c3",), ("c4",)],
        inside: [("c1", "m1"), ("c3", "m1"), ("c2", "m2")],
        excludes: [("c1", "c2")],
    }
    items = {item: ["m1", "m2", "c1", "c2", "c3", "c4"]}
    return problem_of([*data, selected], theory, items, data, {selected: [("c1",)]})


def planning(actions, times):
    """Each action needs the one before it to be done earlier."""
    action, time = Type("Action"), Type("Time", Sort.INTEGER)
    precedes, do = Symbol("Prec", (action, action)), Symbol("Do", (action, time))
    (a, b), (t, u) = variables("ab", action), variables("tu", time)
    earlier = f.Exists((u,), both(f.Compare(f.Comparator.LESS, u, t), atom(do, b, u)))
    sentence = f.Forall((a, b, t), f.Implies(both(atom(precedes, b, a), atom(do, a, t)), earlier))
    domains = {action: [f"d{i}" for i in range(actions)], time: range(1, times + 1)}
    chain = [(f"d{i}", f"d{i + 1}") for i in range(actions - 1)]
    return problem_of([precedes, do], [sentence], domains, {precedes: chain})


def hamiltonian(edges, start="a"):
    node = Type("Node")
    edge, chosen = (Symbol(name, (node, node)) for name in ("Edge", "InHam"))
    first, reached = (Symbol(name, (node,)) for name in ("Start", "Reached"))
    x, y, z = variables("xyz", node)
    step = f.Exists((x,), both(atom(reached, x), atom(chosen, x, y)))
    theory = [
        f.Forall((x, y), f.Implies(atom(chosen, x, y), atom(edge, x, y))),
        f.Forall((x, y), f.Implies(atom(first, y), f.Not(atom(chosen, x, y)))),
        f.Forall((x, y, z), f.Implies(both(atom(chosen, x, y), atom(chosen, x, z)), equal(y, z))),
        f.Forall((x, y, z), f.Implies(both(atom(chosen, x, z), atom(chosen, y, z)), equal(x, y))),
        Definition((Rule((y,), reached, (y,), atom(first, y)), Rule((y,), reached, (y,), step))),
        f.Forall((x,), atom(reached, x)),
    ]
    nodes = sorted({start, *(end for pair in edges for end in pair)})
    return problem_of([edge, first, chosen, reached], theory, {node: nodes}, {edge: edges, first: [(start,)]})
