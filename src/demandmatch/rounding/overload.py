"""Roundings that overload a node by at most one of its demands, and so keep more of the LP.

The three algorithms are from Pan and Goemans, "Bicriteria approximation algorithms for demand
matching". Where they drop the constraint of a node with one undecided edge and solve the LP again,
we run the augmenting paths procedure. It too frees only such nodes and loses no profit, which is
all that the factors need, and it takes O(m log m) operations in all.
"""

from collections.abc import Iterable
from fractions import Fraction

from demandmatch.arguments.preconditions import require_plain
from demandmatch.checkers.feasibility import loads, total_profit
from demandmatch.model.instance import Instance
from demandmatch.relaxation.lp import solve_lp
from demandmatch.relaxation.preconditions import require_roundable
from demandmatch.rounding.greedy import by_falling_rate, finite_capacities
from demandmatch.rounding.procedure import colour
from demandmatch.witnesses.colouring import Colouring
from demandmatch.witnesses.fractional import Point
from demandmatch.witnesses.overload import Overload


def greedy_overload(instance: Instance) -> Overload:
    """Half of the LP: by falling profit per demand, each edge of which no end is overloaded yet.

    >>> from demandmatch.problems.gaps import tree_gap
    >>> greedy_overload(tree_gap(10))
    Overload(edges=(0, 1), excess=(1, 0, 0))
    """
    require_plain(instance, "greedy_overload")
    room, chosen = finite_capacities(instance), []
    for e in by_falling_rate(instance, instance.contested_edges):
        u, v = instance.ends(e)
        if room[u] >= 0 and room[v] >= 0:
            room[u] -= instance.demand[e]
            room[v] -= instance.demand[e]
            chosen.append(e)
    return _with_excess(instance, chosen)


def iterated_overload(instance: Instance, point: Point | None = None) -> Overload:
    """All of an extreme point's value on a bipartite graph, and 2/3 on any; by default the LP's.

    Each odd cycle that the procedure leaves gives up its edge of least value, which is at most a
    third of its own.
    """
    return _with_excess(instance, _opened(instance, _kept(instance, point, "iterated_overload")))


def better_overload(instance: Instance, point: Point | None = None) -> Overload:
    """3/4 of an extreme point's value on any graph; by default the LP's.

    If the odd cycles hold at most 3/4 of the value, `iterated_overload` loses at most 1/4.
    Otherwise their edges are enough. A node holds two of them, and each fits alone, so they are
    taken with the edges that touch no cycle.

    >>> from demandmatch.problems.gaps import triangle_gap
    >>> len(iterated_overload(triangle_gap(10)).edges), better_overload(triangle_gap(10))
    (2, Overload(edges=(0, 1, 2), excess=(2, 2, 2)))
    """
    kept = _kept(instance, point, "better_overload")
    on_cycles = [e for cycle in kept.cycles for e in cycle]
    nodes = set(instance.nodes_of(on_cycles))
    apart = [e for e in kept.edges if nodes.isdisjoint(instance.ends(e))]
    both = _opened(instance, kept), on_cycles + apart
    return _with_excess(instance, max(both, key=lambda edges: total_profit(instance, edges)))


def _kept(instance: Instance, point: Point | None, who: str) -> Colouring:
    require_plain(instance, who)
    point = solve_lp(instance).point if point is None else point
    require_roundable(instance, point, who)
    return colour(instance, point, keep_cycles=True)


def _opened(instance: Instance, kept: Colouring) -> list[int]:
    """The coloured edges, which overload a node by its bronze edge at most (Lemma 4.1)."""
    x = kept.point

    def value(e: int) -> Fraction:
        return Fraction(instance.profit[e] * x[e], instance.demand[e])

    paths = {e: x[e] for cycle in kept.cycles for e in sorted(cycle, key=value)[1:]}
    return [*kept.edges, *colour(instance, paths).edges]


def _with_excess(instance: Instance, chosen: Iterable[int]) -> Overload:
    edges = tuple(sorted([*chosen, *instance.free_edges]))
    pairs = zip(loads(instance, edges), finite_capacities(instance), strict=True)
    return Overload(edges, tuple(max(0, load - capacity) for load, capacity in pairs))
