"""Checks of the augmenting paths procedure: its steps, its colouring, and Lemmas 4.1 and 4.2.

The procedure moves a fractional point without losing profit. At the end each node has at most one
bronze edge, and its other edges, the copper ones, fit it together.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.feasibility import check_feasible, check_positions
from demandmatch.checkers.fractional import check_point, point_loads, point_profit
from demandmatch.checkers.guards import require_types
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, shown
from demandmatch.witnesses.colouring import Colouring, Opening, Step
from demandmatch.witnesses.fractional import Point


def check_copper(instance: Instance, colouring: Colouring) -> None:
    """Lemma 4.1: accept when the edges that are copper with respect to a node fit it together."""
    require_plain(instance, "Lemma 4.1")
    check_positions(instance, edges := list(colouring.edges))
    load = [0] * instance.node_count
    for e in edges:
        for node in instance.ends(e):
            if colouring.bronze.get(node) != e:
                load[node] += instance.demand[e]
    text = instance.demand_text
    for node, capacity in enumerate(instance.capacity):
        if capacity is not None and load[node] > capacity:
            raise Overloaded(
                f"the copper edges of {instance.node_name(node)} need {text(load[node])}, "
                f"over its capacity of {text(capacity)}"
            )


def check_colouring(instance: Instance, start: Point, colouring: Colouring) -> None:
    """Accept a colouring with all that Sections 4.1 and 4.2 claim, worth no less than `start`."""
    check_point(instance, start)
    require_types(colouring, Colouring, "colouring")
    x, name, text = colouring.point, instance.edge_name, instance.demand_text
    on_cycles = [e for cycle in colouring.cycles for e in cycle]
    listed = [*colouring.edges, *colouring.red, *on_cycles]
    check_positions(instance, listed)
    if set(listed) != set(x):
        raise Rejected("the colours do not cover exactly the edges of the point")
    for e in listed:
        if not (start.get(e) and 0 < x[e] <= instance.demand[e]):
            raise Rejected(f"{name(e)} cannot go from {text(start.get(e, 0))} to {text(x[e])}")
    _check_bronze(instance, colouring)
    for e in colouring.red:
        _check_half(instance, x, e)
    _check_disjoint(instance, [*([e] for e in colouring.red), *colouring.cycles])
    for cycle in colouring.cycles:
        _check_odd_cycle(instance, cycle)
    check_copper(instance, colouring)
    _check_cycles(instance, x, on_cycles)
    for e in listed:
        check_feasible(instance, [e])
    _check_no_loss(instance, start, x)


def _check_cycles(instance: Instance, point: Point, edges: Sequence[int]) -> None:
    """A cycle's edges are fractional, and its nodes were never leaves, so are not overloaded."""
    for e in edges:
        if not 0 < point.get(e, 0) < instance.demand[e]:
            raise Rejected(f"{instance.edge_name(e)} is on the cycle, but is not fractional")
    load = point_loads(instance, point)
    for node in instance.nodes_of(edges):
        if (capacity := instance.capacity[node]) is not None and load[node] > capacity:
            raise Overloaded(f"{instance.node_name(node)} is on a cycle, and is overloaded")


def _check_bronze(instance: Instance, colouring: Colouring) -> None:
    """A node's bronze edge is one of its own, and is its fractional edge if it has one."""
    coloured = set(colouring.edges)
    for node, e in colouring.bronze.items():
        if e not in coloured or node not in instance.ends(e):
            raise Rejected(f"edge {shown(e)} is not a coloured edge of node number {shown(node)}")
    for e in colouring.edges:
        for node in instance.ends(e):
            if colouring.point[e] < instance.demand[e] and colouring.bronze.get(node) != e:
                raise Rejected(
                    f"{instance.edge_name(e)} is fractional, "
                    f"but not bronze at {instance.node_name(node)}"
                )


def _check_half(instance: Instance, point: Point, edge: int) -> None:
    if 2 * point[edge] > instance.demand[edge]:
        raise Rejected(
            f"{instance.edge_name(edge)} carries {instance.demand_text(point[edge])}, "
            f"more than half its demand of {instance.demand_text(instance.demand[edge])}"
        )


def _check_disjoint(instance: Instance, groups: Iterable[Sequence[int]]) -> None:
    for node, count in Counter(v for edges in groups for v in instance.nodes_of(edges)).items():
        if count > 1:
            raise Rejected(f"{count} red edges or cycles meet at {instance.node_name(node)}")


def _check_odd_cycle(instance: Instance, cycle: Sequence[int]) -> None:
    ends = [set(instance.ends(e)) for e in cycle]
    corners = {v for i, pair in enumerate(ends) if len(s := pair & ends[i - 1]) == 1 for v in s}
    if len(cycle) % 2 == 0 or len(corners) != len(cycle):
        raise Rejected(f"the edges {shown(list(cycle))} do not form an odd cycle in that order")


def _check_no_loss(instance: Instance, before: Point, after: Point) -> None:
    old, new = point_profit(instance, before), point_profit(instance, after)
    if new < old:
        text = instance.profit_text
        raise Rejected(f"the profit falls from {text(old)} to {text(new)}")


def check_opening(instance: Instance, point: Point, cycle: Sequence[int], opening: Opening) -> None:
    """Lemma 4.2: accept a cycle edge that is at most half full, or fits beside the tight edges."""
    check_point(instance, point)
    check_positions(instance, cycle)
    _check_odd_cycle(instance, cycle)
    if opening.edge not in cycle or not point.get(opening.edge):
        raise Rejected(f"edge {shown(opening.edge)} is not a used edge of the cycle")
    _check_cycles(instance, point, cycle)
    if opening.at_most_half:
        _check_half(instance, point, opening.edge)
    else:
        tight = [e for e, x in point.items() if x == instance.demand[e]]
        check_feasible(instance, [*tight, opening.edge])


def check_trace(instance: Instance, start: Point, steps: Sequence[Step], end: Point) -> None:
    """Accept steps that lead from `start` to `end` as the procedure may.

    Each moves fractional edges only, within their demands, and loses no profit. An augmentation
    settles an edge, and changes a node's load only if that node is a leaf of G(x). A red step
    sets aside one edge that is at most half full, and a copper step fills one.
    """
    check_point(instance, start)
    require_types(steps, Sequence[Step], "steps")
    x = {e: amount for e, amount in start.items() if amount}
    fractional = {e for e in x if x[e] < instance.demand[e]}
    degree = Counter(node for e in fractional for node in instance.ends(e))
    for number, step in enumerate(steps, 1):
        if not len(step.edges) == len(step.before) == len(step.after) == len(set(step.edges)):
            raise Rejected(f"step {number} does not give two amounts for each edge, once")
        old, new = (dict(zip(step.edges, row, strict=True)) for row in (step.before, step.after))
        for e in step.edges:
            if e not in fractional or old[e] != x[e] or not 0 <= new[e] <= instance.demand[e]:
                raise Rejected(f"step {number} moves edge {shown(e)} from or to a wrong amount")
        _check_no_loss(instance, old, new)
        leaving = [e for e in new if step.kind == "red" or new[e] in (0, instance.demand[e])]
        if not leaving:
            raise Rejected(f"step {number} settles no edge")
        for node in _changed_loads(instance, old, new):
            if degree[node] != (2 if step.kind == "copper" else 1):
                raise Rejected(f"step {number} changes the load of {instance.node_name(node)}")
        if step.kind in ("red", "copper") and len(step.edges) > 1:
            raise Rejected(f"step {number} makes more than one edge {step.kind}")
        if step.kind == "red":
            _check_half(instance, new, step.edges[0])
        x.update(new)
        fractional.difference_update(leaving)
        degree.subtract(node for e in leaving for node in instance.ends(e))
    if {e: amount for e, amount in x.items() if amount} != end:
        raise Rejected("the steps do not end at the stated point")


def _changed_loads(instance: Instance, old: Point, new: Point) -> list[int]:
    change: dict[int, Exact] = {}
    for e in old:
        for node in instance.ends(e):
            change[node] = change.get(node, 0) + new[e] - old[e]
    return [node for node, amount in change.items() if amount]
