"""The greedy baseline: edges by falling profit per demand. It has no factor."""

from collections.abc import Iterable, Sequence

from demandmatch.model.certificates import Prices
from demandmatch.model.instance import Instance
from demandmatch.model.result import Proposal

LP_UP_TO_EDGES = 100_000
"""Beyond this the LP takes many times as long as the greedy pass that it would certify."""


def greedy(instance: Instance, start: Iterable[int] = ()) -> tuple[int, ...]:
    """The demand matching `start`, with every further edge that fits in its turn, ascending.

    Rates are compared exactly and ties go to the earlier edge. It takes O(m log m) operations.

    >>> from demandmatch.model.building import from_edges
    >>> star = from_edges([("a", "b", 3, 4), ("a", "c", 1, 2)], {"a": 3, "b": 3, "c": 1})
    >>> greedy(star), greedy(star, start=[0])
    ((1,), (0,))
    """
    source, target, demand = instance.source, instance.target, instance.demand
    room = _finite_capacities(instance)
    kept = set(start)
    for e in kept:
        room[source[e]] -= demand[e]
        room[target[e]] -= demand[e]
    chosen = list(kept.union(instance.free_edges))
    for e in by_falling_rate(instance, instance.contested_edges):
        size = demand[e]
        if size <= room[source[e]] and size <= room[target[e]] and e not in kept:
            room[source[e]] -= size
            room[target[e]] -= size
            chosen.append(e)
    return tuple(sorted(chosen))


def by_falling_rate(instance: Instance, edges: Sequence[int]) -> list[int]:
    """Edges of positive demand, from the highest profit per demand to the lowest."""
    demand, profit = instance.demand, instance.profit
    # Two different rates differ by at least 1 / heaviest**2, so this integer key orders exactly.
    scale = max(map(demand.__getitem__, edges), default=0) ** 2
    return sorted(edges, key=lambda e: profit[e] * scale // demand[e], reverse=True)


def _finite_capacities(instance: Instance) -> list[int]:
    everything = sum(instance.demand)
    return [everything if b is None else b for b in instance.capacity]


def quick_prices(instance: Instance) -> Prices:
    """Prices that need no LP: each node in turn takes its best price, given all the others.

    That is the rate, less the other end's price, at which its edges first overflow it. A first
    round takes half of each rate instead, so that no node is left to pay for its neighbours.
    """
    source, target, demand = instance.source, instance.target, instance.demand
    denominator = 1024 * max(demand, default=0) or 1
    rate = [p * denominator // (d or 1) for p, d in zip(instance.profit, demand, strict=True)]
    at: list[list[int]] = [[] for _ in range(instance.node_count)]
    for e in instance.contested_edges:
        at[source[e]].append(e)
        at[target[e]].append(e)
    capacity = _finite_capacities(instance)

    def overflow_rate(node: int, rates: list[int]) -> int:
        room = capacity[node]
        for i in sorted(range(len(rates)), key=rates.__getitem__, reverse=True):
            room -= demand[at[node][i]]
            if room < 0:
                return max(0, rates[i])
        return 0

    price = [overflow_rate(v, [rate[e] for e in edges]) // 2 for v, edges in enumerate(at)]
    for v, edges in enumerate(at):
        price[v] = overflow_rate(v, [rate[e] - price[source[e] + target[e] - v] for e in edges])
    return Prices(denominator, tuple(price[v] for v in instance.nodes_of(instance.candidates)))


def solve_greedy(instance: Instance, start: Iterable[int] = ()) -> Proposal:
    """The greedy set, with the LP's prices or, on large input, with quick ones."""
    if len(instance.contested_edges) > LP_UP_TO_EDGES:
        return Proposal(greedy(instance, start), quick_prices(instance))
    from demandmatch.relaxation.lp import solve_lp

    return Proposal(greedy(instance, start), solve_lp(instance).prices)
