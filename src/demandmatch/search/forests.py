"""Forests for `auto` and `exact`: the recurrence of Section 6 with the best knapsacks in reach."""

from collections.abc import Callable, Sequence

from demandmatch.model.certificates import Split
from demandmatch.model.instance import Instance
from demandmatch.packing.core import never, ranked_items
from demandmatch.packing.solver import KnapsackSolver
from demandmatch.search.parts import filled, on_grid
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

    def monitor(nodes_left: int) -> None:
        if nodes_left > QUICK_NODES and should_stop():
            raise _Stopped

    forest, original = _detached(instance, edges)
    scope = range(len(edges))
    try:
        monitor(forest.node_count)
        table = solve_recurrence(forest, scope, solver.choose, monitor)
        chosen, split = table.edges, recurrence_split(forest, scope, table, solver.prove)
    except _Stopped:
        by_rate = ranked_items(forest.demand, forest.profit)
        chosen, split = tuple(filled(forest, forest.capacity, by_rate)), _quick_split(forest)
    bound = on_grid(sum(split.limits), 1, forest.profit)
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
