"""IDP3's vocabularies of linear time, and the two that each of them brings along."""

from __future__ import annotations

from dataclasses import replace

from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.declarations import Declaration
from foidls.resolve.members import copy_type, enter, of_symbol
from foidls.resolve.vocabulary import Vocabulary, combined
from foidls.source.findings import Finding, Severity

DEFAULT_NAMES = ("Time", "Start", "Next")


def with_time(plain: Vocabulary, names: tuple[str, ...]) -> tuple[Vocabulary, Vocabulary, Vocabulary]:
    """Return the vocabulary itself, the one of a single state, and the one of two successive states."""
    vocabulary = combined((plain,))
    vocabulary.findings, vocabulary.references = list(plain.findings), plain.references
    time_name, start_name, next_name = names
    time = next((each.meaning for each in plain.lookup(time_name) if isinstance(each.meaning, Type)), None)
    start = [each for each in plain.lookup(start_name) if not each.arguments and each.result is time]
    step = [each for each in plain.lookup(next_name) if each.arguments == (time,) and each.result is time]
    needed = {
        f"type {time_name}": time or plain.excuses(time_name),
        f"{start_name} : {time_name}": start or plain.excuses(start_name) or not time,
        f"{next_name}({time_name}) : {time_name}": step or plain.excuses(next_name) or not time,
    }
    for text in (text for text, present in needed.items() if not present):
        message = f"an LTC vocabulary must declare `{text}`"
        vocabulary.findings.append(
            Finding("invalid-ltc-vocabulary", Severity.ERROR, message, plain.name_span)
        )
    vocabulary.time = time
    return vocabulary, *_states(plain, time)


def _states(plain: Vocabulary, time: Type | None) -> tuple[Vocabulary, Vocabulary]:
    single = Vocabulary(f"{plain.name}_ss", plain.dialect, plain.span, plain.name_span, broken=plain.broken)
    single.incomplete = plain.incomplete or time is None
    for of_type in plain.types:
        if of_type is not time:
            copy_type(of_type, plain, single)
    changing = []
    for declaration in plain.declarations():
        symbol = declaration.meaning
        if isinstance(symbol, Symbol) and symbol.result is not time and time in symbol.arguments:
            changing.append((declaration, symbol))
        elif isinstance(symbol, Symbol) and (time is None or time not in symbol.columns):
            enter(single, declaration)
    for declaration, symbol in changing:
        enter(single, _timeless(declaration, symbol, time, ""))
    double = replace(combined((single,)), name=f"{plain.name}_bs")
    for declaration, symbol in changing:
        enter(double, _timeless(declaration, symbol, time, "_next"))
    return single, double


def _timeless(declaration: Declaration, symbol: Symbol, time: Type | None, suffix: str) -> Declaration:
    arguments = tuple(each for each in symbol.arguments if each is not time)
    state = replace(symbol, name=symbol.name + suffix, arguments=arguments)
    return of_symbol(
        state, declaration.span, declaration.whole, declaration.annotations, implicit=bool(suffix)
    )
