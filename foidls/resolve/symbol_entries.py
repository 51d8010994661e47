"""Reading one interpretation: which symbol it is for, and whether its table has the right shape."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from foidls.logic.elements import decode, decode_all, encode, encode_all
from foidls.logic.vocabulary import Sort, Symbol, Type
from foidls.resolve.declarations import Declaration
from foidls.resolve.entries import Data, codes_of, element_of
from foidls.resolve.reporting import HAS_ERROR, Report, listing
from foidls.resolve.row_checks import RowChecks
from foidls.resolve.rows import rows_equal_to
from foidls.resolve.scope import Scope, a_kind, is_consultant_setting, selector
from foidls.resolve.spelling import spell, spell_application
from foidls.resolve.type_entries import check_ranges, check_widths, read_type, with_ranges
from foidls.resolve.vocabulary import Vocabulary
from foidls.source.findings import Related, Severity
from foidls.source.phrases import counted
from foidls.source.spans import Extent
from foidls.syntax import statements as t
from foidls.syntax import tables
from foidls.syntax.tree import Dialect

_TRUTHS = ("true", "false")


def read_entry(
    content: t.Interpretation | t.Broken, scope: Scope, checks: dict[tuple[str, str | None], RowChecks]
) -> Data:
    """`checks` is kept for one block across edits, by the name and the tag of each table."""
    if isinstance(content, t.Broken):
        data = Data(Report(failure=HAS_ERROR), content.at, mentions=content.mentions)
        found = scope.meanings(content.names[0]) if content.names else ()
        if len(found) == 1 and isinstance(found[0].meaning, Type | Symbol):
            data.target = found[0].meaning
            data.report.refer(content.names[0].at, found[0])
        return data
    data = Data(Report(), content.symbol.at, tag=content.tag, partial=content.partial)
    if is_consultant_setting(content.symbol, scope):
        return data
    data.target = _target(content, scope, data.report)
    if data.report.failure:
        return data
    data.checks = checks.setdefault((content.symbol.text, content.tag), data.checks)
    if isinstance(content.value, t.Computed):
        data.report.give_up("a procedure computes it, and procedures are never run")
    elif isinstance(data.target, Type):
        _read_type(data, data.target, content, scope)
    elif isinstance(content.value, t.Constructors):
        data.report.error("wrong-kind", content.value.at, "only a type can have constructors")
    elif data.target:
        _read_symbol(data, data.target, content.value, content.default, scope)
    return data


def _target(content: t.Interpretation, scope: Scope, report: Report) -> Type | Symbol | None:
    name = content.symbol
    found = scope.candidates(name)
    usable = [each for each in found if isinstance(each.meaning, Type | Symbol) and each.span.path]
    if len(usable) > 1:
        usable = [each for each in usable if _has_shape(each, content.value)] or usable[:1]
    if not found:
        scope.report_unknown(name, report, fits=lambda each: isinstance(each.meaning, Type | Symbol))
    elif not usable:
        what = a_kind(found[0]) if found[0].span.path else "built in"
        report.error(
            "not-interpretable", name.at, f"`{name.text}` is {what}, so its meaning is already fixed"
        )
    elif len(usable) > 1 and not any(isinstance(each.meaning, Type) for each in usable):
        message = f"`{name.text}` has several meanings: write {listing(list(map(selector, usable)), 'or')}"
        report.error("ambiguous-symbol", name.at, message)
    else:
        chosen = next((each for each in usable if isinstance(each.meaning, Type)), usable[0])
        scope.refer(name, chosen, report)
        if isinstance(chosen.meaning, Type | Symbol) and not report.failure:
            return chosen.meaning
    return None


def _has_shape(declaration: Declaration, value: object) -> bool:
    if isinstance(value, tables.Single):
        return not declaration.arguments and (declaration.result is None) == (value.cell in _TRUTHS)
    if not isinstance(value, tables.Table) or not (value.parts or value.ranges):
        return True
    width, arrow = (len(value.parts[0].columns), value.parts[0].arrow) if value.parts else (1, False)
    return len(declaration.arguments) + arrow == width and (declaration.result is not None) == arrow


def _read_type(data: Data, of_type: Type, content: t.Interpretation, scope: Scope) -> None:
    name, vocabulary = content.symbol, scope.vocabulary
    if of_type in vocabulary.enumerations:
        related = [Related(of_type.span, "its elements are given here")]
        message = f"the vocabulary already gives the elements of `{name.text}`"
        data.report.error("duplicate-interpretation", name.at, message, None, related)
        data.target = None
    elif content.tag or content.partial or content.default:
        data.report.error(
            "invalid-interpretation", name.at, f"`{name.text}` is a type, so it must be listed in full"
        )
    elif isinstance(content.value, tables.Table | t.Constructors):
        read_type(data, of_type, content.value, scope)
    else:
        message = f"`{name.text}` is a type, so its elements go between braces"
        data.report.error("invalid-interpretation", content.value.at, message)


def _read_symbol(
    data: Data,
    symbol: Symbol,
    value: tables.Table | tables.Single,
    default: tables.Single | None,
    scope: Scope,
) -> None:
    idp3 = scope.vocabulary.dialect is Dialect.IDP3
    data.source, data.columns = value, tuple(np.zeros(0, np.int64) for _ in symbol.columns)
    if isinstance(value, tables.Table):
        _read_table(data, symbol, value, idp3)
    elif symbol.arguments and idp3:
        message = f"`{symbol.name}` takes {counted(len(symbol.arguments), 'argument')}, so it needs a table"
        data.report.error("wrong-arity", value.at, message)
    elif symbol.arguments:
        default = value
    elif symbol.result:
        data.columns, data.size = (encode_all([element_of(value.cell)]),), 1
    elif _is_truth(value, symbol, data.report):
        data.size, data.partial = int(value.cell == "true"), False
    if default and (symbol.result or _is_truth(default, symbol, data.report)):
        data.default, data.default_source = decode(encode(element_of(default.cell))), default
    if not data.report.failure:
        _drop_repeats(data)
        if data.truth is not None or (symbol.result and data.tag in (None, "ct")):
            _check_one_value(data, symbol, scope.vocabulary)
    if data.partial and not symbol.result and not data.report.failure:
        message = "IDP-Z3 refuses a partial table for a predicate; it is read as SLI reads it"
        data.report.add(Severity.HINT, "partial-predicate-table", data.name_at, message)


def _is_truth(value: tables.Single, symbol: Symbol, report: Report) -> bool:
    if value.cell not in _TRUTHS:
        report.error(
            "type-mismatch", value.at, f"`{symbol.name}` is a predicate, so this must be true or false"
        )
    return value.cell in _TRUTHS


def _read_table(data: Data, symbol: Symbol, table: tables.Table, idp3: bool) -> None:
    report, width = data.report, len(symbol.columns)
    valued = (
        not idp3
        and not symbol.result
        and bool(table.parts)
        and all(_ends_in_truth(r, width) for r in table.parts)
    )
    arrowed = next((rows for rows in table.parts if rows.arrow), None)
    if arrowed and not symbol.result and not valued:
        message = f"`{symbol.name}` is a predicate, so its tuples have no value after an arrow"
        report.error("wrong-arity", arrowed.row_extent(0), message)
        return
    if not (
        check_widths(table, symbol.name, width + valued, idp3, report) and check_ranges(table, idp3, report)
    ):
        return
    if table.parts:
        _check_dates(table.parts, symbol, report)
        parts = [[codes_of(column) for column in rows.columns] for rows in table.parts]
        data.columns = tuple(data.checks.join(*each) for each in enumerate(zip(*parts, strict=True)))
        data.size = sum(rows.size for rows in table.parts)
    if valued:
        data.columns, data.truth = data.columns[:-1], data.columns[-1] == encode("true")
    elif table.ranges and (codes := with_ranges(data.columns[0], table, report)) is not None:
        data.columns, data.size = (codes,), len(codes)


def _ends_in_truth(rows: tables.Rows, width: int) -> bool:
    if len(rows.columns) != width + 1:
        return False
    codes = codes_of(rows.columns[-1])
    return bool(((codes == encode("true")) | (codes == encode("false"))).all())


def _check_dates(parts: Sequence[tables.Rows], symbol: Symbol, report: Report) -> None:
    """A date's code is a number, so only the text can tell the two apart."""
    for index, of_type in enumerate(symbol.columns):
        dated = of_type.sort is Sort.DATE
        wrong = {int, Fraction, tables.Compound} if dated else {datetime.date}
        faulty = (rows for rows in parts if not wrong.isdisjoint(rows.columns[index].kinds))
        if of_type.numeric and (rows := next(faulty, None)):
            row = next(row for row, cell in enumerate(rows.columns[index].cells()) if type(cell) in wrong)
            message = f"this must be {'a date' if dated else 'a number'}, to be of type `{of_type.name}`"
            report.error("element-outside-type", rows.cell_extent(row, index), message)


def _drop_repeats(data: Data) -> None:
    whole = data.columns if data.truth is None else (*data.columns, data.truth.astype(np.int64))
    if len(repeated := data.checks.repeated(whole, data.size)):
        data.written = kept = np.delete(np.arange(data.size), repeated)
        data.columns, data.size = tuple(column[kept] for column in data.columns), len(kept)
        data.truth = None if data.truth is None else data.truth[kept]


def _check_one_value(data: Data, symbol: Symbol, vocabulary: Vocabulary) -> None:
    arguments = data.columns[: len(symbol.arguments)]
    for second in data.checks.repeated(arguments, data.size)[:1].tolist():
        codes = [int(column[second]) for column in arguments]
        first = int(rows_equal_to(codes, arguments, data.size)[0])
        term = spell_application(symbol.name, list(map(decode, codes)), symbol.arguments, vocabulary)
        values: Sequence[str] = _TRUTHS
        if symbol.result:
            given = decode_all(data.columns[-1][[first, second]])
            values = [spell(value, symbol.result, vocabulary) for value in given]
        message = f"`{term}` is given two values, {listing(values)}"
        related = [Related(data.report.origin.part(data.place(first)), "its first value")]
        data.report.error("function-two-values", data.place(second), message, None, related)


def nothing_true(symbol: Symbol) -> Data:
    """Return what a factlist says about a predicate that it does not mention."""
    columns = tuple(np.zeros(0, np.int64) for _ in symbol.columns)
    return Data(Report(), Extent(0, 0), symbol, columns=columns)
