"""The user's words for an instance that was stated as limits on a table.

Each row is an edge, and each group of each limit is a node. A limit's nodes are consecutive, and
follow any nodes that the instance had before the limits were added.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from demandmatch.model.description import counted
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.model.naming import Naming
from demandmatch.model.numbers import listed, shown
from demandmatch.model.origin import Sided

_MOST_NAMED = 5
_MOST_KEY_COLUMNS = 3
_MOST_SHOWN = 6
_SAMPLE = 5000
_LONGEST = 40


class GroupLabel(NamedTuple):
    """The label of one group's node. A limit with no groups has just its name as the label."""

    limit: str
    """What is bounded, such as `ram per host`."""
    key: Hashable
    """The group's cell, or a tuple of cells if it has several columns."""

    def __repr__(self) -> str:
        return repr(tuple(self))


class LimitNodes(NamedTuple):
    """The nodes of the limits on one total, one for each group."""

    name: str
    nodes: range
    total: str
    """The heading of the column that is totalled, or `count`."""
    per: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class LimitNaming(Naming):
    """Names an edge by its row, and a node by its limit and group, as in `ram per host A`."""

    limits: tuple[LimitNodes, ...]
    graph: Instance | None = field()
    edge_noun: str = field()
    """`row`, or `pair` for the cells of a matrix, or `edge` if the user gave a graph."""
    unit: str
    """What the input calls a row's place: a file's `row`, or a frame's `index`."""
    numbers: Sequence[object]
    """Each row's place."""
    text_columns: Mapping[int, Sequence[object]]
    """The cells of each column that is neither totalled nor the profit."""
    totals: Mapping[int, tuple[Sequence[int], int]]
    """Each column that is totalled, as integers over a power of ten."""
    columns: frozenset[int]
    """The columns that the limits name."""

    node_noun = "limit"

    def node_groups(self, instance: Instance) -> dict[str, Sequence[int]]:
        own = {"capacities": range(self.first_node)} if self.first_node else {}
        return {**own, **{limit.name: limit.nodes for limit in self.limits}}

    def size(self, instance: Instance) -> str:
        own = [counted(self.first_node, "node")] if self.first_node else []
        edges = counted(instance.edge_count, self.edge_noun)
        return ", ".join([*own, edges, counted(len(self.limits), "limit")])

    @property
    def first_node(self) -> int:
        """The nodes before this one are the user's own."""
        return self.limits[0].nodes.start if self.limits else 0

    def limit_at(self, node: int) -> LimitNodes | None:
        """The limit that has this node, unless it is one of the user's own."""
        return next((limit for limit in self.limits if node in limit.nodes), None)

    def node_name(self, instance: Instance, node: int) -> str:
        """As `salary`, `ram per host A` or `hours per worker Ada, day Mon`."""
        limit, label = self.limit_at(node), instance.labels[node]
        if limit is None:
            return shown(label) if isinstance(label, Sided) else super().node_name(instance, node)
        if not (limit.per and isinstance(label, GroupLabel)):
            return _plain(limit.total)
        whole = isinstance(label.key, tuple) and len(label.key) == len(limit.per) > 1
        cells: Sequence[object] = label.key if whole else [label.key]  # type: ignore[assignment]
        named = (f"{_plain(name)} {_plain(x)}" for name, x in zip(limit.per, cells, strict=False))
        return f"{_plain(limit.total)} per {', '.join(named)}"

    def edge_name(self, instance: Instance, edge: int) -> str:
        """As `row 5 (v0, A)`: its place in the input, and the cells that tell it from others."""
        if self.graph is not None and self.edge_noun == "edge":
            return self.graph.edge_name(edge)
        place = "pair" if self.edge_noun == "pair" else f"{self.unit} {shown(self.numbers[edge])}"
        cells = self.row_key(edge)
        return f"{place} ({cells})" if cells else place

    def row_key(self, edge: int, separator: str = ", ") -> str:
        """The cells that tell a row from the others, as `v0, A`. It may be empty."""
        cells = (self.text_columns[i][edge] for i in self._key_columns)
        return separator.join(_plain(x) for x in cells if x is not None and str(x).strip())

    @property
    def shown_columns(self) -> set[int]:
        """The columns that an excerpt of the rows should have."""
        return {*self._key_columns, *sorted(self.columns)[:_MOST_SHOWN]}

    @cached_property
    def _key_columns(self) -> list[int]:
        """The first few text columns, as far as they are needed to tell the first rows apart."""
        rows, columns = range(min(len(self.numbers), _SAMPLE)), list(self.text_columns)
        for width in range(1 + (self.edge_noun == "pair"), _MOST_KEY_COLUMNS):
            cells = [self.text_columns[i] for i in columns[:width]]
            if len({tuple(str(own[e]) for own in cells) for e in rows}) == len(rows):
                return columns[:width]
        return columns[:_MOST_KEY_COLUMNS]

    def edge_list(self, instance: Instance, edges: Sequence[int]) -> str:
        if self.edge_noun == "edge":
            return super().edge_list(instance, edges)
        names = listed(edges, _MOST_NAMED, lambda e: self.edge_name(instance, e))
        return names or f"no {self.edge_noun}s"

    def bound_name(self, instance: Instance, node: int, *, upper: bool) -> str:
        least, most = instance.least_load(node), instance.capacity[node]
        sign = "=" if least == most != 0 else "<=" if upper else ">="
        amount = most if upper else least
        bound = "inf" if amount is None else instance.demand_text(amount)
        return f"{self.node_name(instance, node)} {sign} {bound}"

    def use(self, instance: Instance, node: int, load: int) -> str:
        """A group's total beside its bounds: `14 of 16`, `2 of exactly 2`, `4 (at least 3)`."""
        text, least, most = instance.demand_text, instance.least_load(node), instance.capacity[node]
        if least == most != 0:
            return f"{text(load)} of exactly {text(least)}"
        upper = "" if most is None else f" of {text(most)}"
        return text(load) + upper + (f" (at least {text(least)})" if least else "")

    def violation(self, instance: Instance, edges: Sequence[int]) -> str:
        """The limits that are exceeded, those that are not reached, and the rows that lack."""
        text, loads = instance.demand_text, node_loads(instance, edges)
        capacities = enumerate(instance.capacity)
        over = [(v, loads[v] - b, "over") for v, b in capacities if b is not None and loads[v] > b]
        least = enumerate(instance.min_load)
        under = [(v, a - loads[v], "short") for v, a in least if loads[v] < a]
        missing = sorted(set(instance.required).difference(edges))
        faults = [
            f"{self.node_name(instance, v)}: {self.use(instance, v, loads[v])}, {text(by)} {how}"
            for v, by, how in (over + under)[:_MOST_NAMED]
        ]
        if (more := len(over) + len(under) - len(faults)) > 0:
            faults.append(f"and {more:,} more")
        if missing:
            faults.append(f"required, but not chosen: {self.edge_list(instance, missing)}")
        return "; ".join(faults)


def _plain(cell: object) -> str:
    """A cell as it was written, or in quotes if it is empty, long or cannot be printed."""
    text = shown(cell) if isinstance(cell, int) else str(cell).strip().removesuffix(" 00:00:00")
    return text if 0 < len(text) <= _LONGEST and text.isprintable() else shown(cell)
