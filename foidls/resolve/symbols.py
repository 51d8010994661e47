"""Lowering names and applications: variables, elements, and declared and built-in symbols."""

from __future__ import annotations

from collections.abc import Sequence

from foidls.logic import formulas as f
from foidls.logic.building import equal
from foidls.logic.vocabulary import Constructor, Sort, Symbol, Type
from foidls.resolve import builtins
from foidls.resolve.builtins import BOOL, UNKNOWN
from foidls.resolve.context import FAILED, Context, Typed
from foidls.resolve.declarations import Declaration, Kind
from foidls.resolve.reporting import after, listing
from foidls.resolve.scope import BROKEN_DECLARATION, a_kind, fitting, is_consultant_setting, selector
from foidls.source.findings import Related
from foidls.source.phrases import counted
from foidls.source.spans import Extent
from foidls.syntax import expressions as s

_MAX_SUGGESTED_ELEMENTS = 5000


def lower_name(context: Context, name: s.Name, hint: Type | None) -> Typed:
    plain = not (name.scope or name.signature)
    local = context.bound.get(name.text) if plain else None
    if local and not (context.idp3 and hint is BOOL and context.scope.meanings(name)):
        context.report.refer(name.at, local.declaration)
        term = local.term
        if isinstance(term, f.Variable):
            term = f.Variable(term.name, term.type, term.serial, at=name.at)
        return term, local.declaration.result or UNKNOWN
    if plain and name.text in context.vocabulary.elements and not _constants(context, name):
        return _element(context, name, name.at, hint)
    return _apply(context, name, (), name.at, hint, bare=True)


def lower_application(context: Context, node: s.Application, hint: Type | None) -> Typed:
    name = node.symbol
    is_value = name.text in context.bound or name.text in context.vocabulary.elements
    if is_value and not (node.arguments or context.idp3 or context.scope.meanings(name)):
        what = "a variable" if name.text in context.bound else "an element"
        fix = context.report.edit("Remove the parentheses", Extent(name.at.end, node.at.end), "")
        context.refused(node.at, f"`{name.text}` is {what}, which IDP-Z3 wants without parentheses", fix)
        return lower_name(context, name, hint)
    return _apply(context, name, node.arguments, node.at, hint, bare=False)


def needs_hint(context: Context, node: s.Expression) -> bool:
    """Whether only the type that its place wants can tell which symbol a term means."""
    name = node.symbol if isinstance(node, s.Application) else node
    if not isinstance(name, s.Name):
        return context.scope.loose and isinstance(node, s.Number | s.Text)
    if name.signature or (name is node and name.text in context.bound):
        return False
    if name.text in context.vocabulary.elements:
        return True
    return name.text in ("MIN", "MAX") or len(context.scope.meanings(name)) > 1


def applied(declaration: Declaration, arguments: tuple[f.Term, ...], at: Extent | None) -> Typed:
    meaning, result = declaration.meaning, declaration.result or BOOL
    if isinstance(meaning, Symbol):
        return (f.Apply if meaning.result else f.Atom)(meaning, arguments, at=at), result
    if isinstance(meaning, Type):
        return f.InType(arguments[0], meaning, at=at), BOOL
    assert isinstance(meaning, Constructor)
    if declaration.kind is Kind.ACCESSOR:
        return f.Access(meaning, declaration.field, arguments[0], at=at), result
    if declaration.kind is Kind.TESTER:
        if meaning.arguments:
            return f.HasValue(f.Access(meaning, 0, arguments[0]), at=at), BOOL
        return equal(arguments[0], f.Value(meaning.name), at), BOOL
    return f.Construct(meaning, arguments, at=at) if arguments else f.Value(meaning.name, at=at), result


def checked_arguments(
    context: Context, name: str, nodes: Sequence[s.Expression], types: Sequence[Type]
) -> tuple[f.Term, ...]:
    lowered = [context.term(node, wanted) for node, wanted in zip(nodes, types, strict=True)]
    return _check(context, name, nodes, lowered, types)


def _check(
    context: Context,
    name: str,
    nodes: Sequence[s.Expression],
    lowered: Sequence[Typed],
    types: Sequence[Type],
) -> tuple[f.Term, ...]:
    for index, ((_, found), wanted) in enumerate(zip(lowered, types, strict=True)):
        if found is not wanted:
            place = f"argument {index + 1} of `{name}`" if len(types) > 1 else f"the argument of `{name}`"
            context.require(found, wanted, nodes[index].at, place)
            if not context.idp3 and found.sort is Sort.REAL and wanted.sort is Sort.INTEGER:
                context.refused(nodes[index].at, f"IDP-Z3 wants an integer as {place}, and this is a real")
    return tuple([term for term, _ in lowered])


def _constants(context: Context, name: s.Name) -> list[Declaration]:
    return [each for each in context.scope.meanings(name) if not each.arguments]


def data_type(context: Context, own: Type, hint: Type | None) -> Type:
    """Return the type of a value. In loose IDP3 text, as in a structure, any value may stand anywhere."""
    return hint if context.scope.loose and context.idp3 and hint and hint is not BOOL else own


def _element(context: Context, name: s.Name, at: Extent, hint: Type | None) -> Typed:
    owner = context.vocabulary.elements[name.text]
    context.report.refer(name.at, Declaration(Kind.ELEMENT, name.text, result=owner))
    return f.Value(name.text, at=at), data_type(context, owner, hint)


def _apply(
    context: Context, name: s.Name, nodes: Sequence[s.Expression], at: Extent, hint: Type | None, bare: bool
) -> Typed:
    candidates = [each for each in context.scope.candidates(name) if len(each.arguments) == len(nodes)]
    if context.idp3:
        candidates = [each for each in candidates if (each.result is None) == (hint is BOOL)]
    if not candidates:
        if name.text in builtins.FUNCTIONS[context.vocabulary.dialect]:
            return _built_in(context, name, nodes, at, hint)
        if is_consultant_setting(name, context.scope):
            context.report.give_up("it is a setting of the Interactive Consultant")
            return FAILED
        _report_misuse(context, name, len(nodes), at, bare)
        return _skip(context, nodes)
    if len(candidates) == 1:
        chosen = candidates[0]
        # IDP-Z3 lets a type be asked about a value of any other.
        any_value = chosen.kind is Kind.TYPE and not context.idp3
        arguments = checked_arguments(context, name.text, nodes, [UNKNOWN] if any_value else chosen.arguments)
    else:
        lowered = [context.term(node) for node in nodes]
        if not (best := _choose(context, name, candidates, [found for _, found in lowered], hint)):
            return FAILED
        chosen, arguments = best, _check(context, name.text, nodes, lowered, best.arguments)
    context.scope.refer(name, chosen, context.report)
    if bare and not context.idp3 and chosen.kind is not Kind.CONSTRUCTOR:
        fix = context.report.edit("Add ()", after(name.at), "()")
        message = f"`{name.text}` is {a_kind(chosen)}, which IDP-Z3 wants written as `{name.text}()`"
        context.report.warn("missing-parentheses", name.at, message, fix)
    return applied(chosen, arguments, at)


def _skip(context: Context, nodes: Sequence[s.Expression]) -> Typed:
    """Look at the arguments of an application that has an error, for the sake of the names in them."""
    for node in nodes:
        context.lower(context, node, UNKNOWN)
    return FAILED


def _choose(
    context: Context,
    name: s.Name,
    candidates: Sequence[Declaration],
    types: Sequence[Type],
    hint: Type | None,
) -> Declaration | None:
    best = fitting(context.vocabulary, candidates, types, None if hint is BOOL else hint)
    if len(best) == 1:
        return best[0]
    if context.report.failure:
        return None
    options = listing([selector(each) for each in best or candidates], "or")
    related = [Related(each.span, f"`{selector(each)}` is declared here") for each in best or candidates]
    if best:
        message = f"`{name.text}` has several meanings here: write {options}"
        context.report.error("ambiguous-symbol", name.at, message, None, related)
    else:
        message = f"arguments of type {listing([each.name for each in types])} fit none of {options}"
        context.report.error("type-mismatch", name.at, message, None, related)
    return None


def _is_free_variable(context: Context, name: s.Name) -> bool:
    """IDP3 would quantify it, so those who come from there leave the quantifier out."""
    stem = name.text.rstrip("0123456789")
    return len(stem) == 1 and stem.islower() and not context.vocabulary.excuses(name.text)


def _report_misuse(context: Context, name: s.Name, arity: int, at: Extent, bare: bool) -> None:
    report, meanings = context.report, context.scope.meanings(name)
    if not meanings:
        elements = context.vocabulary.elements
        values = [*context.bound, *(elements if len(elements) < _MAX_SUGGESTED_ELEMENTS else ())]
        if bare and not (context.idp3 or context.scope.loose) and _is_free_variable(context, name):
            message = f"`{name.text}` is not declared; quantify it, as in `!{name.text} in A:`"
            if not any(each.message == message for each in report.findings):
                report.error("unknown-symbol", name.at, message)
            return
        noun, also = ("symbol, element or variable", values) if bare and not context.idp3 else ("symbol", [])
        context.scope.report_unknown(name, report, noun, also=also)
        return
    if name.text in context.vocabulary.broken:
        report.give_up(BROKEN_DECLARATION)
        return
    nearest = min(meanings, key=lambda each: abs(len(each.arguments) - arity))
    context.scope.refer(name, nearest, report)
    related = [Related(nearest.span, "declared here")]
    if not context.scope.candidates(name):
        if not report.failure:
            options = listing([selector(each) for each in meanings], "and")
            report.error("unknown-symbol", name.at, f"no `{name.text}` has this signature, only {options}")
    elif len(nearest.arguments) != arity:
        wanted = counted(len(nearest.arguments), "argument")
        message = f"`{name.text}` takes {wanted}, but has {arity or 'none'} here"
        report.error("wrong-arity", at, message, None, related)
    else:
        needed = "a formula is needed: compare it with something" if nearest.result else "a term is needed"
        report.error(
            "wrong-kind", name.at, f"`{name.text}` is {a_kind(nearest)}, but {needed}", None, related
        )


def _built_in(
    context: Context, name: s.Name, nodes: Sequence[s.Expression], at: Extent, hint: Type | None
) -> Typed:
    arity = 0 if name.text in ("MIN", "MAX") else 1
    if len(nodes) != arity:
        message = f"`{name.text}` takes {counted(arity, 'argument')}, but has {len(nodes) or 'none'} here"
        context.report.error("wrong-arity", at, message)
        return _skip(context, nodes)
    if name.text == "abs":
        operand, found = context.number(nodes[0], "abs")
        result = context.number_type(found.sort is not Sort.REAL)
        return f.Arithmetic(f.Operator.ABSOLUTE, (operand,), at=at), result
    written = [*name.signature.arguments, name.signature.result] if name.signature else []
    named = [context.scope.type(part, context.report) for part in written if part]
    if arity:
        operand, found = context.term(nodes[0], named[0] if named else hint)
        over = named[0] if named else found
        context.require(found, over, nodes[0].at, f"the argument of `{name.text}`")
        return f.Neighbour(over, 1 if name.text == "SUCC" else -1, operand, at=at), over
    of_type = named[0] if named else hint
    if of_type is None or of_type is BOOL:
        context.report.error("ambiguous-symbol", name.at, f"say of which type, as in `{name.text}[:Type]`")
        return FAILED
    return f.Extreme(of_type, name.text == "MAX", at=at), of_type
