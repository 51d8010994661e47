from contextlib import closing
from dataclasses import replace

import pytest

from foidls.logic import formulas as f
from foidls.logic.domains import Numbers
from foidls.logic.structure import Structure
from foidls.logic.theory import Query, Sentence
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.transform.naming import InexpressibleError
from foidls.transform.schema import Schema
from foidls.transform.sql.queries import TableNames, to_sql
from foidls.transform.symbolic.bounds import Bounds, Caps
from foidls.transform.symbolic.inputs import Inputs
from tests.transform.running import DATABASES, fill, on_inputs, satisfying
from tests.twin import brute
from tests.twin.examples import (
    atom,
    both,
    courses,
    equal,
    hamiltonian,
    planning,
    problem_of,
    symbol_named,
    variables,
)
from tests.twin.generate import Features, random_problem, show

every_database = pytest.mark.parametrize("database", DATABASES)


def sql_of(problem, query, caps=None, inline=False):
    inputs = Inputs.given_in(problem)
    bounds = Bounds(problem, inputs, Schema(problem.structure.domains if inline else {}), caps)
    names = TableNames(problem.symbols).of_inputs(inputs, problem.structure.domains)
    return bounds, to_sql(
        query, bounds, names, inputs.data(problem.structure) if inline else Structure({}, {})
    )


def run(database, problem, query, bounds, sql):
    """Return the certain answers, the possible ones, and whether there is a conflict."""
    with closing(DATABASES[database]()) as connection:
        fill(connection, sql.tables, on_inputs(problem, bounds.inputs))
        tables = [connection.execute(text).fetchall() for text in (sql.certain, sql.possible, sql.conflict)]
    certain, possible, conflict = ({row[: len(query.variables)] for row in table} for table in tables)
    return certain, possible, bool(conflict)


def query_on(symbol):
    row = tuple(f.Variable(f"x{index}", type_) for index, type_ in enumerate(symbol.columns))
    return Query("Q", row, f.Atom(symbol, row))


def check_random(database, seed):
    """The last sentence becomes the query. Return whether SQL could say everything."""
    problem = random_problem(seed, Features(constructors=False, variables=2, depth=1, candidates=30))
    formula = next(s.formula for s in reversed(problem.theory) if isinstance(s, Sentence))
    problem = replace(problem, theory=problem.theory[:-1])
    quantified = isinstance(formula, f.Forall | f.Exists)
    query = Query("Q", formula.variables, formula.body) if quantified else Query("Q", (), formula)
    bounds, sql = sql_of(problem, query, Caps(size=5, conjunctions=4, effort=5000), inline=seed % 3 == 0)
    certain, possible, conflict = run(database, problem, query, bounds, sql)

    evaluator = on_inputs(problem, bounds.inputs)
    for model in brute.models(problem):
        bindings = evaluator.universe.bindings(query.variables)
        answers = {tuple(b.values()) for b in bindings if brute.holds(problem, model, query.formula, b)}
        assert certain <= answers <= possible and not conflict, show(problem)
    if not sql.weakened:
        rewritten = bounds.answers(query)
        # On data without a model, a certain answer may be missing for not being a possible one.
        expected = satisfying(evaluator, query.variables, rewritten.certain)
        assert expected & possible <= certain <= expected, show(problem)
        assert possible == satisfying(evaluator, query.variables, rewritten.possible), show(problem)
    return not sql.weakened


@pytest.mark.parametrize(("database", "seeds"), [("sqlite", range(45)), ("duckdb", range(15))])
def test_sql_gives_the_rewritten_querys_answers_and_they_enclose_the_true_ones(database, seeds):
    assert sum(check_random(database, seed) for seed in seeds) > len(seeds) / 2


def test_courses():
    problem = courses()
    query = query_on(symbol_named(problem, "Selected"))
    bounds, sql = sql_of(problem, query, Caps(rounds=2))
    for database in DATABASES:
        certain, possible, conflict = run(database, problem, query, bounds, sql)
        assert certain >= {("c1",), ("m1",)}
        assert (possible, conflict) == ({("m1",), ("c1",), ("c3",), ("c4",)}, False)


@every_database
def test_the_deepest_bounds_still_parse(database):
    problem = planning(3, 3)
    query = query_on(symbol_named(problem, "Do"))
    _, possible, _ = run(database, problem, query, *sql_of(problem, query))
    assert possible == {("d0", 1), ("d0", 2), ("d0", 3), ("d1", 2), ("d1", 3), ("d2", 3)}


@every_database
def test_data_without_a_model_is_a_conflict(database):
    problem = hamiltonian([("b", "a")])
    query = query_on(symbol_named(problem, "InHam"))
    assert run(database, problem, query, *sql_of(problem, query, Caps(size=4)))[2]


def test_answers_come_from_tables_and_not_from_a_product_of_types():
    problem = hamiltonian([("a", "b")])
    _, sql = sql_of(problem, query_on(symbol_named(problem, "InHam")), Caps(size=4, joins=True))
    assert '"Edge_rows" AS' in sql.certain and '"Edge_rows" AS' in sql.possible
    assert '"Node_rows" AS' not in sql.certain + sql.possible


@every_database
def test_names_stay_text_and_tables_that_differ_in_case_stay_apart(database):
    item = Type("select")
    lower, upper = Symbol('a"b', (item,)), Symbol('A"B', (item,))
    names = ["007", "7", "O'Hara'); --"]
    problem = problem_of([lower, upper], [], {item: names}, {lower: [(n,) for n in names], upper: [("7",)]})
    [x] = variables(["from"], item)
    query = Query("Q", (x,), both(atom(lower, x), f.Not(atom(upper, x)), f.Not(equal(x, f.Value(names[2])))))
    assert run(database, problem, query, *sql_of(problem, query)) == ({("007",)}, {("007",)}, False)


def test_infinitely_many_possible_answers_are_refused():
    integers = Type("Int", Sort.INTEGER)
    problem = problem_of([Symbol("P", (integers,))], [])
    problem = replace(problem, structure=Structure({integers: Numbers(integral=True)}, {}))
    with pytest.raises(InexpressibleError, match="Int is too large to list"):
        sql_of(problem, query_on(problem.symbols[0]), inline=True)
