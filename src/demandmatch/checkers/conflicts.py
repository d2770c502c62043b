"""Checks of the conflict graph G' (Section 4.3), its stable sets, and the rounds of Theorem 5.1.

The nodes of G' are the coloured edges. A node's bronze edge is adjacent to its copper ones, so a
stable set of G' is a demand matching.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.feasibility import check_positions
from demandmatch.checkers.results import check_instance
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown
from demandmatch.model.shape import Shape
from demandmatch.witnesses.colouring import Colouring
from demandmatch.witnesses.conflicts import ConflictGraph, Pick


def check_shape(graph: ConflictGraph, *, triangles: bool = True) -> None:
    """Accept a bronze forest with copper nodes of at most two neighbours, all of them bronze."""
    earlier: set[int] = set()
    for node, above in graph.parent.items():
        if above is not None and above not in earlier:
            raise Rejected(f"the bronze node {node} does not come after its parent {above}")
        earlier.add(node)
    for node, bronze in graph.copper.items():
        if node in earlier:
            raise Rejected(f"the node {node} is both bronze and copper")
        if len(bronze) > 2 or len(earlier.intersection(bronze)) != len(bronze):
            raise Rejected(f"the copper node {node} has the neighbours {shown(bronze)}")
    if not triangles and graph.triangles:
        raise Rejected(f"the nodes {graph.triangles[0]} form a triangle")


def check_conflict_graph(instance: Instance, colouring: Colouring, graph: ConflictGraph) -> None:
    """Accept this colouring's G', which has no triangle if the graph is simple and bipartite."""
    check_instance(instance)
    require_plain(instance, "the conflict graph")
    check_shape(graph, triangles=not Shape(instance).simple_bipartite)
    if set(graph.nodes) != set(colouring.edges):
        raise Rejected("the nodes of G' are not the copper and bronze edges")
    if set(graph.parent) != set(colouring.bronze.values()):
        raise Rejected("the bronze nodes of G' are not the bronze edges")
    due = {
        frozenset((e, colouring.bronze[node]))
        for e in colouring.edges
        for node in instance.ends(e)
        if colouring.bronze.get(node, e) != e
    }
    for arc in due.symmetric_difference(map(frozenset, graph.arcs)):
        fault = "lacks the" if arc in due else "should have no"
        raise Rejected(f"G' {fault} arc between {' and '.join(map(instance.edge_name, arc))}")


def check_stable_sets_fit(instance: Instance, graph: ConflictGraph) -> None:
    """Accept a proof that every stable set of G' is a demand matching.

    At each node of the instance, either all of its edges fit together, or one of them is adjacent
    to all the others. A stable set then holds that one alone or some of the others: both must fit.
    """
    require_plain(instance, "the conflict graph")
    check_shape(graph)
    check_positions(instance, graph.nodes)
    at: dict[int, list[int]] = defaultdict(list)
    for e in graph.nodes:
        for node in instance.ends(e):
            at[node].append(e)
    rivals: Counter[tuple[int, int]] = Counter()
    for e, f in graph.arcs:
        for node in set(instance.ends(e)).intersection(instance.ends(f)):
            rivals.update([(node, e), (node, f)])
    for node, edges in at.items():
        apart = max(
            (instance.demand[e] for e in edges if rivals[node, e] == len(edges) - 1), default=0
        )
        load = max(apart, sum(instance.demand[e] for e in edges) - apart)
        capacity, text = instance.capacity[node], instance.demand_text
        if capacity is not None and load > capacity:
            raise Overloaded(
                f"a stable set may put {text(load)} on {instance.node_name(node)}, "
                f"over its capacity of {text(capacity)}"
            )


def check_stable(graph: ConflictGraph, chosen: Sequence[int]) -> None:
    """Accept different nodes of G' of which no two are adjacent."""
    check_shape(graph)
    members = set(chosen)
    if len(members.intersection(graph.nodes)) != len(chosen):
        raise Rejected(f"{shown(chosen)} are not all different nodes of G'")
    for u, v in graph.arcs:
        if u in members and v in members:
            raise Rejected(f"the chosen nodes {u} and {v} are adjacent in G'")


def check_picks(graph: ConflictGraph, picks: Sequence[Pick], *, triangles: bool = True) -> None:
    """Theorem 5.1: accept rounds that use up G', each choosing 2/5 of the nodes that it removes.

    A round that removes just a triangle may choose one node of it, unless `triangles` is False.
    """
    check_stable(graph, [node for pick in picks for node in pick.chosen])
    neighbours: dict[int, set[int]] = {node: set() for node in graph.nodes}
    for u, v in graph.arcs:
        neighbours[u].add(v)
        neighbours[v].add(u)
    left, excused = set(graph.nodes), set(map(frozenset, graph.triangles if triangles else ()))
    for pick in picks:
        removed = set(pick.chosen).union(*(neighbours[node] & left for node in pick.chosen))
        if 5 * len(pick.chosen) < 2 * len(removed) and removed not in excused:
            raise Rejected(
                f"case {pick.case} chooses {shown(pick.chosen)} and removes {len(removed)} nodes"
            )
        left -= removed
    if left:
        raise Rejected(f"no round removes the node {min(left)}")
