"""The check of an augmenting structure (Section 3.3), which shows that a point is not optimal.

Raise the positive edges and lower the negative ones by the same small amount. The signs alternate,
so only the ends of the walk change load. The point stays feasible if no positive edge is tight, no
negative edge is empty, and no end that gains load is tight. Its profit grows at the marginal value.
"""

from fractions import Fraction

from demandmatch.checkers.feasibility import check_positions
from demandmatch.checkers.fractional import check_point, exact_sum, point_loads
from demandmatch.checkers.guards import require_types
from demandmatch.model.errors import InputError, Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import Exact, shown
from demandmatch.witnesses.fractional import Point
from demandmatch.witnesses.structures import Structure

_LEGS = {
    "path": ("path",),
    "even cycle": ("even cycle",),
    "balloon": ("string", "odd cycle"),
    "dumbbell": ("odd cycle", "rod", "odd cycle"),
}


def check_augmenting(instance: Instance, point: Point, structure: Structure) -> None:
    """Accept a structure of the kind that it claims, along which the feasible `point` improves."""
    check_point(instance, point)
    if not isinstance(structure, Structure):
        raise InputError(f"expected an augmenting Structure, found {shown(structure)}")
    require_types(structure, Structure, "structure")
    last = check_shape(instance, structure)
    walk = structure.walk
    for e, sign in walk:
        if point.get(e, 0) == (instance.demand[e] if sign > 0 else 0):
            state = "positive, but tight" if sign > 0 else "negative, but empty"
            raise Rejected(f"{instance.edge_name(e)} is {state}")
    if structure.kind in ("path", "balloon"):
        load = point_loads(instance, point)
        other = last if structure.kind == "path" else structure.start
        for v, (e, sign) in ((structure.start, walk[0]), (other, walk[-1])):
            if sign > 0 and load[v] == instance.capacity[v]:
                raise Rejected(
                    f"the {structure.kind} ends at {instance.node_name(v)}, which is tight, "
                    f"with the positive {instance.edge_name(e)}"
                )
    value = marginal_value(instance, structure)
    if value <= 0:
        rate = Fraction(value * instance.demand_scale, instance.profit_scale)
        raise Rejected(f"the {structure.kind} gains nothing: its marginal value is {shown(rate)}")


def marginal_value(instance: Instance, structure: Structure) -> Exact:
    """The signed sum of p / d along the walk, on the instance's grids."""
    profit, demand = instance.profit, instance.demand
    return exact_sum([Fraction(sign * profit[e], demand[e]) for e, sign in structure.walk])


def check_shape(instance: Instance, structure: Structure) -> int:
    """Accept legs that follow on and meet nowhere else. Return the node where the last one ends."""
    roles = _LEGS.get(structure.kind, ())
    if not roles or len(roles) != len(structure.legs):
        raise Rejected(f"there is no {shown(structure.kind)} of {len(structure.legs)} legs")
    if structure.sign not in (1, -1):
        raise Rejected(f"the first edge's sign is {shown(structure.sign)}, not 1 or -1")
    here = structure.start
    if not 0 <= here < instance.node_count:
        raise Rejected(f"the walk starts at node number {shown(here)}, which does not exist")
    check_positions(instance, (e for leg in structure.legs for e in leg))
    visited = {here}
    for role, leg in zip(roles, structure.legs, strict=True):
        if not leg and role not in ("string", "rod"):
            raise Rejected(f"the {role} has no edges")
        nodes = _nodes_along(instance, here, leg)
        if role.endswith("cycle"):
            if nodes.pop() != here:
                raise Rejected(f"the {role} does not return to {instance.node_name(here)}")
            if len(leg) % 2 != (role == "odd cycle"):
                raise Rejected(f"the {role} has {len(leg)} edges")
        elif nodes:
            here = nodes[-1]
        for v in nodes:
            if v in visited:
                raise Rejected(f"the {structure.kind} comes to {instance.node_name(v)} twice")
            visited.add(v)
    return here


def _nodes_along(instance: Instance, here: int, leg: tuple[int, ...]) -> list[int]:
    """The node after each edge."""
    nodes = []
    for e in leg:
        if here not in instance.ends(e):
            raise Rejected(f"{instance.edge_name(e)} does not meet {instance.node_name(here)}")
        if instance.demand[e] == 0:
            raise Rejected(f"{instance.edge_name(e)} has no demand, so it cannot be augmented")
        here = instance.other_end(e, here)
        nodes.append(here)
    return nodes
