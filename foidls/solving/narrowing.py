"""Why there is no model: members that conflict, none of which can be dropped.

The work goes from coarse to fine, so that only the few statements that matter are split into instances,
and only the tables that those look at into tuples. A member that was needed stays so as the rest shrinks.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from foidls.engine.budget import OutOfReach
from foidls.engine.data import Data
from foidls.engine.explaining.steps import Defined, Derivation, Literal, WholeTable
from foidls.engine.known.answers import answers
from foidls.engine.propagation import Verdict
from foidls.logic import formulas as f
from foidls.logic.structure import Structure
from foidls.logic.theory import Definition, Rule, Sentence
from foidls.logic.vocabulary import Symbol
from foidls.solving.givens import all_facts, facts_that_matter, is_partial
from foidls.solving.members import (
    Absent,
    Closure,
    Instance,
    Member,
    conjuncts_of,
    is_general,
    members_of,
    whole,
    whole_tables,
)
from foidls.solving.relaxing import Outcome, Relaxing
from foidls.solving.switchboard import Shrunk, Switchboard, shrink
from foidls.source.records import record
from foidls.transform.flattening import symbols_of

_MOST_INSTANCES = 10_000  # of one statement
_MOST_ABSENT = 30  # tuples that one table leaves out, to tell apart
_TRIES_FOR_SMALLER = 6


def minimal_conflict(relaxing: Relaxing, seed: Derivation | None = None) -> Shrunk | None:
    """Return None if the limits do not even allow to confirm the conflict.

    With the derivation of a conflict as `seed`, only what that uses is built, which suits large problems.
    """
    problem = relaxing.problem
    work = _Narrowing(relaxing, Data.given(problem.structure))
    if seed is None:
        return work.run([*members_of(problem.theory), *whole_tables(problem)])
    for start in _starts(seed, relaxing, work.data):
        if relaxing.test(start).verdict is Verdict.INCONSISTENT:
            return work.run(start) or Shrunk(start, False)
    return None


def _starts(seed: Derivation, relaxing: Relaxing, data: Data) -> Iterator[list[Member]]:
    """Yield the instances that a derivation uses with the facts that it cites, then whole statements."""
    theory, sources = relaxing.problem.theory, {use.source for use in seed.uses}
    closures = members_of(each for each in theory if isinstance(each, Definition) and each in sources)
    instances: dict[Member, None] = {}
    parts = {each: conjuncts_of(each, data) for each in sources if isinstance(each, Sentence | Rule)}
    for use in seed.uses:
        for part in parts[use.source] if isinstance(use.source, Sentence | Rule) else ():
            if all(variable in use.binding for variable in part.variables):
                instances[Instance(part, tuple(use.binding[v] for v in part.variables))] = None
    tables = {fact.symbol for fact in seed.given if isinstance(fact, WholeTable)}
    facts = [
        fact
        for fact in seed.given
        if isinstance(fact, WholeTable) or (isinstance(fact, Literal | Defined) and fact.symbol not in tables)
    ]
    if seed.complete:
        yield [*instances, *closures, *facts]
    used = [
        s for s in theory if s in sources or (isinstance(s, Definition) and sources.intersection(s.rules))
    ]
    yield [*members_of(used if seed.complete else theory), *whole_tables(relaxing.problem)]


@record(eq=False, frozen=False)
class _Narrowing:
    relaxing: Relaxing
    data: Data
    minimal: bool = True

    def run(self, members: list[Member]) -> Shrunk | None:
        try:
            found = self._sentences(members)
        except OutOfReach:
            found = None
        if found is None:
            return None
        for narrow in (self._definitions, self._instances, self._tuples):
            try:
                found = narrow(found)
            except OutOfReach:
                self.minimal = False
        return Shrunk(found, self.minimal)

    def _accept(self, shrunk: Shrunk) -> list[Member]:
        self.minimal &= shrunk.minimal
        return shrunk.members

    def _sentences(self, members: list[Member]) -> list[Member] | None:
        """Keep the general laws while the clues are cut down: it is the clues that people go through."""
        fixed: list[Member] = []
        clues: list[Member] = []
        laws: list[Member] = []
        for member in self._with_listed_facts(members):
            if isinstance(member, Closure | WholeTable):
                fixed.append(member)
            elif isinstance(member, Instance) and is_general(member.conjunct.source):
                laws.append(member)
            else:
                clues.append(member)
        if not clues:
            clues, laws = laws, clues
        board = Switchboard(self.relaxing, fixed, [*laws, *clues])
        if (best := board.shrink(clues, laws)) is None:
            return None
        tries = 0  # a minimal set need not be small, so look for others that lack one of its clues
        for clue in best.members:
            if tries < _TRIES_FOR_SMALLER and clue in best.members and len(best.members) > 1:
                other = board.shrink([each for each in clues if each is not clue], laws)
                tries += other is not None
                best = other if other and other.minimal and len(other.members) < len(best.members) else best
        needed = board.shrink(laws, best.members) or Shrunk(laws, False)
        return [*self._accept(needed), *self._accept(best), *fixed]

    def _with_listed_facts(self, members: list[Member]) -> Iterator[Member]:
        for member in members:
            own = [member]
            if isinstance(member, WholeTable) and is_partial(member.symbol, self.data):
                with suppress(OutOfReach):
                    own = [*all_facts(member.symbol, self.data)]
            yield from own

    def _definitions(self, members: list[Member]) -> list[Member]:
        """Drop the definitions that are not needed, and of the others keep only the rules if that does."""
        closures = [member for member in members if isinstance(member, Closure)]
        rest = [member for member in members if not isinstance(member, Closure)]
        members = [*rest, *self._without_switches(closures, rest)]
        for closure in (member for member in members[len(rest) :] if isinstance(member, Closure)):
            known = {each.conjunct.source for each in members if isinstance(each, Instance)}
            loosened = [
                *(each for each in members if each != closure),
                *(whole(r) for r in closure.rules if r not in known),
            ]
            if self.relaxing.test(loosened).verdict is Verdict.INCONSISTENT:
                members = loosened
        return members

    def _without_switches(self, members: Sequence[Member], beside: Sequence[Member]) -> list[Member]:
        def test(chosen: Sequence[Member]) -> Outcome:
            return self.relaxing.test([*beside, *chosen])._replace(core=chosen)

        return self._accept(shrink(members, test, by_halves=True))

    def _instances(self, members: list[Member]) -> list[Member]:
        fixed: list[Member] = [member for member in members if not isinstance(member, Instance)]
        structure = self.relaxing.problem_of(fixed).structure
        switched = [
            part
            for member in members
            if isinstance(member, Instance)
            for part in self._split(member, structure)
        ]
        if not switched:
            return fixed
        found = Switchboard(self.relaxing, fixed, switched).shrink(switched)
        if found is None:
            self.minimal = False
            return members
        return [*self._accept(found), *fixed]

    def _split(self, member: Instance, structure: Structure) -> list[Member]:
        """Return the instances that the data leaves open or, if they are too many, the member itself."""
        if member.conjunct.at or member.conjunct.variables:
            return [member]
        found: list[Member] = []
        for part in conjuncts_of(member.conjunct.source, self.data):
            try:
                rows = answers(structure, part.variables, f.Not(part.formula), self.relaxing.budget).possible
            except OutOfReach:
                return [member]
            if len(found) + rows.size > _MOST_INSTANCES:
                return [member]
            found += [Instance(part, row) for row in rows.rows()]
        return found

    def _tuples(self, members: list[Member]) -> list[Member]:
        """Replace whole tables by the facts of them that are needed, where those can be listed."""
        rest: list[Member] = [member for member in members if not isinstance(member, WholeTable)]
        bare = self.relaxing.problem_of(rest)
        used = {symbol for statement in bare.theory for symbol in symbols_of(statement)}
        tables = [member for member in members if isinstance(member, WholeTable)]
        # A table that nothing mentions matters only if it contradicts itself, and then by itself.
        if rest or self.relaxing.background:
            tables = [table for table in tables if table.symbol in used]
        if not tables:
            return rest
        with suppress(OutOfReach):
            self.relaxing.limits.check()
            facts = facts_that_matter(bare, [t.symbol for t in tables], self.data, self.relaxing.budget)
            closed = [table for table in tables if table.symbol not in facts]
            switched = [each for symbol, own in facts.items() for each in self._bundled(symbol, own)]
            found = Switchboard(self.relaxing, [*rest, *closed], switched).shrink(switched)
            if found and found.minimal:
                rest, tables = [*rest, *found.members], closed
        return [*rest, *self._without_switches(tables, rest)]

    def _bundled(self, symbol: Symbol, facts: Sequence[Literal | Defined]) -> Sequence[Member]:
        absent = [fact for fact in facts if isinstance(fact, Literal) and not fact.truth]
        if len(absent) <= _MOST_ABSENT or self.data.structure.interpretations[symbol].rest is not False:
            return facts
        left_out = set(absent)
        return [Absent(symbol, tuple(fact.row for fact in absent)), *(x for x in facts if x not in left_out)]
