"""Reading a formula, term or query that stands in no block, such as one from the command line.

Such text may name the elements of the pairing's structures, in both dialects. Extents count from the
start of the text, which is no file: the spans of the findings have an empty path.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from foidls.logic import formulas as f
from foidls.logic.domains import Domain, Listed
from foidls.logic.elements import Constructed, decode_all
from foidls.logic.theory import Query, Sentence
from foidls.logic.traversal import map_children, walk
from foidls.logic.vocabulary import Type
from foidls.resolve.problems import data_of, knowledge_of, vocabulary_of
from foidls.resolve.program import Block, Pairing
from foidls.resolve.resolved import Resolved, resolve
from foidls.resolve.scope import Scope
from foidls.resolve.undefined import Settler
from foidls.resolve.vocabulary import Vocabulary, combined
from foidls.source.findings import Finding, Severity
from foidls.syntax import statements as t
from foidls.syntax.parser import parse_expression, parse_query

B = TypeVar("B", bound=Block)


class TextError(ValueError):
    def __init__(self, message: str, findings: Sequence[Finding] = ()) -> None:
        super().__init__(message)
        self.findings = tuple(findings)


def read_formula(pairing: Pairing, text: str) -> Sentence:
    """A literal keeps its plain shape: it is about the fact, and not about how an undefined term is read."""
    content, findings = parse_expression(text.rstrip().removesuffix("."), pairing.dialect)
    if isinstance(content, t.Term):
        content = t.Sentence(content.term, at=content.at)
    formula = _resolved(pairing, text, content, findings).formula
    ground = _with_values(formula)
    return Sentence(ground if _is_literal(ground) else _settled(pairing, formula))


def read_term(pairing: Pairing, text: str) -> f.Term:
    """Read a numeric term, or the term block that `text` names."""
    if block := _named(pairing, text, pairing.program.terms):
        if block.term is None:
            raise TextError(f"term `{text}` cannot be used, because {_reason(block)}")
        term = block.term
    else:
        term = _resolved(pairing, text, *parse_expression(text, pairing.dialect)).terms[0]
    knows = knowledge_of(pairing, data_of(pairing).structure)
    settler = Settler(knows)
    if not knows.numeric(term):
        raise TextError(f"`{text}` is not a number")
    settled: f.Term = settler.term(term)
    if any(settler.doubts(settled)):
        raise TextError(
            f"the dialect does not always settle the value of `{text}`, as when a divisor is negative"
        )
    return settled


def read_query(pairing: Pairing, text: str) -> Query:
    """Read a set expression or a closed formula, or the query block that `text` names."""
    if block := _named(pairing, text, pairing.program.queries):
        if block.query is None:
            raise TextError(f"query `{text}` cannot be used, because {_reason(block)}")
        return replace(block.query, formula=_settled(pairing, block.query.formula))
    if not text.lstrip().startswith("{"):
        return Query(text, (), read_formula(pairing, text).formula)
    resolved = _resolved(pairing, text, *parse_query(text, pairing.dialect))
    return Query(text, resolved.variables, _settled(pairing, resolved.formula))


def _named(pairing: Pairing, name: str, blocks: Sequence[B]) -> B | None:
    found = [b for b in blocks if b.name == name] or [b for b in blocks if b.name.endswith(f"::{name}")]
    if found and not found[0].vocabulary.within(vocabulary_of(pairing)):
        raise TextError(
            f"`{name}` is over vocabulary `{found[0].vocabulary.name}`, which this problem does not cover"
        )
    return found[0] if found else None


def _reason(block: Block) -> str:
    return block.left_out[0].reason if block.left_out else "it is empty"


def _resolved(pairing: Pairing, text: str, content: t.Content, findings: Sequence[Finding]) -> Resolved:
    program = pairing.program
    domains = tuple(data_of(pairing).structure.domains.items())
    vocabulary = program.cache.get(_with_all_elements, vocabulary_of(pairing), domains)
    resolved = resolve(
        content, Scope(vocabulary, {each.name: each for each in program.vocabularies}, loose=True)
    )
    errors = [each for each in (*findings, *resolved.report.findings) if each.severity is Severity.ERROR]
    if errors or resolved.report.failure:
        raise TextError(
            f"cannot read `{text}`: {errors[0].message if errors else resolved.report.failure}", errors
        )
    return resolved


def _with_all_elements(base: Vocabulary, domains: tuple[tuple[Type, Domain], ...]) -> Vocabulary:
    vocabulary = combined((base,))
    vocabulary.concepts = base.concepts
    for of_type, domain in domains:
        if isinstance(domain, Listed) and of_type in base.types:
            names = [element for element in decode_all(domain.members) if isinstance(element, str)]
            vocabulary.elements = dict.fromkeys(names, of_type) | vocabulary.elements
    return vocabulary


def _with_values(node: Any) -> Any:
    """Turn each constructor that is applied to values into the value that it gives."""
    node = map_children(node, _with_values)
    if isinstance(node, f.Construct):
        parts = [part.element for part in node.arguments if isinstance(part, f.Value)]
        if len(parts) == len(node.arguments):
            return f.Value(Constructed(node.constructor.name, tuple(parts)), at=node.at)
    return node


def _is_literal(formula: f.Formula) -> bool:
    if isinstance(formula, f.Not):
        return _is_literal(formula.operand)
    applied = formula.left if isinstance(formula, f.Compare) else formula
    if isinstance(formula, f.Compare) and formula.comparator is not f.Comparator.EQUAL:
        return False
    others = [part for part in walk(formula) if part is not formula and part is not applied]
    return isinstance(applied, f.Atom | f.Apply) and all(isinstance(part, f.Value) for part in others)


def _settled(pairing: Pairing, formula: f.Formula) -> f.Formula:
    return Settler(knowledge_of(pairing, data_of(pairing).structure)).formula(formula)
