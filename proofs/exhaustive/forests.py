"""Every rooted forest of a given size, up to isomorphism."""

from collections.abc import Iterator
from functools import cache
from typing import TypeAlias

Nested: TypeAlias = tuple["Nested", ...]
"""A forest as its sorted trees, and a tree as the forest below its root."""


def rooted_forests(size: int) -> Iterator[dict[int, int | None]]:
    """Each node's parent, or None for a root. Parents come first."""
    for forest in _nested(size):
        parent: dict[int, int | None] = {}
        pending: list[tuple[int | None, Nested]] = [(None, tree) for tree in forest]
        for node, (above, below) in enumerate(pending):
            parent[node] = above
            pending += [(node, tree) for tree in below]
        yield parent


@cache
def _nested(size: int) -> list[Nested]:
    if size == 0:
        return [()]
    return sorted(
        {
            tuple(sorted((tree, *rest)))
            for below in range(size)
            for tree in _nested(below)
            for rest in _nested(size - 1 - below)
        }
    )
