"""The engine's results in the shape of the twin's."""

from dataclasses import replace
from itertools import product

from foidls.engine.budget import Budget
from foidls.engine.propagation import Verdict, propagate
from foidls.engine.refined import Refined
from foidls.logic.elements import decode_all

# Budgets under which tiny problems take the paths that are meant for huge ones.
BUDGETS = {
    "default": Budget(),
    "bounded": replace(Budget(), bounded_atoms=0, chunk=3),
    "sparse": replace(Budget(), dense_atoms=0),
    "intervals": replace(Budget(), listed_values=0),
}


def facts_of(propagation):
    if propagation.verdict is Verdict.INCONSISTENT:
        return None
    structure, facts = Refined.of(propagation).structure(), {}
    for symbol, said in structure.interpretations.items():
        true, false, unknown = (set(table.rows()) for table in (said.true, said.false, said.unknown))
        valued = {row[:-1] for row in true} if symbol.result else set()
        for row in product(*(decode_all(structure.domains[type_].codes()) for type_ in symbol.columns)):
            if row in true:
                facts[symbol, row] = True
            elif row in false or (symbol.result and row[:-1] in valued):
                facts[symbol, row] = False
            elif said.default is not None:
                facts[symbol, row] = row[-1] == said.default
            elif row not in unknown and said.rest is not None:
                facts[symbol, row] = said.rest
    return facts


def engine_facts(problem, budget="default"):
    return facts_of(propagate(problem, BUDGETS[budget]))


def at_most_as_precise(weaker, stronger):
    return stronger is None or (weaker is not None and weaker.items() <= stronger.items())
