"""Adds limits to an instance: a node for each group, and an end for each row that counts in it.

The group's bounds are the node's least load and capacity, and the row's amount is its demand there.
So a choice of rows meets the limits exactly if it is feasible. The ends are laid out with arrays,
in time and memory that are linear in their number.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from demandmatch.arguments.scaling import rescaled
from demandmatch.formats.limits.bounds import BoundReader, GroupBounds
from demandmatch.formats.limits.columns import LimitColumns, LimitsByColumns, Totals
from demandmatch.formats.limits.grouping import Grouping, group_rows
from demandmatch.formats.limits.limit import COUNT, Limit, is_by_group
from demandmatch.formats.tables.table import Table
from demandmatch.formats.tables.units import check_same, unit_of
from demandmatch.model.arrays import InstanceArrays
from demandmatch.model.instance import Instance
from demandmatch.model.limits import GroupLabel, LimitNodes
from demandmatch.model.numbers import listed, shown


class NodeBlock(NamedTuple):
    """Some nodes and the ends at them. Amounts are integers over `scale`."""

    labels: Sequence[Hashable]
    least: Sequence[int]
    capacity: Sequence[int | None]
    scale: int
    edges: NDArray[np.int64]
    """The edge of each end, ascending."""
    nodes: NDArray[np.int64]
    """The node of each end, counted within the block."""
    demands: NDArray[Any]
    """Python's integers, which have no largest value."""
    limit: LimitNodes | None = None
    """The limit that the nodes stand for, with its nodes counted within the block."""


def limit_blocks(
    table: Table,
    limits: LimitsByColumns,
    totals: Totals,
    known: Mapping[int, Sequence[Hashable]],
) -> list[NodeBlock]:
    """A block for each set of limits on the same columns.

    `known` has, by column, the groups that exist even with no rows, as a matrix's empty rows do.
    """
    reader, groupings = BoundReader(table), dict[LimitColumns, Grouping]()
    blocks = []
    for columns, same in limits.items():
        if (by := columns._replace(total=None)) not in groupings:
            groups = known.get(by.keys[0], ()) if len(by.keys) == 1 else ()
            groupings[by] = group_rows(table, by, groups)
        amounts = ([1] * len(table.numbers), 1) if columns.total is None else totals[columns.total]
        blocks.append(_block(reader, columns, same, groupings[by], amounts))
    return blocks


def _block(
    reader: BoundReader,
    columns: LimitColumns,
    limits: Sequence[Limit],
    grouping: Grouping,
    amounts: tuple[Sequence[int], int],
) -> NodeBlock:
    """Each group gets the largest of the limits' lower bounds, and the least of the upper."""
    table, keys = reader.table, grouping.keys
    lower = [reader.bounds(limit, keys, upper=False) for limit in limits]
    upper = [reader.bounds(limit, keys, upper=True) for limit in limits]
    if columns.total is not None and (own := unit_of(table, columns.total)):
        for unit in filter(None, (bounds.unit for bounds in (*lower, *upper))):
            check_same(table.hints.log, own, unit)
    scale = max(amounts[1], *(bounds.scale for bounds in (*lower, *upper)))
    least = [amount or 0 for amount in _tightest(max, lower, scale)]
    capacity = _tightest(min, upper, scale)
    unmet: dict[Hashable, int] = {}
    for limit, below, above in zip(limits, lower, upper, strict=True):
        for key, amount in _rowless(reader, limit, below, above).items():
            unmet[key] = max(unmet.get(key, 0), amount * (scale // below.scale))
    keys = [*keys, *unmet]
    name, headings = limits[0].name, limits[0].group_columns
    labels = list(map(GroupLabel._make, zip(repeat(name), keys))) if headings else [name]
    return NodeBlock(
        labels,
        [*least, *unmet.values()],
        [*capacity, *repeat(None, len(unmet))],
        scale,
        grouping.rows,
        grouping.groups,
        _objects(rescaled(amounts[0], scale // amounts[1]))[grouping.rows],
        LimitNodes(name, range(len(keys)), limits[0].total or COUNT, headings),
    )


def _tightest(pick: Any, several: Sequence[GroupBounds], scale: int) -> list[int | None]:
    columns = [rescaled(bounds.amounts, scale // bounds.scale) for bounds in several]
    if len(columns) == 1:
        return list(columns[0])
    given = ([x for x in amounts if x is not None] for amounts in zip(*columns, strict=True))
    return [pick(amounts, default=None) for amounts in given]


def _rowless(
    reader: BoundReader, limit: Limit, lower: GroupBounds, upper: GroupBounds
) -> dict[Hashable, int]:
    """The listed groups that have no rows and a positive lower bound, which nothing can meet."""
    keys = list(lower.rowless | upper.rowless)
    least = lower.rowless
    if keys and not is_by_group(limit.lower):
        least = dict(zip(keys, reader.bounds(limit, keys, upper=False).amounts, strict=True))
    if keys:
        table, one = reader.table, len(keys) == 1
        table.hints.log.note(
            f"{table.name}: no row is in the group{'s' * (not one)} {listed(keys, 5)} "
            f"of {shown(limit.name)}"
        )
    return {key: amount for key, amount in least.items() if amount}


def instance_block(instance: Instance, nodes: Sequence[int]) -> NodeBlock:
    """These nodes of an instance, which ascend, and the ends at them."""
    ends = InstanceArrays(instance).all
    place = np.full(instance.node_count, -1)
    place[list(nodes)] = np.arange(len(nodes))
    kept = place[ends.node] >= 0
    return NodeBlock(
        [instance.labels[v] for v in nodes],
        [instance.least_load(v) for v in nodes],
        [instance.capacity[v] for v in nodes],
        instance.demand_scale,
        ends.spread(np.arange(instance.edge_count))[kept],
        place[ends.node[kept]],
        ends.demand[kept].astype(object),
    )


def with_blocks(
    instance: Instance, blocks: Sequence[NodeBlock]
) -> tuple[Instance, tuple[LimitNodes, ...]]:
    """The instance's edges on the nodes of the blocks alone, and where each limit's nodes are."""
    scale = max((block.scale for block in blocks), default=1)
    labels: list[Hashable] = []
    least: list[int] = []
    capacity: list[int | None] = []
    limits, nodes, demands = [], [np.zeros(0, np.int64)], [_objects(())]
    for block in blocks:
        first, factor = len(labels), scale // block.scale
        # A node of the user's own may have the name of a limit with no groups.
        taken = len(block.labels) == 1 and block.labels[0] in labels
        labels += [GroupLabel(str(block.labels[0]), ())] if taken else block.labels
        least += rescaled(block.least, factor)
        capacity += rescaled(block.capacity, factor)
        nodes.append(block.nodes + first)
        demands.append(block.demands if factor == 1 else block.demands * factor)
        if block.limit is not None:
            limits.append(block.limit._replace(nodes=range(first, len(labels))))
    edges = np.concatenate([nodes[0], *(block.edges for block in blocks)])
    demand = np.concatenate(demands)
    # Each block's edges ascend, so the stable sort only merges them.
    order = np.argsort(edges, kind="stable")
    degree = np.bincount(edges, minlength=instance.edge_count)
    if (degree != 2).any():
        # An end with no demand bounds nothing, and is kept only to keep a graph a graph.
        order = order[demand.astype(bool)[order]]
        degree = np.bincount(edges[order], minlength=instance.edge_count)
    limited = replace(
        instance,
        labels=tuple(labels),
        capacity=tuple(capacity),
        min_load=tuple(least),
        demand_scale=scale,
        **dict.fromkeys(("source", "target", "demand", "target_demand"), ()),  # type: ignore[arg-type]
        end_start=(0, *np.cumsum(degree).tolist()),
        # All ends at one node share one integer object.
        end_node=tuple(_objects(range(len(labels)))[np.concatenate(nodes)[order]].tolist()),
        end_demand=tuple(demand[order].tolist()),
    )
    return limited, tuple(limits)


def _objects(numbers: Iterable[int]) -> NDArray[Any]:
    return np.fromiter(numbers, object)
