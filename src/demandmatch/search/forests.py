"""Forests, by the dynamic program of the paper's Section 6.

From the leaves up, each node solves a knapsack over the edges to its children, with and without
room for the edge to its parent. The tables also give a Lagrangian decomposition, a `Split`, whose
bound equals the solution's profit if every knapsack was solved exactly. If time runs out first, the
answer is a greedy solution with a weaker split.
"""

from collections.abc import Callable, Sequence
from math import gcd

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

    The edges are contested ones that form a simple forest once the nodes that they cannot overload
    are ignored. The matching meets the bound unless a knapsack is too hard for `max_steps`; see
    `KnapsackSolver`.
    """
    solver = KnapsackSolver(len(edges), max_steps, should_stop)

    def check_time(nodes_left: int) -> None:
        if nodes_left > QUICK_NODES and should_stop():
            raise _Stopped

    forest, original = _detached(instance, edges)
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
    return tuple(sorted(edges[e] for e in chosen)), _reattached(split, original), bound


def _detached(instance: Instance, edges: Sequence[int]) -> tuple[Instance, list[int]]:
    """The edges alone, with an unlimited leaf for each end that cannot be overloaded.

    Nodes are numbered in order of first appearance. The list gives the node that each stands for.
    """
    ends = [node for e in edges for node in (instance.source[e], instance.target[e])]
    demand = tuple(instance.demand[e] for e in edges)
    load = dict.fromkeys(ends, 0)
    for place, node in enumerate(ends):
        load[node] += demand[place >> 1]
    tight = {
        v for v, total in load.items() if (b := instance.capacity[v]) is not None and total > b
    }
    number: dict[int, int] = {}
    original: list[int] = []
    for place, node in enumerate(ends):
        if node not in tight or node not in number:
            number[node] = len(original)
            original.append(node)
        ends[place] = number[node]
    forest = Instance(
        labels=tuple(original),
        capacity=tuple(instance.capacity[v] if v in tight else None for v in original),
        source=tuple(ends[0::2]),
        target=tuple(ends[1::2]),
        demand=demand,
        profit=tuple(instance.profit[e] for e in edges),
    )
    return forest, original


def _reattached(split: Split, original: Sequence[int]) -> Split:
    """The split with the leaves of one node joined again: it holds all, so their limits add up."""

    def joined(amounts: Sequence[int]) -> tuple[int, ...]:
        total = dict.fromkeys(original, 0)
        for node, amount in zip(original, amounts, strict=True):
            total[node] += amount
        return tuple(total.values())

    tolls = joined(split.tolls) if split.tolls else ()
    return Split(split.denominator, split.shares, joined(split.limits), tolls)


def _quick_split(forest: Instance) -> Split:
    """Each profit goes to one end, whose limit is all that it gets, or its best rate throughout."""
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
