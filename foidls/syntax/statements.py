"""What one statement says. Equal text gives the very same node from one parse to the next."""

from __future__ import annotations

from typing import Literal, TypeAlias

from foidls.source.records import record
from foidls.syntax.expressions import Binder, Expression, Name, Node
from foidls.syntax.tables import Single, Table

BARE_CONSTRUCTORS = "without an accessor, IDP-Z3 wants `constructed from` before these constructors"


@record(eq=False)
class Field(Node):
    type: Name
    accessor: Name | None = None


@record(eq=False)
class Constructor(Node):
    name: Name
    fields: tuple[Field, ...] = ()


@record(eq=False)
class Constructors(Node):
    """`constructed from {…}`.

    In an FO(·) vocabulary, so is any list that holds an application. In a structure the two words or an
    accessor are needed: `C := {nil, box(A)}` looks like data there, and is a Table with Compound cells.
    """

    constructors: tuple[Constructor, ...]


@record(eq=False)
class TypeDeclaration(Node):
    name: Name
    elements: Table | Constructors | None = None
    supertypes: tuple[Name, ...] = ()  # `isa`, `<:`
    subtypes: tuple[Name, ...] = ()  # `contains`
    annotations: tuple[str, ...] = ()  # each `[…]` before it, without the brackets


@record(eq=False)
class SymbolDeclaration(Node):
    """An IDP3 predicate has no `result`. FO(·) always has one, `Bool` for a predicate, even in `p(A)`."""

    names: tuple[Name, ...]
    arguments: tuple[Name, ...]
    result: Name | None
    partial: bool = False
    domain: tuple[Name, ...] = ()  # `(domain: d)`, or `(domain: d * e)`
    codomain: Name | None = None
    superset: Name | None = None  # `(p <: q)`
    annotations: tuple[str, ...] = ()


@record(eq=False)
class VariableDeclaration(Node):
    """`var x in A`."""

    name: Name
    domain: Name


@record(eq=False)
class Import(Node):
    """`import W` or `extern vocabulary W`."""

    vocabulary: Name


@record(eq=False)
class Extern(Node):
    """`extern type V::A`, `extern V::P[A,B]` (a name's signature), `extern V::P/2`, `extern V::F/1:1`."""

    name: Name
    is_type: bool = False
    arity: int | None = None
    is_function: bool = False  # the arity is followed by `:1`


@record(eq=False)
class Using(Node):
    kind: Literal["namespace", "vocabulary"]
    name: Name


@record(eq=False)
class Include(Node):
    """`at` covers the path with its quotes or angle brackets."""

    path: str
    standard: bool = False  # `include <name>`


@record(eq=False)
class Prefix(Node):
    """`@prefix name: <uri>.`"""

    name: str
    uri: str


@record(eq=False)
class Sentence(Node):
    formula: Expression
    annotations: tuple[str, ...] = ()


@record(eq=False)
class Rule(Node):
    """`!binders: head = value <- body.` The head is a Name, an Application or a ConceptApplication."""

    binders: tuple[Binder, ...]
    head: Expression
    value: Expression | None
    body: Expression | None
    annotations: tuple[str, ...] = ()


@record(eq=False)
class Computed(Node):
    """`P = procedure name`, or `F = generate` without a name."""

    procedure: Name | None


@record(eq=False)
class Interpretation(Node):
    """A factlist gives one for each predicate that it mentions, with the whole body as its statement."""

    symbol: Name
    value: Table | Single | Constructors | Computed
    tag: Literal["ct", "cf", "u"] | None = None
    partial: bool = False  # `:>`
    default: Single | None = None  # `else`


@record(eq=False)
class Query(Node):
    """The content of a query block: `{x y[A] : φ}`."""

    binders: tuple[Binder, ...]
    condition: Expression


@record(eq=False)
class Term(Node):
    """The content of a term block."""

    term: Expression


@record(eq=False)
class Broken(Node):
    """A statement that could not be read. The document's findings already say why.

    `names` are those that it seems to declare, interpret or define. `mentions` is every name in it,
    but a long table is searched only at its start, unless it is in a type's declaration.
    """

    kind: Literal["type", "symbol", "sentence", "rule", "interpretation", "other"]
    names: tuple[Name, ...] = ()
    mentions: frozenset[str] = frozenset()


Content: TypeAlias = (
    TypeDeclaration
    | SymbolDeclaration
    | VariableDeclaration
    | Import
    | Extern
    | Using
    | Include
    | Prefix
    | Sentence
    | Rule
    | Interpretation
    | Query
    | Term
    | Broken
)
