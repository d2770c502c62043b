"""The instance of a demand-matching problem, with nodes, edges and amounts all as integers."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count
from typing import Any, TypeAlias

from demandmatch.model.description import NodeGroup, Wording, description
from demandmatch.model.errors import InputError, PreconditionError
from demandmatch.model.naming import GRAPH_NAMING, Naming
from demandmatch.model.numbers import Exact, decimal_text, shown, unscaled
from demandmatch.model.origin import EndLabels, Origin, Rendered, unsided
from demandmatch.model.two_ends import GRAPH_ONLY

Room: TypeAlias = Sequence[int | None] | Mapping[int, int | None]
"""What is left of the capacity, by node. None is unlimited."""


@dataclass(frozen=True, repr=False)
class Instance:
    """A graph or hypergraph with node capacities, and with demands and a profit on each edge.

    Make one with `read` or a `from_...` function, which explain what is wrong with bad input.
    Nodes and edges are numbered from 0, edges in the order of the input. A capacity of None is
    unlimited. Demands and capacities count units of 1 / `demand_scale`, and profits units of
    1 / `profit_scale`.

    In a graph, edge `e` joins the two different nodes `source[e]` and `target[e]`. If any edge has
    another number of ends, those columns refuse every use, and `end_start`, `end_node` and
    `end_demand` hold all edges as a compressed sparse column matrix. `incidences` serves both.

    A set of edges is *feasible* if it holds every required edge and each node's load is between
    its least load and its capacity.
    """

    labels: tuple[Hashable, ...]
    capacity: tuple[int | None, ...]
    source: tuple[int, ...]
    target: tuple[int, ...]
    demand: tuple[int, ...]
    profit: tuple[int, ...]
    demand_scale: int = 1
    profit_scale: int = 1
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What the reader assumed, such as a profit of 1 where the input gives none."""
    origin: Origin | None = field(default=None, compare=False)
    target_demand: tuple[int, ...] = ()
    """Each edge's demand at its target, `demand` being that at its source. Empty if all agree."""
    min_load: tuple[int, ...] = ()
    """Each node's least load. Empty if all are 0."""
    required: tuple[int, ...] = ()
    """The edges that every feasible set holds, ascending."""
    costs: bool = field(default=False, compare=False)
    """Whether the user gave costs, which `profit` negates. It changes words and no number."""
    end_start: tuple[int, ...] = ()
    """Edge `e` has the ends at `end_start[e]` up to `end_start[e + 1]`. Empty in a graph."""
    end_node: tuple[int, ...] = ()
    """The node at each of those ends. The ends of one edge are at different nodes."""
    end_demand: tuple[int, ...] = ()
    """The edge's demand at each of those ends."""
    wording: Wording = field(default_factory=Wording, compare=False)
    """The user's words for its parts, which `description` uses."""
    bonus: int = field(default=0, compare=False)
    """The part of every `profit` that is not the user's, but makes more edges always win."""

    def __post_init__(self) -> None:
        # One problem has one form, and so one digest. Tuples keep it from changing once checked.
        for name, given in vars(self).items():
            if type(given) in (list, range):
                vars(self)[name] = tuple(given)
        form: dict[str, object] = {}
        if self.end_start:
            given = (self.source, self.target, self.demand, self.target_demand)
            if any(column is not GRAPH_ONLY and len(column) for column in given):
                raise InputError("an instance has either `source` and `target`, or `end_start`")
            form = dict.fromkeys(("source", "target", "demand"), GRAPH_ONLY)
            pairs = range(0, len(self.end_node) + 1, 2)
            if len(pairs) == len(self.end_start) and self.end_start == tuple(pairs):
                form = dict.fromkeys(("end_start", "end_node", "end_demand"), ())
                form["source"], form["target"] = self.end_node[::2], self.end_node[1::2]
                form["demand"], form["target_demand"] = self.end_demand[::2], self.end_demand[1::2]
        for name, column in form.items():
            object.__setattr__(self, name, column)
        if self.target_demand == self.demand:
            object.__setattr__(self, "target_demand", ())
        if not any(self.min_load):
            object.__setattr__(self, "min_load", ())

    def __repr__(self) -> str:
        return f"<Instance: {self.naming.size(self)}>"

    @property
    def node_count(self) -> int:
        return len(self.capacity)

    @property
    def edge_count(self) -> int:
        return len(self.profit)

    @property
    def is_graph(self) -> bool:
        """Whether every edge has exactly two ends."""
        return not self.end_start

    @property
    def beyond_paper(self) -> bool:
        """Whether it has what the paper's problem lacks.

        That is an edge without two ends or with unequal demands, a least load, or a required edge.
        """
        return bool(self.end_start or self.target_demand or self.min_load or self.required)

    @property
    def demand_at_target(self) -> tuple[int, ...]:
        return self.target_demand or self.demand

    def demand_at(self, edge: int, node: int) -> int:
        """The demand of `edge` at `node`, which is one of its ends."""
        if self.end_start:
            return self.end_demand[self.end_node.index(node, *self.end_start[edge : edge + 2])]
        return self.demand[edge] if node == self.source[edge] else self.demand_at_target[edge]

    def least_load(self, node: int) -> int:
        """The least load that `node` must carry."""
        return self.min_load[node] if self.min_load else 0

    def nodes_at(self, edge: int) -> tuple[int, ...]:
        """The nodes at the ends of `edge`, however many it has."""
        if self.end_start:
            return self.end_node[self.end_start[edge] : self.end_start[edge + 1]]
        return self.source[edge], self.target[edge]

    def incidences(self, edge: int) -> list[tuple[int, int]]:
        """Each end of `edge`, as its node and the demand there."""
        if self.end_start:
            ends = range(self.end_start[edge], self.end_start[edge + 1])
            return [(self.end_node[i], self.end_demand[i]) for i in ends]
        demands = self.demand[edge], self.demand_at_target[edge]
        return list(zip(self.ends(edge), demands, strict=True))

    def incidences_of(self, edges: Iterable[int]) -> Iterator[Sequence[tuple[int, int]]]:
        """The `incidences` of each of these edges, more quickly."""
        if self.end_start:
            return map(self.incidences, edges)
        source, target, near, far = self.source, self.target, self.demand, self.demand_at_target
        return (((source[e], near[e]), (target[e], far[e])) for e in edges)

    def ends(self, edge: int) -> tuple[int, int]:
        """The source and the target of an edge of a graph."""
        return self.source[edge], self.target[edge]

    def other_end(self, edge: int, node: int) -> int:
        return self.source[edge] + self.target[edge] - node

    def fitting(self, edges: Iterable[int], room: Room) -> list[int]:
        """Those of `edges` whose demand is within the room at all of their ends."""
        if self.end_start:
            return [
                e
                for e in edges
                if all((left := room[v]) is None or d <= left for v, d in self.incidences(e))
            ]
        source, target, demand, far = self.source, self.target, self.demand, self.demand_at_target
        return [
            e
            for e in edges
            if ((at_source := room[source[e]]) is None or demand[e] <= at_source)
            and ((at_target := room[target[e]]) is None or far[e] <= at_target)
        ]

    @cached_property
    def candidates(self) -> tuple[int, ...]:
        """The edges that fit all of their ends and are of some use: no optimum needs another.

        An edge is of use if its profit is positive, it is required, or an end has a least load.
        """
        return tuple(self.candidates_among(range(self.edge_count)))

    def candidates_among(self, edges: Iterable[int]) -> list[int]:
        """Those of `edges` that are `candidates`."""
        profit, required, least = self.profit, set(self.required), self.least_load
        useful = (
            e for e in edges if profit[e] > 0 or e in required or any(map(least, self.nodes_at(e)))
        )
        return self.fitting(useful, self.capacity)

    @cached_property
    def free_edges(self) -> tuple[int, ...]:
        """The candidates of zero demand, which every method takes outright."""
        return tuple(e for e in self.candidates if self.demand[e] == 0)

    @cached_property
    def contested_edges(self) -> tuple[int, ...]:
        """The candidates of positive demand: the edges that the paper's algorithms work on."""
        return tuple(e for e in self.candidates if self.demand[e] > 0)

    def nodes_of(self, edges: Iterable[int]) -> list[int]:
        """The ends of `edges` in order of first appearance, each source before its target."""
        if self.end_start:
            return list(dict.fromkeys(chain.from_iterable(map(self.nodes_at, edges))))
        source, target = self.source, self.target
        return list({node: None for e in edges for node in (source[e], target[e])})

    @cached_property
    def ranked_nodes(self) -> tuple[int, ...]:
        """The nodes that matter, in an order that no file format changes.

        The ends of all edges come first, then any other node with a least load, the least first.
        """
        pairs = zip(self.source, self.target, strict=True) if self.is_graph else ()
        ends = dict.fromkeys(self.end_node or chain.from_iterable(pairs))
        needy = {node for node, least in enumerate(self.min_load) if least}.difference(ends)
        return (*ends, *sorted(sorted(needy), key=self.least_load))

    @cached_property
    def ranks(self) -> Mapping[int, int]:
        """Each ranked node's place among them."""
        return {node: rank for rank, node in enumerate(self.ranked_nodes)}

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the edges in order, their numbers, and the capacities at their ends.

        Labels and the order of the nodes play no part, so it is the same in every file format.
        """
        rank: defaultdict[int, int] = defaultdict(count().__next__)
        graph = self.is_graph
        ends = chain.from_iterable(zip(self.source, self.target, strict=True)) if graph else None
        ranks = tuple(map(rank.__getitem__, ends or self.end_node))
        return self.digest_with(list(rank), ranks, decimal_line)

    def digest_with(self, nodes: list[int], ranks: Any, line: Callable[[Any], bytes]) -> str:
        """The digest, from the parts that can be done more quickly on arrays.

        `nodes` are the ends' nodes in order of first appearance, and `ranks` has each end's place
        among them. `line` writes what `decimal_line` does.
        """
        graph = self.is_graph
        lines = [
            (self.demand_scale, self.profit_scale),
            ["inf" if self.capacity[v] is None else self.capacity[v] for v in nodes],
            *(
                (ranks[::2], ranks[1::2], self.demand)
                if graph
                else (self.end_start, ranks, self.end_demand)
            ),
            self.profit,
        ]
        if self.beyond_paper:
            bare = {v for v, least in enumerate(self.min_load) if least}.difference(nodes)
            least = [*map(self.least_load, nodes), *sorted(map(self.least_load, bare))]
            lines += [self.demand_at_target if graph else ("ends",), least, self.required]
        content = hashlib.sha256()
        for entries in lines:
            content.update(line(entries))
        return f"sha256:{content.hexdigest()}"

    @cached_property
    def table(self) -> Origin:
        """The edges with the input's own columns, or with the standard ones."""
        if self.origin is not None:
            return self.origin
        worth, sign = ("cost", -1) if self.costs else ("profit", 1)
        cells = self._end_columns()
        cells[worth] = [unscaled(sign * (p - self.bonus), self.profit_scale) for p in self.profit]
        return Origin(
            tuple(cells), tuple(cells.values()), {name: i for i, name in enumerate(cells)}
        )

    def _end_columns(self) -> dict[str, Sequence[object]]:
        if not self.is_graph:
            return {"ends": Rendered(self.edge_count, self._ends_by_label)}
        demands = {"demand": self.demand}
        if self.target_demand:
            demands = {"source_demand": self.demand, "target_demand": self.target_demand}
        return {
            "source": EndLabels(self.labels, self.source),
            "target": EndLabels(self.labels, self.target),
            **{
                name: [unscaled(d, self.demand_scale) for d in end] for name, end in demands.items()
            },
        }

    def _ends_by_label(self, edge: int) -> dict[Hashable, Exact]:
        return {self.labels[v]: unscaled(d, self.demand_scale) for v, d in self.incidences(edge)}

    @cached_property
    def description(self) -> str:
        """One short line that says which question this is, in the user's own names."""
        words, edges = self.wording, self.edge_count
        goal = f"least {words.worth or 'cost'}" if self.costs else f"most {words.worth or 'profit'}"
        if words.goal:
            goal = words.goal
        elif edges and not words.worth and self.profit.count(self.profit_scale) == edges:
            goal = "as many as possible"
        return self.described(f"most pairs, then {goal}" if self.bonus else goal)

    def described(self, goal: str) -> str:
        """The `description` with another goal, such as that of a schedule."""
        demands = [self.demand, self.demand_at_target] if self.is_graph else [self.end_demand]
        nodes = NodeGroup(self.labels, self.min_load, self.capacity, demands, self.demand_scale)
        required = self.naming.own_edges(self, self.required)
        goal += f", with {len(required):,} required" if required else ""
        return description(self.wording, nodes, self.edge_count, goal)

    def rows(self, edges: Iterable[int]) -> list[dict[str, object]]:
        """The input's own rows, or edge attributes, at these positions."""
        named = list(zip(self.table.columns, self.table.cells, strict=True))
        edges = self.naming.own_edges(self, edges)
        return [{name: cells[e] for name, cells in named if cells[e] is not None} for e in edges]

    def pairs(self, edges: Iterable[int]) -> list[tuple[Hashable, ...]]:
        """These edges as `(u, v)`, or as `(u, v, key)` if the input is a multigraph with keys."""
        if self.naming.graph is not None:
            return self.naming.graph.pairs(edges)
        if not self.is_graph or self.naming.edge_noun != "edge":
            raise PreconditionError("pairs need edges with two ends each; use rows() instead")
        labels = [unsided(label) for label in self.labels]
        if self.origin is None or "key" not in self.origin.roles:
            return [(labels[self.source[e]], labels[self.target[e]]) for e in edges]
        keys = self.origin.cells[self.origin.roles["key"]]
        return [(labels[self.source[e]], labels[self.target[e]], keys[e]) for e in edges]

    @property
    def naming(self) -> Naming:
        """The user's words for its nodes and edges."""
        return GRAPH_NAMING if self.origin is None else self.origin.naming

    def node_name(self, node: int) -> str:
        """A node as a message names it."""
        return self.naming.node_name(self, node)

    def edge_name(self, edge: int) -> str:
        """An edge as a message names it."""
        return self.naming.edge_name(self, edge)

    def demand_text(self, amount: Exact) -> str:
        """A load, demand or capacity in the user's units."""
        return decimal_text(unscaled(amount, self.demand_scale))

    def less_bonus(self, total: Exact, edges: int) -> Exact:
        """A total in the user's units, less the bonus of so many edges."""
        return unscaled(total * self.profit_scale - edges * self.bonus, self.profit_scale)

    def profit_text(self, amount: Exact) -> str:
        """A profit or bound in the user's units."""
        return decimal_text(unscaled(amount, self.profit_scale))


def decimal_line(entries: Iterable[object]) -> bytes:
    """The entries with commas between them, and a line break."""
    line = tuple(entries)
    # Formatting a whole line at once is three times as fast as joining its parts.
    return (("%s," * len(line))[:-1] % line + "\n").encode()


def require_instance(value: object) -> Instance:
    """For public functions, to which a graph or a file's name is easily passed by mistake."""
    if not isinstance(value, Instance):
        raise InputError(
            f"expected an Instance, found {shown(value)}: "
            "make one with `read`, `from_networkx` or `from_edges`"
        )
    return value
