"""From a pairing to the problem that reasoning works on."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from foidls.logic import formulas as f
from foidls.logic.domains import Domain
from foidls.logic.problem import Problem
from foidls.logic.structure import Structure, Table
from foidls.logic.theory import Definition, LeftOut, Sentence, Statement
from foidls.logic.vocabulary import Symbol, Type
from foidls.resolve.assembly import Assembly, assemble
from foidls.resolve.contents import with_elements
from foidls.resolve.definitions import MODES, definition_of, settle_definition, settle_rule
from foidls.resolve.knowledge import Knowledge
from foidls.resolve.program import Block, Pairing, TheoryBlock
from foidls.resolve.reporting import listing
from foidls.resolve.resolved import Placed, Resolved
from foidls.resolve.undefined import Settler
from foidls.resolve.vocabulary import Vocabulary, combined
from foidls.source.findings import Finding, Related, Severity
from foidls.source.spans import Span
from foidls.syntax.tree import Dialect


class Built(NamedTuple):
    problem: Problem
    findings: tuple[Finding, ...]  # those that arise only on taking the blocks together


def build_problem(pairing: Pairing) -> Built:
    vocabulary, assembly = vocabulary_of(pairing), data_of(pairing)
    knows = knowledge_of(pairing, assembly.structure)
    parts: list[Statement | LeftOut] = [*vocabulary.axioms, *assembly.demands, *vocabulary.left_out]
    for theory in pairing.theories:
        parts += _statements(pairing, theory, knows)
    parts += [*(each for block in _blocks(pairing) for each in block.left_out), *assembly.left_out]
    findings = [*assembly.findings, *_clashes(pairing), *_uninterpreted(pairing, vocabulary)]
    known = set(pairing.program.findings) if findings else set()
    problem = Problem(
        tuple(vocabulary.symbols),
        tuple(part for part in parts if not isinstance(part, LeftOut)),
        assembly.structure,
        tuple(dict.fromkeys(part for part in parts if isinstance(part, LeftOut))),
    )
    return Built(problem, tuple(finding for finding in findings if finding not in known))


def _blocks(pairing: Pairing) -> tuple[Block, ...]:
    return (*pairing.theories, *pairing.structures)


def vocabulary_of(pairing: Pairing) -> Vocabulary:
    """Return all that a pairing's blocks declare, with the elements that they give to types."""
    program, blocks = pairing.program, _blocks(pairing)
    own = tuple(dict.fromkeys(block.vocabulary for block in blocks)) or tuple(program.vocabularies[-1:])
    base = own[0] if len(own) == 1 else program.cache.get(combined, own)
    base.concepts.update(*(each.concepts for each in own))
    entries = [entry for block in pairing.structures for entry in block.entries]
    return with_elements(program, base, entries) if entries and base.dialect is Dialect.FODOT else base


def data_of(pairing: Pairing) -> Assembly:
    vocabulary = vocabulary_of(pairing)
    entries = [entry for block in _blocks(pairing) for entry in block.entries]
    completed = {
        of_type: place
        for block in pairing.structures
        for of_type, place in block.completed.items()
        if all(
            of_type in other.completed or of_type not in other.vocabulary.types
            for other in pairing.structures
        )
    }
    assembly = assemble(vocabulary, entries, completed, pairing.program.cache)
    # A theory applies concepts by cases over its own vocabulary, which does not do for a larger one.
    larger = {
        concept
        for theory in pairing.theories
        for concept in theory.vocabulary.concepts
        if len(theory.vocabulary.instances(concept)) < len(vocabulary.instances(concept))
    }
    if larger:
        domains = {each: domain for each, domain in assembly.structure.domains.items() if each not in larger}
        assembly.structure = Structure(domains, assembly.structure.interpretations)
    return assembly


def knowledge_of(pairing: Pairing, structure: Structure) -> Knowledge:
    given = structure.interpretations
    fixed = frozenset(symbol for symbol, meaning in given.items() if meaning.two_valued)
    partly = [
        (symbol, meaning.true) for symbol, meaning in given.items() if symbol.result and symbol not in fixed
    ]
    # Only `is enumerated` looks into tables. Without it, editing one need not settle the theory again.
    listed = tuple(partly) if any("enumerated" in text for text in pairing.program.texts.values()) else ()
    return pairing.program.cache.get(
        _knowledge, vocabulary_of(pairing), tuple(structure.domains.items()), fixed, listed
    )


def _knowledge(
    vocabulary: Vocabulary,
    domains: tuple[tuple[Type, Domain], ...],
    fixed: frozenset[Symbol],
    listed: tuple[tuple[Symbol, Table], ...],
) -> Knowledge:
    return Knowledge(vocabulary, dict(domains), fixed, dict(listed))


def _statements(pairing: Pairing, theory: TheoryBlock, knows: Knowledge) -> list[Statement | LeftOut]:
    cache, resolved = pairing.program.cache, dict(theory.parts)
    found: list[Statement | LeftOut] = []
    for statement in theory.statements:
        if isinstance(statement, Definition):
            rules = tuple(cache.get(settle_rule, resolved[rule.span], knows) for rule in statement.rules)
            found += cache.get(settle_definition, statement, rules, knows, pairing.program.stable_semantics)
        else:
            formulas = cache.get(_settled, resolved[statement.span], knows)
            found += [
                statement if each is statement.formula else Sentence(each, statement.span)
                for each in formulas
            ]
            if (call := resolved[statement.span]).definitions:
                found += cache.get(_of_template, call, statement.span, knows)
    return found


def _of_template(call: Resolved, span: Span, knows: Knowledge) -> list[Statement | LeftOut]:
    found: list[Statement | LeftOut] = []
    for mode, rules in call.definitions:
        if mode not in MODES:
            found.append(LeftOut(span, "its template has an error"))
        elif rules:
            definition = definition_of([Placed(span, rule) for rule in rules], mode, span)
            found += settle_definition(definition, tuple(settle_rule(r, knows) for r in rules), knows, False)
    return found


def _settled(resolved: Resolved, knows: Knowledge) -> Sequence[f.Formula]:
    settler = Settler(knows)
    return [settler.formula(resolved.formula), *settler.demands]


def _clashes(pairing: Pairing) -> list[Finding]:
    """IDP-Z3 refuses blocks whose vocabularies each declare one name."""
    if pairing.dialect is not Dialect.FODOT:
        return []
    for overloads in vocabulary_of(pairing).names.values():
        if len({each.span for each in overloads}) > 1:
            first, second = overloads[:2]
            message = f"`{first.name}` is declared in two vocabularies that are used together"
            related = (Related(first.span, "also declared here"),)
            return [Finding("duplicate-declaration", Severity.ERROR, message, second.span, related)]
    return []


def _uninterpreted(pairing: Pairing, vocabulary: Vocabulary) -> list[Finding]:
    if not (pairing.theories and pairing.structures) or pairing.dialect is Dialect.IDP3:
        return []
    given = {entry.data.target for block in _blocks(pairing) for entry in block.entries}
    lacking = [
        each.name for each in vocabulary.types if each not in given and each not in vocabulary.enumerations
    ]
    if not lacking or None in given:
        return []
    message = f"no elements are given to {listing(lacking)}, which IDP-Z3 needs for every type"
    return [Finding("uninterpreted-type", Severity.WARNING, message, pairing.structures[0].name_span)]
