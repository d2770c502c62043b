"""What each picture of the user's graph, and that of G', shows."""

from collections.abc import Callable, Collection, Mapping, Sequence

from demandmatch.checkers.fractional import point_loads
from demandmatch.model.instance import Instance
from demandmatch.model.loads import node_loads
from demandmatch.model.numbers import Exact
from demandmatch.model.obstacle import InfeasibleSubsystem
from demandmatch.report.drawing.sketch import (
    BLUE,
    BRONZE,
    COPPER,
    FAINT,
    INK,
    MUTED,
    PALE_BLUE,
    PAPER,
    RED,
    VIOLET,
    Border,
    EdgeMark,
    NodeMark,
    Pen,
    Sketch,
)
from demandmatch.report.standing import Standing
from demandmatch.report.usage import is_stated_as_graph
from demandmatch.report.walkthrough import Move
from demandmatch.report.wording import IN_PICTURE, Vocabulary
from demandmatch.witnesses.colouring import Colouring
from demandmatch.witnesses.conflicts import ConflictGraph
from demandmatch.witnesses.fractional import Point

MOST_EDGES = 40
"""A graph with more edges is summarised: its labels would be too small or too far apart."""

MOST_ISOLATED = 12

_PLAIN = Pen(MUTED, 1.8)
_UNUSED = Pen(FAINT, 1.4, (2, 4))
_WHOLE = Pen(BLUE, 4)
_PARTIAL = Pen(VIOLET, 2.4, (9, 5))
_FREE = Pen(BLUE, 1.4)
_REQUIRED, _MISSING = Pen(INK, 6), Pen(RED, 4, (2, 4))
_SETTLED = Pen(MUTED, 2.6)
_WAITING = Pen(VIOLET, 1.4, (9, 5))
_RISING, _FALLING = Pen(BLUE, 4), Pen(VIOLET, 4, (9, 5))
_COLOURS = {"copper": Pen(COPPER, 4), "bronze": Pen(BRONZE, 2), "red": Pen(RED, 3, (10, 4, 3, 4))}

_NODE = Border()
_FULL = Border(INK, 2.4, PALE_BLUE)
_OVERLOADED = Border(RED, 2.4, "#fdecef", radius=0)
_UNDERLOADED = Border(RED, 2.4, "#fdf5e0", radius=18)
_CHOSEN = {
    "bronze": Border(BRONZE, 2, BRONZE, PAPER, 0),
    "copper": Border(COPPER, 2, COPPER, PAPER, 18),
}
_PASSED = {"bronze": Border(BRONZE, 1.6, radius=0), "copper": Border(COPPER, 1.6, radius=18)}

EdgeLook = Callable[[int], tuple[Pen, str]]


def is_small(instance: Instance) -> bool:
    """Whether it has few enough edges to be shown whole."""
    return instance.edge_count <= MOST_EDGES


def is_drawn(instance: Instance) -> bool:
    """Whether its picture is the graph itself."""
    return is_small(instance) and is_stated_as_graph(instance)


def hidden_nodes(instance: Instance) -> int:
    """How many isolated nodes the pictures of a small instance leave out."""
    isolated = instance.node_count - len(instance.nodes_of(range(instance.edge_count)))
    return isolated if isolated > MOST_ISOLATED else 0


class Pictures:
    """Sketches that all have the same nodes and edges: these `edges`, or the whole graph."""

    def __init__(self, instance: Instance, edges: Sequence[int] | None = None) -> None:
        self.instance, self.terms = instance, Vocabulary(instance, IN_PICTURE)
        self.in_full = Vocabulary(instance)
        self.edges = range(instance.edge_count) if edges is None else edges
        whole = edges is None and not hidden_nodes(instance)
        nodes = range(instance.node_count) if whole else sorted(instance.nodes_of(self.edges))
        self.names = self.terms.short_names(nodes)
        self.edge_names = self.terms.short_edge_names(self.edges)
        demand = "demand at the tail→head" if instance.target_demand else "demand"
        self.key = f"({demand}, {self.terms.worth})"
        self.limits = "least load and capacity" if instance.min_load else "capacity"

    def standing(self, standing: Standing) -> Sketch:
        return (
            self.problem(standing.clash) if standing.edges is None else self.answer(standing.edges)
        )

    def problem(self, clash: InfeasibleSubsystem | None = None) -> Sketch:
        usable, required = set(self.instance.candidates), set(self.instance.required)

        def look(e: int) -> tuple[Pen, str]:
            pen = _REQUIRED if e in required else _PLAIN if e in usable else _UNUSED
            return pen, self._demand_and_profit(e)

        frames = {}
        if clash is not None:
            frames = dict.fromkeys(clash.least, _UNDERLOADED)
            frames |= dict.fromkeys(clash.capacity, _OVERLOADED)
        return self._sketch(
            f"The graph, with each node's {self.limits} and each edge's numbers",
            look,
            {
                _PLAIN: f"edge {self.key}",
                _REQUIRED: "required",
                _UNUSED: "too large, or of no use",
                _NODE: f"node, with its {self.limits}",
                _UNDERLOADED: "cannot all be served",
                _OVERLOADED: "has too little room",
            },
            frames=frames,
        )

    def answer(self, edges: Collection[int]) -> Sketch:
        required = set(self.instance.required)

        def look(e: int) -> tuple[Pen, str]:
            taken, left = (_REQUIRED, _MISSING) if e in required else (_WHOLE, _UNUSED)
            return taken if e in edges else left, self._demand_and_profit(e)

        return self._sketch(
            "The graph, with the chosen edges and each node's load",
            look,
            {
                _WHOLE: f"chosen edge {self.key}",
                _REQUIRED: "required and chosen",
                _MISSING: "required, but left out",
                _UNUSED: "left out",
                _NODE: f"node (load of {self.limits})",
                _FULL: "full node",
                _OVERLOADED: "overloaded",
                _UNDERLOADED: "below its least load",
            },
            node_loads(self.instance, edges),
        )

    def relaxation(self, point: Point) -> Sketch:
        def look(e: int) -> tuple[Pen, str]:
            x, demand = point.get(e, 0), self.instance.demand[e]
            pen = _UNUSED if not x else _WHOLE if x == demand else _PARTIAL
            return _FREE if e in self.instance.free_edges else pen, self._part(x, demand)

        return self._sketch(
            "The LP's solution, with its tight and fractional edges",
            look,
            {
                _WHOLE: "tight: x is the whole demand",
                _PARTIAL: "fractional",
                _UNUSED: "x is 0",
                _FREE: "no demand: taken outright",
                _FULL: "tight node",
                _NODE: "slack node",
            },
            point_loads(self.instance, point),
        )

    def move(self, move: Move) -> Sketch:
        step = move.step

        def look(e: int) -> tuple[Pen, str]:
            if e not in step.edges:
                return self._bystander(move, e), ""
            if step.kind in _COLOURS:
                return _COLOURS[step.kind], step.kind
            change = move.after.get(e, 0) - move.before[e]
            if change > 0:
                return _RISING, f"+{self.terms.amount(change)}"
            return _FALLING, f"\N{MINUS SIGN}{self.terms.amount(-change)}"

        return self._sketch(
            "One step of the procedure, with each node's load after it",
            look,
            {
                _RISING: "rises",
                _FALLING: "falls",
                _WAITING: "another fractional edge",
                _SETTLED: "tight already",
                _UNUSED: "empty",
                _COLOURS["red"]: "set aside as red",
                _FULL: "tight after the step",
                _OVERLOADED: "over capacity for now",
            },
            point_loads(self.instance, move.after),
        )

    def _bystander(self, move: Move, edge: int) -> Pen:
        if edge in move.fractional:
            return _WAITING
        if edge in move.red:
            return _COLOURS["red"]
        return _SETTLED if edge in move.before or edge in self.instance.free_edges else _UNUSED

    def colouring(self, colouring: Colouring) -> Sketch:
        def look(e: int) -> tuple[Pen, str]:
            colour = colouring.colours.get(e)
            return (_COLOURS[colour], colour) if colour else (_UNUSED, "")

        return self._sketch(
            "The copper, bronze and red edges",
            look,
            {
                _COLOURS["copper"]: "copper",
                _COLOURS["bronze"]: "bronze at the node it points to",
                _COLOURS["red"]: "red",
                _UNUSED: "no colour",
                _NODE: "node, with its capacity",
            },
            pointed_at=colouring.bronze,
        )

    def conflicts(self, graph: ConflictGraph, stable: Collection[int]) -> Sketch:
        nodes = {}
        for e in sorted(graph.nodes):
            colour = "bronze" if e in graph.parent else "copper"
            frame = (_CHOSEN if e in stable else _PASSED)[colour]
            name = self.edge_names[e] + (" ✓" if e in stable else "")
            detail = f"{colour}, {self.terms.profit(self.instance.profit[e])}"
            nodes[e] = NodeMark(name, detail, frame, self.in_full.edge(e))
        meanings: dict[Pen | Border, str] = {_PLAIN: "conflict"}
        for colour in _CHOSEN:
            meanings[_PASSED[colour]] = f"{colour} node, with its profit"
            meanings[_CHOSEN[colour]] = f"{colour}, chosen"
        arcs = {i: EdgeMark(e, f, _PLAIN) for i, (e, f) in enumerate(graph.arcs)}
        return Sketch("The conflict graph G' and its stable set", nodes, arcs, meanings)

    def _sketch(
        self,
        description: str,
        look: EdgeLook,
        meanings: Mapping[Pen | Border, str],
        load: Sequence[Exact] | None = None,
        pointed_at: Mapping[int, int] | None = None,
        frames: Mapping[int, Border] | None = None,
    ) -> Sketch:
        edges = {}
        for e in self.edges:
            (pen, text), ends = look(e), self.instance.ends(e)
            arrows = tuple(v for v in ends if pointed_at and pointed_at.get(v) == e)
            if self.instance.demand[e] != self.instance.demand_at_target[e]:
                arrows = ends[1:]
            label = text and f"{self.edge_names[e]}: {text}"
            edges[e] = EdgeMark(*ends, pen, label, self.in_full.edge(e), arrows)
        nodes = {v: self._node(v, None if load is None else load[v]) for v in self.names}
        nodes |= {
            v: nodes[v]._replace(frame=frame) for v, frame in (frames or {}).items() if v in nodes
        }
        return Sketch(description, nodes, edges, meanings)

    def _node(self, node: int, load: Exact | None) -> NodeMark:
        name, capacity = self.names[node], self.instance.capacity[node]
        tooltip = f"{self.in_full.node(node)}: {self.limits} {self.in_full.limits(node)}"
        if load is None:
            return NodeMark(name, self.terms.limits(node), _NODE, tooltip)
        frame = _FULL if load == capacity else _NODE
        if capacity is not None and load > capacity:
            frame = _OVERLOADED
        elif load < self.instance.least_load(node):
            frame = _UNDERLOADED
        gauge = float(min(load, capacity) / capacity) if capacity else None
        detail = f"{self.terms.amount(load)} of {self.terms.limits(node)}"
        return NodeMark(name, detail, frame, tooltip, gauge)

    def _part(self, part: Exact, whole: Exact | None) -> str:
        return f"{self.terms.amount(part)} of {self.terms.amount(whole)}"

    def _demand_and_profit(self, edge: int) -> str:
        demand, profit = self.terms.demand(edge), self.terms.profit(self.instance.profit[edge])
        return f"({demand}{';' if ',' in demand + profit else ','} {profit})"
