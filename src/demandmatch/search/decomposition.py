"""Splitting an instance into components that can be solved, and bounded, apart.

A node *binds* if its candidate edges together would overload it, or if it has a least load. The
constraints of all other nodes are redundant. The components are the connected components of the
edges, where two edges are adjacent if they share a binding node. So a solution is feasible if it is
feasible in each component, and the components' optima add up to the instance's. Each component is
also classified, so that the plan can give it an exact algorithm where there is one.
"""

from dataclasses import dataclass

import numpy as np

from demandmatch.model.arrays import Flags, InstanceArrays, Ints, roots


@dataclass(frozen=True)
class Component:
    """Some edges that share no binding node with any others."""

    edges: Ints
    """Ascending."""
    packing: bool
    """Whether every subset of a feasible solution is feasible, and every profit is positive."""
    uniform: bool = False
    """Whether it is a b-matching: one demand at each binding node, and two such ends at most."""
    star: bool = False
    """Whether it is a packing with one binding node: a knapsack."""
    further_ends: int = 0
    """How many ends at binding nodes its edges have beyond two each."""

    @property
    def size(self) -> int:
        """The number of two-ended edges that would take as long to search."""
        return len(self.edges) + self.further_ends // 2


@dataclass(frozen=True)
class Decomposition:
    """A partition of the candidate edges."""

    isolated: Ints
    """The edges that are adjacent to no other."""
    forest: Ints
    """The edges of the `packing` components that are trees, where each edge has one demand at both
    ends. The few largest stars are left among `components`.
    """
    components: list[Component]
    """All the others, from the smallest. The b-matchings are joined into one."""


_DENSE = 4
_FEW_ITEMS = 12
_MOST_STARS = 3
"""Each has its own allowance of the checker's steps. Any others share the forest's."""


def decompose(arrays: InstanceArrays) -> Decomposition:
    """The components of the candidate edges. An edge with no demand at all is isolated."""
    edges, count = arrays.candidates, arrays.instance.node_count
    ends = arrays.ends(edges)
    node, demand = ends.node, ends.demand
    has_least_load = arrays.least > 0
    binding = (arrays.loads(ends) > arrays.capacity) | has_least_load
    # An end is `tied` if it is at a binding node, and an edge's `degree` counts those ends.
    tied = binding[node] & ends.spread(ends.any(demand > 0))
    degree = ends.sum(tied.astype(np.int64))
    attached = degree > 0
    if not attached.any():
        return Decomposition(edges, edges[:0], [])
    some_demand = np.zeros(count, demand.dtype)
    np.maximum.at(some_demand, node, demand)
    unequal = ends.any(tied & (demand > 0) & (demand != some_demand[node]))
    unwanted = (arrays.required | (arrays.profit <= 0))[edges]
    if len(edges) > _DENSE * count and attached.all() and degree.max() <= 2 and not unequal.any():
        # A dense b-matching is solved as a whole, so its components need not be found.
        is_packing = not (unwanted.any() or has_least_load.any())
        return Decomposition(edges[:0], edges[:0], [Component(edges, is_packing, uniform=True)])
    # Each edge links its binding nodes to the highest of them.
    anchor = ends.reduce(np.maximum, node * tied, 0)
    anchors = ends.spread(anchor)
    linked = np.flatnonzero(tied & (node != anchors))
    root = roots(count, node[linked], anchors[linked])
    home = root[anchor]  # each edge's component, named by its root node

    def tally(flags: Flags) -> Ints:
        """How many of the flagged edges each component has, by its root."""
        return np.bincount(home[flags & attached], minlength=count)

    uniform, packing = tally(unequal) == 0, tally(unwanted) == 0
    packing[root[has_least_load]] = False
    size, members = tally(attached), np.bincount(root, minlength=count)
    further = np.bincount(home[degree > 2], degree[degree > 2] - 2, count).astype(np.int64)
    star = packing & (members == 1)
    heaviest = ends.spread(ends.reduce(np.maximum, demand * tied, 0))
    uneven = ends.any(tied & ((demand != heaviest) | (demand == 0))) | (degree > 2)
    tree = packing & (tally(degree > 1) < members) & (tally(uneven) == 0)
    apart = np.flatnonzero(tree & star & (size > _FEW_ITEMS))
    tree[apart[np.argsort(-size[apart], kind="stable")[:_MOST_STARS]]] = False
    in_forest = attached & tree[home]

    rest = attached & ~in_forest
    uniform &= further == 0
    joined = np.flatnonzero(uniform & (tally(rest) > 0))
    if len(joined) > 1:
        home[rest & uniform[home]] = first = joined[0]
        size[first], packing[first], star[first] = size[joined].sum(), packing[joined].all(), False
    firsts = np.flatnonzero(tally(rest))
    grouped = edges[rest][np.argsort(home[rest], kind="stable")]
    groups = np.split(grouped, np.cumsum(size[firsts]))
    components = [
        Component(group, bool(packing[r]), bool(uniform[r]), bool(star[r]), int(further[r]))
        for group, r in zip(groups, firsts, strict=False)
    ]
    components.sort(key=lambda component: len(component.edges))
    return Decomposition(edges[~attached], edges[in_forest], components)
