"""The best set that the branching knows of."""

from collections.abc import Iterable

from demandmatch.model.instance import Instance


class Incumbent:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.edges: tuple[int, ...] | None = None
        self.profit: int | None = None

    def offer(self, edges: Iterable[int]) -> None:
        """Keep this feasible set if it is the best so far."""
        chosen = tuple(edges)
        profit = sum(map(self._instance.profit.__getitem__, chosen))
        if self.profit is None or profit > self.profit:
            self.edges, self.profit = chosen, profit
