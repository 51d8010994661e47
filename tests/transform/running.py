"""Running rule sets, bounds and SQL on data."""

import sqlite3

import clingo
import duckdb

from foidls.logic.elements import Constructed
from foidls.logic.problem import Problem
from foidls.logic.vocabulary import Symbol
from foidls.transform.datalog.program import to_datalog
from foidls.transform.sql.tables import quoted
from tests.twin import brute
from tests.twin.evaluation import Evaluator, T, Universe

DATABASES = {
    "sqlite": lambda: sqlite3.connect(":memory:"),
    "duckdb": lambda: duckdb.connect(config={"threads": 1}),
}


def on_inputs(problem, inputs):
    """Return an evaluator for formulas over the input symbols, on the problem's data."""
    data = Problem(inputs.symbols, (), inputs.data(problem.structure))
    return Evaluator(Universe(problem.structure.domains), brute.given(data))


def satisfying(evaluator, variables, formula):
    bindings = evaluator.universe.bindings(variables)
    return {tuple(binding.values()) for binding in bindings if evaluator.truth(formula, binding) == T}


def bounds_facts(problem, bounds):
    """Return what the bounds say of the problem's data, like `paper.propagate`."""
    evaluator = on_inputs(problem, bounds.inputs)
    if any(evaluator.truth(conflict, {}) == T for conflict in bounds.conflicts()):
        return None
    facts = {atom: evaluator.state[atom] == T for atom in evaluator.universe.atoms(bounds.inputs.known)}
    for symbol in set(problem.symbols) - set(bounds.inputs.known):
        for value in (True, False):
            for condition in bounds.when(symbol, value):
                facts |= {
                    (symbol, row): value for row in satisfying(evaluator, bounds.row(symbol), condition)
                }
    return facts


def fill(database, tables, evaluator):
    """Create the tables, with column names that the SQL cannot know."""
    for source, name in tables.items():
        if isinstance(source, Symbol):
            types = source.columns
            rows = [
                row for (symbol, row), truth in evaluator.state.items() if symbol is source and truth == T
            ]
        else:
            types, rows = [source], [(element,) for element in evaluator.universe.elements(source)]
        columns = [f"field{i} {'BIGINT' if type_.numeric else 'TEXT'}" for i, type_ in enumerate(types)]
        database.execute(f"CREATE TABLE {quoted(name)} ({', '.join(columns) or 'holds INTEGER'})")
        for row in rows + rows[:1]:  # a repeated row must change nothing
            database.execute(f"INSERT INTO {quoted(name)} VALUES ({', '.join('?' * len(row)) or 1})", row)


def clingo_facts(problem):
    """Return what the exported program derives, like `paper.propagate`, and what it left out."""
    program = to_datalog(problem)
    control = clingo.Control(["0"], logger=lambda *_: None)
    control.add("base", [], program.text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as answers:
        [atoms] = [answer.symbols(shown=True) for answer in answers]
    if any(atom.name == "inconsistent" for atom in atoms):
        return None, program.left_out
    symbols = {name: symbol for symbol, name in program.names.items()}
    facts = {(symbols[a.name[3:]], tuple(map(_element, a.arguments))): a.name[:2] == "ct" for a in atoms}
    return facts, program.left_out


def _element(term):
    if term.type == clingo.SymbolType.Function:
        name, arguments = term.arguments
        return Constructed(name.string, tuple(map(_element, arguments.arguments)))
    return term.number if term.type == clingo.SymbolType.Number else term.string
