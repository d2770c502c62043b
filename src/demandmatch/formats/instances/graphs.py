"""Instances from networkx graphs, and back."""

import math
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from demandmatch.arguments.aligning import is_single
from demandmatch.arguments.building import edge_positions
from demandmatch.arguments.input_log import warn
from demandmatch.formats.files.source import Hints, collector_paused
from demandmatch.formats.instances.assembly import assemble
from demandmatch.formats.instances.graph import REQUIRED_COLUMN, Graph, stated_roles
from demandmatch.formats.instances.settings import ReadSettings
from demandmatch.formats.tables.columns import check_nameable
from demandmatch.formats.tables.table import Table, from_records
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance, require_instance
from demandmatch.model.numbers import Number, plain_number, shown, unscaled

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
    source_demand: str = "source_demand",
    target_demand: str = "target_demand",
    min_load: str = "min_load",
    cost: str | None = None,
    required: str | None = None,
    default_demand: Number | None = None,
) -> Instance:
    """An instance from a Graph, DiGraph, MultiGraph or MultiDiGraph, in the order of its `edges`.

    The keywords that take a string name the attributes; `cost` and `required` count only if named.
    `default_capacity` and `default_demand` serve the nodes and edges that have none. With
    `bipartite`, a node as a source and as a target is two nodes.

    >>> import networkx as nx
    >>> graph = nx.Graph([("a", "b", {"size": 2, "profit": 5})])
    >>> from_networkx(graph, demand="size", default_capacity=3)
    <Instance: 2 nodes, 1 edges>
    """
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"expected a networkx graph, found {shown(graph)}")
    usual = {"capacity": capacity, "demand": demand, "profit": profit, "min_load": min_load}
    usual |= {"source_demand": source_demand, "target_demand": target_demand}
    asked = {"cost": cost, "required": required}
    named = {role: name for role, name in usual.items() if name != role}
    named |= {role: name for role, name in asked.items() if name is not None}
    check_nameable(named)
    hints = Hints(named, option="{0}=")
    advice = {
        "capacity": f"Set the node attribute {capacity!r}, or pass default_capacity=",
        "demand": "default_demand=",
    }
    defaults = {"capacity": default_capacity, "demand": default_demand}
    if not all(map(is_single, defaults.values())):
        raise InputError("a default is one number; set the attributes to give each its own")
    settings = ReadSettings(hints, defaults, bipartite, advice, quiet=defaults)
    with collector_paused():
        edges = edge_table(graph, hints)
        if bipartite and not graph.is_directed():
            _check_oriented(edges.cells[0], edges.cells[1])
        nodes = _table("node", ("node",), list(graph.nodes(data=True)), hints)
        roles = stated_roles(edges, graph.graph) | ({"key": 2} if graph.is_multigraph() else {})
        instance = assemble(Graph(edges, nodes, graph.is_directed(), roles), settings)
    if instance.target_demand and not graph.is_directed():
        raise InputError(
            "an undirected graph does not say which end of an edge is the source, and the demands "
            "differ by end; use a DiGraph or a MultiDiGraph"
        )
    warn(instance.notes)
    return instance


def edge_table(graph: Any, hints: Hints) -> Table:
    """A graph's edges with their ends, any key, and their attributes."""
    if graph.is_multigraph():
        edges = list(graph.edges(keys=True, data=True))
        return _table("edge", ("source", "target", "key"), edges, hints)
    return _table("edge", ("source", "target"), list(graph.edges(data=True)), hints)


def _table(unit: str, names: tuple[str, ...], items: list[Any], hints: Hints) -> Table:
    """The items' own fields, then their attributes, renamed where they would hide one of those."""
    table = from_records("the graph", unit, [item[-1] for item in items], hints)
    others = (f"{name}_attribute" if name in names else name for name in table.columns)
    own = ([item[i] for item in items] for i in range(len(names)))
    return table.changed(columns=(*names, *others), cells=(*own, *table.cells))


def _check_oriented(sources: list[Hashable], targets: list[Hashable]) -> None:
    pairs = [(u, v) for u, v in zip(sources, targets, strict=True) if u != v]
    starts = {u for u, _ in pairs}
    for _, v in pairs:
        if v in starts:
            raise InputError(
                f"an undirected graph does not say in which edges node {shown(v)} is the source; "
                "use a DiGraph or a MultiDiGraph with bipartite=True, or leave that out"
            )


def to_networkx(
    instance: Instance, edges: Iterable[int] | None = None, *, exact: bool = False
) -> "nx.MultiGraph[Hashable]":
    """A new multigraph with every node, and these edges or all of them.

    An edge's key is the one that it had in the input, or else its position. The graph is directed
    if the demands differ by end. A number is an int or a float, or text if it has too many digits,
    so that networkx can write it in any format. With `exact` it is an int or a `Fraction`.
    """
    import networkx as nx

    count = require_instance(instance).edge_count
    chosen = range(count) if edges is None else list(edges)
    edge_positions(chosen, count, "edges")
    graph: nx.MultiGraph[Hashable] = (
        nx.MultiDiGraph() if instance.target_demand else nx.MultiGraph()
    )
    labels, required = instance.labels, set(instance.required)

    def amount(units: int, scale: int = instance.demand_scale) -> object:
        return unscaled(units, scale) if exact else plain_number(unscaled(units, scale))

    for v, limit in enumerate(instance.capacity):
        least = {"min_load": amount(instance.min_load[v])} if instance.min_load else {}
        graph.add_node(labels[v], capacity=math.inf if limit is None else amount(limit), **least)
    if required:
        graph.graph[REQUIRED_COLUMN] = "required"
    demands = {"demand": instance.demand}
    if instance.target_demand:
        demands = {"source_demand": instance.demand, "target_demand": instance.target_demand}
    for e, pair in zip(chosen, instance.pairs(chosen), strict=True):
        key = pair[2] if len(pair) == 3 else e
        data = {name: amount(column[e]) for name, column in demands.items()}
        data["profit"] = amount(instance.profit[e], instance.profit_scale)
        if required:
            data["required"] = e in required
        u, v = instance.ends(e)
        while graph.has_edge(labels[u], labels[v], key):
            key = f"{key}/{e}"  # Opposite arcs may share a key.
        graph.add_edge(labels[u], labels[v], key, **data)
    return graph
