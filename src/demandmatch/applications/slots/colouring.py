"""A schedule of a bipartite graph from König's edge-colouring theorem.

Cut each node's edges, by falling demand, into groups of k. The groups are the nodes of a bipartite
graph of degree k at most, whose edges need only k colours. A colour takes at most one edge from
each group, so it fits a node if the groups' first edges do. Where each node's demands are equal,
the least such k is optimal; with unit demands and capacities it is the maximum degree. An
end at a node that holds all of its edges at once does not count, so some hypergraphs qualify too.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

from demandmatch.applications.slots.contention import Contention
from demandmatch.model.instance import Instance
from demandmatch.model.shape import two_colouring


def colour_in_groups(instance: Instance, nodes: Contention, fewer_than: int) -> list[int] | None:
    """A schedule of fewer slots than that, or None if this method has none."""
    falling = {
        node: sorted(demand, key=demand.__getitem__, reverse=True)
        for node, (_, demand) in nodes.items()
    }

    def fits(k: int) -> bool:
        return all(sum(demand[e] for e in falling[v][::k]) <= b for v, (b, demand) in nodes.items())

    if fewer_than < 2 or not fits(fewer_than - 1):
        return None
    if not _is_bipartite(instance, nodes):
        return None
    k = bisect_left(range(fewer_than), True, lo=1, key=fits)
    groups = [edges[i : i + k] for edges in falling.values() for i in range(0, len(edges), k)]
    return _Colouring(instance.edge_count, groups).colour_all()


def _is_bipartite(instance: Instance, nodes: Contention) -> bool:
    """Whether the edges form a bipartite graph, if only their ends at these nodes count."""
    ends: defaultdict[int, list[int]] = defaultdict(list)
    for node, (_, demand) in nodes.items():
        for e in demand:
            ends[e].append(node)
    if any(len(each) > 2 for each in ends.values()):
        return False
    pairs = [each for each in ends.values() if len(each) == 2]
    source, target = (tuple(pair[side] for pair in pairs) for side in (0, 1))
    zeros = (0,) * len(pairs)
    graph = Instance(instance.labels, instance.capacity, source, target, zeros, zeros)
    return two_colouring(graph, range(len(pairs))) is not None


class _Colouring:
    """Colours that differ within each group, where an edge lies in at most two groups."""

    def __init__(self, edge_count: int, groups: list[list[int]]) -> None:
        self._colour = [0] * edge_count
        self._groups_of: list[tuple[int, ...]] = [()] * edge_count
        for group, edges in enumerate(groups):
            for e in edges:
                self._groups_of[e] += (group,)
        self._edge_of: list[dict[int, int]] = [{} for _ in groups]
        # A stack with every free colour below the group's size, and some that are no longer free.
        self._spare = [list(range(len(edges)))[::-1] for edges in groups]

    def colour_all(self) -> list[int]:
        # An edge of one group can always take a colour that is left over, so it waits.
        for count in (2, 1):
            for e, groups in enumerate(self._groups_of):
                if len(groups) == count:
                    self._paint(e, self._free_at_both(groups[0], groups[-1]))
        return self._colour

    def _free_at_both(self, u: int, v: int) -> int:
        """With a free at u and b at v, swap the two along the shorter path that leaves u or v.

        The graph is bipartite, so the path from one does not end at the other.
        """
        a, b = self._free_at(u), self._free_at(v)
        walks = ((self._path(v, a, b), list[int](), a), (self._path(u, b, a), list[int](), b))
        while True:
            for steps, path, freed in walks:
                if (e := next(steps, None)) is None:
                    self._swap(path, a, b)
                    return freed
                path.append(e)

    def _free_at(self, group: int) -> int:
        spare = self._spare[group]
        while spare[-1] in self._edge_of[group]:
            spare.pop()
        return spare[-1]

    def _path(self, group: int, first: int, second: int) -> Iterator[int]:
        while (e := self._edge_of[group].get(first)) is not None:
            yield e
            group, first, second = sum(self._groups_of[e]) - group, second, first

    def _swap(self, path: list[int], a: int, b: int) -> None:
        for e in path:
            for group in self._groups_of[e]:
                del self._edge_of[group][self._colour[e]]
        # Only the groups at the two ends of the path are left with a colour to spare.
        for e in path[:1] + path[-1:]:
            for group in self._groups_of[e]:
                self._spare[group].append(self._colour[e])
        for e in path:
            self._paint(e, a + b - self._colour[e])

    def _paint(self, e: int, colour: int) -> None:
        self._colour[e] = colour
        for group in self._groups_of[e]:
            self._edge_of[group][colour] = e
