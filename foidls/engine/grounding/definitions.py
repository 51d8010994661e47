"""The completion of a definition, and the ground rules that unfounded sets are found in."""

from __future__ import annotations

import numpy as np

from foidls.engine.arrays import joined, stable_order
from foidls.engine.budget import Unsupported
from foidls.engine.frames import NO_VARIABLES, Frame
from foidls.engine.grounding.instantiator import Instantiator
from foidls.engine.grounding.sentences import require_sentence
from foidls.engine.lowering import lower
from foidls.engine.network import FALSE_LITERAL, Origin, Support
from foidls.engine.relations import Relation
from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.elements import Column
from foidls.logic.vocabulary import Symbol
from foidls.transform.building import conjoin, disjoin, for_all, fresh_variable, there_is
from foidls.transform.negation import negate
from foidls.transform.rules import Component, NormalRule, Recursion, support


def require_component(ground: Instantiator, component: Component) -> None:
    graphs = []
    for symbol in component.symbols:
        rules = [rule for rule in component.rules if rule.symbol is symbol]
        if ground.open.keeps_interval(symbol):
            _complete_by_sentences(ground, component, symbol, rules)
        else:
            graphs.append(_complete(ground, component, symbol, rules))
    if not component.is_inductive:
        return
    if component.recursion is Recursion.IN_TERM:
        raise Unsupported(
            "it is recursive through an aggregate or a conditional term; its completion is used"
        )
    if len(graphs) < len(component.symbols):
        raise Unsupported(
            "it defines an unbounded function by induction on unknown data; its completion is used"
        )
    atoms, heads, bodies = (joined(columns) for columns in zip(*graphs, strict=True))
    ground.builder.supports.append(Support(component, ground.builder.owner, atoms, heads, bodies))


def _complete(
    ground: Instantiator, component: Component, symbol: Symbol, rules: list[NormalRule]
) -> tuple[Column, Column, Column]:
    """Return the literals of the possible atoms, and of the head and the body of each ground rule."""
    variables = tuple(map(fresh_variable, symbol.columns))
    heads, bodies = [Frame.empty(variables)], []
    for rule in rules:
        found = ground.witnesses(rule.variables, rule.body, NO_VARIABLES, keep=rule.head)
        body = ground.conjunction(found.undecided, found.frame)
        rows = (body != FALSE_LITERAL).nonzero()[0]
        frame, head = found.frame.keep(rows), f.Atom(symbol, rule.head)
        origin = Origin(rule.source, disjoin([*map(negate, found.undecided), head]), frame, found.decided)
        ground.builder.clauses([body[rows] ^ 1, ground.literals(head, frame)], origin)
        heads.append(Frame.of(variables, frame.table(rule.head)))
        bodies.append(body[rows])

    atom = f.Atom(symbol, variables)
    possible = ground.instances(variables, atom, NO_VARIABLES).frame
    atoms, derived = ground.literals(atom, possible), Frame.stacked(heads).table(variables)
    rows = Relation(possible.table(variables)).find(derived.columns, derived.size)
    rows, body = rows[rows >= 0], joined(bodies)[rows >= 0]

    owners = np.append(np.arange(possible.size), rows)
    order = stable_order(owners)
    origin = Origin(component.definition, disjoin([f.Not(atom), support(rules, variables)]), possible)
    ground.builder.clauses_by_group(owners[order], np.append(atoms ^ 1, body)[order], possible.size, origin)
    live = atoms[rows] != FALSE_LITERAL
    return atoms[atoms != FALSE_LITERAL], atoms[rows][live], body[live]


def _complete_by_sentences(
    ground: Instantiator, component: Component, function: Symbol, rules: list[NormalRule]
) -> None:
    """The same for a function whose graph is too large to have atoms."""
    for rule in rules:
        head = equal(f.Apply(function, rule.head[:-1]), rule.head[-1])
        sentence = for_all(rule.variables, disjoin([negate(rule.body), head]))
        require_sentence(ground, rule.source, lower(sentence, ground.open))
    *arguments, value = map(fresh_variable, function.columns)
    application = f.Apply(function, tuple(arguments))
    applies = [
        there_is([value, *case.variables], conjoin([case.body, equal(application, value)]))
        if isinstance(case := support([rule], [*arguments, value]), f.Exists)
        else there_is([value], conjoin([case, equal(application, value)]))
        for rule in rules
    ]
    sentence = for_all(arguments, disjoin([f.Not(f.HasValue(application)), *applies]))
    require_sentence(ground, component.definition, lower(sentence, ground.open))
