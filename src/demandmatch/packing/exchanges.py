"""Primal heuristics for a knapsack that meet in the middle, after Horowitz and Sahni.

Where values follow weights closely and the numbers are large, dynamic programming finds few
dominated states, and the task is to fill the capacity exactly. Each heuristic here lists the
undominated changes to a packing within each of two groups of items, and finds the best pair of
changes, one from each list, by binary search. Two lists of n changes thus try n * n packings.

A state here is a change: (room gained, value gained, which items). The *core* is the few items that
may change in any combination. Each heuristic is exact in its neighbourhood, and none proves a
bound.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, zip_longest

from demandmatch.packing.core import Knapsack, State, branched, undominated

_NONE = -1


def best_exchange(
    knapsack: Knapsack, chosen: Sequence[int], core: Sequence[int] = ()
) -> tuple[int, ...]:
    """Return the packing after the best swap of at most one packed item for at most one other.

    The items of `core` stay as they are, but are given the room that they would need if their
    packed ones had the core's mean weight. That centres the packing for a later search of the core,
    though it may leave it overloaded until then.
    """
    packed, others = set(chosen), set(range(len(knapsack.weights))).difference(core)
    room = knapsack.capacity - knapsack.weight_of(chosen)
    if inside := packed.intersection(core):
        room -= knapsack.weight_of(core) * len(inside) // len(core) - knapsack.weight_of(inside)
    out, into = (_singles(knapsack, packed, items) for items in (others & packed, others - packed))
    return tuple(sorted(packed ^ set(_best_pair(out, into, room) or ()) - {_NONE}))


def core_and_one_more(
    knapsack: Knapsack, chosen: Sequence[int], core: Sequence[int]
) -> Iterator[tuple[tuple[int, ...], int]]:
    """Yield ever better packings that change any of the core and at most one other item.

    The core's items are let in one at a time. Each packing comes with the steps that it took.
    """
    packed, room = set(chosen), knapsack.capacity - knapsack.weight_of(chosen)
    singles = _singles(knapsack, packed, set(range(len(knapsack.weights))).difference(core))
    for count, states in enumerate(_fronts(knapsack, packed, core)):
        # With fewer states, writing out a packing would cost more than the states themselves.
        if 8 * len(states) >= len(packed) or count == len(core):
            bits, single = _best_pair(states, singles, room) or (0, _NONE)
            changed = {single, *_items(core, bits)} - {_NONE}
            yield tuple(sorted(packed ^ changed)), 3 * len(states)


def meet_in_the_middle(
    knapsack: Knapsack, chosen: Sequence[int], core: Sequence[int]
) -> tuple[tuple[int, ...], int]:
    """Return the best packing that differs from `chosen` only in the core, and the steps taken.

    Those are at most 4 * 2**(half the size of the core).
    """
    packed = set(chosen)
    first, second = core[: len(core) // 2], core[len(core) // 2 :]
    fronts, steps = [], 0
    for items in (first, second):
        for states in _fronts(knapsack, packed, items):
            steps += len(states)
        fronts.append(states)
    room = knapsack.capacity - knapsack.weight_of(chosen)
    bits = _best_pair(fronts[0], fronts[1], room) or (0, 0)
    return tuple(sorted(packed ^ {*_items(first, bits[0]), *_items(second, bits[1])})), steps


def balanced_core(by_distance: Sequence[int], chosen: Sequence[int], size: int) -> list[int]:
    """Return `size` items from the front of `by_distance`, packed and unpacked ones in turn."""
    packed = set(chosen)
    inside = [i for i in by_distance if i in packed]
    outside = [i for i in by_distance if i not in packed]
    return [i for i in chain(*zip_longest(inside[:size], outside[:size])) if i is not None][:size]


def _fronts(knapsack: Knapsack, packed: set[int], items: Sequence[int]) -> Iterator[list[State]]:
    """Yield the undominated changes to none of the items, to the first, the first two,
    and so on."""
    states: list[State] = [(0, 0, 0)]
    yield states
    for place, i in enumerate(items):
        sign = -1 if i in packed else 1
        states = branched(states, sign * knapsack.weights[i], sign * knapsack.values[i], 1 << place)
        yield states


def _items(items: Sequence[int], bits: int) -> list[int]:
    return [i for place, i in enumerate(items) if bits >> place & 1]


def _singles(knapsack: Knapsack, packed: set[int], items: Iterable[int]) -> list[State]:
    """Return the undominated changes of at most one of these items, labelled by that item."""
    weights, values, _ = knapsack
    changes = [
        (weights[i], -values[i], i) if i in packed else (-weights[i], values[i], i) for i in items
    ]
    return undominated([(0, 0, _NONE), *changes])


def _best_pair(first: list[State], second: list[State], room: int) -> tuple[int, int] | None:
    """Return the labels of the two changes, one from each list, that gain most within the room."""
    rising = second[::-1]
    rooms = [state[0] for state in rising]
    fits = (
        (value + rising[place][1], label, rising[place][2])
        for gained, value, label in first
        if (place := bisect_left(rooms, -room - gained)) < len(rooms)
    )
    best = max(fits, default=None)
    return best and best[1:]
