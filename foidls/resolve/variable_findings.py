"""What there is to say about variables that were written without a type, or without a quantifier."""

from __future__ import annotations

from foidls.resolve.builtins import UNKNOWN
from foidls.resolve.context import Context
from foidls.resolve.inference import Inference, Slot
from foidls.resolve.reporting import Report, after, closest, listing
from foidls.source.findings import Severity
from foidls.source.spans import Extent
from foidls.syntax import statements as t


def report_variables(context: Context, inference: Inference, content: t.Content) -> None:
    report = context.report
    for slot in inference.untyped:
        name = slot.name.text
        if inference.free.get(name) is slot:
            _report_free(context, slot, content)
        elif slot.type is UNKNOWN:
            _report_untyped(slot, context.idp3, report)
        elif not context.idp3:
            fix = report.edit(f"Add `in {slot.type.name}`", after(slot.name.at), f" in {slot.type.name}")
            message = f"IDP-Z3 no longer infers the type of a variable: write `{name} in {slot.type.name}`"
            report.warn("old-spelling", slot.name.at, message, fix)
        elif not slot.type.span.path and (
            own := next((p for p in slot.direct or slot.places if p.span.path), None)
        ):
            fix = report.edit(f"Add `[{own.name}]`", after(slot.name.at), f"[{own.name}]", certain=False)
            message = (
                f"IDP3 lets `{name}` range over all of `{slot.type.name}` here, not just over `{own.name}`"
            )
            report.warn("widened-variable", slot.name.at, message, fix)


def _report_free(context: Context, slot: Slot, content: t.Content) -> None:
    report, name, at = context.report, slot.name.text, slot.name.at
    constants = [
        each.name for each in context.vocabulary.declarations() if each.result and not each.arguments
    ]
    if isinstance(content, t.Query | t.Term) or context.scope.loose:
        message = f"`{name}` is neither a constant nor a quantified variable"
        report.unknown("unknown-symbol", at, name, message, [*constants, *context.vocabulary.elements])
    elif slot.type is UNKNOWN and not (slot.direct or slot.places or slot.compared):
        message = f"`{name}` is not a constant, and as a variable nothing here tells its type"
        report.unknown("untyped-variable", at, name, message, constants)
    elif slot.type is UNKNOWN:
        _report_untyped(slot, True, report)
    elif meant := _meant_constant(context, slot):
        message = f'`{name}` is not declared, so IDP3 reads this as "for all {name}"; did you mean `{meant}`?'
        report.warn(
            "misspelt-constant", at, message, report.edit(f"Change to `{meant}`", at, meant, certain=False)
        )
    elif _looks_like_a_constant(slot, content, report):
        message = (
            f'`{name}` is not declared, so IDP3 reads this as "for all {name}": '
            f"quantify it, or declare a constant `{name} : {slot.type.name}`"
        )
        report.warn("misspelt-constant", at, message)
    else:
        start = Extent(content.at.start, content.at.start)
        fix = report.edit(f"Quantify `{name}`", start, f"!{name}[{slot.type.name}]: ", certain=False)
        message = f'`{name}` is not quantified, so IDP3 reads this as "for all {name} in {slot.type.name}"'
        report.add(Severity.INFO, "free-variable", at, message, fix)


def _stem(slot: Slot) -> str:
    return slot.name.text.rstrip("0123456789'")


def _meant_constant(context: Context, slot: Slot) -> str | None:
    """A short name resembles too many others, and a single letter is a variable whatever its case."""
    fitting = [
        each.name
        for each in context.vocabulary.declarations()
        if each.result and not each.arguments and context.vocabulary.related(each.result, slot.type)
    ]
    meant = closest(slot.name.text, fitting) if len(_stem(slot)) > 1 else None
    return meant if meant and (len(_stem(slot)) > 2 or meant.lower() == slot.name.text.lower()) else None


def _looks_like_a_constant(slot: Slot, content: t.Content, report: Report) -> bool:
    """A variable is short, is named after its type, or links two places. In a rule it may also mean "any"."""
    stem = _stem(slot)
    uses = {each.span for each in report.references if each.target.name == slot.name.text}
    if len(stem) <= 2 or len(uses) > 1 or stem.lower() in slot.type.name.lower():
        return False
    return stem[0].isupper() or not isinstance(content, t.Rule)


def _report_untyped(slot: Slot, idp3: bool, report: Report) -> None:
    name = slot.name.text
    places = list(dict.fromkeys(each.name for each in slot.direct or (*slot.places, *slot.compared)))
    if len(places) > 1:
        message = f"`{name}` is used as {listing(places)}, which have no single common supertype"
        report.error("type-mismatch", slot.name.at, message)
    else:
        example = f"{name}[Type]" if idp3 else f"{name} in Type"
        message = f"nothing here tells the type of `{name}`: write it, as in `{example}`"
        report.error("untyped-variable", slot.name.at, message)
