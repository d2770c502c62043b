"""`checkers.feasibility` accepts exactly the demand matchings."""

from demandmatch.checkers.feasibility import check_feasible, check_positions
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.model.instance import Instance
from proofs.contracts.engine import contract
from proofs.contracts.shapes import (
    Four,
    Three,
    at_least,
    instance_of,
    multigraphs,
    overloads,
    pick,
    subsets,
    unlimited_if_negative,
)

CHOICES = [(shape, edges) for shape in multigraphs(3, 4) for edges in subsets(range(len(shape)))]
SMALL = multigraphs(3, 3)


def _accepts(instance: Instance, edges: tuple[int, ...]) -> bool:
    try:
        check_feasible(instance, edges)
    except Overloaded:
        return False
    return True


def feasibility_is_exact(case: int, capacity: Four, demand: Three) -> tuple[bool, bool, bool]:
    """Returns the checker's verdict, the definition's, and the definition's with `<` for `<=`.

    pre: at_least(0, capacity, demand)
    post: _[0] != _[1]
    post: _[0] != _[2]  # planted
    """
    shape, edges = pick(CHOICES, case)
    instance = instance_of(shape, capacity, demand, demand)
    return (
        _accepts(instance, edges),
        overloads(instance, edges, instance.capacity),
        overloads(instance, edges, [b - 1 for b in capacity[: instance.node_count]]),
    )


def feasibility_with_unlimited_nodes(
    case: int, capacity: Three, demand: Three
) -> tuple[bool, bool]:
    """Returns the checker's verdict on all the edges, and whether they overload a node.

    pre: at_least(0, demand)
    post: _[0] != _[1]
    post: _[0]  # planted
    """
    instance = instance_of(pick(SMALL, case), unlimited_if_negative(capacity), demand, demand)
    edges = tuple(range(instance.edge_count))
    return _accepts(instance, edges), overloads(instance, edges, instance.capacity)


def positions_are_exact(count: int, listed: Three, profit: Three) -> tuple[bool, bool, bool]:
    """Returns the verdict, whether the edges all exist, and whether they are distinct too.

    post: _[0] == all(_[1:])
    post: _[0] == _[1]  # planted
    """
    instance = instance_of(((0, 1), (1, 2), (0, 2)), (0, 0, 0), (0, 0, 0), profit)
    edges = listed[: pick(range(4), count)]
    exist = all(all([e >= 0, e < 3]) for e in edges)
    distinct = all(e != f for i, e in enumerate(edges) for f in edges[:i])
    try:
        check_positions(instance, edges)
    except Rejected:
        return False, exist, distinct
    return True, exist, distinct


CLAIMS = [
    contract(feasibility_is_exact),
    contract(feasibility_with_unlimited_nodes),
    contract(positions_are_exact),
]
