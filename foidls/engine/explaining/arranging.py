"""Putting the steps of a derivation in the order that reads best."""

from __future__ import annotations

from dataclasses import replace

from foidls.engine.explaining.steps import Derivation, Fact, Kind, Literal, Step
from foidls.logic.theory import Rule, Sentence


def reason_forwards(derivation: Derivation) -> Derivation:
    """Tell "a is false by S; with T that conflicts" as "a is true by T; with S that conflicts".

    Both are the same refutation, and people follow positive facts more easily.
    """
    *steps, last = derivation.steps
    while _is_plain(last):
        negative = [
            step
            for step in steps
            if isinstance(step.conclusion, Literal)
            and not step.conclusion.truth
            and step.conclusion in last.premises
            and step.kind is not Kind.GIVEN
        ]
        if (
            len(negative) != 1
            or not _is_plain(turned := negative[0])
            or any(turned.conclusion in step.premises for step in steps)
        ):
            break
        assert isinstance(turned.conclusion, Literal)
        positive = replace(turned.conclusion, truth=True)
        steps.remove(turned)
        others = tuple(fact for fact in last.premises if fact != turned.conclusion)
        steps.append(replace(last, conclusion=positive, premises=others))
        last = replace(turned, conclusion=None, premises=(positive, *turned.premises))
    by_fact = {step.conclusion: step for step in steps if step.conclusion}
    return Derivation(in_order(last, by_fact), derivation.complete)


def _is_plain(step: Step) -> bool:
    return (
        step.kind is Kind.INSTANCE
        and len(step.uses) == 1
        and isinstance(step.uses[0].source, Sentence | Rule)
        and not step.uses[0].tallies
    )


def in_order(last: Step, steps: dict[Fact, Step]) -> tuple[Step, ...]:
    """Put each step after its premises, and given facts right before the step that first needs them."""
    ordered: list[Step] = []
    placed: set[Fact] = set()

    def place(step: Step) -> None:
        for fact in sorted(
            (fact for fact in step.premises if fact in steps), key=lambda fact: steps[fact].kind is Kind.GIVEN
        ):
            if fact not in placed:
                placed.add(fact)
                place(steps[fact])
        ordered.append(step)

    place(last)
    return tuple(ordered)
