"""Builds an `Instance` from a user's labels and numbers, validating each.

Decimals become integers over a power of ten: one for demands and capacities, and one for profits.
Every reader ends here, so every way in applies the same rules.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set, Sized
from itertools import compress, count, pairwise
from numbers import Integral
from operator import eq
from typing import TYPE_CHECKING, Any

from demandmatch.arguments.aligning import is_hashable, is_listing
from demandmatch.arguments.scaling import Column, Place, is_array, rescaled, scaled_column
from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import (
    Number,
    is_infinite,
    shown,
)

if TYPE_CHECKING:
    pass


def from_edges(
    edges: Iterable[Sequence[Any]],
    capacities: Mapping[Any, Number],
    *,
    min_load: Mapping[Any, Number] | None = None,
    required: Iterable[int] = (),
) -> Instance:
    """An instance from `(u, v, demand, profit)` rows and each node's capacity.

    A demand may be a pair: at `u`, and at `v`. The public function also takes rows with names.

    >>> from_edges([("a", "b", 0.5, 3)], {"a": 1, "b": float("inf")})
    <Instance: 2 nodes, 1 edges>
    """
    labels = list(capacities)
    index = {label: i for i, label in enumerate(labels)}
    rows = list(edges)
    for e, row in enumerate(rows):
        check_row(e, row)
        for label in row[:2]:
            if not (is_hashable(label) and label in index):
                raise InputError(f"edge {e}: node {shown(label)} has no capacity")
    if unknown := [label for label in min_load or () if label not in index]:
        raise InputError(f"node {shown(unknown[0])} has a least load, but no capacity")
    demand, far = split_demands([row[2] for row in rows])
    return build(
        labels,
        list(capacities.values()),
        [index[row[0]] for row in rows],
        [index[row[1]] for row in rows],
        demand,
        [row[3] for row in rows],
        target_demand=far,
        min_load=[min_load.get(label, 0) for label in labels] if min_load else None,
        required=required,
        node_place=lambda v: f"node {shown(labels[v])}",
        edge_place=lambda e: f"edge {e} ({shown(rows[e][0])} - {shown(rows[e][1])})",
    )


def check_row(edge: int, row: Any) -> None:
    """Raise `InputError` unless the row is an ordered collection of four entries."""
    ordered = type(row) is tuple or not isinstance(row, str | bytes | Set | Mapping)
    if not ordered or not isinstance(row, Sized) or len(row) != 4:
        raise InputError(f"edge {edge}: expected (u, v, demand, profit), found {shown(row)}")


def split_demands(demands: list[Any]) -> tuple[list[Any], list[Any] | None]:
    """The demands at the sources, and those at the targets if any is given as a pair."""
    if {tuple, list}.isdisjoint(map(type, demands)):
        return demands, None
    pairs = [d if type(d) in (tuple, list) and len(d) == 2 else (d, d) for d in demands]
    return [pair[0] for pair in pairs], [pair[1] for pair in pairs]


def build(
    labels: Sequence[Hashable],
    capacity: Sequence[object],
    source: Column,
    target: Column,
    demand: Column,
    profit: Column,
    *,
    node_place: Place,
    edge_place: Place,
    target_demand: "Column | None" = None,
    min_load: Sequence[object] | None = None,
    required: Iterable[int] = (),
    costs: bool = False,
) -> Instance:
    """An instance from columns whose ends are already indices into `labels`.

    With `costs`, the column `profit` holds costs, and is negated.
    """
    loops = compress(count(), map(eq, source, target))
    for e in (source == target).nonzero()[0].tolist() if is_array(source) else loops:
        raise InputError(
            f"{edge_place(e)}: a self-loop at {shown(labels[source[e]])}. If sources and targets "
            "are different things, such as input and output ports, use --bipartite (bipartite=True)"
        )
    near, far = ("demand", ()) if target_demand is None else ("source demand", target_demand)
    demands = {
        "demand": (demand, near, edge_place),
        "target_demand": (far, "target demand", edge_place),
    }
    numbers = _numbers(capacity, min_load, demands, profit, costs, node_place, edge_place)
    return Instance(
        labels=tuple(labels),
        source=_positions(source, len(labels)),
        target=_positions(target, len(labels)),
        required=edge_positions(required, len(source), "required"),
        **numbers,
    )


def _positions(nodes: Column, node_count: int) -> tuple[int, ...]:
    """The indices as Python's integers. From an array, a node's entries share one object."""
    if not is_array(nodes):
        return tuple(nodes)
    import numpy as np

    return tuple(np.arange(node_count).astype(object)[nodes].tolist())


def build_hypergraph(
    labels: Sequence[Hashable],
    capacity: Sequence[object],
    end_start: Sequence[int],
    end_node: Sequence[int],
    end_demand: Sequence[object],
    profit: Sequence[object],
    *,
    node_place: Place,
    edge_place: Place,
    min_load: Sequence[object] | None = None,
    required: Iterable[int] = (),
    costs: bool = False,
) -> Instance:
    """As `build`, for edges with any number of ends, in the layout of `Instance.end_start`.

    If every edge has two ends, the instance is the graph whose sources are the first ends.

    >>> build_hypergraph("abc", [4, 4, 4], [0, 3, 3], [0, 1, 2], [1, 2, 0.5], [7, 1],
    ...                  node_place=str, edge_place=str).incidences(0)
    [(0, 10), (1, 20), (2, 5)]
    """
    end_node = tuple(end_node)
    for e, (first, last) in enumerate(pairwise(end_start)):
        if len(set(nodes := end_node[first:last])) < last - first:
            ((twice, _),) = Counter(nodes).most_common(1)
            raise InputError(f"{edge_place(e)}: {shown(labels[twice])} is an end more than once")

    def end_place(end: int) -> str:
        return f"{edge_place(bisect_right(end_start, end) - 1)}, at {shown(labels[end_node[end]])}"

    demands = {"end_demand": (end_demand, "demand", end_place)}
    return Instance(
        labels=tuple(labels),
        source=(),
        target=(),
        demand=(),
        end_start=tuple(end_start),
        end_node=end_node,
        required=edge_positions(required, len(profit), "required"),
        **_numbers(capacity, min_load, demands, profit, costs, node_place, edge_place),
    )


def _numbers(
    capacity: Sequence[object],
    min_load: Sequence[object] | None,
    demands: Mapping[str, tuple[Column, str, Place]],
    profit: Column,
    costs: bool,
    node_place: Place,
    edge_place: Place,
) -> dict[str, Any]:
    """The numeric fields of an `Instance`. Each of `demands` has its values, name and place."""
    unlimited = [type(value) is not int and is_infinite(value) for value in capacity]
    finite = [0 if skip else value for skip, value in zip(unlimited, capacity, strict=True)]
    amounts: dict[str, tuple[Column, str, Place]] = {
        "capacity": (finite, "capacity", node_place),
        "min_load": (min_load or (), "least load", node_place),
        **demands,
    }
    columns = {name: scaled_column(*amount, signed=False) for name, amount in amounts.items()}
    worth = "cost" if costs else "profit"
    profits, profit_scale = scaled_column(profit, worth, edge_place, signed=True, negated=costs)
    scale = max(own for _, own in columns.values())
    fields = {name: tuple(rescaled(whole, scale // own)) for name, (whole, own) in columns.items()}
    limits = zip(unlimited, fields["capacity"], strict=True)
    return {
        **fields,
        "capacity": tuple(None if skip else b for skip, b in limits),
        "profit": tuple(profits),
        "demand_scale": scale,
        "profit_scale": profit_scale,
        "costs": costs,
    }


def edge_positions(given: Iterable[int], edges: int, what: str) -> tuple[int, ...]:
    """Some of this many edges' positions, each once and ascending."""
    if not is_listing(given):
        raise InputError(f"{what}: expected edge positions, found {shown(given)}")
    positions = list(given)
    for e in positions:
        if isinstance(e, bool) or not isinstance(e, int | Integral) or not 0 <= e < edges:
            raise InputError(f"{what}: {shown(e)} is not the position of one of {edges:,} edges")
    return tuple(sorted(set(map(int, positions))))
