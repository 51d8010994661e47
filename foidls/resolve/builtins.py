"""The types that need no declaration."""

from __future__ import annotations

from functools import cache

from foidls.logic.domains import Domain, Endless, Listed, Numbers, Range
from foidls.logic.elements import Constructed, encode_all
from foidls.logic.vocabulary import Sort, Type
from foidls.resolve.declarations import Declaration, standing_for
from foidls.source.records import record
from foidls.syntax.tree import Dialect

NAT = Type("nat", Sort.INTEGER)
INT32 = Type("int", Sort.INTEGER)
FLOAT = Type("float", Sort.REAL)
CHAR = Type("char", Sort.STRING)
STRING = Type("string", Sort.STRING)

BOOL = Type("Bool", Sort.BOOLEAN)  # also the type of a formula, in both dialects
INT = Type("Int", Sort.INTEGER)
REAL = Type("Real", Sort.REAL)
DATE = Type("Date", Sort.DATE)

UNKNOWN = Type("?")  # of a term with an error; it fits everywhere, so that one fault gives one finding

SUPERTYPES: dict[Type, tuple[Type, ...]] = {NAT: (INT32,), INT32: (FLOAT,), CHAR: (STRING,), INT: (REAL,)}

DOMAINS: dict[Dialect, dict[Type, Domain]] = {
    Dialect.IDP3: {
        NAT: Range(0, 2**31 - 1),
        INT32: Range(-(2**31), 2**31 - 1),
        FLOAT: Numbers(integral=False),
        CHAR: Endless(lambda element: isinstance(element, str) and len(element) == 1),
        STRING: Endless(lambda element: not isinstance(element, Constructed)),  # IDP3 admits numbers too
    },
    Dialect.FODOT: {
        BOOL: Listed(encode_all(["true", "false"])),
        INT: Numbers(integral=True),
        REAL: Numbers(integral=False),
        DATE: Numbers(integral=True),
    },
}

NAMES: dict[Dialect, dict[str, Declaration]] = {
    dialect: {each.name: standing_for(each) for each in types} for dialect, types in DOMAINS.items()
}

NUMBERS = {
    Dialect.IDP3: {Sort.INTEGER: INT32, Sort.REAL: FLOAT},
    Dialect.FODOT: {Sort.INTEGER: INT, Sort.REAL: REAL, Sort.DATE: DATE},
}

FUNCTIONS = {Dialect.IDP3: ("abs", "SUCC", "PRED", "MIN", "MAX"), Dialect.FODOT: ("abs",)}


@record(eq=False)
class ConceptType(Type):
    """The symbols of one signature."""

    arguments: tuple[Type, ...] = ()
    result: Type = BOOL


@cache
def concept_type(arguments: tuple[Type, ...], result: Type) -> ConceptType:
    signature = f"{' * '.join(each.name for each in arguments) or '()'} -> {result.name}"
    return ConceptType(f"Concept[{signature}]", arguments=arguments, result=result)


# What to do instead of using a name that other languages have built in.
FOREIGN = {
    Dialect.IDP3: {
        "integer": "the integers are `int`",
        **dict.fromkeys(("real", "double"), "the reals are `float`"),
        **dict.fromkeys(
            ("bool", "boolean"), "what is true or false is a predicate, which has no result type"
        ),
        **dict.fromkeys(("true", "false"), "`true` and `false` are written in lower case"),
    },
    Dialect.FODOT: {
        **dict.fromkeys(("integer", "nat"), "the integers are `Int`"),
        **dict.fromkeys(("float", "double"), "the reals are `Real`"),
        "string": "FO(·) has no strings, so declare a type and list its elements",
        **dict.fromkeys(("true", "false"), "`true` and `false` are written in lower case"),
        **{fold: f"write `{fold}{{a(), b()}}`, with braces" for fold in ("min", "max")},
    },
}
