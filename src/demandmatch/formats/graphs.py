"""networkx graphs, in and out."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from demandmatch.formats.assembly import Graph, assemble
from demandmatch.formats.columns import check_nameable
from demandmatch.formats.source import Hints
from demandmatch.formats.table import Table, from_records
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Number, shown, unscaled

if TYPE_CHECKING:
    import networkx as nx


def from_networkx(
    graph: "nx.Graph[Any]",
    *,
    capacity: str = "capacity",
    demand: str = "demand",
    profit: str = "profit",
    default_capacity: Number | None = None,
    bipartite: bool = False,
) -> Instance:
    """An instance from a Graph, DiGraph, MultiGraph or MultiDiGraph, in the order of its `edges`.

    `capacity`, `demand` and `profit` name the attributes, and `default_capacity` serves the nodes
    that have none. With `bipartite`, a node as a source and as a target is two nodes.

    >>> import networkx as nx
    >>> graph = nx.Graph([("a", "b", {"size": 2, "profit": 5})])
    >>> from_networkx(graph, demand="size", default_capacity=3)
    <Instance: 2 nodes, 1 edges>
    """
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"expected a networkx graph, found {shown(graph)}")
    named = {"capacity": capacity, "demand": demand, "profit": profit}
    check_nameable(named)
    source: Any = graph
    keyed = graph.is_multigraph()
    edges = list(source.edges(keys=True, data=True) if keyed else source.edges(data=True))
    if bipartite and not graph.is_directed():
        _check_oriented(edges)
    if profit == "profit" and not any(profit in edge[-1] for edge in edges):
        del named["profit"]
    hints = Hints(named)
    table = _table("edge", ("source", "target", "key")[: 2 + keyed], edges, hints)
    nodes = _table("node", ("node",), list(graph.nodes(data=True)), hints)
    whole = Graph(table, nodes, graph.is_directed(), 2 if keyed else None)
    return assemble(whole, None, default_capacity, bipartite)


def _table(unit: str, names: tuple[str, ...], items: list[Any], hints: Hints) -> Table:
    """The items' own fields, then their attributes, renamed where they would hide one of those."""
    table = from_records("the graph", unit, [item[-1] for item in items], hints)
    others = (f"{name}_attribute" if name in names else name for name in table.columns)
    own = ([item[i] for item in items] for i in range(len(names)))
    return replace(table, columns=(*names, *others), cells=(*own, *table.cells))


def _check_oriented(edges: list[Any]) -> None:
    sources = {edge[0] for edge in edges if edge[0] != edge[1]}
    for u, v, *_ in edges:
        if u != v and v in sources:
            raise InputError(
                f"an undirected graph does not say in which edges node {shown(v)} is the source; "
                "use a DiGraph or a MultiDiGraph with bipartite=True, or leave that out"
            )


def to_networkx(
    instance: Instance, edges: Iterable[int] | None = None
) -> "nx.MultiGraph[Hashable]":
    """A new multigraph with every node and these edges, or all, each keyed by its position."""
    import networkx as nx

    graph: nx.MultiGraph[Hashable] = nx.MultiGraph()
    labels, scale = instance.labels, instance.demand_scale
    for label, amount in zip(labels, instance.capacity, strict=True):
        graph.add_node(label, capacity=float("inf") if amount is None else unscaled(amount, scale))
    for e in range(instance.edge_count) if edges is None else edges:
        demand = unscaled(instance.demand[e], scale)
        profit = unscaled(instance.profit[e], instance.profit_scale)
        u, v = instance.ends(e)
        graph.add_edge(labels[u], labels[v], key=e, demand=demand, profit=profit)
    return graph
