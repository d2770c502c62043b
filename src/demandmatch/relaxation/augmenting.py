"""Theorem 3.1: a fractional demand matching is optimal just if it has no augmenting structure."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction

from demandmatch.checkers.fractional import check_point, point_loads
from demandmatch.checkers.structures import check_augmenting
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, unscaled
from demandmatch.relaxation.circuits import Weights, circuits, gain_sign
from demandmatch.relaxation.residual import Step, best_walks, falling, residual_arcs, rising
from demandmatch.relaxation.sums import short_multiple
from demandmatch.witnesses.fractional import Point
from demandmatch.witnesses.structures import ExactPrices, Kind, Structure

_LEG_WEIGHTS: dict[Kind, tuple[int, ...]] = {
    "path": (1,),
    "even cycle": (1,),
    "balloon": (2, 1),
    "dumbbell": (1, 2, 1),
}


def find_augmenting(instance: Instance, point: Point) -> Structure | ExactPrices:
    """An augmenting structure for a feasible `point`, or exact prices that prove it optimal.

    It ranges over the contested edges and any other that the point uses, in O(nm) arithmetic steps.
    If some closed alternating walk gains, so does a structure within it. If none does, the best
    gains of the walks that end at a node give its price.

    >>> from demandmatch.problems.gaps import triangle_gap
    >>> find_augmenting(triangle_gap(2), {0: 2}).kind
    'balloon'
    >>> find_augmenting(triangle_gap(2), {0: 1, 1: 1, 2: 1}).prices[0]
    Fraction(1, 4)
    """
    check_point(instance, point)
    edges = sorted({*instance.contested_edges, *(e for e, x in point.items() if x)})
    scale, exact = short_multiple(instance.demand[e] for e in edges)
    if not exact:
        scale = max(instance.demand[e] for e in edges) << 64
    # Integers are far quicker, and a cycle that gains with every step rounded down truly gains.
    found = best_walks(residual_arcs(instance, point, edges, lambda p, d: p * scale // d))
    if isinstance(found, dict) and not exact:
        scale, found = 1, best_walks(residual_arcs(instance, point, edges, Fraction))
    if isinstance(found, list):
        return _as_structure(instance, _gaining_circuit(instance, found))
    spread = {v: found[falling(v)] - found[rising(v)] for v in instance.nodes_of(edges)}
    return ExactPrices({v: unscaled(twice, 2 * scale) for v, twice in spread.items() if twice})


def augment(instance: Instance, point: Point, structure: Structure) -> Point:
    """The better point as far along an augmenting structure as the edges and its ends allow.

    >>> from demandmatch.problems.gaps import triangle_gap
    >>> augment(triangle_gap(2), {0: 2}, Structure("balloon", 2, ((), (2, 0, 1)), 1))
    {0: 1, 1: 1, 2: 1}
    """
    check_augmenting(instance, point, structure)
    weight = _net(structure.walk)
    rise = _net((v, w) for e, w in weight.items() for v in instance.ends(e))
    load = point_loads(instance, point)
    limits = [
        Fraction((instance.demand[e] if w > 0 else 0) - point.get(e, 0), w)
        for e, w in weight.items()
    ]
    limits += [
        Fraction(capacity - load[v], w)
        for v, w in rise.items()
        if w > 0 and (capacity := instance.capacity[v]) is not None
    ]
    step = min(limits)
    moved = {e: unscaled(point.get(e, 0) + w * step, 1) for e, w in weight.items()}
    return {e: x for e, x in sorted({**point, **moved}.items()) if x}


def _net(steps: Iterable[Step]) -> Weights:
    total: Counter[int] = Counter()
    for column, sign in steps:
        total[column] += sign
    return {column: w for column, w in total.items() if w}


def _gaining_circuit(instance: Instance, cycle: list[Step]) -> Weights:
    """A circuit that gains, and moves each of its columns the way that the gaining `cycle` does.

    Any other circuit can be added to the cycle's net change, losing nothing, until a column drops
    out. What is left always gains and cancels at every node, so it always holds another circuit.
    """
    change: dict[int, Exact] = dict(_net(cycle))
    for circuit in circuits(instance, change, lambda column: change[column] != 0):
        first = next(iter(circuit))
        sign = gain_sign(instance, circuit) or (-1 if circuit[first] * change[first] > 0 else 1)
        circuit = {c: sign * w for c, w in circuit.items()}
        opposed = [Fraction(-change[c], w) for c, w in circuit.items() if w * change[c] < 0]
        if not opposed:
            return circuit
        step = min(opposed)
        for c, w in circuit.items():
            change[c] += w * step
    raise AssertionError("a cycle that gains holds a circuit that gains")


def _as_structure(instance: Instance, circuit: Weights) -> Structure:
    """Put a circuit's edges in walking order. Those of weight 2 are its string or its rod."""
    at: defaultdict[int, list[int]] = defaultdict(list)
    for e in sorted(c for c in circuit if c >= 0):
        for v in instance.ends(e):
            at[v].append(e)
    ends = sorted(~c for c in circuit if c < 0)
    junctions = [v for v, edges in at.items() if len(edges) > 2]
    closed: Kind = "dumbbell" if junctions else "even cycle"
    kind: Kind = "path" if len(ends) == 2 else "balloon" if ends else closed
    here = start = (ends or junctions or list(at))[0]
    # At a junction the walk must set out along the odd cycle, not the rod.
    sign = first_sign = 1 if circuit[min(at[start], key=lambda e: abs(circuit[e]))] > 0 else -1
    unused = dict(circuit)
    legs = []
    for weight in _LEG_WEIGHTS[kind]:
        origin, leg = here, []
        while onward := [e for e in at[here] if unused.get(e) == sign * weight]:
            leg.append(onward[0])
            del unused[onward[0]]
            here, sign = instance.other_end(onward[0], here), -sign
            if here == origin:
                break
        legs.append(tuple(leg))
    return Structure(kind, start, tuple(legs), first_sign)
