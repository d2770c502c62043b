"""The conflict graph G' of Section 4.3, and the witness of Theorem 5.1."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias


@dataclass(frozen=True)
class ConflictGraph:
    """G': a forest of bronze nodes, and copper nodes that have at most two bronze neighbours.

    Its nodes are edge positions of the instance, and its edges are called arcs.
    """

    parent: Mapping[int, int | None]
    """Each bronze node, listed after its parent. A root has None."""
    copper: Mapping[int, tuple[int, ...]]
    """Each copper node's neighbours."""

    @property
    def nodes(self) -> list[int]:
        return [*self.parent, *self.copper]

    @property
    def arcs(self) -> list[tuple[int, int]]:
        tree = [(node, above) for node, above in self.parent.items() if above is not None]
        return tree + [(node, b) for node, bronze in self.copper.items() for b in bronze]

    @property
    def triangles(self) -> list[tuple[int, int, int]]:
        """Each copper node whose two neighbours are adjacent, with them. The paper has none."""
        pairs = ((c, *bronze) for c, bronze in self.copper.items() if len(bronze) == 2)
        return [(c, u, v) for c, u, v in pairs if self.parent[u] == v or self.parent[v] == u]


Case: TypeAlias = Literal[
    "isolated",
    "copper leaf",
    "copper cluster",
    "lone bronze",
    "i",
    "ii",
    "iii",
    "triangle",
    "iv siblings",
    "iv",
]
"""The cases of Theorem 5.1's proof in its order. It omits `lone bronze` and `triangle`."""


@dataclass(frozen=True)
class Pick:
    """One round of Theorem 5.1: a stable set S, which leaves G' together with its neighbours."""

    case: Case
    chosen: tuple[int, ...]
