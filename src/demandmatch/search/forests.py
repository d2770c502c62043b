"""Forests, by the dynamic programme (the *recurrence*) of Shepherd and Vetta's Section 6.

From the leaves up, each node solves a knapsack over the edges to its children, with and without
room for the edge to its parent. The tables also give a Lagrangian decomposition, a `Split`, whose
bound equals the solution's profit if every knapsack was solved exactly. If time runs out first, the
answer is a greedy solution with a weaker split.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from math import gcd
from typing import NamedTuple

from demandmatch.model.certificates import Split
from demandmatch.model.instance import Instance
from demandmatch.packing.core import never, ranked_items
from demandmatch.packing.solver import KnapsackSolver
from demandmatch.rounding.greedy import finite_capacities, greedy_fill, with_ends
from demandmatch.trees.recurrence import solve_recurrence
from demandmatch.trees.split import recurrence_split

QUICK_NODES = 20_000
"""With no more nodes than this to go, finishing the recurrence is the quickest way to stop."""


class _Stopped(Exception):
    """There is no time left to finish the recurrence."""


def solve_forest(
    instance: Instance,
    edges: Sequence[int],
    max_steps: int | None = None,
    should_stop: Callable[[], bool] = never,
) -> tuple[tuple[int, ...], Split, int]:
    """A demand matching within `edges`, a certificate over them, and the bound that it proves.

    Each edge must fit alone and have a positive demand and profit. They must form a simple forest
    once the nodes that they cannot overload are ignored. The matching meets the bound unless a
    knapsack is too hard for `max_steps`; see `KnapsackSolver`.
    """
    solver = KnapsackSolver(len(edges), max_steps, should_stop)

    def check_time(nodes_left: int) -> None:
        if nodes_left > QUICK_NODES and should_stop():
            raise _Stopped

    detached = _detached(instance, edges)
    forest = detached.forest
    scope = range(len(edges))
    try:
        check_time(forest.node_count)
        table = solve_recurrence(forest, scope, solver.choose, check_time)
        chosen, split = table.edges, recurrence_split(forest, scope, table, solver.prove)
    except _Stopped:
        by_rate = ranked_items(forest.demand, forest.profit)
        chosen = tuple(greedy_fill(with_ends(forest, by_rate), finite_capacities(forest)))
        split = _quick_split(forest)
    grid = gcd(*forest.profit) or 1
    bound = sum(split.limits) // grid * grid
    return (
        tuple(sorted(edges[e] for e in chosen)),
        _reattached(instance, edges, detached, split),
        bound,
    )


class _Detached(NamedTuple):
    """Some edges as a graph of their own, which shares only the nodes that they can overload.

    Each edge keeps its ends at those nodes, and has unlimited leaves to make two ends in all.
    """

    forest: Instance
    original: list[int]
    """The node that each of the forest's stands for."""


def _detached(instance: Instance, edges: Sequence[int]) -> _Detached:
    if instance.is_graph:
        source, target, far = instance.source, instance.target, instance.demand_at_target
        nodes = [node for e in edges for node in (source[e], target[e])]
        demands = [amount for e in edges for amount in (instance.demand[e], far[e])]
        tight = _overloaded(instance, zip(nodes, demands, strict=True))
    else:
        columns = [instance.incidences(e) for e in edges]
        tight = _overloaded(instance, chain.from_iterable(columns))
        pairs = [(sorted(ends, key=lambda end: end[0] not in tight) * 2)[:2] for ends in columns]
        nodes, demands = ([end[i] for pair in pairs for end in pair] for i in (0, 1))
    number: dict[int, int] = {}
    original: list[int] = []
    capacity: list[int | None] = []
    ends = []
    for place, node in enumerate(nodes):
        # The second end of an edge that has only one is a leaf, too.
        shared = node in tight and not (place & 1 and node == nodes[place - 1])
        if shared and node in number:
            ends.append(number[node])
            continue
        if shared:
            number[node] = len(original)
        ends.append(len(original))
        original.append(node)
        capacity.append(instance.capacity[node] if shared else None)
    forest = Instance(
        labels=tuple(original),
        capacity=tuple(capacity),
        source=tuple(ends[0::2]),
        target=tuple(ends[1::2]),
        demand=tuple(demands[p + (nodes[p + 1] in tight)] for p in range(0, len(nodes), 2)),
        profit=tuple(instance.profit[e] for e in edges),
    )
    return _Detached(forest, original)


def _overloaded(instance: Instance, ends: Iterable[tuple[int, int]]) -> set[int]:
    """The nodes that these pairs of a node and a demand would overload together."""
    load: defaultdict[int, int] = defaultdict(int)
    for node, demand in ends:
        load[node] += demand
    return {v for v, total in load.items() if (b := instance.capacity[v]) is not None and total > b}


def _reattached(instance: Instance, edges: Sequence[int], of: _Detached, split: Split) -> Split:
    """The forest's split as one of the instance. The limits of one node's leaves add up."""
    forest, original = of
    nodes, shares = instance.nodes_of(edges), split.shares

    def joined(amounts: Sequence[int]) -> tuple[int, ...]:
        total = dict.fromkeys(nodes, 0)
        for node, amount in zip(original, amounts, strict=True):
            total[node] += amount
        return tuple(total.values())

    def at_ends(i: int) -> list[int]:
        share = dict.fromkeys(instance.nodes_at(edges[i]), 0)
        share[original[forest.source[i]]] += split.shares[i]
        share[original[forest.target[i]]] += forest.profit[i] * split.denominator - split.shares[i]
        return list(share.values())

    if not instance.is_graph:
        shares = tuple(share for i in range(len(edges)) for share in at_ends(i)[:-1])
    cardinality_multipliers = joined(split.tolls) if split.tolls else ()
    return Split(split.denominator, shares, joined(split.limits), cardinality_multipliers)


def _quick_split(forest: Instance) -> Split:
    """A split that gives each profit whole to one end, and solves no knapsack.

    A node's bound is the lesser of its total profit, and its capacity times its best profit per
    unit of demand.
    """
    total, at_best_rate = [0] * forest.node_count, [0] * forest.node_count
    shares = []
    for u, v, demand, profit in zip(
        forest.source, forest.target, forest.demand, forest.profit, strict=True
    ):
        node = v if forest.capacity[u] is None else u
        shares.append(profit if node == u else 0)
        total[node] += profit
        reach = (forest.capacity[node] or demand) * profit // demand
        at_best_rate[node] = max(at_best_rate[node], reach)
    return Split(1, tuple(shares), tuple(map(min, total, at_best_rate)))
