"""The dynamic programme of Section 6, with the knapsack algorithm left open."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from demandmatch.arguments.preconditions import require_forest
from demandmatch.model.instance import Instance
from demandmatch.witnesses.recurrence import Recurrence

Knapsack: TypeAlias = Callable[[Sequence[int], Sequence[int], int], Sequence[int]]
"""From weights, positive values and a capacity that each weight fits, to items that fit together.

It must be exact on up to `packing.core.FEW_ITEMS` items for `split.recurrence_split` to apply.
"""


def rooted(instance: Instance, edges: Sequence[int]) -> tuple[list[int], list[int | None]]:
    """The nodes with children before parents, and each node's parent edge, by plucking leaves."""
    source, target = instance.source, instance.target
    degree = [0] * instance.node_count
    # The sum of the positions of a node's edges names the last one that is left.
    left = [0] * instance.node_count
    for e in edges:
        for node in (source[e], target[e]):
            degree[node] += 1
            left[node] += e
    order = [node for node, count in enumerate(degree) if count == 1]
    parent_edge: list[int | None] = [None] * instance.node_count
    for node in order:
        if degree[node]:
            e = parent_edge[node] = left[node]
            parent = source[e] + target[e] - node
            degree[node] = 0
            degree[parent] -= 1
            left[parent] -= e
            if degree[parent] == 1:
                order.append(parent)
    if any(degree):
        require_forest(instance, edges, "Section 6", "method auto")
    return order, parent_edge


def solve_recurrence(
    instance: Instance,
    edges: Sequence[int],
    knapsack: Knapsack,
    watch: Callable[[int], None] | None = None,
) -> Recurrence:
    """Equation (3) from the leaves up, on a simple forest of edges that fit their ends.

    It calls `knapsack` at most twice a node. If that is exact, so is the result. If it is within
    a factor, so is the result, for the reason given in `checkers.recurrence`. Now and then
    `watch` is told how many nodes are left, and may raise an exception to end the work.
    """
    demand, profit = instance.demand, instance.profit
    order, parent_edge = rooted(instance, edges)
    alpha, beta = [0] * instance.node_count, [0] * instance.node_count
    gain: dict[int, int] = {}
    candidates: dict[int, list[int]] = {}
    choices: dict[int, tuple[list[int], list[int]]] = {}

    def delta(arcs: list[int], room: int | None) -> list[int]:
        """The paper's Delta(t): which candidates to take into this much room."""
        if room is None:
            return arcs
        arcs = [e for e in arcs if demand[e] <= room]
        weights = [demand[e] for e in arcs]
        if sum(weights) <= room:
            return arcs
        return [arcs[k] for k in knapsack(weights, [gain[e] for e in arcs], room)]

    for done, i in enumerate(order):
        if watch and done % 256 == 0:
            watch(len(order) - done)
        up, capacity = parent_edge[i], instance.capacity[i]
        beta[i] = alpha[i]  # So far the sum of the children's alphas.
        if arcs := candidates.pop(i, None):
            full = reduced = delta(arcs, capacity)
            if up is not None and capacity is not None:
                room = capacity - demand[up]
                if sum(map(demand.__getitem__, full)) > room:
                    reduced = delta(arcs, room)
            choices[i] = full, reduced
            alpha[i] += sum(map(gain.__getitem__, full))
            beta[i] += sum(map(gain.__getitem__, reduced))
            if beta[i] > alpha[i]:  # An approximate knapsack can do better with less room.
                alpha[i], choices[i] = beta[i], (reduced, reduced)
        if up is not None:
            parent = instance.other_end(up, i)
            alpha[parent] += alpha[i]
            gain[up] = beta[i] + profit[up] - alpha[i]
            if gain[up] > 0:
                candidates.setdefault(parent, []).append(up)
    taken = _matching(parent_edge, choices)
    return Recurrence(tuple(order), tuple(parent_edge), tuple(alpha), tuple(beta), taken)


def _matching(
    parent_edge: Sequence[int | None], choices: dict[int, tuple[list[int], list[int]]]
) -> tuple[int, ...]:
    """From the roots down: the set B_i of a node whose parent edge is taken, and A_i otherwise."""
    taken: set[int] = set()
    for node, (full, reduced) in reversed(choices.items()):
        taken.update(reduced if parent_edge[node] in taken else full)
    return tuple(sorted(taken))
