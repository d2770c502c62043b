"""Theorem 6.1 and Corollary 6.1: the check of the dynamic program's table on a forest.

Write K(i) for alpha(i) less the alphas of i's children. If each of i's two knapsacks is solved to
within the factor 1 + epsilon, and beta(i) <= alpha(i), then i adds at most epsilon K(i) to the
errors of its children, in alpha and in beta alike. The K(i) of a tree add up to its root's alpha.
So the optimum is at most 1 + epsilon times that, however tall the tree.
"""

from collections.abc import Sequence

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.feasibility import check_feasible, check_positions, total_profit
from demandmatch.checkers.guards import require_types
from demandmatch.checkers.knapsack import packing_above
from demandmatch.checkers.ratio import stated_factor
from demandmatch.checkers.work import Work
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number, decimal_text
from demandmatch.witnesses.recurrence import Recurrence


def check_recurrence(
    instance: Instance, edges: Sequence[int], table: Recurrence, factor: Number = 1
) -> None:
    """Accept a table whose matching, times `factor`, is worth as much as any within `edges`."""
    require_plain(instance, "the recurrence")
    factor = stated_factor(factor)
    check_positions(instance, edges := list(edges))
    require_types(table, Recurrence, "table")
    children = _children(instance, edges, table)
    work = Work(instance)
    for node in table.order:
        _check_node(instance, table, node, children[node], factor, work)
    check_feasible(instance, table.edges)
    if strays := set(table.edges).difference(edges):
        raise Rejected(f"the matching holds {instance.edge_name(min(strays))}, outside the forest")
    profit = total_profit(instance, table.edges)
    claimed = sum(table.alpha[v] for v in table.order if table.parent_edge[v] is None)
    if profit < claimed:
        text = instance.profit_text
        raise Rejected(f"the edges are worth {text(profit)}, but the roots claim {text(claimed)}")


def _children(instance: Instance, edges: Sequence[int], table: Recurrence) -> dict[int, list[int]]:
    """Each node's edges to its children, once the table is seen to root exactly these edges."""
    if any(len(row) != instance.node_count for row in (table.parent_edge, table.alpha, table.beta)):
        raise Rejected(f"the table does not have a row for each of {instance.node_count} nodes")
    if sorted(table.order) != sorted(instance.nodes_of(edges)):
        raise Rejected("the order does not hold each node of the forest exactly once")
    arcs = [(v, e) for v in table.order if (e := table.parent_edge[v]) is not None]
    if sorted(e for _, e in arcs) != sorted(edges):
        raise Rejected("the parent edges are not each edge of the forest exactly once")
    rank = {node: i for i, node in enumerate(table.order)}
    children: dict[int, list[int]] = {node: [] for node in table.order}
    for node, e in arcs:
        if node not in instance.ends(e) or rank[instance.other_end(e, node)] < rank[node]:
            name = instance.node_name(node)
            raise Rejected(f"{instance.edge_name(e)} does not lead from {name} to a later node")
        children[instance.other_end(e, node)].append(e)
    return children


def _check_node(
    instance: Instance, table: Recurrence, node: int, arcs: list[int], factor: Exact, work: Work
) -> None:
    """Equation (3), up to the factor."""
    alpha, beta, name, text = table.alpha, table.beta, instance.node_name, instance.profit_text
    if beta[node] > alpha[node]:
        raise Rejected(f"{name(node)} has beta {text(beta[node])} above alpha {text(alpha[node])}")
    below = [(e, instance.other_end(e, node)) for e in arcs]
    items = [(instance.demand[e], beta[j] + instance.profit[e] - alpha[j]) for e, j in below]
    base = sum(alpha[j] for _, j in below)
    up, capacity = table.parent_edge[node], instance.capacity[node]
    kept = 0 if up is None else instance.demand[up]
    if capacity is None:
        capacity = kept + sum(weight for weight, _ in items)
    for what, claim, room in (("alpha", alpha, capacity), ("beta", beta, capacity - kept)):
        found = claim[node] - base
        worth = packing_above(items, room, found * factor // 1, work)
        if worth is not None:
            raise Rejected(
                f"the {what} of {name(node)} counts {text(found)} for a knapsack that reaches "
                f"{text(worth)}, more than {decimal_text(factor)} times as much"
            )
