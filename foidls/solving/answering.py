"""The exact answers to a query."""

from __future__ import annotations

from dataclasses import replace

from foidls.engine.known.answers import Answers
from foidls.engine.propagation import propagate
from foidls.engine.relations import Relation
from foidls.logic import formulas as f
from foidls.logic.problem import Problem
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.theory import Query, Sentence
from foidls.logic.vocabulary import Symbol
from foidls.solving.consequences import Consequences, consequences
from foidls.solving.limits import Limits
from foidls.transform.building import for_all


def exact_answers(
    problem: Problem, query: Query, rough: Answers, limits: Limits
) -> tuple[Answers, Consequences]:
    """Decide the answers that `rough` calls possible but not certain: each becomes an atom."""
    possible = rough.possible
    undecided = possible.take(
        (Relation(rough.certain).find(possible.columns, possible.size) < 0).nonzero()[0]
    )
    types, nothing = tuple(variable.type for variable in query.variables), Table.of(len(query.variables))
    asked, answer = Symbol(query.name, types), Symbol(query.name, types)
    meaning = f.Implies(
        f.Atom(asked, query.variables), f.Equivalent(f.Atom(answer, query.variables), query.formula)
    )
    data = {
        asked: Interpretation.exactly(undecided),
        answer: Interpretation(nothing, nothing, undecided, False),
    }
    extended = replace(
        problem,
        symbols=(*problem.symbols, asked, answer),
        theory=(*problem.theory, Sentence(for_all(query.variables, meaning), query.span)),
        structure=Structure(problem.structure.domains, {**problem.structure.interpretations, **data}),
    )
    found = consequences(propagate(extended, limits.budget), limits, [answer])
    said = found.refined.interpretation(answer)
    certain = rough.certain.plus(said.true)
    return Answers(certain, certain.plus(said.unknown)), found
