"""Models and the complete propagator, by enumeration. Every type in use must be finite."""

from foidls.logic.theory import Definition, Mode, Sentence
from foidls.logic.traversal import symbols_in
from tests.twin.evaluation import Evaluator, F, T, U, Universe
from tests.twin.induction import parameters, satisfies, well_founded


def consequences(problem):
    """Return {(symbol, tuple): bool} for the atoms on which all models agree, or None without a model."""
    common = None
    for model in models(problem):
        common = model if common is None else {a: value for a, value in common.items() if model[a] == value}
    return common


def models(problem):
    """Yield each model as {(symbol, tuple): bool}, with functions as graphs."""
    universe = Universe(problem.structure.domains)
    state = given(problem)
    if state is None:
        return
    definitions = [statement for statement in problem.theory if isinstance(statement, Definition)]
    defined = [symbol for definition in definitions for symbol in definition.defined]
    # Parameters come first, so that most defined symbols are computed instead of guessed.
    order = dict.fromkeys([symbol for symbol in problem.symbols if symbol not in defined] + defined)
    cells = [cell for symbol in order for cell in cells_of(symbol, universe)]
    sentences = [(s.formula, set(symbols_in(s.formula))) for s in problem.theory if isinstance(s, Sentence)]
    waiting = [(definition, universe.atoms(parameters(definition))) for definition in definitions]
    for model in _search(Evaluator(universe, state), cells, sentences, waiting, None):
        yield {atom: truth == T for atom, truth in model.items()}


def given(problem):
    """Return the truth (F, U or T) that the structure gives each atom, or None if it contradicts itself."""
    universe = Universe(problem.structure.domains)
    state = dict.fromkeys(universe.atoms(problem.symbols), U)
    for symbol in problem.symbols:
        if (known := problem.structure.interpretations.get(symbol)) is None:
            continue
        true, false, unknown = (set(table.rows()) for table in (known.true, known.false, known.unknown))
        if true & false:
            return None
        valued = {row[:-1] for row in true} if symbol.result else set()
        for row in universe.tuples(symbol.columns):
            if row in true or row in false or row[:-1] in valued:
                state[symbol, row] = T * (row in true)
            elif known.default is not None:
                state[symbol, row] = T * (row[-1] == known.default)
            elif row not in unknown and known.rest is not None:
                state[symbol, row] = T * known.rest
    return state


def holds(problem, model, formula, binding=None):
    """Whether a formula is true in a two-valued structure over the problem's domains."""
    state = {atom: T * value for atom, value in model.items()}
    return Evaluator(Universe(problem.structure.domains), state).truth(formula, binding or {}) == T


def cells_of(symbol, universe):
    """Return, for each tuple of arguments, the ways to settle it, as {atom: truth}."""
    cells = []
    for row in universe.tuples(symbol.arguments):
        if symbol.result is None:
            cells.append([{(symbol, row): F}, {(symbol, row): T}])
        else:
            values = universe.elements(symbol.result)
            choices = [*values, None] if symbol.partial else values
            cells.append([{(symbol, (*row, v)): T * (v == chosen) for v in values} for chosen in choices])
    return cells


def fits(settled, state):
    return all(state[atom] in (U, truth) for atom, truth in settled.items())


def _search(evaluator, cells, sentences, waiting, changed):
    """Settle the first cell in every way. `changed` are the symbols just settled; None stands for all."""
    universe, state = evaluator.universe, evaluator.state
    for entry in waiting:
        definition, atoms = entry
        if definition.mode is Mode.WELL_FOUNDED and all(state[atom] != U for atom in atoms):
            computed = well_founded(definition, evaluator)
            if U not in computed.values() and fits(computed, state):
                others = [other for other in waiting if other is not entry]
                yield from _search(Evaluator(universe, state | computed), cells, sentences, others, None)
            return

    undecided = []
    for formula, symbols in sentences:
        truth = evaluator.truth(formula, {}) if changed is None or changed & symbols else U
        if truth == F:
            return
        if truth == U:
            undecided.append((formula, symbols))

    for index, cell in enumerate(cells):
        ways = [way for way in cell if fits(way, state)]
        if len(ways) != 1 or any(state[atom] == U for atom in ways[0]):
            for way in ways:
                inner = Evaluator(universe, state | way)
                yield from _search(inner, cells[index + 1 :], undecided, waiting, {s for s, _ in way})
            return
    if undecided:
        raise ValueError(f"unknown in a two-valued structure: {undecided[0][0]}")
    if all(satisfies(definition, evaluator) for definition, _ in waiting):
        yield state
