"""What a search says of a problem."""

from __future__ import annotations

from typing import TYPE_CHECKING

from foidls.engine.arrays import EMPTY
from foidls.engine.propagation import Verdict
from foidls.logic.elements import Column
from foidls.logic.structure import Structure
from foidls.logic.theory import LeftOut
from foidls.source.records import record

if TYPE_CHECKING:
    from foidls.solving.solver import Candidate


@record(eq=False)
class Decision:
    verdict: Verdict
    model: Structure | None = None  # if satisfiable; the evaluator has checked it
    candidate: Candidate | None = None  # the model as truth values of nodes
    core: Column | None = None  # if inconsistent: the assumptions that it takes
    left_out: tuple[LeftOut, ...] = ()  # if open: why


REFUTED = Decision(Verdict.INCONSISTENT, core=EMPTY)  # whatever is assumed
