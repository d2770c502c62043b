"""The incumbent of a branch and cut: the best feasible solution known, which prunes the tree.

The root, the tree and the caller share one `Incumbent`. Its profit is exact and never falls.
"""

from collections.abc import Iterable

from demandmatch.model.instance import Instance


class Incumbent:
    """`edges` and `profit` are None until a solution is offered."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.edges: tuple[int, ...] | None = None
        self.profit: int | None = None

    def offer(self, edges: Iterable[int]) -> None:
        """Keep this solution if it earns more. The caller vouches that it is feasible."""
        chosen = tuple(edges)
        profit = sum(map(self._instance.profit.__getitem__, chosen))
        if self.profit is None or profit > self.profit:
            self.edges, self.profit = chosen, profit
