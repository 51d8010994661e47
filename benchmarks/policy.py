"""A company's access policy: many different sentences that share their open symbols, over named elements.

It has a model at every size: give everybody all ordinary rights, and nobody a sensitive one.
"""

from __future__ import annotations

import random
from itertools import product

from benchmarks.workloads import specification, table

_RECORDS = ("Orders", "Invoices", "Salaries", "Contracts", "Stock", "Designs", "Tickets", "Accounts")
_ORDINARY = [
    "May" + "".join(words) for words in product(("List", "Read", "Print", "Annotate", "Add"), _RECORDS)
]
_SENSITIVE = ["May" + "".join(words) for words in product(("Approve", "Export", "Delete"), _RECORDS)]
_DEPARTMENTS = [f"In{name}" for name in ("Sales", "Finance", "Legal", "Support", "Research", "Logistics")]
_KINDS = ("Secret", "External", "Audited", "Urgent")
_GRADES = 12
_TEAM = 10  # people for each project

_SHAPES = (
    "!p in Person: {department}(p) & grade(p) >= {grade} => {ordinary}(p).",
    "!p in Person: {department}(p) & grade(p) < {grade} => ~{sensitive}(p).",
    "!p in Person: {sensitive}(p) => {ordinary}(p) & {other}(p).",
    "!p in Person: {department}(p) => ~({ordinary}(p) & {sensitive}(p)).",
    "!p, q in Person: Manages(p, q) & {ordinary}(q) => {ordinary}(p) | {other}(p).",
    "!p in Person, j in Project: Works(p, j) & {kind}(j) & {ordinary}(p) => {other}(p).",
    "!j in Project: {kind}(j) => (?p in Person: Works(p, j) & {ordinary}(p) & ~{sensitive}(p)).",
    "!j in Project: {kind}(j) => #{{p in Person: Works(p, j) & {sensitive}(p)}} =< {grade}.",
)


def policy(sentences: int, people: int, seed: int) -> str:
    rng = random.Random(seed)
    vocabulary = [
        "type Person",
        "type Project",
        f"type Grade := {{1..{_GRADES}}}",
        "grade: Person -> Grade",
        "Manages: Person * Person -> Bool",
        "Works: Person * Project -> Bool",
        *(f"{name}: Project -> Bool" for name in _KINDS),
        *(f"{name}: Person -> Bool" for name in (*_DEPARTMENTS, *_ORDINARY, *_SENSITIVE)),
    ]
    return specification(_indented(vocabulary), _indented(_sentences(sentences, rng)), _tables(people, rng))


def _indented(lines: list[str]) -> str:
    return "".join(f"\n    {line}" for line in lines) + "\n"


def _sentences(count: int, rng: random.Random) -> list[str]:
    different: dict[str, None] = {}
    while len(different) < count:
        ordinary, other = rng.sample(_ORDINARY, 2)
        sentence = rng.choice(_SHAPES).format(
            department=rng.choice(_DEPARTMENTS),
            grade=rng.randint(2, _GRADES - 1),
            kind=rng.choice(_KINDS),
            ordinary=ordinary,
            other=other,
            sensitive=rng.choice(_SENSITIVE),
        )
        different[sentence] = None
    return list(different)


def _tables(count: int, rng: random.Random) -> list[str]:
    people = [f"person{index}" for index in range(count)]
    projects = [f"project{index}" for index in range(max(count // _TEAM, 1))]
    department = {person: rng.choice(_DEPARTMENTS) for person in people}
    cells = {
        "Person": people,
        "Project": projects,
        "grade": [f"{person} -> {rng.randint(1, _GRADES)}" for person in people],
        "Manages": [f"({people[rng.randrange(index)]}, {people[index]})" for index in range(1, count)],
        "Works": [f"({person}, {project})" for project in projects for person in rng.sample(people, _TEAM)],
        **{kind: [project for project in projects if rng.random() < 0.3] for kind in _KINDS},
        **{name: [person for person in people if department[person] == name] for name in _DEPARTMENTS},
    }
    return [table(name, each) for name, each in cells.items()]
