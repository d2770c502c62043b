"""The limit on the work that a certificate may demand of its checker."""

from demandmatch.model.errors import UndecidedError

BASE_STEPS = 20_000_000
STEPS_PER_EDGE = 100
MAX_STATES = 500_000
"""The most partial packings that one knapsack may hold at a time."""


class Work:
    """A count of steps. A step is one edge of a scope or one partial packing of a knapsack."""

    def __init__(self, edge_count: int) -> None:
        self.limit = BASE_STEPS + STEPS_PER_EDGE * edge_count
        self.spent = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.limit:
            raise UndecidedError(
                f"the certificate demands more than the limit of {self.limit:,} steps to check"
            )

    def hold(self, states: int) -> None:
        if states > MAX_STATES:
            raise UndecidedError(
                f"the certificate demands more than the limit of {MAX_STATES:,} partial packings "
                "in one knapsack"
            )
        self.spend(states)
