"""The keywords and constructs that can start in each kind of block, in LSP's snippet notation."""

from __future__ import annotations

from foidls.syntax.tree import BlockKind, Dialect

# From the word that the user types to the text that it becomes.
Snippets = dict[str, str]

_IDP3_BLOCKS: Snippets = {
    "vocabulary": "vocabulary ${1:V} {\n\t$0\n}",
    "theory": "theory ${1:T} : ${2:V} {\n\t$0\n}",
    "structure": "structure ${1:S} : ${2:V} {\n\t$0\n}",
    "query": "query ${1:Q} : ${2:V} {\n\t{${3:x} : $0}\n}",
    "term": "term ${1:t} : ${2:V} {\n\t$0\n}",
    "procedure": "procedure main() {\n\t${0:printmodels(modelexpand(T, S))}\n}",
    "namespace": "namespace ${1:N} {\n\t$0\n}",
    "include": 'include "$0"',
}
_FODOT_BLOCKS: Snippets = {
    "vocabulary": "vocabulary ${1:V} {\n\t$0\n}",
    "theory": "theory ${1:T}:${2:V} {\n\t$0\n}",
    "structure": "structure ${1:S}:${2:V} {\n\t$0\n}",
    "procedure": "procedure main() {\n\t${0:pretty_print(model_expand(T, S))}\n}",
}

_IDP3_DECLARATIONS: Snippets = {
    "type": "type ${1:Name}",
    "predicate": "${1:Name}(${2:Type})",
    "function": "${1:Name}(${2:Type}) : ${3:Type}",
    "partial": "partial ${1:Name}(${2:Type}) : ${3:Type}",
    "extern vocabulary": "extern vocabulary ${1:V}",
    "constructed from": "constructed from {$0}",
    "isa": "isa ",
    "contains": "contains ",
}
_FODOT_DECLARATIONS: Snippets = {
    "type": "type ${1:Name} := {$0}",
    "predicate": "${1:name}: ${2:Type} -> Bool",
    "function": "${1:name}: ${2:Type} -> ${3:Type}",
    "var": "var ${1:x} in ${2:Type}",
    "import": "import ${1:V}",
    "constructed from": "constructed from {$0}",
}

_TRUTH: Snippets = {"true": "true", "false": "false"}
_IDP3_LOGIC: Snippets = _TRUTH | {
    "forall": "!${1:x}[${2:Type}] : $0",
    "exists": "?${1:x}[${2:Type}] : $0",
    "exactly": "?=${1:1} ${2:x}[${3:Type}] : $0",
    "card": "#{${1:x}[${2:Type}] : ${3:true}}",
    **{fold: fold + "{${1:x}[${2:Type}] : ${3:true} : ${4:x}}" for fold in ("sum", "prod", "min", "max")},
    "abs": "abs($0)",
}
_FODOT_LOGIC: Snippets = _TRUTH | {
    "forall": "!${1:x} in ${2:Type}: $0",
    "exists": "?${1:x} in ${2:Type}: $0",
    "exactly": "?=${1:1} ${2:x} in ${3:Type}: $0",
    "card": "#{${1:x} in ${2:Type}: ${3:true}}",
    "sum": "sum{{${3:x} | ${1:x} in ${2:Type}}}",
    **{fold: fold + "{${3:x} | ${1:x} in ${2:Type}}" for fold in ("min", "max")},
    "if": "if ${1:condition} then ${2:this} else ${3:that}",
    "abs": "abs($0)",
}
_DEFINITION: Snippets = {"definition": "{\n\t${1:head} <- ${0:body}.\n}"}


def snippets(dialect: Dialect, block: BlockKind | None) -> Snippets:
    idp3 = dialect is Dialect.IDP3
    logic = _IDP3_LOGIC if idp3 else _FODOT_LOGIC
    match block:
        case None | BlockKind.NAMESPACE:
            return _IDP3_BLOCKS if idp3 else _FODOT_BLOCKS
        case BlockKind.VOCABULARY | BlockKind.LTC_VOCABULARY:
            return _IDP3_DECLARATIONS if idp3 else _FODOT_DECLARATIONS
        case BlockKind.THEORY:
            return logic | _DEFINITION
        case BlockKind.QUERY | BlockKind.TERM | BlockKind.TEMPLATE:
            return logic
    return {}
