"""The paper's propagation algorithm, word for word: graphs, ENF, INF, and a refinement sequence.

It covers `Features.paper()`: no conditionals, and an aggregate only as one side of a comparison, with
terms that the structure knows in its bags. Definitions are well-founded.
"""

from dataclasses import replace
from itertools import count

from foidls.logic import formulas as f
from foidls.logic.theory import Definition, Rule, Sentence
from foidls.logic.traversal import children, free_variables, map_children, substitute, symbols_in
from foidls.logic.vocabulary import Symbol
from tests.twin.brute import given
from tests.twin.evaluation import FOLDS, Evaluator, F, T, U, Universe, compare
from tests.twin.induction import well_founded

EQUAL, AT_MOST = f.Comparator.EQUAL, f.Comparator.AT_MOST
_serials = count(1_000_000)


def propagate(problem, unfounded_sets=True):
    """Return {(symbol, tuple): bool} for the given and derived atoms, or None on an inconsistency."""
    definitions = [function_free(s) for s in problem.theory if isinstance(s, Definition)]
    sentences = [s.formula for s in problem.theory if isinstance(s, Sentence)]
    sentences += [formula for symbol in problem.symbols if symbol.result for formula in exactly_one(symbol)]
    sentences += [formula for definition in definitions for formula in completion(definition)]
    auxiliaries = []
    implications = [inf for s in sentences for enf in to_enf(s, auxiliaries) for inf in to_inf(*enf)]

    universe = Universe(problem.structure.domains)
    if (state := given(problem)) is None:
        return None
    state |= dict.fromkeys(universe.atoms(auxiliaries), U)
    if not refine(BoundsEvaluator(universe, state), implications, definitions if unfounded_sets else []):
        return None
    return {atom: state[atom] == T for atom in universe.atoms(problem.symbols) if state[atom] != U}


def refine(evaluator, implications, definitions):
    """Apply the propagators to the evaluator's state until it is stable. Return whether it is consistent."""
    state = evaluator.state
    reads = [set(symbols_in(body)) for _, body, _ in implications]
    changed = None
    while changed is None or changed:
        previous, changed = changed, set()
        for (variables, body, head), symbols in zip(implications, reads, strict=True):
            if previous is not None and not symbols & previous:
                continue
            for binding in evaluator.universe.bindings(variables):
                before = evaluator.truth(head, binding)
                if before == T or evaluator.truth(body, binding) != T:
                    continue
                if before == F:
                    return False
                atom, truth = (head.operand, F) if isinstance(head, f.Not) else (head, T)
                [(row, _)] = evaluator.rows(atom.arguments, binding)
                state[atom.symbol, row] = truth
                changed.add(atom.symbol)
        for definition in () if changed else definitions:
            for atom, truth in well_founded(definition, evaluator).items():
                if truth != U and state[atom] != truth:
                    if state[atom] != U:
                        return False
                    state[atom] = truth
                    changed.add(atom[0])
    return True


class BoundsEvaluator(Evaluator):
    """A comparison with an aggregate is true or false if it is so for all sets its bags approximate."""

    def truth(self, formula, binding):
        if not _is_aggregate_atom(formula):
            return super().truth(formula, binding)
        lefts, rights = (self._reachable(side, binding) for side in (formula.left, formula.right))
        outcomes = {None not in (a, b) and compare(formula.comparator, a, b) for a in lefts for b in rights}
        return U if len(outcomes) == 2 else T * outcomes.pop()

    def _reachable(self, term, binding):
        if not isinstance(term, f.Aggregate):
            return {value for value, _ in self.values(term, binding)} or {None}
        fold = FOLDS[term.fold]
        reached = {fold([])}
        for value, truth in self.members(term.bags, binding):
            extended = {value if so_far is None else fold([so_far, value]) for so_far in reached}
            reached = extended if truth == T else reached | extended
        return reached


def exactly_one(function):
    xs = _fresh(function.arguments)
    y, z = _fresh([function.result] * 2)
    both = f.And((f.Atom(function, (*xs, y)), f.Atom(function, (*xs, z))))
    yield f.Forall((*xs, y, z), f.Implies(both, f.Compare(EQUAL, y, z)))
    if not function.partial:
        yield f.Forall(xs, f.Exists((y,), f.Atom(function, (*xs, y))))


def function_free(definition):
    """Return the definition with one rule per symbol, with only variables in its head."""
    merged = []
    for symbol in definition.defined:
        xs = _fresh(symbol.columns)
        cases = [
            f.Exists(rule.variables, f.And((*_equalities(xs, rule.head), rule.body)))
            for rule in definition.rules
            if rule.symbol is symbol
        ]
        merged.append(Rule(xs, symbol, xs, normal(f.Or(tuple(cases)))))
    return Definition(tuple(merged))


def completion(merged):
    return [f.Forall(r.variables, f.Equivalent(f.Atom(r.symbol, r.head), r.body)) for r in merged.rules]


def normal(formula, positive=True):
    """Push negations inwards, flatten, and move function symbols out of atoms."""
    match formula:
        case f.Truth(value):
            return f.Truth(value == positive)
        case f.Not(operand):
            return normal(operand, not positive)
        case f.Implies(condition, consequence):
            return normal(f.Or((f.Not(condition), consequence)), positive)
        case f.Equivalent(left, right):
            return normal(f.And((f.Implies(left, right), f.Implies(right, left))), positive)
        case f.And(operands) | f.Or(operands):
            kind = f.And if isinstance(formula, f.And) == positive else f.Or
            parts = [normal(operand, positive) for operand in operands]
            flat = tuple(p for part in parts for p in (part.operands if isinstance(part, kind) else (part,)))
            return flat[0] if len(flat) == 1 else kind(flat)
        case f.Forall(variables, body) | f.Exists(variables, body):
            kind = f.Forall if isinstance(formula, f.Forall) == positive else f.Exists
            return kind(variables, normal(body, positive)) if variables else normal(body, positive)
        case f.Compare(f.Comparator.EQUAL, f.Apply(g, xs), y) | f.Compare(
            f.Comparator.EQUAL, y, f.Apply(g, xs)
        ) if not isinstance(y, f.Aggregate):
            return normal(f.Atom(g, (*xs, y)), positive)
    graphs = []
    atom = map_children(formula, lambda term: _unnest(term, graphs))
    if graphs:
        return normal(f.Exists(tuple(g.arguments[-1] for g in graphs), f.And((*graphs, atom))), positive)
    if _is_aggregate_atom(atom) and atom.comparator is EQUAL:
        both = f.Compare(AT_MOST, atom.left, atom.right), f.Compare(AT_MOST, atom.right, atom.left)
        return normal(f.And(both), positive)
    return atom if positive else f.Not(atom)


def _unnest(term, graphs, nested=False):
    if isinstance(term, f.Conditional) or (nested and isinstance(term, f.Aggregate)):
        raise ValueError(f"the paper does not cover {term}")
    if isinstance(term, f.Aggregate):
        return replace(term, bags=tuple(replace(bag, condition=normal(bag.condition)) for bag in term.bags))
    term = map_children(term, lambda part: _unnest(part, graphs, nested=True))
    if not isinstance(term, f.Apply):
        return term
    [value] = _fresh([term.function.result])
    graphs.append(f.Atom(term.function, (*term.arguments, value)))
    return value


def to_enf(sentence, auxiliaries):
    """Return (variables, literal, formula) for each ENF sentence, and add new predicates to `auxiliaries`."""
    pending = [((), f.TRUE, normal(sentence))]
    match sentence:
        case f.Forall(xs, f.Equivalent(left, right)) if _is_literal(normal(left)):
            pending = [(xs, normal(left), normal(right))]

    def name(part):
        if _is_literal(part):
            return part
        ys = free_variables(part)
        auxiliaries.append(Symbol(f"Aux{len(auxiliaries) + 1}", tuple(y.type for y in ys)))
        pending.append((ys, f.Atom(auxiliaries[-1], ys), part))
        return pending[-1][1]

    def name_conditions(term):
        if not isinstance(term, f.Aggregate):
            return term
        return replace(term, bags=tuple(replace(bag, condition=name(bag.condition)) for bag in term.bags))

    while pending:
        xs, literal, formula = pending.pop()
        if _is_literal(formula):
            yield xs, literal, f.And((formula,))
        elif isinstance(formula, f.Not):
            yield xs, _negate(literal), map_children(formula.operand, name_conditions)
        else:
            yield xs, literal, map_children(formula, name_conditions if _is_aggregate_atom(formula) else name)


def to_inf(xs, literal, formula):
    """Yield (variables, condition, literal) for each row of the table "From ENF to INF"."""
    match formula:
        case f.Or(parts):
            yield from to_inf(xs, _negate(literal), f.And(tuple(map(_negate, parts))))
        case f.Exists(ys, part):
            yield from to_inf(xs, _negate(literal), f.Forall(ys, _negate(part)))
        case f.And(parts):
            yield xs, formula, literal
            for i, part in enumerate(parts):
                yield xs, _negate(part), _negate(literal)
                yield xs, literal, part
                yield xs, f.And((_negate(literal), *parts[:i], *parts[i + 1 :])), _negate(part)
        case f.Forall(ys, part):
            zs = _fresh(y.type for y in ys)
            renamed = substitute(part, dict(zip(ys, zs, strict=True)))
            others = f.Forall(zs, f.Or((f.And(_equalities(ys, zs)), renamed)))
            yield xs, formula, literal
            yield xs, f.Exists(ys, _negate(part)), _negate(literal)
            yield (*xs, *ys), literal, part
            yield (*xs, *ys), f.And((_negate(literal), others)), _negate(part)
        case f.Compare():
            yield xs, formula, literal
            yield xs, f.Not(formula), _negate(literal)
            for zs, member, without, including in _one_member_apart(formula):
                yield (*xs, *zs), f.And((literal, f.Not(without))), member
                yield (*xs, *zs), f.And((literal, f.Not(including))), _negate(member)
                yield (*xs, *zs), f.And((_negate(literal), without)), member
                yield (*xs, *zs), f.And((_negate(literal), including)), _negate(member)


def _one_member_apart(atom):
    """For each bag: a new tuple, its condition, and the atom with that tuple left out and put in."""
    side = "left" if isinstance(atom.left, f.Aggregate) else "right"
    aggregate = getattr(atom, side)
    for i, bag in enumerate(aggregate.bags):
        zs = _fresh(y.type for y in bag.variables)
        same = f.And(_equalities(bag.variables, zs))
        changed = []
        for condition in f.And((f.Not(same), bag.condition)), f.Or((same, bag.condition)):
            bags = (*aggregate.bags[:i], replace(bag, condition=condition), *aggregate.bags[i + 1 :])
            changed.append(replace(atom, **{side: replace(aggregate, bags=bags)}))
        yield zs, substitute(bag.condition, dict(zip(bag.variables, zs, strict=True))), *changed


def _is_aggregate_atom(formula):
    return isinstance(formula, f.Compare) and any(isinstance(side, f.Aggregate) for side in children(formula))


def _is_literal(formula):
    atom = formula.operand if isinstance(formula, f.Not) else formula
    return not isinstance(atom, f.And | f.Or | f.Forall | f.Exists) and not _is_aggregate_atom(atom)


def _negate(literal):
    return literal.operand if isinstance(literal, f.Not) else f.Not(literal)


def _equalities(lefts, rights):
    return tuple(f.Compare(EQUAL, left, right) for left, right in zip(lefts, rights, strict=True))


def _fresh(types):
    return tuple(f.Variable("v", type_, next(_serials)) for type_ in types)
