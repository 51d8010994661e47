"""From text to subjects and models."""

from dataclasses import replace
from pathlib import Path

from foidls.analysis.exporting.subject import Subject
from foidls.host.loading import load_problem
from foidls.logic.theory import Sentence
from foidls.logic.traversal import walk
from foidls.resolve.problems import build_problem
from foidls.resolve.undefined import EMPTY_EXTREME
from foidls.transform.auxiliaries import Auxiliaries, name_unsettled
from tests.twin import brute

SAMPLES = Path(__file__).parents[2] / "samples"


def pairing_of(text, **request):
    return load_problem([], {"text": text, **request}).pairing


def read(text, **request):
    pairing = pairing_of(text, **request)
    return Subject.of(pairing, build_problem(pairing).problem)


def sample(name):
    return (SAMPLES / name).read_text(encoding="utf-8")


def models_of(problem):
    """Return the models, with symbols by their position. What the dialect leaves open may go either way."""
    open_values = Auxiliaries()
    theory = tuple(name_unsettled(statement, open_values) for statement in problem.theory)
    return _projected(
        replace(problem, symbols=(*problem.symbols, *open_values.symbols), theory=theory), problem.symbols
    )


def models_read_back(problem, count):
    """Return the models on the first `count` symbols. Here nothing may rest on an open truth value."""
    own = [symbol for symbol in problem.symbols if not symbol.name.startswith("has_")][:count]
    # Later auxiliary predicates stand for inner formulas, which are decided first.
    added = sorted((s for s in problem.symbols[::-1] if s not in own), key=lambda s: s.name.startswith("Aux"))
    theory = [s for s in problem.theory if not (isinstance(s, Sentence) and EMPTY_EXTREME in walk(s.formula))]
    return _projected(replace(problem, symbols=(*own, *added), theory=tuple(theory)), own)


def _projected(problem, own):
    return {
        frozenset((own.index(symbol), row) for (symbol, row), true in model.items() if true and symbol in own)
        for model in brute.models(problem)
    }
