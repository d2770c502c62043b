"""The network simplex method in exact integers, which makes any starting basis optimal.

The tree is kept *strongly feasible*: each node can send more flow up to the root. With that, and
pivots only on arcs whose exact reduced cost is a gain, the method cannot cycle (Cunningham).
"""

from demandmatch.relaxation.basis import EMPTY, FULL, IN_TREE, Costs, TreeBasis
from demandmatch.relaxation.cover import ROOT


def optimise(basis: TreeBasis) -> None:
    """Turn `basis` into an exactly feasible and exactly optimal one."""
    _make_strongly_feasible(basis)
    finer = 1
    while True:
        while _sweep(basis):
            pass
        if not basis.hides_a_gain():
            return
        finer *= 2
        basis.costs = Costs(basis.cover, finer)
        basis.potential = basis.potentials(basis.costs.scale)


def settles_within(basis: TreeBasis, sweeps: int) -> bool:
    """Improve a strongly feasible basis, and say whether these sweeps left nothing to gain."""
    return not all(_sweep(basis) for _ in range(sweeps))


def _make_strongly_feasible(basis: TreeBasis) -> None:
    """Hang each node that its tree arc cannot serve from the root, by its slack or overload."""
    cover, flow = basis.cover, basis.flow
    for v, surplus in basis.surpluses():
        arc, way = basis.up_arc[v], 1 if basis.points_up(v) else -1
        width = cover.width[arc]
        flow[arc] = way * surplus
        if 0 <= flow[arc] <= width and flow[arc] != (width if way > 0 else 0):
            continue
        basis.state[arc], flow[arc] = (FULL, width) if flow[arc] >= width else (EMPTY, 0)
        rest = surplus - way * flow[arc]
        spare = (
            cover.slack_arc(v) if (rest >= 0) == (cover.supply[v] > 0) else cover.overload_arc(v)
        )
        basis.state[spare], flow[spare] = IN_TREE, abs(rest)
        _hang(basis, v, ROOT, spare)
    basis.potential = basis.potentials(basis.costs.scale)


def _hang(basis: TreeBasis, v: int, parent: int, arc: int) -> None:
    basis.children[basis.parent[v]].remove(v)
    basis.children[parent].add(v)
    basis.parent[v], basis.up_arc[v] = parent, arc


def _sweep(basis: TreeBasis) -> bool:
    """Pivot on the arcs that gain, the best first, and say whether there was one."""
    gains = basis.gains(basis.reduced_costs())
    tail, head, potential = basis.cover.tail, basis.cover.head, basis.potential
    for arc in sorted(gains, key=gains.__getitem__, reverse=True):
        reduced = basis.costs.of_arc[arc] + potential[tail[arc]] - potential[head[arc]]
        if reduced * basis.state[arc] < -basis.costs.tolerance:
            _pivot(basis, arc, reduced)
    return bool(gains)


def _paths_to_apex(parent: list[int], u: int, v: int) -> tuple[list[int], list[int]]:
    """The nodes from `u`, and from `v`, up to but without their lowest common ancestor."""
    from_u, from_v = {u: 0}, {v: 0}
    while u not in from_v and v not in from_u:
        u, v = parent[u], parent[v]
        from_u.setdefault(u, len(from_u))
        from_v.setdefault(v, len(from_v))
    apex = u if u in from_v else v
    return list(from_u)[: from_u[apex]], list(from_v)[: from_v[apex]]


def _pivot(basis: TreeBasis, entering: int, reduced: int) -> None:
    """Push flow round the cycle of `entering`; the last arc to block it leaves the tree."""
    cover, flow, up_arc = basis.cover, basis.flow, basis.up_arc
    tail, width, way = cover.tail, cover.width, basis.state[entering]
    first, second = (tail[entering], cover.head[entering])[::way]
    down, up = _paths_to_apex(basis.parent, first, second)
    cycle = [(up_arc[v], -1 if tail[up_arc[v]] == v else 1) for v in reversed(down)]
    cycle.append((entering, way))
    cycle += [(up_arc[v], 1 if tail[up_arc[v]] == v else -1) for v in up]
    rooms = [width[arc] - flow[arc] if sign > 0 else flow[arc] for arc, sign in cycle]
    step = min(rooms)
    if step:
        for arc, sign in cycle:
            flow[arc] += sign * step
    place = len(rooms) - 1 - rooms[::-1].index(step)
    leaving = cycle[place][0]
    basis.state[entering] = IN_TREE
    basis.state[leaving] = FULL if flow[leaving] else EMPTY
    if place < len(down):
        _turn_over(basis, down[: len(down) - place], second, entering, reduced)
    elif place > len(down):
        _turn_over(basis, up[: place - len(down)], first, entering, reduced)


def _turn_over(basis: TreeBasis, stem: list[int], parent: int, arc: int, reduced: int) -> None:
    """Hang the subtree that was cut off above the end of `stem` from `arc`, at its start."""
    shift = -reduced if basis.cover.tail[arc] == stem[0] else reduced
    for v in stem:
        old_arc = basis.up_arc[v]
        _hang(basis, v, parent, arc)
        parent, arc = v, old_arc
    potential = basis.potential
    for v in basis.subtree(stem[0]):
        potential[v] += shift
