"""Generic traversal of what a statement says."""

from __future__ import annotations

from collections.abc import Iterator

from foidls.syntax.expressions import Node


def children(node: Node) -> list[Node]:
    """Return the nodes directly inside `node`. The cells of a table are not nodes."""
    found: list[Node] = []
    names: tuple[str, ...] = node.__match_args__  # the fields of a dataclass, but for `at`
    for name in names:
        value = getattr(node, name)
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, tuple) and value and isinstance(value[0], Node):
            found.extend(value)
    return found


def descendants(node: Node) -> Iterator[Node]:
    """Yield `node` and everything inside it, parents first."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def node_below(node: Node, depth: int) -> Node | None:
    """Return a node that has `depth` ancestors, if there is one."""
    level = [node]
    for _ in range(depth):
        if not (level := [child for parent in level for child in children(parent)]):
            return None
    return level[0]
