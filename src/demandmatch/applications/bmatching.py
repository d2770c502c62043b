"""`b_matching`: the case of unit demands, which `flows` solves exactly in polynomial time."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Number as Numeric
from typing import TYPE_CHECKING, Any

from demandmatch.applications.amounts import check_amounts, limit
from demandmatch.arguments.aligning import indexed
from demandmatch.arguments.building import build
from demandmatch.arguments.input_log import InputLog, Severity, warn
from demandmatch.arguments.most_pairs import with_most_pairs
from demandmatch.formats.files.source import collector_paused
from demandmatch.model.description import Wording
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number, shown
from demandmatch.model.origin import Origin
from demandmatch.results.result import Result
from demandmatch.solver import solve

if TYPE_CHECKING:
    import networkx as nx

PROMISE = "exact: no b-matching weighs more"
_LIMITS = ("b", "capacity", "demand", "source_demand", "target_demand", "min_load", "required")
"""Attributes that state a limit elsewhere, which the user may expect to hold here."""


@dataclass(frozen=True)
class Matching:
    """The answer of `b_matching`."""

    edges: list[tuple[Hashable, ...]]
    """As `(u, v)`, or as `(u, v, key)` in a multigraph, in the order of the graph's edges."""
    weight: Exact
    result: Result = field(repr=False)


def b_matching(
    graph: "nx.Graph[Any]",
    b: Number | Mapping[Any, Number] = 1,
    *,
    weight: str | None = "weight",
    maxcardinality: bool = False,
) -> Matching:
    """The heaviest set of edges with at most `b` at each node, exactly and in polynomial time.

    `b` is one whole number, or a mapping or Series with one for each node; it may be infinite. As
    in networkx, an edge without the attribute `weight` weighs 1, with an `AssumptionWarning` unless
    the graph is plainly unweighted. No edge is used twice, and each arc is an edge.

    With `maxcardinality`, the answer is the heaviest of the sets that have the most edges. Its
    `weight` is in the graph's own numbers, while `result` counts a bonus for each edge.

    The result is `optimal`: the LP's multipliers and the blossom algorithm's odd sets prove it.

    >>> import networkx as nx
    >>> b_matching(nx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 3}), (2, 3, {"weight": 2})]))
    Matching(edges=[(0, 1), (2, 3)], weight=4)
    """
    if not isinstance(maxcardinality, bool):
        raise InputError(f"maxcardinality is True or False, not {shown(maxcardinality)}")
    with collector_paused():
        instance = _instance(graph, b, weight)
    warn(instance.notes)
    if maxcardinality:
        instance = with_most_pairs(instance)
    result = replace(solve(instance, "exact"), method="b-matching", promise=PROMISE, ended=None)
    return Matching(result.pairs(), instance.less_bonus(result.profit, len(result.edges)), result)


def _instance(graph: Any, b: Number | Mapping[Any, Number], weight: str | None) -> Instance:
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"b_matching needs a networkx graph, not {shown(graph)}")
    index = {node: i for i, node in enumerate(graph)}
    names = ("source", "target", "key") if graph.is_multigraph() else ("source", "target")
    rows = list(graph.edges(keys=True, data=True) if "key" in names else graph.edges(data=True))
    for u, v, *_ in rows:
        if index[u] == index[v]:
            raise InputError(f"node {shown(u)} has a self-loop, which a b-matching cannot use")
    log, edges = InputLog(), [row[:-1] for row in rows]
    weights = _weights(log, [row[-1] for row in rows], weight)
    check_amounts(weights, "weight", "edge", edges, signed=True)
    _track_attributes(
        log, "the nodes", (data for _, data in graph.nodes(data=True)), None, doubtful=False
    )
    labels, ones = list(index), [1] * len(rows)
    instance = build(
        labels,
        _capacities(log, labels, b),
        [index[row[0]] for row in rows],
        [index[row[1]] for row in rows],
        ones,
        weights,
        node_place=lambda v: f"node {shown(labels[v])}",
        edge_place=lambda e: f"edge {shown(edges[e])}",
    )
    columns = (*names, "demand", "profit")
    cells = (*([row[i] for row in rows] for i in range(len(names))), ones, weights)
    roles = {name: i for i, name in enumerate(columns)}
    origin = Origin(columns, cells, roles, graph.is_directed())
    return replace(instance, origin=origin, wording=Wording(worth="weight"), notes=log.close())


def _weights(log: InputLog, edges: list[dict[Any, Any]], weight: str | None) -> list[Any]:
    if weight is None:
        _track_attributes(log, "the edges", edges, None, doubtful=False)
        return [1] * len(edges)
    lacking = sum(weight not in data for data in edges)
    if 0 < lacking < len(edges):
        log.assume(
            f"{lacking:,} of the {len(edges):,} edges have no attribute {shown(weight)}, "
            "so each of them weighs 1"
        )
    elif lacking and weight != "weight":
        log.assume(f"no edge has the attribute {shown(weight)}, so every weight is 1")
    _track_attributes(log, "the edges", edges, weight, doubtful=lacking == len(edges))
    return [data.get(weight, 1) for data in edges]


def _track_attributes(
    log: InputLog, place: str, parts: Iterable[dict[Any, Any]], used: object, *, doubtful: bool
) -> None:
    """The attributes that hold numbers. If `doubtful`, any of them may be the intended weight."""
    samples = {name: value for data in parts for name, value in data.items() if value is not None}
    names = [name for name, value in samples.items() if isinstance(value, Numeric) and name != used]

    def severity(i: int) -> Severity:
        return Severity.ASSUMED if doubtful or names[i] in _LIMITS else Severity.NOTED

    log.track(place, "attribute", names, severity, "name the weights with weight=" * doubtful)


def _capacities(log: InputLog, labels: list[Hashable], b: Any) -> list[Number]:
    if not hasattr(b, "items"):
        return [limit(b, "b", whole=True)] * len(labels)
    keys, _ = indexed(b, "b")
    known = set(labels)
    strangers = [key for key in keys or () if key not in known]
    log.track("b", "node", strangers, Severity.NOTED, "the graph has no such node")
    for label in labels:
        if label not in b:
            raise InputError(f"b has no entry for node {shown(label)}")
    return [limit(b[label], f"b of node {shown(label)}", whole=True) for label in labels]
