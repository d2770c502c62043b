"""The check that a set is within a factor of a point, and overloads nodes by one edge at most."""

from demandmatch.checkers.feasibility import check_positions, loads, total_profit
from demandmatch.checkers.fractional import check_point
from demandmatch.checkers.ratio import check_reaches, lp_value, stated_factor
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Number
from demandmatch.witnesses.fractional import Point
from demandmatch.witnesses.overload import Overload


def check_overload(instance: Instance, point: Point, witness: Overload, factor: Number) -> None:
    """Accept a set whose profit x factor reaches the point's, with each node's excess as stated.

    No excess may be above the largest chosen demand at its node.
    """
    check_point(instance, point)
    factor, (edges, excess), text = stated_factor(factor), witness, instance.demand_text
    check_positions(instance, edges := tuple(edges))
    if len(excess) != instance.node_count:
        raise Rejected(f"there are {len(excess)} excesses for {instance.node_count} nodes")
    largest = [0] * instance.node_count
    for e in edges:
        for node in instance.ends(e):
            largest[node] = max(largest[node], instance.demand[e])
    for node, load in enumerate(loads(instance, edges)):
        capacity, name = instance.capacity[node], instance.node_name
        over = 0 if capacity is None else max(0, load - capacity)
        if excess[node] != over:
            raise Rejected(f"the excess of {name(node)} is {text(over)}, not as stated")
        if over > largest[node]:
            raise Overloaded(
                f"{name(node)} is overloaded by {text(over)}, "
                f"more than its largest chosen demand of {text(largest[node])}"
            )
    check_reaches(instance, total_profit(instance, edges), factor, lp_value(instance, point))
