"""Runs the LALR tables over tokens, without recursion.

No keyword is reserved: where the grammar has no use for one, it is read as a name.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from foidls.source.spans import Extent
from foidls.syntax.automata import END, load_automaton
from foidls.syntax.lexing import Token
from foidls.syntax.limits import MAX_DEPTH
from foidls.syntax.notes import too_deep
from foidls.syntax.tree import Dialect

# One level of nesting leaves only a few symbols on the stack, so a higher one is surely too deep.
_MAX_STACK = 10 * MAX_DEPTH


class UnexpectedTokenError(Exception):
    def __init__(self, index: int) -> None:
        self.index = index  # the number of tokens, if they ended too soon


class Parser:
    def __init__(self, dialect: Dialect) -> None:
        self._actions, self._productions, self._starts = load_automaton(dialect)
        # An operand passes through every level of precedence, by reductions that build nothing. For each
        # state below it, its own state and the next token's kind, this has the state in which that ends.
        self._climbs: list[dict[tuple[int, str], int]] = [{} for _ in self._actions]

    def parse(self, start: str, tokens: Sequence[Token], builder: object) -> Any:
        """Return what the builder makes of the tokens. Its methods are named by the grammar's aliases."""
        actions = self._actions
        productions = self._productions
        climbs = self._climbs
        new = tuple.__new__
        state, accepting = self._starts[start]
        states = [state]
        values: list[Any] = []
        offsets: list[int] = []
        end = 0
        for index, token in enumerate((*tokens, Token(END, "", 0, 0))):
            kind = token.kind
            while True:
                action = actions[state].get(kind)
                if action is None:
                    if state == accepting and kind == END:
                        return values[0]
                    if not token.text.isidentifier() or (action := actions[state].get("NAME")) is None:
                        raise UnexpectedTokenError(index)
                if action >= 0:
                    break
                rule, length, method, picks = productions[~action]
                if method or length > 1:
                    children = values[-length:]
                    if method:
                        children.append(None)
                        at = new(Extent, (offsets[-length], end))  # twice as quick as the named constructor
                        value = getattr(builder, method)(at, *map(children.__getitem__, picks))
                    else:
                        value = children[picks[0]]
                    if length > 1:
                        del states[1 - length :], values[1 - length :], offsets[1 - length :]
                    values[-1] = value
                below = states[-2]
                key = actions[below][rule], kind
                state = states[-1] = climbs[below].get(key) or self._climb(below, *key)
            state, end = action, token.end
            states.append(state)
            values.append(token)
            offsets.append(token.start)
            if len(states) > _MAX_STACK:
                raise too_deep(Extent(token.start, end))
        raise AssertionError("the end is never shifted")

    def _climb(self, below: int, start: int, kind: str) -> int:
        state = start
        while (action := self._actions[state].get(kind, 0)) < 0:
            rule, length, method, _ = self._productions[~action]
            if method or length > 1:
                break
            state = self._actions[below][rule]
        self._climbs[below][start, kind] = state
        return state

    def follow(self, start: str, tokens: Sequence[Token], first: int = 0) -> tuple[int, list[int]]:
        """Return the index of the first token that does not fit, and the stack of states before it."""
        states = [self._starts[start][0]]
        for index in range(first, len(tokens)):
            token = tokens[index]
            following = len(states) <= _MAX_STACK and self.after(
                states, token.kind, token.text.isidentifier()
            )
            if not following:
                return index, states
            states = following
        return len(tokens), states

    def after(self, states: list[int], kind: str, is_word: bool = False) -> list[int] | None:
        """Return the stack after a token of this kind, or None if none can come. END asks if all is read."""
        states = states.copy()
        while True:
            row = self._actions[states[-1]]
            action = row.get(kind, row.get("NAME") if is_word else None)
            if action is None:
                accepted = kind == END and any(states[-1] == last for _, last in self._starts.values())
                return states if accepted else None
            if action >= 0:
                return [*states, action]
            rule, length, _, _ = self._productions[~action]
            del states[-length:]
            states.append(self._actions[states[-1]][rule])

    def expected(self, states: list[int]) -> set[str]:
        rules = {production[0] for production in self._productions}
        return {kind for kind in {*self._actions[states[-1]], END} - rules if self.after(states, kind)}


@cache
def parser_of(dialect: Dialect) -> Parser:
    return Parser(dialect)
