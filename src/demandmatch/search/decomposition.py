"""Breaking an instance into pieces that can be solved, and bounded, apart.

A node *binds* if its candidates together would overload it, or if it has a least load. Edges meet
only at binding nodes, and an edge with no demand meets no other.
"""

from dataclasses import dataclass

import numpy as np

from demandmatch.search.arrays import Flags, InstanceArrays, Ints


@dataclass(frozen=True)
class Component:
    edges: Ints
    """Ascending."""
    packing: bool
    """Whether every subset of a feasible set is feasible, and every edge gainful."""
    uniform: bool = False
    """Whether each binding node's edges all have the same demand there."""
    star: bool = False
    """Whether it is a packing with one binding node: a knapsack."""


@dataclass(frozen=True)
class Decomposition:
    isolated: Ints
    """The edges that meet no other."""
    forest: Ints
    """The edges of all trees of the paper's problem, but for the largest stars."""
    components: list[Component]
    """All the others, from the smallest."""


_FEW_ITEMS = 12
_MOST_STARS = 3
"""Each has its own allowance of the checker's steps. Any others share the forest's."""


def roots(nodes: int, u: Ints, v: Ints) -> Ints:
    """The lowest node of each node's component. Every two rounds halve the unfinished trees."""
    root = np.arange(nodes, dtype=np.int64)
    while len(u):
        np.minimum.at(root, np.maximum(u, v), np.minimum(u, v))
        while ((higher := root[root]) != root).any():
            root = higher
        u, v = root[u], root[v]
        apart = u != v
        u, v = u[apart], v[apart]
    return root


def decompose(arrays: InstanceArrays) -> Decomposition:
    edges, count = arrays.candidates, arrays.instance.node_count
    node, demand = ends = arrays.ends(edges)
    has_least_load = arrays.least > 0
    binding = (arrays.loads(ends) > arrays.capacity) | has_least_load
    tied = binding[node] & (demand > 0).any(axis=0)
    inner, attached = tied[0] & tied[1], tied[0] | tied[1]
    root = roots(count, node[0][inner], node[1][inner])
    home = root[np.where(tied[0], node[0], node[1])]

    def tally(flags: Flags) -> Ints:
        """How many of the flagged edges each component has, by its root."""
        return np.bincount(home[flags & attached], minlength=count)

    counted, some_demand = tied & (demand > 0), np.zeros(count, demand.dtype)
    some_demand[node[counted]] = demand[counted]
    uniform = tally((counted & (demand != some_demand[node])).any(axis=0)) == 0
    packing = tally(arrays.required[edges] | (arrays.profit[edges] <= 0)) == 0
    packing[root[has_least_load]] = False
    size, members = tally(attached), np.bincount(root, minlength=count)
    star = packing & (members == 1)
    tree = packing & (tally(inner) < members) & (tally(demand[0] != demand[1]) == 0)
    apart = np.flatnonzero(tree & star & (size > _FEW_ITEMS))
    tree[apart[np.argsort(-size[apart], kind="stable")[:_MOST_STARS]]] = False
    in_forest = attached & tree[home]

    rest = attached & ~in_forest
    firsts = np.flatnonzero(tally(rest))
    grouped = edges[rest][np.argsort(home[rest], kind="stable")]
    groups = np.split(grouped, np.cumsum(size[firsts]))
    components = [
        Component(group, bool(packing[r]), bool(uniform[r]), bool(star[r]))
        for group, r in zip(groups, firsts, strict=False)
    ]
    components.sort(key=lambda structure: len(structure.edges))
    return Decomposition(edges[~attached], edges[in_forest], components)
