"""First-fit decreasing, on numbers of any size."""

from heapq import heappop, heappush

from demandmatch.applications.slots.contention import Contention
from demandmatch.model.instance import Instance
from demandmatch.rounding.greedy import total_demands

BLOCK = 1024
"""Slots are looked at so many at a time, so that a hub with a million of them stays cheap."""
_WHOLE_BLOCK = (1 << BLOCK) - 1


class _SlotRooms:
    """One node's room in each slot, and a bit for each slot that the current demand overloads."""

    __slots__ = ("capacity", "closed", "closed_blocks", "room", "waiting")

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.room: dict[int, int] = {}
        """Of the open slots that are in use."""
        self.waiting: list[tuple[int, int]] = []
        """A heap of (-room, slot) for the closed slots."""
        self.closed: dict[int, int] = {}
        self.closed_blocks = 0

    def reopen(self, demand: int) -> None:
        """While demands fall, a slot that has room for this one stays open until it is used."""
        while self.waiting and -self.waiting[0][0] >= demand:
            lack, slot = heappop(self.waiting)
            self.room[slot] = -lack
            block, bit = divmod(slot, BLOCK)
            self.closed[block] ^= 1 << bit
            self.closed_blocks &= ~(1 << block)

    def add(self, slot: int, demand: int) -> None:
        room = self.room.pop(slot, self.capacity) - demand
        if room >= demand:
            self.room[slot] = room
        else:
            self._close(slot, room)

    def refuses(self, slot: int, demand: int) -> bool:
        """Whether an open slot lacks room, as it can where the ends differ and a demand rises."""
        if self.room.get(slot, self.capacity) >= demand:
            return False
        self._close(slot, self.room.pop(slot))
        return True

    def _close(self, slot: int, room: int) -> None:
        if room:
            heappush(self.waiting, (-room, slot))
        block, bit = divmod(slot, BLOCK)
        self.closed[block] = bits = self.closed.get(block, 0) | 1 << bit
        if bits == _WHOLE_BLOCK:
            self.closed_blocks |= 1 << block


def first_fit_decreasing(instance: Instance, nodes: Contention) -> list[int]:
    """By falling total demand, ties in input order, each edge takes the first slot that it fits."""
    bins = [_SlotRooms(nodes[v][0]) if v in nodes else None for v in range(instance.node_count)]
    slot_of, total = [0] * instance.edge_count, total_demands(instance)
    order = sorted(range(instance.edge_count), key=total.__getitem__, reverse=True)
    may_rise = instance.beyond_paper
    for e, incidences in zip(order, instance.incidences_of(order), strict=True):
        if ends := [(end, size) for v, size in incidences if size and (end := bins[v]) is not None]:
            for end, size in ends:
                end.reopen(size)
            slot = _first_open(ends)
            while may_rise and any(end.refuses(slot, size) for end, size in ends):
                slot = _first_open(ends)
            slot_of[e] = slot
            for end, size in ends:
                end.add(slot, size)
    return slot_of


def _first_open(ends: list[tuple[_SlotRooms, int]]) -> int:
    skipped = 0
    for end, _ in ends:
        skipped |= end.closed_blocks
    while True:
        block, closed = _lowest_zero(skipped), 0
        for end, _ in ends:
            closed |= end.closed.get(block, 0)
        if (bit := _lowest_zero(closed)) < BLOCK:
            return block * BLOCK + bit
        skipped |= 1 << block


def _lowest_zero(bits: int) -> int:
    return (bits ^ (bits + 1)).bit_length() - 1
