"""The repair of Theorems 4.5 and 5.2: a third of the LP on every graph (docs/errata.md).

The factor is Parekh's (IPCO 2011). This route to it reuses the paper's procedure.
"""

from demandmatch.model.instance import Instance
from demandmatch.rounding.conflicts import require_colouring
from demandmatch.witnesses.colouring import Colouring, LocalRatio


def yielding(instance: Instance, colouring: Colouring) -> dict[int, tuple[int, ...]]:
    """Each edge, listed before the edges that it yields to.

    A set in which no edge yields to another is a demand matching. An edge and those that it yields
    to are at most 3 edges' worth of the point.
    """
    demand, x = instance.demand, colouring.point
    blockers: dict[int, tuple[int, ...]] = {node: (e,) for node, e in colouring.bronze.items()}
    on_cycles: dict[int, tuple[int, ...]] = {}
    for cycle in colouring.cycles:
        for e, f in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            (node,) = set(instance.ends(e)).intersection(instance.ends(f))
            light = x[e] * demand[f] + x[f] * demand[e] <= demand[e] * demand[f]
            blockers[node] = (e, f) if light else (max(e, f, key=demand.__getitem__),)
            on_cycles[e] = (f,)
        # The last edge does not yield round the corner to the first: the first yields to it.
        on_cycles[cycle[0]], on_cycles[cycle[-1]] = (cycle[1], cycle[-1]), ()
    off_cycles = {
        e: tuple({b: None for node in instance.ends(e) for b in blockers.get(node, ()) if b != e})
        for e in colouring.edges
    }
    return off_cycles | on_cycles


def fractional_local_ratio(instance: Instance, colouring: Colouring) -> LocalRatio:
    """A demand matching worth a third of a colouring that has kept its cycles, in linear time."""
    require_colouring(instance, colouring, "fractional_local_ratio", keep_cycles=True)
    yields_to = yielding(instance, colouring)
    remaining = {e: instance.profit[e] for e in yields_to}
    layers: dict[int, int] = {}
    for e, others in yields_to.items():
        if remaining[e] > 0:
            layers[e] = remaining[e]
            for other in others:
                remaining[other] -= layers[e]
    taken: set[int] = set()
    for e in reversed(layers):
        if taken.isdisjoint(yields_to[e]):
            taken.add(e)
    return LocalRatio(tuple(sorted(taken)), yields_to, layers)
