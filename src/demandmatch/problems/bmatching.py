"""b-matching: the case of unit demands, which is solved exactly in polynomial time."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.model.building import build
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, Number, exact, is_infinite, shown, unscaled
from demandmatch.model.origin import Origin
from demandmatch.model.result import Result
from demandmatch.problems.amounts import check_amounts
from demandmatch.problems.tutte import best_b_matching
from demandmatch.relaxation.lp import solve_lp

if TYPE_CHECKING:
    import networkx as nx

PROMISE = "exact: no b-matching weighs more, even where odd cycles keep the upper bound higher"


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
) -> Matching:
    """The heaviest set of edges with at most `b` at each node, exactly and in polynomial time.

    `b` is one whole number, or one for each node; it may be infinite. As in networkx, an edge
    without the attribute `weight` weighs 1. No edge is used twice, and each arc is an edge.

    On a bipartite graph the LP has a whole optimum, and its prices prove the result `optimal`.
    Otherwise the blossom algorithm repairs the LP's odd cycles. The answer is still the best, but
    prices may not show it, and then the status is `feasible`.

    >>> import networkx as nx
    >>> b_matching(nx.Graph([(0, 1, {"weight": 2}), (1, 2, {"weight": 3}), (2, 3, {"weight": 2})]))
    Matching(edges=[(0, 1), (2, 3)], weight=4)
    """
    instance = _instance(graph, b, weight)
    lp = solve_lp(instance)
    bound = certified_bound(instance, lp.prices)
    edges = sorted(e for e, x in lp.point.items() if x == 1)
    if total_profit(instance, edges) < bound:
        edges = best_b_matching(instance, sorted(lp.point, key=lambda e: -lp.point[e]), lp.prices)
    check_feasible(instance, edges)
    profit = total_profit(instance, edges)
    result = Result(
        method="b-matching",
        edges=tuple(edges),
        profit=unscaled(profit, instance.profit_scale),
        upper_bound=unscaled(bound, instance.profit_scale),
        status="optimal" if profit == bound else "feasible",
        guarantee=1 if profit == bound else None,
        promise=PROMISE,
        certificate=lp.prices,
        digest=instance.digest,
        instance=instance,
    )
    return Matching(result.pairs(), result.profit, result)


def _instance(graph: Any, b: Number | Mapping[Any, Number], weight: str | None) -> Instance:
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"b_matching needs a networkx graph, not {shown(graph)}")
    index = {node: i for i, node in enumerate(graph)}
    names = ("source", "target", "key") if graph.is_multigraph() else ("source", "target")
    rows = list(graph.edges(keys=True, data=True) if "key" in names else graph.edges(data=True))
    for u, v, *_ in rows:
        if index[u] == index[v]:
            raise InputError(f"node {shown(u)} has a self-loop, which a b-matching cannot use")

    def place(e: int) -> str:
        return f"edge {shown(rows[e][:-1])}"

    weights = [1 if weight is None else row[-1].get(weight, 1) for row in rows]
    check_amounts(weights, "weight", place, signed=True)
    labels, ones = list(index), [1] * len(rows)
    instance = build(
        labels,
        _capacities(labels, b),
        [index[row[0]] for row in rows],
        [index[row[1]] for row in rows],
        ones,
        weights,
        node_place=lambda v: f"node {shown(labels[v])}",
        edge_place=place,
    )
    columns = (*names, "demand", "profit")
    cells = (*([row[i] for row in rows] for i in range(len(names))), ones, weights)
    roles = {name: i for i, name in enumerate(columns)}
    return replace(instance, origin=Origin(columns, cells, roles, graph.is_directed()))


def _capacities(labels: list[Hashable], b: Number | Mapping[Any, Number]) -> list[Number]:
    def whole(number: Number, what: str) -> Number:
        if not is_infinite(number) and ((value := exact(number, what)) < 0 or value % 1):
            raise InputError(f"{what} must be a whole number, 0 or more, not {shown(number)}")
        return number

    if not isinstance(b, Mapping):
        return [whole(b, "b")] * len(labels)
    for label in labels:
        if label not in b:
            raise InputError(f"b has no entry for node {shown(label)}")
    return [whole(b[label], f"b of node {shown(label)}") for label in labels]
