"""Problems with unbounded or very large numbers go to Z3."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice, pairwise
from typing import Any

import numpy as np
import z3

from foidls.engine.budget import Budget, OutOfTime, Unsupported
from foidls.engine.quantities import Choice, Operation, Quantity, Unknown
from foidls.logic.elements import Column, Mask, Number
from foidls.logic.formulas import Comparator
from foidls.solving import smtlib
from foidls.solving.limits import Limits, OutOfEffort
from foidls.solving.smtlib import Numeric
from foidls.solving.solver import Candidate, Constraints, Core, Solver
from foidls.solving.waiting import wait_for

_STEPS_PER_CONFLICT = 150  # makes Z3's resource count take about as long as clingo's conflicts
_BETWEEN_CHECKS = 5_000  # commands
_QUICKLY_READ = 50_000  # characters, for which a thread would cost more than it can save
_NO_LIMIT = (1 << 32) - 1
_TRUE_NODE = re.compile(r"define-fun n(\d+) \(\) Bool\s+true")


class Z3Solver(Solver):
    def __init__(self, decided: Mask) -> None:
        super().__init__(decided)
        self._context = z3.Context()  # of its own, so that no earlier problem changes the effort needed
        self._solver = z3.SimpleSolver(ctx=self._context)
        self._solver.set(ctrl_c=False)  # the signal is for the thread that waits
        self._declarations: list[str] = []  # that Z3 has not seen yet
        self._instances_only = False
        self._nodes: set[int] = set()
        self._terms: dict[Quantity, Numeric] = {}
        self._unknowns: dict[Unknown, Any] = {}

    def add(self, constraints: Constraints, budget: Budget) -> None:
        formulas = self._formulas(constraints)
        while batch := list(islice(formulas, _BETWEEN_CHECKS)):
            budget.check_time()
            if sum(map(len, (*self._declarations, *batch))) < _QUICKLY_READ:
                self._require(batch)
            else:
                wait_for(partial(self._require, batch), self._interrupt, budget)

    def _require(self, formulas: Sequence[str]) -> None:
        commands = [*self._declarations, *(f"(assert {formula})" for formula in formulas)]
        self._declarations.clear()
        if commands:
            self._solver.from_string("\n".join(commands))

    def _interrupt(self) -> None:
        with suppress(z3.Z3Exception):  # the error of the call that is interrupted may show here
            self._context.interrupt()

    def _formulas(self, constraints: Constraints) -> Iterator[str]:
        yield from map(smtlib.any_of, self._groups(*constraints.clauses))
        for cell in self._groups(*constraints.at_most_one) if constraints.at_most_one else ():
            yield f"((_ at-most 1) {' '.join(cell)})"
        for threshold in constraints.thresholds:
            literals, weights = map(self._literal, threshold.literals.tolist()), threshold.weights.tolist()
            terms = " ".join(f"(ite {x} {weight} 0)" for x, weight in zip(literals, weights, strict=True))
            bound = smtlib.numeral(threshold.bound).text
            yield f"(= {self._literal(threshold.literal)} (<= (+ 0 0 {terms}) {bound}))"
        for test in constraints.tests:
            compared = smtlib.compare(test.comparator, self._term(test.quantity), smtlib.numeral(0))
            yield f"(= {self._literal(test.literal)} {compared})"
        if constraints.unexpanded:
            switch, text = constraints.unexpanded
            self._declarations += text.declarations
            ties = [f"(= {self._literal(literal)} {formula})" for literal, formula in text.literals]
            ties += [smtlib.compare(Comparator.EQUAL, self._term(x), term) for x, term in text.numbers]
            yield from (f"(=> {self._literal(switch)} {formula})" for formula in (*ties, *text.formulas))

    def _groups(self, literals: Column, starts: Column) -> Iterator[list[str]]:
        for start, end in pairwise(starts.tolist()):
            yield list(map(self._literal, literals[start:end].tolist()))

    def _literal(self, literal: int) -> str:
        if literal < len(self.decided) and (self.decided[literal] or self.decided[literal ^ 1]):
            return "true" if self.decided[literal] else "false"
        if (node := literal >> 1) not in self._nodes:
            self._nodes.add(node)
            self._declarations.append(f"(declare-const n{node} Bool)")
        return f"(not n{node})" if literal & 1 else f"n{node}"

    def _term(self, quantity: Quantity) -> Numeric:
        if not isinstance(quantity, Unknown | Choice | Operation):
            return smtlib.numeral(quantity)
        if quantity not in self._terms:
            self._terms[quantity] = (
                self._declare(quantity) if isinstance(quantity, Unknown) else self._define(quantity)
            )
        return self._terms[quantity]

    def _declare(self, unknown: Unknown) -> Numeric:
        term = Numeric(f"q{len(self._terms)}", unknown.integral)
        self._unknowns[unknown] = (z3.Int if unknown.integral else z3.Real)(term.text, self._context)
        self._declarations.append(f"(declare-const {term.text} {term.sort})")
        for relation, end in ((">=", unknown.low), ("<=", unknown.high)):
            if end is not None:
                limit = smtlib.numeral(end).as_sort(term.integral)
                self._declarations.append(f"(assert ({relation} {term.text} {limit}))")
        return term

    def _define(self, quantity: Choice | Operation) -> Numeric:
        if isinstance(quantity, Choice):
            body = smtlib.choose([(self._literal(x), self._term(option)) for x, option in quantity.options])
        else:
            body = smtlib.calculate(quantity.operator, list(map(self._term, quantity.operands)))
        name = f"q{len(self._terms)}"
        self._declarations.append(f"(define-fun {name} () {body.sort} {body.text})")
        return Numeric(name, body.integral)

    def solve(self, assumptions: Column, size: int, limits: Limits) -> Candidate | Core:
        return wait_for(partial(self._solve, assumptions, size, limits), self._interrupt, limits.budget)

    def _solve(self, assumptions: Column, size: int, limits: Limits) -> Candidate | Core:
        assumed = [self._expression(literal) for literal in assumptions.tolist()]
        self._require([])
        if not self._check(assumed, limits):
            core = {each.get_id() for each in self._solver.unsat_core()}
            return Core(assumptions[np.array([each.get_id() in core for each in assumed], bool)])
        model = self._solver.model()
        true = np.array(_TRUE_NODE.findall(model.sexpr()), np.int64)
        numbers = {unknown: _number(model.eval(term, True)) for unknown, term in self._unknowns.items()}
        return Candidate(self.truth_with(true, size), numbers)

    def settle_for_instances(self) -> bool:
        before, self._instances_only = self._instances_only, True
        self._solver.set(mbqi=False)
        return not before

    def is_true(self, formula: str, limits: Limits) -> bool:
        """Decide a formula without open symbols, on a solver that has nothing else."""

        def decide() -> bool:
            self._require([formula])
            return self._check([], limits)

        return wait_for(decide, self._interrupt, limits.budget)

    def _expression(self, literal: int) -> Any:
        if (text := self._literal(literal)) in ("true", "false"):
            return z3.BoolVal(text == "true", self._context)
        node = z3.Bool(f"n{literal >> 1}", self._context)
        return z3.Not(node) if literal & 1 else node

    def _check(self, assumed: list[Any], limits: Limits) -> bool:
        is_capped, before = limits.conflicts < math.inf, self._steps()
        self._solver.set(
            timeout=int(min(1000 * limits.budget.seconds_left + 1, _NO_LIMIT)),
            rlimit=int(min(_STEPS_PER_CONFLICT * limits.conflicts + 1, _NO_LIMIT)) if is_capped else 0,
        )
        result = self._solver.check(*assumed)
        limits.conflicts -= (self._steps() - before) / _STEPS_PER_CONFLICT
        if result != z3.unknown:
            return bool(result == z3.sat)
        if limits.conflicts <= 1:
            raise OutOfEffort
        reason = self._solver.reason_unknown()
        if self._instances_only and "incomplete quantifiers" in reason:
            return True
        if reason == "timeout" or limits.budget.seconds_left < 0.01:
            raise OutOfTime
        raise Unsupported("the solver cannot decide its arithmetic")

    def _steps(self) -> int:
        statistics = self._solver.statistics()
        return int(statistics.get_key_value("rlimit count")) if "rlimit count" in statistics.keys() else 0  # noqa: SIM118


def _number(value: Any) -> Number:
    if z3.is_algebraic_value(value):
        raise Unsupported("the solver's solution has an irrational number")
    number = Fraction(value.as_string())
    return number.numerator if number.denominator == 1 else number
