"""Breaking an instance into parts that can be solved, and bounded, apart."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from demandmatch.checkers.feasibility import loads
from demandmatch.model.certificates import Branches, Leaf
from demandmatch.model.instance import Instance


@dataclass(frozen=True)
class Solved:
    """A part with its answer. `bound` is exactly what the certificate proves for `edges`."""

    edges: Sequence[int]
    chosen: Sequence[int]
    profit: int
    certificate: Leaf | Branches
    bound: int

    def lifted(self, edges: Sequence[int]) -> "Solved":
        """An answer for `restricted(instance, edges)` in the instance's own positions."""
        certificate = self.certificate
        if isinstance(certificate, Branches):
            steps = (edges[s] if isinstance(s, int) else s for s in certificate.steps)
            certificate = Branches(tuple(steps))
        chosen = [edges[e] for e in self.chosen]
        return replace(self, edges=edges, chosen=chosen, certificate=certificate)


@dataclass(frozen=True)
class Decomposition:
    """Edges meet only at *binding* nodes: those that some set of edges overloads."""

    loose: list[int]
    """Edges with no binding end."""
    forest: list[int]
    """The edges of all components without a cycle."""
    cyclic: list[list[int]]


def decompose(
    instance: Instance, edges: Sequence[int], room: Sequence[int | None]
) -> Decomposition:
    """The components of `edges`, each in the order given."""
    load = loads(instance, edges)
    binding = [b is not None and b < total for b, total in zip(room, load, strict=True)]
    source, target = instance.source, instance.target
    parent = list(range(instance.node_count))

    def find(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    on_cycle = [False] * instance.node_count
    for e in edges:
        u, v = source[e], target[e]
        if binding[u] and binding[v]:
            u, v = parent[u], parent[v]
            if u != v:
                u, v = find(u), find(v)
                parent[max(u, v)] = min(u, v)
            on_cycle[u] |= u == v
    root = [find(node) for node in range(instance.node_count)]
    cyclic: dict[int, list[int]] = {root[v]: [] for v, flag in enumerate(on_cycle) if flag}
    loose: list[int] = []
    forest: list[int] = []
    home = [cyclic.get(r, forest) if binding[r] else loose for r in root]
    for e in edges:
        home[source[e] if binding[source[e]] else target[e]].append(e)
    return Decomposition(loose, forest, list(cyclic.values()))


def restricted(instance: Instance, edges: Sequence[int]) -> Instance:
    """The instance of these edges alone, in this order, with their ends renumbered."""
    nodes = instance.nodes_of(edges)
    index = {node: i for i, node in enumerate(nodes)}
    return Instance(
        labels=tuple(nodes),
        capacity=tuple(instance.capacity[v] for v in nodes),
        source=tuple(index[instance.source[e]] for e in edges),
        target=tuple(index[instance.target[e]] for e in edges),
        demand=tuple(instance.demand[e] for e in edges),
        profit=tuple(instance.profit[e] for e in edges),
    )


def filled(instance: Instance, room: Sequence[int | None], *orders: Iterable[int]) -> list[int]:
    """Each edge of these lists in turn that still fits, once."""
    source, target, demand = instance.source, instance.target, instance.demand
    left = list(room)
    chosen: dict[int, None] = {}
    for e in chain(*orders):
        u, v, amount = source[e], target[e], demand[e]
        at_u, at_v = left[u], left[v]
        if (
            (at_u is None or amount <= at_u)
            and (at_v is None or amount <= at_v)
            and e not in chosen
        ):
            chosen[e] = None
            left[u] = at_u and at_u - amount
            left[v] = at_v and at_v - amount
    return list(chosen)
