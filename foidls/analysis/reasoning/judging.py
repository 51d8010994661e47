"""Whether a formula holds in every model, in none, or in some."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from foidls.analysis.reasoning.lines import Explanation, Line, listed
from foidls.analysis.reasoning.session import Reasoning
from foidls.engine.assumptions import fact_of, with_assumptions
from foidls.engine.data import Data
from foidls.engine.explaining.steps import Literal
from foidls.engine.listing import Listing
from foidls.engine.propagation import propagate
from foidls.logic import formulas as f
from foidls.logic.elements import Element
from foidls.logic.formulas import Formula
from foidls.logic.structure import Structure, Table
from foidls.logic.theory import Sentence
from foidls.logic.traversal import symbols_in
from foidls.logic.vocabulary import Symbol
from foidls.solving.decisions import REFUTED, Decision
from foidls.solving.limits import Limits
from foidls.source.records import record

_MOST_COMPARED = 10_000  # true atoms of one symbol
_MOST_SYMBOLS, _MOST_ATOMS = 8, 12  # that are shown of a model


@record(eq=False)
class Judgement:
    if_true: Decision  # on the problem together with the formula
    if_false: Decision  # and together with its negation

    @property
    def truth(self) -> bool | None:
        """The formula's truth value in every model, if it was proved to have one."""
        if self.if_false.verdict == "inconsistent":
            return True
        return False if self.if_true.verdict == "inconsistent" else None


def judge(reasoning: Reasoning, formula: Formula, limits: Limits, *, search: bool = True) -> Judgement:
    """A model for each side shows why a fact is unknown. The problem must not be known to have none."""

    def decide(demand: Formula) -> Decision:
        if reasoning.holds(Sentence(f.Not(demand)), limits.budget):
            return REFUTED
        problem = with_assumptions(reasoning.propagation)
        propagation = propagate(replace(problem, theory=(*problem.theory, Sentence(demand))), limits.budget)
        if propagation.verdict == "inconsistent":
            return REFUTED
        if not search:
            return Decision(propagation.verdict, left_out=propagation.left_out)
        from foidls.solving import search as solver

        return solver.decide(propagation, replace(limits))  # each side gets the whole effort

    if_false = decide(f.Not(formula))
    if if_false.verdict == "inconsistent":  # then the formula rules out no model
        return Judgement(Decision(reasoning.propagation.verdict), if_false)
    return Judgement(decide(formula), if_false)


def reason_for(
    reasoning: Reasoning, formula: Formula, text: str, limits: Limits | None
) -> Explanation | None:
    """Explain a formula that holds in every model. Without limits, only propagation is asked."""
    fact = fact_of(formula)
    if isinstance(fact, Literal) and _is_in_types(fact, reasoning.problem.structure):
        derived = reasoning.facts(fact.symbol).truth(fact.row)[0] == fact.truth
        if derived and (chain := reasoning.derivation(fact)):
            return chain
    return reasoning.diagnosis(limits).why(formula, text) if limits else None


def _is_in_types(fact: Literal, structure: Structure) -> bool:
    types, row = fact.symbol.columns, Table.of(len(fact.row), [fact.row])
    return set(types) <= structure.domains.keys() and bool(Data(structure).in_types(types, row.columns, 1)[0])


def model_lines(
    reasoning: Reasoning, model: Structure, formula: Formula = f.TRUE, unlike: Structure | None = None
) -> Iterator[Line]:
    """Yield what a model chooses, a symbol a line, or only where it is `unlike` another."""
    given = Data.given(reasoning.problem.structure).known
    own = reasoning.problem.symbols
    symbols = [symbol for symbol in dict.fromkeys((*symbols_in(formula), *own)) if symbol not in given]
    printer, shown = reasoning.printer, 0
    for symbol in symbols:
        rows = _true_rows(symbol, model)
        others = _true_rows(symbol, unlike) if unlike else {}
        atoms = [printer.atom(symbol, row) for row in rows if row not in others]
        if symbol.result is None:
            # Of the false atoms, those that the other model has. A proposition is told either way.
            telling = [()] if unlike is None and not symbol.arguments else list(others)
            atoms += [printer.atom(symbol, row, False) for row in telling if row not in rows]
        if atoms or not unlike:
            text = listed(atoms, most=_MOST_ATOMS) or f"{printer.name(symbol)} holds for nothing"
            yield Line("derived", text, "", symbol.span)
            if (shown := shown + 1) == _MOST_SYMBOLS:
                return


def _true_rows(symbol: Symbol, model: Structure) -> dict[tuple[Element, ...], None]:
    listing = Listing(symbol, model.interpretations[symbol], Data(model))
    return dict.fromkeys(listing.rows(True, _MOST_COMPARED).rows())
