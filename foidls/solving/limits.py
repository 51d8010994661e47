"""How far a search may go."""

from __future__ import annotations

import math

from foidls.engine.budget import Budget, OutOfReach
from foidls.source.records import record

_FIXED_CONFLICTS, _FIXED_LITERALS = 20_000, 600_000


class OutOfEffort(OutOfReach):
    def __init__(self) -> None:
        super().__init__("the search needs more than its fixed effort")


@record(eq=False, frozen=False)
class Limits:
    """Effort is counted in the solver's own steps, so that it runs out at the same point on any machine."""

    budget: Budget
    conflicts: float = math.inf  # that are left, for all calls together
    literals: float = math.inf  # that a solver may be given

    @staticmethod
    def fixed_effort(budget: Budget) -> Limits:
        return Limits(budget, _FIXED_CONFLICTS, _FIXED_LITERALS)

    def check(self) -> None:
        self.budget.check_time()
        if self.conflicts <= 0:
            raise OutOfEffort
