"""Ways out of a conflict: the fewest given facts, or the one sentence, without which there is a model."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from foidls.engine.budget import OutOfReach, Unsupported
from foidls.engine.data import Data
from foidls.engine.explaining.steps import Defined, Literal, WholeTable
from foidls.engine.network import FALSE_LITERAL, TRUE_LITERAL
from foidls.engine.propagation import Verdict
from foidls.logic.theory import Sentence
from foidls.logic.vocabulary import Symbol
from foidls.solving.givens import MOST_FACTS, all_facts, is_partial
from foidls.solving.members import Member, members_of, whole
from foidls.solving.relaxing import Relaxing
from foidls.solving.solver import Core
from foidls.solving.switchboard import Switchboard
from foidls.source.records import record
from foidls.source.spans import Span
from foidls.transform.flattening import symbols_of

_MOST_REPAIRS = 20


@record
class WaysOut:
    """To remove a fact is to make it unknown. Each way out was shown to restore a model."""

    repairs: tuple[tuple[Literal | Defined, ...], ...] = ()  # of equal size, and none has a fact to spare
    sentences: tuple[Span, ...] = ()  # it is enough to drop any one
    complete: bool = False  # there is no smaller repair, and no other of this size


def ways_out(relaxing: Relaxing, suspects: Sequence[Span]) -> WaysOut:
    """Of the sentences, only the `suspects` are tried: it takes one out of every conflict."""
    problem = relaxing.problem
    if problem.left_out:
        return WaysOut()
    data, best = Data.given(problem.structure), WaysOut()
    used = {symbol for statement in problem.theory for symbol in symbols_of(statement)}
    given = problem.structure.interpretations
    # Opening a closed table can make a problem too large or too hard, so the second try leaves those shut.
    everything = tuple(symbol for symbol in given if symbol in used or symbol not in data.known)
    partial = tuple(symbol for symbol in given if is_partial(symbol, data))
    for symbols in dict.fromkeys((everything, partial)):
        with suppress(OutOfReach):
            found = _ways_out(relaxing, data, symbols, suspects)
            if symbols == everything and (found.complete or found.repairs):
                return found
            best = WaysOut(found.repairs, found.sentences or best.sentences)
    return best


def _ways_out(relaxing: Relaxing, data: Data, symbols: Sequence[Symbol], suspects: Sequence[Span]) -> WaysOut:
    facts: list[Literal | Defined] = []
    opened = set()
    for symbol in sorted(symbols, key=lambda symbol: not is_partial(symbol, data)):
        with suppress(Unsupported):
            if len(facts) + len(own := all_facts(symbol, data)) <= MOST_FACTS:
                facts += own
                opened.add(symbol)
    theory = relaxing.problem.theory
    switched = [each for each in theory if isinstance(each, Sentence) and each.span in suspects]
    sentences = list(map(whole, switched))
    fixed = members_of(each for each in theory if each not in switched)
    fixed += [WholeTable(symbol) for symbol in data.structure.interpretations if symbol not in opened]
    board = Switchboard(relaxing, fixed, [*sentences, *facts])

    def is_enough(span: Span) -> bool:
        others = [each for each in sentences if each.conjunct.source.span != span]
        return len(others) < len(sentences) and board.test([*others, *facts]).verdict is Verdict.SATISFIABLE

    enough, complete = tuple(filter(is_enough, suspects)), False
    repairs: list[tuple[Literal | Defined, ...]] = []
    with suppress(OutOfReach):
        for repair in _smallest_repairs(relaxing, board, sentences, facts):
            if len(repairs) == _MOST_REPAIRS:
                break
            repairs.append(repair)
        else:
            complete = len(opened) == len(symbols)
    return WaysOut(tuple(repairs), enough, complete)


def _smallest_repairs(
    relaxing: Relaxing, board: Switchboard, kept: Sequence[Member], facts: Sequence[Literal | Defined]
) -> Iterator[tuple[Literal | Defined, ...]]:
    """Only facts that some core has held may go, and at most `size` of them, as in the MaxSAT method MSU3."""
    if board.search is None:
        return
    candidates, literals = board.search.candidates, board.assumptions(facts)
    suspected, size, found = literals == FALSE_LITERAL, 0, False
    limit = candidates.at_most(size, literals[suspected] ^ 1)
    while True:
        assumed = np.concatenate([[limit], board.assumptions(kept), literals[~suspected]])
        answer = candidates.solve(relaxing.limits, assumed)
        if not isinstance(answer, Core):
            if not board.is_model(answer):
                raise Unsupported("what was found could not be shown to be a model")
            removed, found = (~answer.truth[literals]).nonzero()[0], True
            yield tuple(facts[index] for index in removed.tolist())
            candidates.add_clauses([literals[removed]])
            continue
        new = np.isin(literals, answer.literals) & ~suspected & (literals != TRUE_LITERAL)
        if not new.any() and (found or limit not in answer.literals or size >= suspected.sum()):
            return
        suspected, size = suspected | new, size + (not new.any())
        limit = candidates.at_most(size, literals[suspected] ^ 1)
