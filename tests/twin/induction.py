"""What a definition means: the well-founded induction, and the other modes."""

from foidls.logic.theory import Mode
from foidls.logic.traversal import symbols_in
from tests.twin.evaluation import F, T, U, Undecided


def parameters(definition):
    used = {s for rule in definition.rules for part in (*rule.head, rule.body) for s in symbols_in(part)}
    return used - set(definition.defined)


def well_founded(definition, evaluator, unfounded_value=F):
    """Return the limit of a well-founded induction: the truth of each defined atom.

    Co-induction is its mirror image, in which a set of atoms that only supports itself is true.
    """
    current = dict.fromkeys(evaluator.universe.atoms(definition.defined), U)
    while True:
        current = _close(definition, evaluator, current, (T - unfounded_value,))
        unfounded = {atom for atom, truth in current.items() if truth == U}
        while unfounded:
            bodies = _bodies(definition, evaluator, current | dict.fromkeys(unfounded, unfounded_value))
            if all(bodies[atom] == unfounded_value for atom in unfounded):
                break
            unfounded = {atom for atom in unfounded if bodies[atom] == unfounded_value}
        if not unfounded:
            return current
        current |= dict.fromkeys(unfounded, unfounded_value)


def satisfies(definition, evaluator):
    """Whether the evaluator's two-valued state is a model of the definition."""
    actual = {atom: evaluator.state[atom] for atom in evaluator.universe.atoms(definition.defined)}
    match definition.mode:
        case Mode.WELL_FOUNDED:
            return well_founded(definition, evaluator) == actual
        case Mode.COINDUCTION:
            return well_founded(definition, evaluator, T) == actual
        case Mode.KRIPKE_KLEENE:
            return _close(definition, evaluator, dict.fromkeys(actual, U), (F, T)) == actual
        case Mode.COMPLETION:
            return _bodies(definition, evaluator, actual) == actual
        case Mode.STABLE:
            only_false = {atom: min(truth, U) for atom, truth in actual.items()}
            supported = _bodies(definition, evaluator, actual) == actual
            return supported and _close(definition, evaluator, only_false, (T,)) == actual


def _close(definition, evaluator, current, copied):
    """Give unknown atoms the truth of their bodies, if it is one of `copied`, until nothing changes."""
    while True:
        bodies = _bodies(definition, evaluator, current)
        step = {atom: truth for atom, truth in bodies.items() if current[atom] == U and truth in copied}
        if not step:
            return current
        current = current | step


def _bodies(definition, outer, defined):
    """Return for each defined atom the truth of the disjunction of its bodies."""
    evaluator = type(outer)(outer.universe, outer.state | defined)
    bodies = dict.fromkeys(defined, F)
    for rule in definition.rules:
        for binding in evaluator.universe.bindings(rule.variables):
            if (body := evaluator.truth(rule.body, binding)) == F:
                continue
            try:
                heads = evaluator.rows(rule.head, binding)
            except Undecided:
                heads = [(row, U) for row in evaluator.universe.tuples(rule.symbol.columns)]
            for row, truth in heads:
                if (rule.symbol, row) in bodies:
                    bodies[rule.symbol, row] = max(bodies[rule.symbol, row], min(body, truth))
    return bodies
