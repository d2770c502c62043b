"""A path of fractional edges that can be augmented as a whole without visiting each edge.

The augmenting paths procedure moves long paths many times. Here the moves are recorded lazily in
one offset, and heaps find the first edge to become empty or tight.
"""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from math import gcd

from demandmatch.model.instance import Instance
from demandmatch.relaxation.sums import sign_of_sum
from demandmatch.witnesses.fractional import Point


class ScaledPoint:
    """The fractional edges' numbers as integers, in a unit that every augmentation keeps whole."""

    def __init__(self, instance: Instance, point: Point, edges: Sequence[int], unit: int) -> None:
        demand, profit = instance.demand, instance.profit
        self.amount = {e: point[e].numerator * (unit // point[e].denominator) for e in edges}
        self.full = {e: demand[e] * unit for e in edges}
        scale = max((demand[e] for e in edges), default=0) ** 2 << 64
        self.rate: Mapping[int, tuple[int, int, int]] = {
            e: (profit[e] // common, demand[e] // common, profit[e] * scale // demand[e])
            for e in edges
            for common in [gcd(profit[e], demand[e])]
        }
        """Each marginal profit in lowest terms, and scaled up and rounded down."""


class Strand:
    """A path that grows at its top and is cut from its bottom.

    Augmenting adds to the edges of even index what it takes from those of odd index, so one number,
    the shift, records it. Each edge settles at a highest and at a lowest shift, and two heaps find
    the first to do so. An edge's entry in `ScaledPoint` is out of date while a strand holds it.
    """

    __slots__ = (
        "_all", "_bottom", "_ceiling", "_edges", "_falling", "_rates", "_rising", "_rough", "_shift"
    )  # fmt: skip

    def __init__(self, amounts: ScaledPoint, edges: Sequence[int] = ()) -> None:
        self._all = amounts
        self._edges: list[int] = []
        self._ceiling: list[int] = []
        self._bottom = self._shift = self._rough = 0
        self._rising: list[tuple[int, int]] = []
        self._falling: list[tuple[int, int]] = []
        self._rates: dict[int, int] = {}
        for e in edges:
            self.push(e)

    def __len__(self) -> int:
        return len(self._edges) - self._bottom

    @property
    def edges(self) -> list[int]:
        """From the bottom to the top."""
        return self._edges[self._bottom :]

    def push(self, edge: int) -> None:
        index, amount, full = len(self._edges), self._all.amount[edge], self._all.full[edge]
        ceiling = self._shift + (amount if index % 2 else full - amount)
        self._edges.append(edge)
        self._ceiling.append(ceiling)
        heappush(self._rising, (ceiling, -index))
        heappush(self._falling, (full - ceiling, -index))
        self._count_rate(edge, -1 if index % 2 else 1)

    def headroom(self, weight: int) -> int:
        """How often the top edge can move by `weight`, the others alternating."""
        pace = self._pace(weight)
        if pace > 0:
            return (self._rising[0][0] - self._shift) // pace
        return (self._falling[0][0] + self._shift) // -pace

    def move(self, change: int) -> None:
        """Add `change` to the top edge, take it from the next, and so on."""
        self._shift += self._pace(change)

    def amounts(self) -> list[int]:
        return [self._amount(i) for i in range(self._bottom, len(self._edges))]

    def settled_length(self) -> int:
        """The number of edges up to the topmost that is empty or tight; 0 if none is."""
        for heap, limit in ((self._rising, self._shift), (self._falling, -self._shift)):
            if heap and heap[0][0] == limit:
                return 1 - heap[0][1] - self._bottom
        return 0

    def cut(self, count: int) -> list[int]:
        """Give up the lowest `count` edges, with their amounts brought up to date."""
        start, self._bottom = self._bottom, self._bottom + count
        for i in range(start, self._bottom):
            self._all.amount[self._edges[i]] = self._amount(i)
        if not self:
            self._rising, self._falling, self._rates, self._rough = [], [], {}, 0
            return self._edges[start:]
        for i in range(start, self._bottom):
            self._count_rate(self._edges[i], 1 if i % 2 else -1)
        for heap in (self._rising, self._falling):
            while -heap[0][1] < self._bottom:
                heappop(heap)
        return self._edges[start : self._bottom]

    def release(self) -> list[int]:
        """Give up every edge."""
        return self.cut(len(self))

    @staticmethod
    def gain(walk: Sequence[tuple["Strand", int]]) -> bool:
        """Whether moving each strand's top edge by its weight gains 0 or more: `step.gains`.

        Rounded rates decide all but near ties, since exact sums can run to millions of digits.
        """
        paces = [(strand, strand._pace(weight)) for strand, weight in walk]
        rough = sum([strand._rough * pace for strand, pace in paces])
        if abs(rough) >= sum([2 * len(strand) for strand, _ in walk]):
            return rough > 0
        terms = [(pace * top, bottom) for s, pace in paces for bottom, top in s._rates.items()]
        return sign_of_sum(terms) >= 0

    def _pace(self, change: int) -> int:
        """The change in the shift that makes this change in the top edge."""
        return change if len(self._edges) % 2 else -change

    def _amount(self, index: int) -> int:
        spare = self._ceiling[index] - self._shift
        return spare if index % 2 else self._all.full[self._edges[index]] - spare

    def _count_rate(self, edge: int, sign: int) -> None:
        """Keep the alternating sum of the rates, rounded, and exactly for each denominator."""
        top, bottom, rough = self._all.rate[edge]
        self._rough += sign * rough
        if total := self._rates.pop(bottom, 0) + sign * top:
            self._rates[bottom] = total
