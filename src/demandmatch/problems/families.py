"""Seeded random families of instances, for benchmarks and experiments."""

from collections.abc import Callable
from math import isqrt
from random import Random
from typing import TYPE_CHECKING, TypeAlias

from demandmatch.model.errors import InputError
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import shown

if TYPE_CHECKING:
    from numpy import int64
    from numpy.random import Generator
    from numpy.typing import NDArray

    Column: TypeAlias = NDArray[int64]

FAMILIES = {
    "tight": "random multigraph of mean degree 10; a node holds a quarter of its demand",
    "loose": "the same graph; profits unrelated to demands; a node holds 40% of its demand",
    "cardinality": "the same graph; every profit 1; a node holds 40% of its demand",
    "switch": "complete bipartite graph with heavy-tailed demands; a port holds 40% of its demand",
    "tree": "random tree with a few large hubs; a node holds 40% of its demand",
    "path": "one path; a node holds 80% of its demand",
}
"""Each family's name and description. Unless it says otherwise, profit is about 10 x demand."""

HYPERGRAPH_FAMILIES = {
    "hyper": "edges with one demand and 2 to 4 ends; a node has 9 on average, and holds a third",
}
"""The same for those that are no graphs. Profit is the total demand plus up to 100."""

MAX_EDGES = 20_000_000

_MULTIGRAPHS = ("tight", "loose", "cardinality")
_MOST_ENDS = 4
_SHARE_HELD = {"tight": 0.25, "path": 0.8}


def random_family(name: str, edges: int, seed: int = 0) -> Instance:
    """The instance of a family with this many edges. The same seed gives the same instance.

    `name` is in `FAMILIES` or `HYPERGRAPH_FAMILIES`. A switch is square, so its edge count is
    rounded down to a square. Every edge fits all of its ends.

    >>> random_family("tight", 100)
    <Instance: 20 nodes, 100 edges>
    """
    _check_arguments(name, edges, seed)
    import numpy as np

    random = np.random.default_rng(seed)
    if name in HYPERGRAPH_FAMILIES:
        return _hypergraph(edges, random)
    nodes, source, target = _graph(name, edges, random)
    demand = _demands(name, len(source), random)
    profit = _profits(name, demand, random)
    asked, largest = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    for end in (source, target):
        np.add.at(asked, end, demand)
        np.maximum.at(largest, end, demand)
    capacity = np.maximum(largest, (_SHARE_HELD.get(name, 0.4) * asked).astype(np.int64))
    b, u, v, d, p = (tuple(a.tolist()) for a in (capacity, source, target, demand, profit))
    return Instance(tuple(range(nodes)), b, u, v, d, p)


def _check_arguments(name: str, edges: int, seed: int) -> None:
    if name not in (names := (*FAMILIES, *HYPERGRAPH_FAMILIES)):
        raise InputError(f"there is no family {shown(name)}; choose from {', '.join(names)}")
    fewest = 10 if name in (*_MULTIGRAPHS, *HYPERGRAPH_FAMILIES) else 1
    if type(edges) is not int or not fewest <= edges <= MAX_EDGES:
        raise InputError(f"{name} needs from {fewest} to {MAX_EDGES:,} edges, not {shown(edges)}")
    if type(seed) is not int or seed < 0:
        raise InputError(f"the seed must be a whole number, 0 or more, not {shown(seed)}")


def _hypergraph(edges: int, random: "Generator") -> Instance:
    import numpy as np

    nodes, counts = max(_MOST_ENDS, edges // 3), random.integers(2, _MOST_ENDS + 1, edges)
    ends = np.zeros((edges, _MOST_ENDS), np.int64)
    for i in range(_MOST_ENDS):
        # A uniform choice among the nodes that the edge does not have yet.
        drawn = random.integers(0, nodes - i, edges)
        for earlier in np.sort(ends[:, :i]).T:
            drawn += drawn >= earlier
        ends[:, i] = drawn
    demand = random.integers(5, 301, edges)
    profit = counts * demand + random.integers(0, 101, edges)
    node, at_end = ends[np.arange(_MOST_ENDS) < counts[:, None]], demand.repeat(counts)
    asked, largest = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    np.add.at(asked, node, at_end)
    np.maximum.at(largest, node, at_end)
    columns = (np.maximum(largest, asked // 3), profit, np.cumsum(counts), node, at_end)
    b, p, stop, v, d = (tuple(column.tolist()) for column in columns)
    labels, start = tuple(range(nodes)), (0, *stop)
    return Instance(labels, b, (), (), (), p, end_start=start, end_node=v, end_demand=d)


def _graph(name: str, edges: int, random: "Generator") -> "tuple[int, Column, Column]":
    import numpy as np

    if name == "switch":
        ports = np.arange(isqrt(edges))
        return 2 * len(ports), ports.repeat(len(ports)), np.tile(ports + len(ports), len(ports))
    # Trees and paths make these draws too: the published instances depend on the whole stream.
    nodes = max(2, edges // 5)
    source, offset = random.integers(0, nodes, edges), random.integers(1, nodes, edges)
    if name in _MULTIGRAPHS:
        return nodes, source, (source + offset) % nodes
    child = np.arange(1, edges + 1)
    parent = child - 1 if name == "path" else (random.random(edges) ** 3 * child).astype(np.int64)
    return edges + 1, parent, child


def _demands(name: str, count: int, random: "Generator") -> "Column":
    if name == "switch":
        return (10 * (1 + random.pareto(1.2, count))).clip(max=1000).astype("int64")
    return random.integers(1, 101, count)


def _profits(name: str, demand: "Column", random: "Generator") -> "Column":
    import numpy as np

    if name == "cardinality":
        return np.ones_like(demand)
    if name == "loose":
        return random.integers(1, 101, len(demand))
    return (demand * random.uniform(0.8, 1.2, len(demand)) * 10).astype(np.int64)


KNAPSACKS: dict[str, Callable[[int, int, Random], tuple[int, int]]] = {
    "uncorrelated": lambda x, top, rng: (x, rng.randint(1, top)),
    "weakly-correlated": lambda x, top, rng: (x, max(1, x + _noise(top // 10, rng))),
    "strongly-correlated": lambda x, top, rng: (x, x + top // 10),
    "almost-strongly-correlated": lambda x, top, rng: (x, x + top // 10 + _noise(top // 500, rng)),
    "inverse-strongly-correlated": lambda x, top, rng: (x + top // 10, x),
    "subset-sum": lambda x, top, rng: (x, x),
}
"""The classical classes of knapsack: an item's weight and value, from a number up to `top`."""


def random_knapsack(
    name: str, items: int, top: int, seed: int = 0
) -> tuple[list[int], list[int], int]:
    """The weights, values and capacity of a class in `KNAPSACKS`. Half of the weight fits.

    >>> random_knapsack("strongly-correlated", 3, 100)
    ([50, 98, 54], [60, 108, 64], 101)
    """
    if name not in KNAPSACKS:
        raise InputError(f"there is no class {shown(name)}; choose from {', '.join(KNAPSACKS)}")
    rng = Random(seed)
    drawn = [KNAPSACKS[name](rng.randint(1, top), top, rng) for _ in range(items)]
    weights = [weight for weight, _ in drawn]
    return weights, [value for _, value in drawn], sum(weights) // 2


def _noise(size: int, rng: Random) -> int:
    return rng.randint(-size, size)
