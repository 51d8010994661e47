"""Implicational normal form.

The paper names every subformula and then applies its table "From ENF to INF". This is the result of
unfolding those names again: one implication per literal, whose conditions say that everything else that
could satisfy the sentence has failed. On a clause that is the paper's direct form, and on a sentence in
ENF it is the table. A name stays where it stores something that unfolding would lose.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.formulas import FALSE, Fold, Formula, Variable
from foidls.logic.theory import Sentence
from foidls.logic.traversal import free_variables, map_children, substitute
from foidls.logic.vocabulary import Symbol
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.transform.auxiliaries import Auxiliaries
from foidls.transform.building import conjoin, conjuncts, disjoin, for_all, fresh_variable
from foidls.transform.enf import as_equivalence, is_literal, map_conditions, unsigned
from foidls.transform.flattening import bounded_side, is_known, with_bags
from foidls.transform.matching import match_all
from foidls.transform.negation import ATOMIC, expand_equivalences, negate

DEEPEST_EQUIVALENCE = 3  # each level doubles when it is spelt out, so deeper ones get a name
MOST_COMPARED = 200  # implications with one head, above which subsumption is not worth its quadratic cost


@record
class Implication:
    """`∀variables: conditions ⇒ head`. The head is a literal without an aggregate, or false."""

    variables: tuple[Variable, ...]
    conditions: tuple[Formula, ...]
    head: Formula
    span: Span

    @property
    def sentence(self) -> Sentence:
        body = f.Implies(conjoin(self.conditions), self.head) if self.conditions else self.head
        return Sentence(for_all(self.variables, body), self.span)

    def given(self, conditions: Iterable[Formula], variables: Iterable[Variable] = ()) -> Implication:
        added = conjuncts(conjoin(conditions))
        return replace(self, variables=(*self.variables, *variables), conditions=(*self.conditions, *added))


def to_inf(
    sentences: Iterable[Sentence], auxiliaries: Auxiliaries, known: Container[Symbol] = ()
) -> list[Implication]:
    """Given flat sentences, return implications with the same models on their vocabulary.

    Nothing is derived about `known` symbols: they are heads only where a check needs it.
    """
    found = [
        implication
        for sentence in sentences
        for formula in _with_names(sentence.formula, auxiliaries, known)
        for implication in _implications(formula, Implication((), (), FALSE, sentence.span), known, True)
        if not _idle(implication)
    ]
    return _without_subsumed(found)


def _with_names(sentence: Formula, auxiliaries: Auxiliaries, known: Container[Symbol]) -> list[Formula]:
    """Return formulas without equivalences, in which the subformulas that need it have a name.

    Those are the conditions of bags, and what several instances of an equivalence share: one instance may
    find it true and another use that, although no atom in it is known.
    """
    formulas: list[Formula] = []

    def define(variables: tuple[Variable, ...], literal: Formula, formula: Formula) -> None:
        position = len(formulas)
        shared = set(free_variables(formula)) < set(variables)
        body = name(formula) if shared else inside(spell_out(formula), set(variables))
        both = conjoin([disjoin([negate(literal), body]), disjoin([literal, negate(body)])])
        formulas.insert(position, for_all(variables, both))

    def name(part: Formula) -> Formula:
        if is_literal(part) or is_known(part, known):
            return expand_equivalences(part)
        atom = auxiliaries.atom(free_variables(part))
        define(free_variables(part), atom, part)
        return atom

    def spell_out(formula: Formula) -> Formula:
        def shallow(part: Formula, depth: int) -> Formula:
            if isinstance(part, f.Equivalent) and depth == DEEPEST_EQUIVALENCE:
                atom = auxiliaries.atom(free_variables(part))
                define(free_variables(part), atom, part)
                return atom
            below = depth + isinstance(part, f.Equivalent)
            return (
                part if isinstance(part, ATOMIC) else map_children(part, lambda child: shallow(child, below))
            )

        return expand_equivalences(shallow(formula, 0))

    def inside(formula: Formula, scope: set[Variable] | None) -> Formula:
        """`scope` holds the variables of one instance, and is None outside an equivalence."""
        if isinstance(formula, (*ATOMIC, f.Not)):
            return map_conditions(formula, name) if bounded_side(unsigned(formula), known) else formula
        if scope is not None and isinstance(formula, f.Forall | f.Exists):
            scope = scope | set(formula.variables)
        return map_children(
            formula,
            lambda part: name(part) if scope and set(free_variables(part)) < scope else inside(part, scope),
        )

    if equivalence := as_equivalence(sentence):
        define(*equivalence)
    else:
        formulas.insert(0, inside(spell_out(sentence), None))
    return formulas


def _implications(
    formula: Formula, context: Implication, known: Container[Symbol], entail: bool
) -> Iterator[Implication]:
    """Yield what `formula` forces in `context`. With `entail`, the result implies the formula."""
    if is_known(formula, known):
        if entail:
            yield replace(context, head=formula) if is_literal(formula) else context.given([negate(formula)])
        return
    match formula:
        case f.And(operands):
            for operand in operands:
                yield from _implications(operand, context, known, entail)
        case f.Or(operands):
            # One disjunct is enough to entail the formula, and an unknown literal does it at no cost.
            ranks = [(is_known(operand, known), not is_literal(operand)) for operand in operands]
            chosen = ranks.index(min(ranks))
            for index, operand in enumerate(operands):
                others = context.given(map(negate, (*operands[:index], *operands[index + 1 :])))
                yield from _implications(operand, others, known, entail and index == chosen)
        case f.Forall(variables, body):
            renaming = _renaming(variables)
            yield from _implications(
                substitute(body, renaming), context.given([], renaming.values()), known, entail
            )
        case f.Exists(variables, body):
            if entail:
                yield context.given([negate(formula)])
            renaming = _renaming(variables)
            others_fail = for_all(variables, disjoin([_same(renaming), negate(body)]))
            last = context.given([others_fail], renaming.values())
            yield from _implications(substitute(body, renaming), last, known, False)
        case _ if is_literal(formula) and isinstance(unsigned(formula), f.Atom):
            yield replace(context, head=formula)
        case _:
            if entail:
                yield context.given([negate(formula)])
            yield from _members(formula, context, known)


def _members(literal: Formula, context: Implication, known: Container[Symbol]) -> Iterator[Implication]:
    """A tuple is in a bag if the comparison fails without it, and out if it fails with it."""
    compare = unsigned(literal)
    aggregate = bounded_side(compare, known)
    if aggregate is None:
        return
    assert isinstance(compare, f.Compare)
    wants_more = (compare.right is aggregate) == (compare is literal)
    for index, bag in enumerate(aggregate.bags):
        renaming = _renaming(bag.variables)
        member, same = substitute(bag.condition, renaming), _same(renaming)
        for inside in (True, False):
            if _only_adds(aggregate, bag) and inside != wants_more:
                continue
            condition = conjoin([negate(same), bag.condition]) if inside else disjoin([same, bag.condition])
            bags = list(aggregate.bags)
            bags[index] = replace(bag, condition=condition)
            changed = with_bags(compare, aggregate, bags)
            fails = context.given([f.Not(changed) if compare is literal else changed], renaming.values())
            yield from _implications(member if inside else negate(member), fails, known, False)


def _only_adds(aggregate: f.Aggregate, bag: f.Bag) -> bool:
    weight = bag.term.element if isinstance(bag.term, f.Value) else None
    return aggregate.fold is Fold.SUM and isinstance(weight, int) and weight >= 0


def _renaming(variables: tuple[Variable, ...]) -> dict[Variable, Variable]:
    return {variable: fresh_variable(variable.type, variable.name) for variable in variables}


def _same(renaming: dict[Variable, Variable]) -> Formula:
    return conjoin(equal(old, new) for old, new in renaming.items())


def _idle(implication: Implication) -> bool:
    """Whether it is a tautology that can derive nothing."""
    conditions = set(implication.conditions)
    clash = any(isinstance(part, f.Not) and part.operand in conditions for part in conditions)
    return clash or FALSE in conditions or implication.head == f.TRUE or implication.head in conditions


def _without_subsumed(implications: list[Implication]) -> list[Implication]:
    groups: dict[object, list[int]] = defaultdict(list)
    for index, implication in enumerate(implications):
        head = unsigned(implication.head)
        groups[head.symbol if isinstance(head, f.Atom) else None, head is implication.head].append(index)
    dropped: set[int] = set()
    for group in groups.values():
        for index in reversed(group if len(group) <= MOST_COMPARED else []):
            others = (implications[other] for other in group if other != index and other not in dropped)
            if any(_subsumes(other, implications[index]) for other in others):
                dropped.add(index)
    return [implication for index, implication in enumerate(implications) if index not in dropped]


def _subsumes(general: Implication, special: Implication) -> bool:
    if len(general.conditions) > len(special.conditions):
        return False
    types = {variable.type for variable in special.variables}
    return any(
        all(
            isinstance(term, Variable) and term.type is variable.type
            if (term := found.get(variable))
            else variable.type in types
            for variable in general.variables
        )
        for heads in match_all([general.head], [special.head], general.variables, {})
        for found in match_all(general.conditions, special.conditions, general.variables, heads)
    )
