"""Checks of the reduction from stable set to demand matching (Theorem 2.1).

Each node of the graph becomes a gadget, which a matching either selects or deselects. The selected
gadgets are a stable set.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.feasibility import check_feasible
from demandmatch.checkers.results import check_instance
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.witnesses.reduction import Gadget, PlainGraph, Reduction


def check_stable_set(graph: PlainGraph, nodes: Collection[Hashable]) -> None:
    """Accept different nodes of the graph, no two of them adjacent."""
    known, listed = set(graph.nodes), Counter(nodes)
    for v, times in listed.items():
        if v not in known:
            raise Rejected(f"the graph has no node {shown(v)}")
        if times > 1:
            raise Rejected(f"node {shown(v)} is listed twice")
    for u, v in graph.edges:
        if u in listed and v in listed:
            raise Rejected(f"nodes {shown(u)} and {shown(v)} are adjacent")


def check_reduction(reduction: Reduction) -> None:
    """Accept an instance made of the gadgets of Figure 1, which meet just as the graph's nodes do.

    The theorem's proof needs no more, so the optimum is then 2m plus the independence number.
    """
    graph, instance, gadgets = reduction.graph, reduction.instance, reduction.gadgets
    check_instance(instance)
    require_plain(instance, "Theorem 2.1")
    if gadgets.keys() != set(graph.nodes):
        raise Rejected("there is not one gadget for each node of the graph")
    listed = sorted(e for g in gadgets.values() for e in (g.bar, *g.inner, *g.outer))
    if listed != list(range(instance.edge_count)):
        raise Rejected("the gadgets do not hold each edge exactly once")
    if any(profit != instance.profit_scale for profit in instance.profit):
        raise Rejected("not every profit is 1")
    private: list[int] = []
    meeting: dict[int, list[Hashable]] = {}
    for node, gadget in gadgets.items():
        own, shared = _gadget_nodes(instance, gadget)
        private += own
        for v in shared:
            meeting.setdefault(v, []).append(node)
    for v, times in Counter([*private, *meeting]).items():
        if times > 1:
            raise Rejected(f"{instance.node_name(v)} plays two parts")
    met = Counter(frozenset(nodes) for nodes in meeting.values() if len(nodes) == 2)
    if met.total() != len(meeting) or met != Counter(map(frozenset, graph.edges)):
        raise Rejected("the gadgets do not meet in pairs, once for each edge of the graph")


def _gadget_nodes(instance: Instance, gadget: Gadget) -> tuple[list[int], list[int]]:
    """The gadget's own nodes, and those where its outer edges end, once its numbers are checked."""
    hub, twin = instance.ends(gadget.bar)
    middles = [instance.target[e] for e in gadget.inner]
    shared = [instance.target[e] for e in gadget.outer]
    starts = [instance.source[e] for e in (*gadget.inner, *gadget.outer)]
    if starts != [hub] * len(middles) + middles:
        raise Rejected(f"the gadget of {instance.node_name(hub)} is not paths of two edges from it")
    for e in (gadget.bar, *gadget.inner, *gadget.outer):
        demand = len(middles) if e == gadget.bar else 1
        if instance.demand[e] != demand * instance.demand_scale:
            raise Rejected(f"{instance.edge_name(e)} should have a demand of {demand}")
    for v in (hub, twin, *middles, *shared):
        capacity = len(middles) if v in (hub, twin) else 1
        if instance.capacity[v] != capacity * instance.demand_scale:
            raise Rejected(f"{instance.node_name(v)} should have a capacity of {capacity}")
    return [hub, twin, *middles], shared


def check_normalised(
    reduction: Reduction,
    edges: Sequence[int],
    stable_set: Collection[Hashable],
    start: Sequence[int] = (),
) -> None:
    """Accept a demand matching that selects the gadgets of a stable set and deselects the rest.

    It must be no smaller than the matching `start` that it was made from.
    """
    check_feasible(reduction.instance, edges)
    if len(edges) < len(start):
        raise Rejected(f"the matching shrinks from {len(start)} edges to {len(edges)}")
    check_stable_set(reduction.graph, stable_set)
    chosen, selected = set(edges), set(stable_set)
    for node, gadget in reduction.gadgets.items():
        held = chosen.intersection((gadget.bar, *gadget.inner, *gadget.outer))
        if held != ({gadget.bar, *gadget.outer} if node in selected else set(gadget.inner)):
            state = "selected" if node in selected else "deselected"
            raise Rejected(f"the gadget of node {shown(node)} is not {state}")
