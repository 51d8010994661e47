"""Steps for facts that were worked out from the data before there was a network."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from foidls.engine.arrays import filled
from foidls.engine.budget import Budget, TooLarge
from foidls.engine.data import Data, KnownTable
from foidls.engine.explaining.citing import Citation
from foidls.engine.explaining.steps import Fact, Kind, Literal, Step, Use, WholeTable
from foidls.engine.frames import Frame
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.known.answers import evaluator
from foidls.engine.known.bounds import Bound
from foidls.engine.known.evaluation import Evaluation
from foidls.engine.known.seminaive import as_predicates, rename
from foidls.engine.relations import Relation
from foidls.logic import formulas as f
from foidls.logic.formulas import Expression, Formula
from foidls.logic.structure import Table
from foidls.logic.theory import Sentence
from foidls.logic.traversal import children, map_children
from foidls.logic.vocabulary import Symbol
from foidls.transform.building import fresh_variable
from foidls.transform.negation import expand_equivalences
from foidls.transform.rules import Recursion, support

_MOST_COPIES = 256


def stage_of(evaluation: Evaluation, fact: Literal) -> int | None:
    """Return when the fact's atom was derived, or None if it is false."""
    staged = evaluation.true[fact.symbol]
    row = Relation(staged.table).find(Table.of(len(fact.row), [fact.row]).columns, 1)[0]
    return None if row < 0 else int(staged.stages[row])


def evaluated_step(evaluation: Evaluation, fact: Fact, data: Data, budget: Budget) -> Step:
    component = evaluation.component
    if isinstance(fact, Literal):
        rules = [rule for rule in component.rules if rule.symbol is fact.symbol]
        row = Table.of(len(fact.row), [fact.row])
        if (stage := stage_of(evaluation, fact)) is not None:
            ground, earlier, final = _before_stage(evaluation, stage, data, budget)
            aliases = {alias: symbol for names in (earlier, final) for symbol, alias in names.items()}
            for rule in rules:
                body = by_polarity(rule.body, earlier, final)
                others = [variable for variable in rule.variables if variable not in rule.head]
                found = ground.witnesses(others, body, Frame.of(rule.head, row)).frame
                if found.size:
                    citation, frame = Citation(ground, aliases=aliases), found.take(filled(1, 0))
                    citation.formula(body, frame)
                    # That a table under a universal quantifier is complete is part of this very step.
                    premises = (
                        x for x in citation.facts if not (isinstance(x, WholeTable) and x.symbol in earlier)
                    )
                    return Step(
                        fact,
                        Kind.INSTANCE,
                        tuple(premises),
                        (Use(rule.source, frame.binding(0) | citation.binding),),
                    )
        elif component.recursion is Recursion.NONE:
            head = tuple(map(fresh_variable, fact.symbol.columns))
            citation = Citation(evaluator(data, budget))
            citation.formula(support(rules, head), Frame.of(head, row))
            return Step(fact, Kind.INSTANCE, tuple(citation.facts), (Use(component.definition),))
    return Step(fact, Kind.EVALUATED, tables(component.open_symbols), (Use(component.definition),))


def _before_stage(
    evaluation: Evaluation, stage: int, data: Data, budget: Budget
) -> tuple[Instantiator, dict[Symbol, Symbol], dict[Symbol, Symbol]]:
    symbols = evaluation.component.symbols
    earlier, final, known = as_predicates(symbols), as_predicates(symbols), {}
    for symbol, staged in evaluation.true.items():
        known[earlier[symbol]] = KnownTable.exactly(staged.table.take((staged.stages < stage).nonzero()[0]))
        known[final[symbol]] = KnownTable.exactly(staged.table)
    return evaluator(data.plus(known), budget), earlier, final


def by_polarity(
    formula: Formula, positive: Mapping[Symbol, Symbol], negative: Mapping[Symbol, Symbol]
) -> Formula:
    """Rename the atoms of a formula in negation normal form, and the negated ones otherwise.

    An atom under an equivalence is both, so those are spelt out. Raises TooLarge for a deep nest of them.
    """
    if (copies := _copies(formula)) > _MOST_COPIES:
        raise TooLarge(copies, _MOST_COPIES, "copies of a subformula")

    def visit(node: Any) -> Any:
        if isinstance(node, f.Not | f.Atom):
            return rename(node, negative if isinstance(node, f.Not) else positive)
        return map_children(node, visit)

    renamed: Formula = visit(expand_equivalences(formula))
    return renamed


def _copies(node: Expression) -> int:
    """Return how often the deepest part occurs once equivalences are spelt out."""
    return max(map(_copies, children(node)), default=1) * (2 if isinstance(node, f.Equivalent) else 1)


def bounded_step(bound: Bound, fact: Fact, ground: Instantiator) -> Step:
    if isinstance(fact, Literal) and isinstance(bound.source, Sentence):
        citation, frame = Citation(ground), Frame.of(bound.variables, Table.of(len(fact.row), [fact.row]))
        citation.formula(bound.condition, frame)
        return Step(
            fact,
            Kind.INSTANCE,
            tuple(citation.facts),
            (Use(bound.source, frame.binding(0) | citation.binding),),
        )
    return Step(fact, Kind.EVALUATED, tables(bound.rests_on), (Use(bound.source),))


def tables(symbols: Iterable[Symbol]) -> tuple[Fact, ...]:
    return tuple(map(WholeTable, symbols))
