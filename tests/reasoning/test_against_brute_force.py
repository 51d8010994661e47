"""Minimal conflicts, repairs and loops on random problems, as enumeration sees them."""

from dataclasses import replace
from itertools import combinations

import pytest

from foidls.engine.assumptions import formula_of
from foidls.engine.budget import Budget
from foidls.engine.explaining.conflicts import conflicts
from foidls.engine.explaining.steps import Defined, Literal, WholeTable
from foidls.engine.propagation import propagate
from foidls.logic import formulas as f
from foidls.logic.problem import Problem
from foidls.logic.structure import Interpretation, Structure, Table
from foidls.logic.theory import Definition, Mode, Sentence
from foidls.logic.traversal import substitute
from foidls.solving.limits import Limits
from foidls.solving.members import Absent, Closure, Instance
from foidls.solving.narrowing import minimal_conflict
from foidls.solving.relaxing import Relaxing
from foidls.solving.repairs import ways_out
from foidls.solving.totality import find_gap
from foidls.source.spans import Span
from foidls.transform.flattening import symbols_of
from foidls.transform.rules import components, loops_through_negation
from tests.twin import brute
from tests.twin.evaluation import Evaluator, Universe
from tests.twin.generate import Features, random_problem, show
from tests.twin.induction import well_founded

FEATURES = Features(modes=tuple(Mode), candidates=60)
MOST_STRUCTURES = 3_000  # dropping data leaves more to enumerate


def has_model(problem):
    return next(iter(brute.models(problem)), None) is not None


def denying(problem, fact):
    """The fact goes into the structure if that has no table for it, so that there is something to repair."""
    structure, width = problem.structure, len(fact.row)
    if fact.symbol in structure.interpretations:
        return replace(problem, theory=(*problem.theory, Sentence(formula_of(fact))))
    tables = [Table.of(width, [fact.row] * (fact.truth == truth)) for truth in (True, False)]
    given = {**structure.interpretations, fact.symbol: Interpretation.partly(*tables)}
    return replace(problem, structure=Structure(structure.domains, given))


def inconsistent_problems(seeds):
    """Few random problems are inconsistent, so the others get the denial of something that follows."""
    for seed in seeds:
        problem = random_problem(seed, FEATURES)
        if (facts := brute.consequences(problem)) is not None:
            given = brute.given(problem)
            derived = [(atom, truth) for atom, truth in facts.items() if given[atom] == brute.U]
            if not derived:
                continue
            (symbol, row), truth = derived[seed % len(derived)]
            problem = denying(problem, Literal(symbol, row, not truth))
        yield replace(
            problem,
            theory=tuple(replace(s, span=Span("t", 9 * i, 9 * i + 5)) for i, s in enumerate(problem.theory)),
        )


def problem_of(members, problem):
    """Every member but a table becomes a sentence or a definition, and no symbol is left that none uses."""
    theory, tables, closed = [], {}, {}
    for member in members:
        match member:
            case Instance(part, row):
                theory.append(
                    Sentence(
                        substitute(part.formula, dict(zip(part.variables, map(f.Value, row), strict=True)))
                    )
                )
            case Closure(definition, symbol):
                closed.setdefault(definition, []).extend(r for r in definition.rules if r.symbol is symbol)
            case WholeTable(symbol):
                tables[symbol] = problem.structure.interpretations[symbol]
            case Absent(symbol, rows):
                theory += [Sentence(formula_of(Literal(symbol, row, False))) for row in rows]
            case _:
                theory.append(Sentence(formula_of(member)))
    theory += [Definition(tuple(rules), definition.mode) for definition, rules in closed.items()]
    used, domains = (
        {s for statement in theory for s in symbols_of(statement)} | tables.keys(),
        problem.structure.domains,
    )
    symbols = [s for s in problem.symbols if s in used or (s.result and not domains[s.result].size)]
    return Problem(tuple(symbols), tuple(theory), Structure(domains, tables))


def size_of(problem):
    universe, size = Universe(problem.structure.domains), 1
    for symbol in problem.symbols:
        for ways in brute.cells_of(symbol, universe):
            size *= max(1, len(ways))
    return size


def check_conflict(problem, seeded):
    seed = next(conflicts(propagate(problem, Budget()), Budget()), None) if seeded else None
    found = minimal_conflict(Relaxing(problem, Limits(Budget())), seed and seed.derivation)
    if found is None or size_of(problem_of(found.members, problem)) > MOST_STRUCTURES:
        return 0
    assert not has_model(problem_of(found.members, problem)), show(problem)
    for member in found.members if found.minimal else ():
        assert has_model(problem_of([m for m in found.members if m is not member], problem)), (
            member,
            show(problem),
        )
        if isinstance(member, Literal):  # it is really given
            given = brute.given(problem)
            assert given is None or given[member.symbol, member.row] == brute.T * member.truth
    return found.minimal


@pytest.mark.parametrize("seeded", [False, True])
def test_a_minimal_conflict_is_inconsistent_and_needs_each_member(seeded):
    assert sum(check_conflict(problem, seeded) for problem in inconsistent_problems(range(30))) >= 18


def given_facts(problem):
    """What the tables say, without the values that are out only because another one is in."""
    state, facts = brute.given(problem), []
    for symbol, given in problem.structure.interpretations.items():
        rows = {row: truth for (own, row), truth in state.items() if own is symbol and truth != brute.U}
        valued = {row[:-1] for row, truth in rows.items() if truth == brute.T and symbol.result}
        no_value = symbol.partial and given.rest is False and not given.unknown.size
        for row, truth in rows.items():
            if (
                truth == brute.T
                or row in given.false.rows()
                or not (symbol.result and (row[:-1] in valued or no_value))
            ):
                facts.append(Literal(symbol, row, truth == brute.T))
        if no_value:
            cells = Universe(problem.structure.domains).tuples(symbol.arguments)
            facts += [Defined(symbol, cell, False) for cell in cells if cell not in valued]
    return facts


def check_ways_out(problem):
    found = ways_out(Relaxing(problem, Limits(Budget())), [each.span for each in problem.theory])
    for sentence in (each for each in problem.theory if isinstance(each, Sentence)):
        others = tuple(each for each in problem.theory if each is not sentence)
        if sentence.span in found.sentences or found.complete:
            assert has_model(replace(problem, theory=others)) == (sentence.span in found.sentences), show(
                problem
            )
    if brute.given(problem) is None or size_of(problem) > 50_000:
        return 0
    facts = given_facts(problem)

    def is_repair(removed):
        """The facts that stay are given as such, so that enumeration does not try the rest."""
        kept = [fact for fact in facts if fact not in removed]
        tables = (
            Relaxing(problem, Limits(Budget()))
            .problem_of(x for x in kept if isinstance(x, Literal))
            .structure
        )
        denials = (Sentence(formula_of(fact)) for fact in kept if isinstance(fact, Defined))
        return has_model(Problem(problem.symbols, (*problem.theory, *denials), tables))

    for repair in found.repairs[:4]:
        assert set(repair) <= set(facts) and is_repair(repair), (repair, show(problem))
        assert not any(map(is_repair, combinations(repair, len(repair) - 1))), (repair, show(problem))
    if found.complete and len(facts) <= 12:
        singles = {(fact,) for fact in facts if is_repair((fact,))}
        assert singles == {repair for repair in found.repairs if len(repair) == 1}, show(problem)
    return len(found.repairs[:4])


def test_each_repair_restores_a_model_and_has_nothing_to_spare():
    assert sum(map(check_ways_out, inconsistent_problems(range(70)))) >= 20


def check_gap(seed):
    """The one component is all of the theory, so every value of its open symbols counts."""
    problem = random_problem(seed, Features(candidates=40))
    for component in loops_through_negation(problem.theory)[:1]:
        rules = tuple(rule for rule in component.definition.rules if rule.symbol in component.symbols)
        tables = {s: t for s, t in problem.structure.interpretations.items() if s in component.open_symbols}
        values = Problem(component.open_symbols, (), Structure(problem.structure.domains, tables))
        definition, universe = Definition(rules), Universe(problem.structure.domains)
        alone = replace(values, symbols=(*values.symbols, *component.symbols), theory=(definition,))
        states = ({atom: brute.T * value for atom, value in model.items()} for model in brute.models(values))
        results = [well_founded(definition, Evaluator(universe, state)) for state in states]
        undecided = {atom for result in results for atom, truth in result.items() if truth == brute.U}
        loop = find_gap(Relaxing(alone, Limits(Budget())), alone, components(definition)[0])
        assert bool(loop) == bool(undecided), show(alone)
        assert not loop or {(atom.symbol, atom.row) for atom in loop.atoms} <= undecided, show(alone)
        return [bool(loop)]
    return []


def test_a_loop_is_found_exactly_if_some_values_leave_an_atom_undecided():
    assert {found for seed in range(200) for found in check_gap(seed)} == {False, True}
