"""What it means for a bound to be sound, and the callees that a contract may take as proved.

The proof of `checkers.bounds` goes a function at a time. A stand-in accepts everything that its
function's own contract allows it to accept, so a caller that is sound over the stand-in is sound
over the function. A stand-in that is called outside that contract's precondition fails the claim.
"""

from collections.abc import Sequence
from typing import TypeAlias

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.knapsack import Item
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Certificate, Leaf, Prices
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance, Room
from proofs.contracts.knapsack import none_above
from proofs.contracts.shapes import at_least, overloads, subsets

Slacks: TypeAlias = list[tuple[int, bool, int]]
"""For each set of edges: its size, whether it overloads a node, and the bound less its profit."""

REJECTED: Slacks = []


def slacks(
    instance: Instance, edges: Sequence[int], room: Room, bound: int, over: int = 1
) -> Slacks:
    """The slacks of the bound `bound / over`, times `over`."""
    return [
        (
            len(some),
            overloads(instance, some, room),
            bound - sum(instance.profit[e] * over for e in some),
        )
        for some in subsets(edges)
    ]


def certified(instance: Instance, certificate: Certificate) -> Slacks:
    """The slacks of `certified_bound` over every set of edges, candidates or not."""
    try:
        bound = certified_bound(instance, certificate)
    except Rejected:
        return REJECTED
    return slacks(instance, range(instance.edge_count), instance.capacity, bound)


def sound(sets: Slacks) -> bool:
    return all(any([overloaded, slack >= 0]) for _, overloaded, slack in sets)


def never_met(sets: Slacks) -> bool:
    """The usual plant: that no feasible set of several edges meets an accepted bound.

    It would hold of a checker that rejects everything, and of a harness with no feasible sets.
    """
    return all(any([overloaded, slack > 0]) for size, overloaded, slack in sets if size > 1)


def claiming(value: int) -> Leaf:
    """A leaf that `proved_leaf` takes to be worth `value`, if that is sound."""
    return Prices(1, (value,))


def proved_knapsack(items: Sequence[Item], capacity: int, limit: int, work: Work) -> int | None:
    assert at_least(0, [capacity], [w for w, _ in items])
    return None if none_above(items, capacity, limit) else limit + 1


def proved_node(
    items: list[Item], room: int | None, limit: int, toll: int, work: Work
) -> int | None:
    assert toll >= 0
    return proved_knapsack(items, sum(w for w, _ in items) if room is None else room, limit, work)


def proved_total(instance: Instance, edges: Sequence[int], room: Room, leaf: Leaf, *_: Work) -> int:
    amounts = room.values() if isinstance(room, dict) else room
    assert at_least(0, [b for b in amounts if b is not None], [leaf.denominator - 1])
    (total,) = leaf.prices if isinstance(leaf, Prices) else leaf.limits
    if not sound(slacks(instance, edges, room, total, leaf.denominator)):
        raise Rejected
    return total


def proved_leaf(
    instance: Instance, edges: Sequence[int], room: Room, leaf: Leaf, work: Work
) -> int:
    return proved_total(instance, edges, room, leaf)


KNAPSACK = {"demandmatch.checkers.bounds.packing_above": proved_knapsack}
NODE = {"demandmatch.checkers.bounds.worth_above": proved_node}
TOTALS = {
    "demandmatch.checkers.bounds.price_total": proved_total,
    "demandmatch.checkers.bounds.split_total": proved_total,
}
LEAF = {"demandmatch.checkers.bounds.leaf_bound": proved_leaf}
