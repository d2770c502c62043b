"""Hypothesis strategies for instances and fractional points. They need the `strategies` extra.

Plain random numbers nearly always give an LP optimum with hardly a fractional edge. So beside
those, each strategy draws *crowded* numbers, where every node is just short of room for one more
edge, and *planted* ones, where a chosen fractional point is optimal. Some instances grow from the
gap examples of Section 3.1.

The instance strategies share their arguments. There are at most `max_edges` edges, and no demand,
capacity or profit is larger in size than `max_number`. With `equal_profits`, every edge has the
same positive profit.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from typing import Literal, TypeAlias

from demandmatch.arguments.building import from_edges
from demandmatch.model.errors import InputError, MissingExtraError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, shown, unscaled
from demandmatch.problems.gaps import bipartite_gap, tree_gap, triangle_gap
from demandmatch.relaxation.extreme import extreme_point
from demandmatch.witnesses.conflicts import ConflictGraph
from demandmatch.witnesses.fractional import Point

try:
    from hypothesis import strategies as st
except ImportError:
    raise MissingExtraError(
        "the strategies need Hypothesis: pip install 'demandmatch[strategies]'"
    ) from None

__all__ = [
    "bipartite_instances",
    "conflict_graphs",
    "equal_profit_instances",
    "extreme_points",
    "forest_instances",
    "fractional_points",
    "hypergraph_instances",
    "instances",
    "instances_with_points",
    "multigraph_instances",
    "star_instances",
    "wide_instances",
]

_Kind: TypeAlias = Literal["simple", "multigraph", "bipartite", "forest", "star"]
_Pairs: TypeAlias = list[tuple[int, int]]
_Numbers: TypeAlias = tuple[list[int | None], list[int], list[int]]
"""Capacities, demands and profits."""

_HUGE = 10**30
_RING_SIZES: dict[_Kind, list[int]] = {"bipartite": [0, 4, 4, 6], "forest": [0], "star": [0]}
"""A size of 0 ends the rings."""
_GAPS: dict[_Kind, list[Callable[[int], Instance]]] = {
    "simple": [triangle_gap, bipartite_gap],
    "multigraph": [triangle_gap, bipartite_gap],
    "bipartite": [bipartite_gap],
    "forest": [tree_gap],
    "star": [tree_gap],
}


def instances(
    *, max_edges: int = 10, max_number: int = _HUGE, equal_profits: bool = False
) -> st.SearchStrategy[Instance]:
    """Instances on any graph, with zero demands, losses and unlimited nodes among them."""
    kinds: list[_Kind] = ["simple", "simple", "multigraph", "bipartite"]
    return _of_kinds(kinds, max_edges, max_number, equal_profits)


def bipartite_instances(
    *, max_edges: int = 10, max_number: int = _HUGE, equal_profits: bool = False
) -> st.SearchStrategy[Instance]:
    """Instances on simple bipartite graphs."""
    return _of_kinds(["bipartite"], max_edges, max_number, equal_profits)


def multigraph_instances(
    *, max_edges: int = 10, max_number: int = _HUGE, equal_profits: bool = False
) -> st.SearchStrategy[Instance]:
    """Instances on graphs that often have parallel edges."""
    return _of_kinds(["multigraph"], max_edges, max_number, equal_profits)


def forest_instances(
    *, max_edges: int = 10, max_number: int = _HUGE, equal_profits: bool = False
) -> st.SearchStrategy[Instance]:
    """Instances on simple forests."""
    return _of_kinds(["forest"], max_edges, max_number, equal_profits)


def star_instances(
    *, max_edges: int = 10, max_number: int = _HUGE, equal_profits: bool = False
) -> st.SearchStrategy[Instance]:
    """Knapsacks: every edge joins node 0 to a leaf of its own."""
    return _of_kinds(["star"], max_edges, max_number, equal_profits)


def equal_profit_instances(
    *, max_edges: int = 10, max_number: int = _HUGE
) -> st.SearchStrategy[Instance]:
    """Instances of the cardinality problem, on any graph."""
    return instances(max_edges=max_edges, max_number=max_number, equal_profits=True)


def wide_instances(
    *, max_edges: int = 10, max_number: int = _HUGE, equal_demands: bool = False
) -> st.SearchStrategy[Instance]:
    """Instances with least loads, unequal ends, losses and required edges.

    Nearly half have no feasible set, often by a single unit. With `equal_demands`, the graph is
    bipartite and all the edges at a node have one demand there, so the instance is a flow problem.
    """
    _require_sizes(max_edges, max_number)
    return _wide_instances(max_edges, max_number, equal_demands)


def hypergraph_instances(
    *,
    max_edges: int = 10,
    max_ends: int = 6,
    max_number: int = _HUGE,
    packing: bool = False,
    one_demand: bool = False,
) -> st.SearchStrategy[Instance]:
    """Instances whose edges have from none to `max_ends` ends, each with its own demand.

    They have least loads, costs and required edges, and often no feasible set, unless `packing`.
    With `one_demand`, an edge has the same demand at all of its ends.
    """
    _require_sizes(max_edges, max_number, max_ends)
    return _hypergraph_instances(max_edges, max_ends, max_number, packing, one_demand)


@st.composite
def fractional_points(draw: st.DrawFn, instance: Instance) -> Point:
    """Feasible points on the contested edges, in sixths of a unit."""
    everything = sum(instance.demand)
    room = [6 * (everything if b is None else b) for b in instance.capacity]
    point = {}
    for e in draw(st.permutations(instance.contested_edges)):
        u, v = instance.ends(e)
        most = min(6 * instance.demand[e], room[u], room[v])
        if sixths := most * draw(st.sampled_from([3, 6, 4, 6, 1, 5, 2, 0])) // 6:
            point[e] = unscaled(sixths, 6)
            room[u] -= sixths
            room[v] -= sixths
    return point


@st.composite
def instances_with_points(draw: st.DrawFn, *, max_edges: int = 10) -> tuple[Instance, Point]:
    """An instance built round a feasible point that fills nearly every node.

    The marginal profits are close together, so often no path improves the point, and it takes an
    even cycle, a balloon or a dumbbell (Theorem 3.1).
    """
    pairs = _graph(draw, draw(st.sampled_from(["simple", "multigraph"])), max_edges, None)
    demand = _each(draw, len(pairs), st.integers(8, 12))
    point = {e: d - draw(st.sampled_from([1, 2, 3, 1, 2, 0])) for e, d in enumerate(demand)}
    load: Counter[int] = Counter()
    for e, pair in enumerate(pairs):
        load.update(dict.fromkeys(pair, point[e]))
    slack = draw(st.integers(0, 3 * len(load)))
    rows = [
        (u, v, d, d * draw(st.integers(20, 29))) for (u, v), d in zip(pairs, demand, strict=True)
    ]
    return from_edges(rows, {v: max(12, load[v] + (v == slack)) for v in sorted(load)}), point


def extreme_points(instance: Instance) -> st.SearchStrategy[Point]:
    """Extreme points on the contested edges, optimal or not."""
    return fractional_points(instance).map(lambda point: extreme_point(instance, point))


@st.composite
def conflict_graphs(
    draw: st.DrawFn, *, max_bronze: int = 10, triangles: bool = True
) -> ConflictGraph:
    """Graphs of the shape of G', in half of which no bronze node has two copper neighbours."""
    count = draw(st.integers(0, max_bronze))
    parent = {b: draw(st.sampled_from([*reversed(range(b)), None])) for b in range(count)}
    if draw(st.booleans()):
        order = draw(st.permutations(range(count)))[draw(st.integers(0, count // 2)) :]
        groups = [order[i : i + 2] for i in range(0, len(order) - 1, 2)]
    else:
        ends = st.lists(st.sampled_from(range(count)), max_size=2, unique=True)
        groups = draw(st.lists(ends, max_size=count)) if count else []
    graph = ConflictGraph(parent, dict(enumerate(map(tuple, groups), count)))
    banned = set() if triangles else {c for c, _, _ in graph.triangles}
    return ConflictGraph(parent, {c: b for c, b in graph.copper.items() if c not in banned})


def _require_sizes(max_edges: int, max_number: int, max_ends: int = 2) -> None:
    sizes = (("max_edges", max_edges, 0), ("max_number", max_number, 1), ("max_ends", max_ends, 1))
    for name, value, least in sizes:
        if type(value) is not int or value < least:
            raise InputError(f"{name} must be a whole number from {least}, not {shown(value)}")


def _of_kinds(
    kinds: list[_Kind], max_edges: int, max_number: int, equal: bool
) -> st.SearchStrategy[Instance]:
    _require_sizes(max_edges, max_number)
    return _instances(kinds, max_edges, max_number, equal)


@st.composite
def _instances(
    draw: st.DrawFn, kinds: list[_Kind], max_edges: int, max_number: int, equal: bool
) -> Instance:
    kind = draw(st.sampled_from(kinds))
    size = draw(st.sampled_from([min(limit, max_number) for limit in (12, 100, 10**4, max_number)]))
    style = draw(st.sampled_from([_plain, _crowded, _planted, _planted, _planted, None]))
    gap = None if style else draw(st.sampled_from(_GAPS[kind]))(draw(st.integers(2, 100)))
    if gap is not None and gap.edge_count > max_edges:
        gap = None
    pairs = _graph(draw, kind, max_edges, gap)
    nodes = 1 + max(map(max, pairs), default=0)
    capacity, demand, profit = (style or _plain)(draw, nodes, pairs, size, equal)
    if gap is not None:
        capacity[: gap.node_count] = gap.capacity
        demand[: gap.edge_count], profit[: gap.edge_count] = gap.demand, gap.profit
    if equal:
        profit = profit[:1] * len(pairs)
    rows = zip(pairs, demand, profit, strict=True)
    return from_edges(
        [(u, v, min(d, max_number), min(p, max_number)) for (u, v), d, p in rows],
        {v: "inf" if b is None else min(b, max_number) for v, b in enumerate(capacity)},
    )


def _graph(draw: st.DrawFn, kind: _Kind, max_edges: int, gap: Instance | None) -> _Pairs:
    """A gap example's graph or some rings, grown an edge at a time within its kind."""
    if gap is None:
        pairs = _rings(draw, _RING_SIZES.get(kind, [0, 3, 3, 3, 4, 5, 7]), max_edges)
    else:
        pairs = list(zip(gap.source, gap.target, strict=True))
    side = {} if pairs else {0: 0}
    for u, v in pairs:
        if u not in side:
            side[u] = 1 - side.get(v, 1)
        side.setdefault(v, 1 - side[u])
    spare = max_edges - len(pairs)
    for _ in range(draw(st.integers(0, spare if gap is None else min(spare, 2)))):
        u = 0 if kind == "star" else draw(st.sampled_from(range(len(side))[::-1]))
        v = draw(st.sampled_from([len(side), *_partners(kind, pairs, side, u)]))
        if v == len(side):
            side[v] = 1 - side[u]
        if v == u:  # A new component.
            u, v = len(side), len(side) + 1
            side.update({u: 0, v: 1})
        pairs.append((u, v))
    return pairs


def _rings(draw: st.DrawFn, sizes: list[int], max_edges: int) -> _Pairs:
    """A chain of rings, each through a node of the one before, tied to it by a rod, or apart."""
    pairs: _Pairs = []
    last = -1
    while 0 < (size := draw(st.sampled_from(sizes))) <= max_edges - len(pairs):
        link = draw(st.sampled_from(["node", "rod", "apart"])) if pairs else "apart"
        if link == "rod" and len(pairs) + size < max_edges:
            pairs.append((last, last + 1))
        first = last if link == "node" else last + 1
        pairs += [(first + i, first + (i + 1) % size) for i in range(size)]
        last = first + size - 1
    return pairs


def _partners(kind: _Kind, pairs: _Pairs, side: dict[int, int], u: int) -> list[int]:
    """The nodes that `u` may be joined to. Itself stands for an edge apart from all others."""
    joined = [a + b - u for a, b in pairs if u in (a, b)]
    if kind == "star":
        return []
    if kind == "forest":
        return [len(side)] * 4 + [u]
    if kind == "multigraph":
        return [*joined, *side]
    return [
        v for v in side if v not in joined and (kind == "simple" or v == u or side[v] != side[u])
    ]


def _each(draw: st.DrawFn, count: int, values: st.SearchStrategy[int]) -> list[int]:
    return [draw(values) for _ in range(count)]


def _plain(draw: st.DrawFn, nodes: int, pairs: _Pairs, size: int, equal: bool) -> _Numbers:
    """Unrelated numbers, with every degenerate kind that the input rules accept."""
    capacity = [
        None if b > 2 * size else b for b in _each(draw, nodes, st.integers(0, size * 9 // 4))
    ]
    profits = st.integers(1 if equal else -size // 8, size)
    return capacity, _each(draw, len(pairs), st.integers(0, size)), _each(draw, len(pairs), profits)


def _crowded(draw: st.DrawFn, nodes: int, pairs: _Pairs, size: int, equal: bool) -> _Numbers:
    """Near ties: nearly equal edges, and room at each node for nearly a whole number of them."""
    near = st.integers(0, 2).map(lambda less: max(1, size // 4 - less))
    demand = _each(draw, len(pairs), near)
    holds = st.sampled_from([2, 2, 2, 3, 4])
    capacity: list[int | None] = [draw(holds) * draw(near) - 1 for _ in range(nodes)]
    return capacity, demand, _each(draw, len(pairs), near)


def _planted(draw: st.DrawFn, nodes: int, pairs: _Pairs, size: int, equal: bool) -> _Numbers:
    """Numbers under which a drawn point and drawn prices meet complementary slackness.

    A fractional edge pays its whole profit for its demand, a tight one less, and the point fills
    every node. Only a node that must grow to hold its largest edge is left slack.
    """
    price = _each(draw, nodes, st.integers(1, 3))
    degree = Counter(node for pair in pairs for node in pair)
    unit = max(1, size // 240)
    load: list[Exact] = [0] * nodes
    largest = [0] * nodes
    demand, profit = [], []
    for u, v in pairs:
        # A leaf is slack unless its edge is tight, and a component has room for one slack node.
        shares = [12, 12, 12, 11] if 1 in (degree[u], degree[v]) else [11, 12, 7, 9, 12, 6, 10, 3]
        twelfths = draw(st.sampled_from(shares))
        rate = price[u] + price[v] + (twelfths == 12)
        d = 60 * unit // rate if equal else draw(st.integers(2, max(2, size // 8)))
        demand.append(d)
        profit.append(1 if equal else rate * d)
        for node in (u, v):
            load[node] += Fraction(d * twelfths, 12)
            largest[node] = max(largest[node], d)
    return [max(int(x), d) for x, d in zip(load, largest, strict=True)], demand, profit


def _limits_near_load(
    draw: st.DrawFn, load: list[int], hidden: list[int], edges: int, jobs: int, size: int
) -> tuple[list[int], list[int], set[int]]:
    """Capacities, least loads and required edges that a hidden set meets, or just misses.

    `load` is that set's, and the first `jobs` nodes must have exactly theirs.
    """
    spare = st.sampled_from([0, 1, size // 4, size // 2, size])
    capacity = [x if v < jobs else x + draw(spare) for v, x in enumerate(load)]
    least = [x if v < jobs else max(0, x - draw(spare)) for v, x in enumerate(load)]
    least = [x if v < jobs or draw(st.booleans()) else 0 for v, x in enumerate(least)]
    required = {e for e in hidden if draw(st.sampled_from([False] * 5 + [True]))}
    for _ in range(draw(st.sampled_from([0, 1, 2, 3]))):
        v, step = draw(st.integers(0, len(load) - 1)), max(1, draw(spare))
        move = draw(st.sampled_from(["less room", "more need", "require"]))
        if move == "less room":
            capacity[v] = max(0, load[v] - step)
            least[v] = min(least[v], capacity[v])
        elif move == "more need":
            least[v] = load[v] + step
            capacity[v] = max(capacity[v], least[v])
        elif edges:
            required.add(draw(st.integers(0, edges - 1)))
    return capacity, least, required


@st.composite
def _wide_instances(draw: st.DrawFn, max_edges: int, max_number: int, equal: bool) -> Instance:
    size = draw(st.sampled_from([min(limit, max_number) for limit in (5, 12, 10**4, max_number)]))
    kinds: list[_Kind] = ["bipartite"] if equal else ["simple", "multigraph", "bipartite", "star"]
    jobs = 0
    if max_edges >= 4 and draw(st.booleans()):
        machines = draw(st.integers(2, min(3, max_edges // 2)))
        jobs = max_edges // machines - draw(st.integers(0, max_edges // machines - 2))
        pairs = [(j, jobs + m) for j in range(jobs) for m in range(machines)]
        hidden = [j * machines + draw(st.integers(0, machines - 1)) for j in range(jobs)]
    else:
        pairs = _graph(draw, draw(st.sampled_from(kinds)), max_edges, None)
        hidden = [e for e in range(len(pairs)) if draw(st.booleans())]
    # The last node is sometimes on no edge.
    nodes = 1 + max(map(max, pairs), default=0) + draw(st.sampled_from([0, 0, 0, 0, 1]))
    near = st.integers(0, 2).map(lambda less: max(1, size // 4 - less))
    amounts = draw(st.sampled_from([st.integers(1, size), near, st.integers(0, size)]))
    if equal:
        own = _each(draw, nodes, amounts) if draw(st.booleans()) else [draw(amounts)] * nodes
        demand, far = [own[u] for u, _ in pairs], [own[v] for _, v in pairs]
    else:
        far = _each(draw, len(pairs), amounts)
        alike = draw(st.booleans())
        demand = [1] * len(far) if jobs else far if alike else _each(draw, len(far), amounts)
    load = [0] * nodes
    for e in hidden:
        load[pairs[e][0]] += demand[e]
        load[pairs[e][1]] += far[e]
    capacity, least, required = _limits_near_load(draw, load, hidden, len(pairs), jobs, size)
    low, high = draw(st.sampled_from([(-size, size), (-size, 0), (1, size)]))
    profit = _each(draw, len(pairs), st.integers(low, high))
    unlimited = draw(st.integers(0, 3 * nodes))
    plain = from_edges(
        [(u, v, d, p) for (u, v), d, p in zip(pairs, demand, profit, strict=True)],
        {v: "inf" if v + 1 == unlimited else min(b, max_number) for v, b in enumerate(capacity)},
    )
    return replace(
        plain,
        target_demand=tuple(far),
        min_load=tuple(min(x, max_number) for x in least),
        required=tuple(sorted(required)),
    )


@st.composite
def _hypergraph_instances(
    draw: st.DrawFn, max_edges: int, max_ends: int, max_number: int, packing: bool, one: bool
) -> Instance:
    size = draw(st.sampled_from([min(limit, max_number) for limit in (5, 12, 10**4, max_number)]))
    nodes = draw(st.integers(max_ends, max_ends + 3) | st.integers(1, max_ends + 3))
    most = min(nodes, max_ends)
    counts = st.sampled_from([min(k, most) for k in (3, 2, 1, 4, most, most, 3, 2, most - 1, 0)])
    near = st.integers(0, 2).map(lambda less: max(1, size // 4 - less))
    amounts = draw(st.sampled_from([st.integers(1, size), near, st.integers(0, size)]))
    one = one or draw(st.sampled_from([False, False, True]))
    edges: list[dict[int, int]] = []
    for _ in range(draw(st.integers(max_edges // 2, max_edges) | st.integers(0, max_edges))):
        ends = draw(st.permutations(range(nodes)))[: draw(counts)]
        demands = [draw(amounts)] * len(ends) if one else _each(draw, len(ends), amounts)
        edges.append(dict(zip(ends, demands, strict=True)))
    hidden = [e for e in range(len(edges)) if draw(st.booleans())]
    load = [sum(edges[e].get(v, 0) for e in hidden) for v in range(nodes)]
    capacity, least, required = _limits_near_load(draw, load, hidden, len(edges), 0, size)
    low, high = draw(st.sampled_from([(1, size), (-size, size), (-size // 8, size), (-size, 0)]))
    profit = _each(draw, len(edges), st.integers(*((-size // 8, size) if packing else (low, high))))
    unlimited = draw(st.integers(0, 3 * nodes))
    return Instance(
        tuple(range(nodes)),
        tuple(None if v + 1 == unlimited else min(b, max_number) for v, b in enumerate(capacity)),
        *((), (), ()),
        tuple(profit),
        min_load=() if packing else tuple(min(x, max_number) for x in least),
        required=() if packing else tuple(sorted(required)),
        costs=not packing and high == 0,
        end_start=(0, *accumulate(map(len, edges))),
        end_node=tuple(v for ends in edges for v in ends),
        end_demand=tuple(d for ends in edges for d in ends.values()),
    )
