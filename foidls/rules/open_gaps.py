"""The terms with an open symbol that leave their atom unsettled in IDP3 if they lack a value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.theory import Rule, Sentence
from foidls.logic.traversal import free_variables, symbols_in
from foidls.logic.vocabulary import Symbol
from foidls.resolve.knowledge import Knowledge
from foidls.resolve.undefined import Settler
from foidls.source.spans import Extent


class OpenGaps(NamedTuple):
    places: frozenset[Extent]
    tested: frozenset[f.Variable | Symbol]  # what the settled atoms are about: only those can be guards
    has_proposition: bool  # which another sentence may tie to any term

    @staticmethod
    def of(statement: Sentence | Rule, nodes: Sequence[f.Expression], knowledge: Knowledge) -> OpenGaps:
        settler = Settler(knowledge)
        settler.formula(statement.formula if isinstance(statement, Sentence) else statement.body)
        unsettled = {atom.at for _, atom in settler.open_gaps}
        atoms = [n for n in nodes if isinstance(n, f.Atom | f.Compare | f.InType) and n.at not in unsettled]
        written = [atom for atom in atoms if atom.at] if unsettled else []
        return OpenGaps(
            frozenset(gap.at for gap, _ in settler.open_gaps if gap.at),
            frozenset(part for atom in written for part in _about(atom)),
            any(isinstance(atom, f.Atom) and not atom.arguments for atom in written),
        )

    def may_be_tested(self, term: f.Term) -> bool:
        return self.has_proposition or not self.tested.isdisjoint(_about(term))


def _about(node: f.Expression) -> list[f.Variable | Symbol]:
    return [*free_variables(node), *symbols_in(node)]
