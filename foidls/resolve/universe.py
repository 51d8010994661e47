"""The domains of all types: listed, constructed, or completed from the tables as IDP3 does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import product
from math import prod

import numpy as np

from foidls.logic.domains import Domain, Endless, Finite, Listed, finite_domain, sorted_domain
from foidls.logic.elements import Column, Constructed, Element, all_plain, decode_all, encode_all
from foidls.logic.vocabulary import Constructor, Sort, Symbol, Type
from foidls.resolve import builtins
from foidls.resolve.caching import Cache
from foidls.resolve.concepts import concept_name
from foidls.resolve.entries import MAX_LISTED, Data
from foidls.resolve.spelling import field_types
from foidls.resolve.vocabulary import Vocabulary

MAX_CONSTRUCTED = 1_000_000  # a larger type is only tested for membership, like an infinite one


class Universe:
    """Works out each domain once. None stands for elements that we do not know."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        given: Mapping[Type, Data],
        tables: Sequence[Data],
        completed: Collection[Type],
        cache: Cache,
    ) -> None:
        self._vocabulary = vocabulary
        self._given = given
        self._completed = completed
        self._cache = cache
        self._found: dict[Type, Domain | None] = dict(builtins.DOMAINS[vocabulary.dialect])
        self._columns: dict[Type, list[tuple[Data, int]]] = defaultdict(list)
        self._inner: dict[Type, list[Listed]] = defaultdict(list)
        self._spoilt: set[Type] = set()
        for data in tables if completed else ():
            self._note_columns(data)

    def spoil(self, symbol: Symbol | Type | None) -> None:
        """Note that a table has an error, so that the types completed from it are not known."""
        pending = list(
            self._completed if symbol is None else symbol.columns if isinstance(symbol, Symbol) else [symbol]
        )
        for each in pending:
            if each not in self._spoilt:
                self._spoilt.add(each)
                pending += [
                    part for made in self._vocabulary.constructors.get(each, ()) for part in made.arguments
                ]
        self._found = dict(builtins.DOMAINS[self._vocabulary.dialect])

    def _note_columns(self, data: Data) -> None:
        if data.report.failure:
            self.spoil(data.target)
        elif isinstance(data.target, Symbol):
            for index, of_type in enumerate(data.target.columns):
                self._columns[of_type].append((data, index))
                if of_type.sort is Sort.CONSTRUCTED:
                    for inner, elements in self._cache.get(
                        _inner_elements, data, index, self._vocabulary
                    ).items():
                        self._inner[inner].append(elements)

    def domains(self) -> dict[Type, Domain]:
        types = [
            *builtins.DOMAINS[self._vocabulary.dialect],
            *self._vocabulary.types,
            *self._vocabulary.concepts,
        ]
        return {each: domain for each in types if (domain := self.domain(each)) is not None}

    def domain(self, of_type: Type) -> Domain | None:
        if of_type not in self._found:
            self._found[of_type] = None  # for a type that depends on itself through its subtypes
            self._found[of_type] = self._work_out(of_type)
        return self._found[of_type]

    def _work_out(self, of_type: Type) -> Domain | None:
        data = self._given.get(of_type)
        if isinstance(of_type, builtins.ConceptType):
            return self._cache.get(_concepts, tuple(self._vocabulary.instances(of_type)))
        if data and data.report.failure:
            return None
        if data and data.constructors is not None:
            return self._constructed(of_type)
        if of_type in self._completed:
            return self._complete(of_type, data)
        return data.domain if data else None

    def _complete(self, of_type: Type, data: Data | None) -> Domain | None:
        subtypes = [narrow for narrow, parents in self._vocabulary.supertypes.items() if of_type in parents]
        parts = [*map(self.domain, subtypes), *self._inner[of_type], *([data.domain] if data else [])]
        finite = tuple(part for part in parts if isinstance(part, Finite) and part.size <= MAX_LISTED)
        if of_type in self._spoilt or len(finite) < len(parts):
            return None
        return self._cache.get(_union, finite, tuple(self._columns[of_type]))

    def _constructed(self, of_type: Type) -> Domain | None:
        family, outer = {of_type: self._constructors(of_type)}, {}
        for member in (members := [of_type]):
            for part in (part for constructor in family[member] for part in constructor.arguments):
                if part not in family and self._leads_to(part, of_type):
                    family[part] = self._constructors(part)
                    members.append(part)
                elif part not in family:
                    outer[part] = self.domain(part)
        known = tuple((part, domain) for part, domain in outer.items() if domain is not None)
        return self._cache.get(_built, tuple(family.items()), known) if len(known) == len(outer) else None

    def _constructors(self, of_type: Type) -> tuple[Constructor, ...]:
        data = self._given.get(of_type)
        return (data.constructors or ()) if data and not data.report.failure else ()

    def _leads_to(self, start: Type, goal: Type) -> bool:
        reached = [start]
        for current in reached:
            reached += {part for made in self._constructors(current) for part in made.arguments} - {*reached}
        return goal in reached


def _concepts(symbols: tuple[Symbol, ...]) -> Domain:
    return Listed(encode_all(map(concept_name, symbols)))


def _union(domains: tuple[Finite, ...], columns: tuple[tuple[Data, int], ...]) -> Finite:
    pieces = [*(domain.codes() for domain in domains), *(data.columns[index] for data, index in columns)]
    codes: Column = np.concatenate([np.zeros(0, np.int64), *pieces])
    return sorted_domain(codes) if all_plain(codes) else finite_domain(codes)


def _inner_elements(data: Data, index: int, vocabulary: Vocabulary) -> dict[Type, Listed]:
    """Return, by type, the elements that are written inside the constructed values of a column."""
    assert isinstance(data.target, Symbol)
    found: dict[Type, dict[Element, None]] = defaultdict(dict)
    pending = [
        (element, data.target.columns[index]) for element in decode_all(np.unique(data.columns[index]))
    ]
    for element, of_type in pending:
        if isinstance(element, Constructed):
            for part, inner in zip(element.arguments, field_types(element, of_type, vocabulary), strict=True):
                if inner and part not in found[inner]:
                    found[inner][part] = None
                    pending.append((part, inner))
    return {inner: Listed(encode_all(elements)) for inner, elements in found.items()}


def _built(
    family: tuple[tuple[Type, tuple[Constructor, ...]], ...], outer: tuple[tuple[Type, Domain], ...]
) -> Domain:
    """Return the domain of the first of some types that are built from each other and from `outer` ones."""
    constructors, domains = dict(family), dict(outer)
    of_type, own = family[0]
    finite = {part: domain for part, domain in outer if isinstance(domain, Finite)}
    listable = all(part in finite for constructor in own for part in constructor.arguments)
    if listable and sum(prod(finite[part].size for part in c.arguments) for c in own) <= MAX_CONSTRUCTED:
        return finite_domain(encode_all(value for each in own for value in _values(each, finite)))

    def has(element: Element, wanted: Type = of_type) -> bool:
        if wanted in domains:
            return domains[wanted].holds(element)
        name, parts = (
            (element.constructor, element.arguments) if isinstance(element, Constructed) else (element, ())
        )
        return any(
            each.name == name and len(each.arguments) == len(parts) and all(map(has, parts, each.arguments))
            for each in constructors[wanted]
        )

    return Endless(has)


def _values(constructor: Constructor, domains: Mapping[Type, Finite]) -> list[Element]:
    if not constructor.arguments:
        return [constructor.name]
    if not all(domains[part].size for part in constructor.arguments):
        return []
    choices = [decode_all(domains[part].codes()) for part in constructor.arguments]
    return [Constructed(constructor.name, parts) for parts in product(*choices)]
