"""Rules with first-order bodies, as clingo's rules with lists of literals."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from itertools import count

from foidls.logic import formulas as f
from foidls.logic.domains import Numbers, Range
from foidls.logic.formulas import Comparator, Fold, Formula, Operator, Term, Variable
from foidls.logic.structure import Structure
from foidls.logic.traversal import free_variables, walk
from foidls.logic.vocabulary import Symbol, Type
from foidls.transform.building import conjuncts, disjoin, disjuncts, is_plain_atom
from foidls.transform.datalog.values import (
    LARGEST_INTEGER,
    Magnitudes,
    constructed_text,
    element_text,
    listable,
)
from foidls.transform.flattening import as_aggregate, is_known
from foidls.transform.naming import InexpressibleError, unused_name
from foidls.transform.negation import expand_equivalences, negate, reverse_inequality
from foidls.transform.schema import Schema, is_integral

Scope = Mapping[Variable, str]
_HOLDS = {Comparator.EQUAL: "=", Comparator.LESS: "<", Comparator.AT_MOST: "<="}
_FAILS = {Comparator.EQUAL: "!=", Comparator.LESS: ">=", Comparator.AT_MOST: ">"}
_TOO_LARGE = f"clingo computes only with integers, here up to {LARGEST_INTEGER:,}"


class Bodies:
    """Collects clingo rules in `lines`. What has no counterpart in a body becomes a predicate `partN`."""

    def __init__(
        self,
        structure: Structure,
        known: Container[Symbol],
        schema: Schema,
        predicate: Callable[[Symbol | Type, bool], str],
    ) -> None:
        self.lines: list[str] = []
        self.reasons: list[str] = []  # why a disjunct was dropped
        self._structure = structure
        self._known = known
        self._schema = schema
        self._predicate = predicate  # names a symbol or type or, given False, a known symbol's complement
        self._magnitudes = Magnitudes(structure)
        self._parts: dict[Formula, tuple[str, list[str]]] = {}
        self._part_numbers = count(1)
        self._used: set[str] = set()

    def rule(
        self,
        name: str,
        head: Sequence[Term],
        types: Sequence[Type],
        variables: Sequence[Variable],
        body: Formula,
    ) -> None:
        outer, self._used = self._used, set()
        try:
            scope = self._declare(variables, {})
            literals: list[str] = []
            arguments = [self._term(term, scope, literals) for term in head]
            guarded = f.And((body, self._schema.fit(head, types)))
            literals = [*self._block(variables, guarded, scope), *literals]
        finally:
            self._used = outer
        self.lines.append(atom_text(name, arguments) + (" :- " + _listed(literals) if literals else "") + ".")

    def _block(self, variables: Iterable[Variable], formula: Formula, scope: Scope) -> list[str]:
        """Return the formula's literals, and a range for each of the variables that no atom gives one."""
        literals = self._literals(formula, scope)
        for variable in variables:
            if any(column is variable.type for column in _columns_of(variable, formula)):
                continue
            if listable(self._structure, variable.type) or not _columns_of(variable, formula):
                literals.append(self._range(variable.type, scope[variable]))
            else:
                literals += self._literals(f.InType(variable, variable.type), scope)
        return literals

    def _literals(self, formula: Formula, scope: Scope) -> list[str]:
        found: list[str] = []
        match formula:
            case f.Truth(value):
                return [] if value else ["#false"]
            case f.And(operands):
                return [literal for operand in operands for literal in self._literals(operand, scope)]
            case f.Exists(variables, body):
                return self._block(variables, body, self._declare(variables, scope))
            case f.Forall(variables, body):
                inner = self._declare(variables, scope)
                guards = [negate(part) for part in disjuncts(body) if is_known(part, self._known)]
                rest = disjoin(part for part in disjuncts(body) if not is_known(part, self._known))
                conditions = self._block(variables, f.And(tuple(map(self._plain, guards))), inner)
                return [f"{self._single(rest, inner)} : {', '.join(conditions)}"]
            case f.Or() | f.Equivalent():
                return [self._single(formula, scope)]
            case f.Atom(symbol, arguments):
                terms = [self._term(term, scope, found) for term in arguments]
                found.append(atom_text(self._predicate(symbol, True), terms))
            case f.Compare():
                found.append(self._comparison(formula, _HOLDS, scope, found))
            case f.HasValue(term):
                text = self._term(term, scope, found)
                found.append(f"{text} = {text}")
            case f.InType(term, type_):
                found += self._membership(term, type_, scope, found)
            case f.Not(operand):
                return self._negation(operand, scope)
        return found

    def _negation(self, atomic: Formula, scope: Scope) -> list[str]:
        found: list[str] = []
        match atomic:
            case f.Compare(_, left, right) if all(map(self._schema.always_defined, (left, right))):
                found.append(self._comparison(atomic, _FAILS, scope, found))
            case f.Compare(_, left, right) if not is_known(atomic, self._known):
                bound = right if is_known(right, self._known) else left
                fails = f.And((f.HasValue(bound), reverse_inequality(atomic)))
                return [self._single(f.Or((f.Not(f.HasValue(bound)), fails)), scope)]
            case f.Atom(symbol, arguments) if self._schema.fit(arguments, symbol.columns) == f.TRUE:
                terms = [self._term(term, scope, found) for term in arguments]
                complement = all(listable(self._structure, type_) for type_ in symbol.columns)
                found.append(
                    ("" if complement else "not ") + atom_text(self._predicate(symbol, not complement), terms)
                )
            case _:
                found.append("not " + self._single(atomic, scope, exact=True))
        return found

    def _single(self, formula: Formula, scope: Scope, exact: bool = False) -> str:
        """Return one atom that holds only if the formula does; with `exact`, if and only if."""
        if formula == f.FALSE:
            return "#false"
        if is_plain_atom(formula):
            return self._literals(formula, scope)[0]
        variables = free_variables(formula)
        if formula not in self._parts:
            name, dropped = f"part{next(self._part_numbers)}", len(self.reasons)
            for disjunct in disjuncts(expand_equivalences(formula)):
                try:
                    self.rule(name, variables, [v.type for v in variables], variables, disjunct)
                except InexpressibleError as error:
                    self.reasons.append(str(error))
            self._parts[formula] = name, self.reasons[dropped:]
        name, reasons = self._parts[formula]
        # If it may be negated, having too few tuples is unsound.
        if reasons and (exact or is_known(formula, self._known)):
            raise InexpressibleError(reasons[0])
        self.reasons += reasons
        return atom_text(name, (scope[variable] for variable in variables))

    def _plain(self, formula: Formula) -> Formula:
        """Hide from a condition the parts that cannot nest in one: `_literals` names every disjunction."""
        nested = (f.Aggregate, f.Forall, f.Neighbour, f.Extreme)
        parts = conjuncts(formula)
        return f.And(tuple(f.Or((p,)) if any(isinstance(n, nested) for n in walk(p)) else p for p in parts))

    def _comparison(
        self, compare: f.Compare, signs: Mapping[Comparator, str], scope: Scope, found: list[str]
    ) -> str:
        sides = [compare.left, compare.right]
        texts = []
        for side in sides:
            if compare.comparator is not Comparator.EQUAL:
                self._check_size(side)
            if isinstance(side, f.Aggregate) and not is_known(side, self._known):
                texts.append(self._aggregate(side, scope))
            else:
                texts.append(self._term(side, scope, found))
        return f" {signs[compare.comparator]} ".join(texts)

    def _membership(self, term: Term, type_: Type, scope: Scope, found: list[str]) -> list[str]:
        value, domain = self._term(term, scope, found), self._structure.domains.get(type_)
        if listable(self._structure, type_):
            return [self._range(type_, value)]
        if self._schema.always_in(term, type_):
            return []
        if not is_integral(term) or not isinstance(domain, Range | Numbers):
            raise InexpressibleError(f"the type {type_.name} is infinite")
        self._check_size(term)
        low = -LARGEST_INTEGER if domain.low is None else max(domain.low, -LARGEST_INTEGER)
        high = min(domain.high, LARGEST_INTEGER) if isinstance(domain, Range) else LARGEST_INTEGER
        return [
            f"{min(low, LARGEST_INTEGER + 1)} <= {value}",
            f"{value} <= {max(high, -LARGEST_INTEGER - 1)}",
        ]

    def _term(self, term: Term, scope: Scope, found: list[str]) -> str:
        """Return the term, and add to `found` the literals that give it a value."""
        match term:
            case f.Variable():
                return scope[term]
            case f.Value(element):
                return element_text(element)
            case f.Apply(function, arguments):
                row = [*(self._term(argument, scope, found) for argument in arguments), self._variable("v")]
                found.append(atom_text(self._predicate(function, True), row))
                return row[-1]
            case f.Arithmetic(operator, operands):
                self._check_size(term)
                return _arithmetic(
                    operator, [self._term(operand, scope, found) for operand in operands], found
                )
            case f.Construct(constructor, arguments):
                found += self._literals(self._schema.fit(arguments, constructor.arguments), scope)
                parts = [self._term(argument, scope, found) for argument in arguments]
                return constructed_text(constructor.name, parts) if parts else element_text(constructor.name)
            case f.Access(constructor, index, operand):
                parts = [self._variable("v") for _ in constructor.arguments]
                found.append(
                    f"{constructed_text(constructor.name, parts)} = {self._term(operand, scope, found)}"
                )
                return parts[index]
            case f.Neighbour() | f.Extreme():
                return self._term(as_aggregate(term), scope, found)
            case f.Aggregate():
                value = self._variable("v")
                found.append(f"{value} = {self._aggregate(term, scope)}")
                found += [] if term.fold is Fold.SUM else [f"{value} != #sup", f"{value} != #inf"]
                return value
        raise InexpressibleError("an atom has too many conditional terms")

    def _aggregate(self, aggregate: f.Aggregate, scope: Scope) -> str:
        if aggregate.fold is Fold.PRODUCT:
            raise InexpressibleError("clingo has no product aggregate")
        self._check_size(aggregate)
        elements = []
        for index, bag in enumerate(aggregate.bags):
            if any(isinstance(part, f.Aggregate | f.Neighbour | f.Extreme) for part in walk(bag.term)):
                raise InexpressibleError("clingo cannot nest aggregates")
            inner = self._declare(bag.variables, scope)
            literals = self._block(bag.variables, self._plain(bag.condition), inner)
            key = [self._term(bag.term, inner, literals), str(index), *(inner[v] for v in bag.variables)]
            elements.append(",".join(key) + (" : " + ", ".join(literals) if literals else ""))
        return f"#{aggregate.fold.value} {{ {'; '.join(elements)} }}"

    def _check_size(self, term: Term) -> None:
        if self._magnitudes.of(term) > LARGEST_INTEGER:
            raise InexpressibleError(_TOO_LARGE)

    def _range(self, type_: Type, value: str) -> str:
        if not listable(self._structure, type_):
            raise InexpressibleError(f"the type {type_.name} is too large to list")
        return atom_text(self._predicate(type_, True), [value])

    def _declare(self, variables: Iterable[Variable], scope: Scope) -> Scope:
        return {**scope, **{variable: self._variable(variable.name) for variable in variables}}

    def _variable(self, name: str) -> str:
        plain = name.isascii() and name.isalnum() and name[0].isalpha()
        chosen = unused_name(name.capitalize() if plain else "X", self._used.__contains__)
        self._used.add(chosen)
        return chosen


def atom_text(predicate: str, arguments: Iterable[str]) -> str:
    listed = ",".join(arguments)
    return f"{predicate}({listed})" if listed else predicate


def _listed(literals: list[str]) -> str:
    """A comma after a conditional literal would continue its condition."""
    return ("; " if any(" : " in literal for literal in literals) else ", ").join(dict.fromkeys(literals))


def _columns_of(variable: Variable, formula: Formula) -> list[Type]:
    """Return the types of the places where an atom that must hold has the variable."""
    match formula:
        case f.And(operands):
            return [column for operand in operands for column in _columns_of(variable, operand)]
        case f.Exists(_, body):
            return _columns_of(variable, body)
        case f.Atom(symbol, arguments):
            return [
                column for term, column in zip(arguments, symbol.columns, strict=True) if term == variable
            ]
    return []


def _arithmetic(operator: Operator, operands: list[str], found: list[str]) -> str:
    first, last = operands[0], operands[-1]
    match operator:
        case Operator.NEGATE:
            return f"(0-{first})"
        case Operator.ABSOLUTE:
            return f"(|{first}|)"
        case Operator.POWER:
            return f"(({first})**{last})"
        case Operator.QUOTIENT | Operator.REMAINDER:  # clingo rounds towards zero
            found.append(f"{last} > 0")
            remainder = f"(({first}\\{last}+{last})\\{last})"
            return remainder if operator is Operator.REMAINDER else f"(({first}-{remainder})/{last})"
    return f"({operator.value.join(operands)})"
