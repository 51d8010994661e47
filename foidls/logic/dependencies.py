"""Which defined symbols depend on each other."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from foidls.logic.vocabulary import Symbol


def strongly_connected(uses: Mapping[Symbol, Iterable[Symbol]]) -> Iterator[tuple[Symbol, ...]]:
    """Gabow's path-based algorithm, without recursion. A component comes after all that it uses."""
    position: dict[Symbol, int] = {}
    done: set[Symbol] = set()
    stack: list[Symbol] = []
    boundaries: list[int] = []
    path: list[tuple[Symbol | None, Iterator[Symbol]]] = [(None, iter(uses))]
    while path:
        current, successors = path[-1]
        successor = next(successors, None)
        if successor is None:
            path.pop()
            if current is not None and boundaries[-1] == position[current]:
                component = tuple(stack[boundaries[-1] :])
                del stack[boundaries.pop() :]
                done.update(component)
                yield component
        elif successor not in position:
            position[successor] = len(stack)
            boundaries.append(len(stack))
            stack.append(successor)
            path.append((successor, iter(uses[successor])))
        elif successor not in done:
            while boundaries[-1] > position[successor]:
                boundaries.pop()
