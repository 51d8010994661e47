"""The ends of a domain, and steps through it, in the order of `<`."""

from __future__ import annotations

import numpy as np

from foidls.engine.arithmetic import calculate, ranks
from foidls.engine.arrays import filled
from foidls.engine.budget import Unsupported
from foidls.logic.domains import Domain, Listed, Numbers, Range
from foidls.logic.elements import UNDEFINED, Column
from foidls.logic.formulas import Operator


def ascending(domain: Domain) -> Listed:
    if not isinstance(domain, Listed):
        raise Unsupported("it steps through a type whose elements cannot be listed")
    return Listed(domain.members[ranks(domain.members)[0].argsort()])


def neighbours(domain: Domain, codes: Column, step: int) -> Column:
    if isinstance(domain, Range) or (isinstance(domain, Numbers) and domain.integral):
        stepped = calculate(Operator.ADD, [codes, filled(len(codes), step)])
        return np.where(domain.contains(codes) & domain.contains(stepped), stepped, UNDEFINED)
    ordered = ascending(domain)
    positions = ordered.positions(codes)
    inside = (positions >= 0) & (positions + step >= 0) & (positions + step < ordered.size)
    result = filled(len(codes), UNDEFINED)
    result[inside] = ordered.at(positions[inside] + step)
    return result


def extreme_of(domain: Domain, greatest: bool) -> int:
    if isinstance(domain, Numbers):
        return UNDEFINED if greatest or domain.low is None else domain.low
    ordered = domain if isinstance(domain, Range) else ascending(domain)
    return int(ordered.at(filled(1, ordered.size - 1 if greatest else 0))[0]) if ordered.size else UNDEFINED
