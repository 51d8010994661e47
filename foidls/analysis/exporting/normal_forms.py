"""`export --to enf`, `inf` and `datalog`."""

from __future__ import annotations

from collections.abc import Callable

from foidls.analysis.exporting.specification import specification
from foidls.analysis.exporting.subject import Export, Subject, commented
from foidls.analysis.report import CannotRunError
from foidls.logic.theory import Definition, Mode, Sentence, Statement
from foidls.transform.auxiliaries import Auxiliaries, name_unsettled
from foidls.transform.completion import completion
from foidls.transform.datalog.program import to_datalog
from foidls.transform.enf import to_enf
from foidls.transform.flattening import flatten
from foidls.transform.inf import to_inf
from foidls.transform.naming import InexpressibleError
from foidls.transform.rules import components

Convert = Callable[[list[Sentence], Auxiliaries], list[Sentence]]


def export_enf(subject: Subject) -> Export:
    def convert(sentences: list[Sentence], auxiliaries: Auxiliaries) -> list[Sentence]:
        return [found for sentence in sentences for found in to_enf(sentence, auxiliaries)]

    return _normal_form(subject, "equivalence", convert)


def export_inf(subject: Subject) -> Export:
    def convert(sentences: list[Sentence], auxiliaries: Auxiliaries) -> list[Sentence]:
        return [implication.sentence for implication in to_inf(sentences, auxiliaries)]

    return _normal_form(subject, "implicational", convert)


def export_datalog(subject: Subject) -> Export:
    program = to_datalog(subject.problem, subject.quote)
    header = [
        "Propagation as a program for clingo. ct_P is certainly true, and cf_P certainly false.",
        "If `inconsistent` is derived, the theory has no model that extends the structure.",
        *(
            f"{symbol.name} is called {name}."
            for symbol, name in program.names.items()
            if name != symbol.name
        ),
        *subject.omissions(program.left_out),
    ]
    return Export(commented("%", header) + "\n" + program.text, program.left_out)


def _normal_form(subject: Subject, kind: str, convert: Convert) -> Export:
    auxiliaries = Auxiliaries()
    statements = [name_unsettled(statement, auxiliaries) for statement in subject.problem.theory]
    header = [f"The theory in {kind} normal form. It has the same models on the original vocabulary."]
    if auxiliaries.symbols:
        header.append("The predicates Unsettled1, ... stand for truth values that the dialect leaves open.")
    sentences = [s for old in statements for s in ([old] if isinstance(old, Sentence) else completion(old))]
    flat = [Sentence(flatten(sentence.formula), sentence.span) for sentence in sentences]
    kept = [s for s in statements if isinstance(s, Definition) and _says_more_than_completion(s)]
    if kept:
        header.append("A recursive definition says more than its completion, so it stays as well.")
    theory: list[Statement] = [*convert(flat, auxiliaries), *kept]
    try:
        text = specification(subject, theory, auxiliaries.symbols)
    except InexpressibleError as error:
        raise CannotRunError(
            f"this theory cannot be written in {kind} normal form, because {error}"
        ) from None
    header += subject.omissions(subject.problem.left_out)
    return Export(commented("//", header) + "\n" + text, subject.problem.left_out)


def _says_more_than_completion(definition: Definition) -> bool:
    return definition.mode is not Mode.COMPLETION and any(part.recursion for part in components(definition))
