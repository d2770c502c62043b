"""A local search that does away with one slot after another.

The edges of the lightest slot go into a pool. Each in turn enters the slot where it pushes out the
least weight, and what it pushes out joins the pool. An edge starts with a weight for the room that
it takes at busy nodes, and gains weight whenever it finds no free place. So the edges that are hard
to place come to stay, and the pool drains through the easy ones. Floats only guide these choices.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

from demandmatch.applications.slots.contention import Contention
from demandmatch.model.instance import Instance

GROWTH = 1 / 32
"""What an edge gains each time, as a share of its first weight."""
MOVE_STEPS = 10
"""A step is a look at one slot or one edge in it. Moving an edge takes about so many more."""
_TINY = 1e-12
_POOLED = -1


@dataclass(slots=True)
class _SlotLoads:
    """One node's edges and load in each slot."""

    capacity: int
    demand: dict[int, int]
    edges: dict[int, list[int]] = field(default_factory=dict)
    load: dict[int, int] = field(default_factory=dict)

    def add(self, e: int, slot: int) -> None:
        self.edges.setdefault(slot, []).append(e)
        self.load[slot] = self.load.get(slot, 0) + self.demand[e]

    def remove(self, e: int, slot: int) -> None:
        self.edges[slot].remove(e)
        self.load[slot] -= self.demand[e]


class EjectionSearch:
    """`slot_of` is a schedule at the start, and whenever `drop_slot` has just succeeded."""

    def __init__(
        self, instance: Instance, nodes: Contention, slot_of: list[int], seed: int
    ) -> None:
        self.slot_of = list(slot_of)
        self.steps = 0
        self._instance, self._nodes, self._random = instance, nodes, random.Random(seed)
        self._bins: dict[int, _SlotLoads] = {}
        self._members: dict[int, dict[int, None]] = {slot: {} for slot in sorted(set(slot_of))}
        self._size = _sizes(instance, nodes, len(self._members))
        self._weight = list(self._size)
        self._filled = dict.fromkeys(self._members, 0.0)
        for e, slot in enumerate(slot_of):
            self._members[slot][e] = None
            self._filled[slot] += self._size[e]

    def drop_slot(self, should_stop: Callable[[], bool]) -> bool:
        """Make do with one slot fewer, of two or more. False if `should_stop` came first."""
        dropped = min(self._filled, key=self._filled.__getitem__)
        pool = [(e, dropped) for e in self._members[dropped]]
        for e, _ in pool:
            self._lift(e)
        del self._members[dropped], self._filled[dropped]
        slots = list(self._members)
        while pool:
            if should_stop():
                return False
            e, left = pool.pop(self._random.randrange(len(pool)))
            slot = self._cheapest_slot(e, slots, left)
            pool += [(f, slot) for f in self._enter(e, slot)]
        return True

    def _cheapest_slot(self, e: int, slots: list[int], left: int) -> int:
        """Ties are broken at random. It goes back to the slot that it `left` only if it must."""
        ends = [(bins, bins.demand[e] - bins.capacity) for bins in self._ends(e)]
        first = self._random.randrange(len(slots))
        least, cheapest = inf, left
        for place in range(first - len(slots), first):
            if (slot := slots[place]) == left:
                continue
            self.steps += 1
            cost = 0.0
            for bins, over in ends:
                if cost < least and (excess := bins.load.get(slot, 0) + over) > 0:
                    cost += self._victims(bins, slot, excess)[0]
            if not cost:
                return slot
            if cost < least:
                least, cheapest = cost, slot
        self._weight[e] += GROWTH * self._size[e]
        return cheapest

    def _victims(self, bins: _SlotLoads, slot: int, excess: int) -> tuple[float, list[int]]:
        """Edges that cover the excess, a greedy prefix and one more, and their weight."""
        demand, weight, edges = bins.demand, self._weight, bins.edges[slot]
        if len(edges) == 1:
            return weight[edges[0]], edges[:]
        self.steps += len(edges)
        prefix: list[int] = []
        spent, least, length, last = 0.0, inf, 0, edges[0]
        for e in sorted(edges, key=lambda e: weight[e] / (demand[e] / bins.capacity + _TINY)):
            if demand[e] < excess:
                prefix.append(e)
                spent, excess = spent + weight[e], excess - demand[e]
            elif spent + weight[e] < least:
                least, length, last = spent + weight[e], len(prefix), e
        return least, [*prefix[:length], last]

    def _enter(self, e: int, slot: int) -> list[int]:
        """Put an edge into a slot, and return those that had to leave."""
        self.steps += MOVE_STEPS
        ejected: list[int] = []
        for bins in self._ends(e):
            if (excess := bins.load.get(slot, 0) + bins.demand[e] - bins.capacity) > 0:
                for victim in self._victims(bins, slot, excess)[1]:
                    self._lift(victim)
                    ejected.append(victim)
            bins.add(e, slot)
        self.slot_of[e], self._members[slot][e] = slot, None
        self._filled[slot] += self._size[e]
        return ejected

    def _lift(self, e: int) -> None:
        slot = self.slot_of[e]
        for bins in self._ends(e):
            bins.remove(e, slot)
        self.slot_of[e] = _POOLED
        del self._members[slot][e]
        self._filled[slot] -= self._size[e]

    def _ends(self, e: int) -> list[_SlotLoads]:
        nodes, ends = self._nodes, self._instance.nodes_at(e)
        return [self._bins_at(v) for v in ends if v in nodes and e in nodes[v][1]]

    def _bins_at(self, node: int) -> _SlotLoads:
        """Made on the first visit: on large input the search reaches few of the nodes."""
        if node not in self._bins:
            bins = self._bins[node] = _SlotLoads(*self._nodes[node])
            for e in bins.demand:
                if self.slot_of[e] != _POOLED:
                    bins.add(e, self.slot_of[e])
        return self._bins[node]


def _sizes(instance: Instance, nodes: Contention, slots: int) -> list[float]:
    """The share of a bin that an edge takes at each end, times the square of how busy that is."""
    sizes = [_TINY] * instance.edge_count
    for capacity, demands in nodes.values():
        busy = sum(demands.values()) / (capacity * slots)
        for e, demand in demands.items():
            sizes[e] += demand / capacity * busy * busy
    return sizes
