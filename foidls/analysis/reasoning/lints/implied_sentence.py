"""A sentence follows from the others, so deleting it changes no model."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.analysis.reasoning.lints.probing import Probing
from foidls.engine.budget import OutOfReach
from foidls.logic import formulas as f
from foidls.logic.theory import Definition, Sentence
from foidls.solving.limits import Limits
from foidls.solving.members import Instance, members_of, whole
from foidls.solving.relaxing import Relaxing
from foidls.solving.switchboard import Switchboard
from foidls.source.findings import Finding, Related, Severity

CODE = "implied-sentence"


def find(probing: Probing) -> Iterator[Finding]:
    """The data plays no part. All that is reported can be deleted together."""
    problem, sentences = probing.reasoning.problem, probing.sentences
    kept = {sentence: whole(sentence) for sentence in sentences}
    denials = {sentence: whole(Sentence(f.Not(sentence.formula))) for sentence in sentences}
    definitions = members_of(each for each in problem.theory if isinstance(each, Definition))
    relaxing = Relaxing(problem, Limits.fixed_effort(probing.reasoning.budget.share(0.5)))
    try:
        board = Switchboard(relaxing, definitions, [*kept.values(), *denials.values()])
    except OutOfReach:
        return
    for sentence in reversed(sentences):
        others = [member for each, member in kept.items() if each is not sentence]
        reasons = board.shrink(others, beside=[denials[sentence]])
        if reasons is None or not (reasons.members or definitions):  # then it is always true
            continue
        del kept[sentence]
        spans = [member.conjunct.source.span for member in reasons.members if isinstance(member, Instance)]
        source = "other sentences" if spans else "the definitions"
        message = f"this follows from {source}, whatever the data over these types"
        yield Finding(CODE, Severity.HINT, message, sentence.span, tuple(Related(s, "used") for s in spans))
