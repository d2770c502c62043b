"""`checkers.bounds`: accepted prices, and an accepted split, bound every demand matching."""

from demandmatch.checkers.bounds import leaf_bound, price_total, split_total, worth_above
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Prices, Split
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from proofs.contracts.engine import contract
from proofs.contracts.knapsack import none_above
from proofs.contracts.shapes import (
    Four,
    Three,
    at_least,
    instance_of,
    multigraphs,
    pick,
    unlimited_if_negative,
)
from proofs.contracts.soundness import (
    KNAPSACK,
    NODE,
    REJECTED,
    TOTALS,
    Slacks,
    never_met,
    slacks,
    sound,
)

SHAPES = multigraphs(3, 4)
PROFITS = [(6, 10, 15), (6, 10, 4), (7, 7, 7)]


def _priced(instance: Instance, over: int, prices: Four) -> int | None:
    """The checker's total for these prices by node number, or None if it rejects them."""
    edges = range(instance.edge_count)
    leaf = Prices(over, tuple(prices[v] for v in instance.nodes_of(edges)))
    try:
        return price_total(instance, edges, instance.capacity, leaf)
    except Rejected:
        return None


def prices_are_sound(
    case: int, any_prices: bool, room: Four, demand: Three, profit: Three, over: int, prices: Four
) -> Slacks:
    """Either the prices or the amounts that they multiply are fixed: with both free, z3 stalls.

    pre: at_least(0, room, demand) and over >= 1
    post: sound(_)
    post: never_met(_)  # planted
    """
    if any_prices:
        room, demand = (5, 7, 4, 3), (2, 3, 4)
    else:
        prices = (3, 1, 0, 7)
    instance = instance_of(pick(SHAPES, case), room, demand, profit)
    total = _priced(instance, over, prices)
    if total is None:
        return REJECTED
    return slacks(instance, range(instance.edge_count), room, total, over)


def prices_give_the_dual_objective(
    case: int, capacity: Four, demand: Three, profit: Three, over: int, y: Four
) -> tuple[int | None, int | None, int]:
    """Returns the checker's total, the definition's, and the definition's terms for the nodes.

    Nothing is fixed here, and weak duality shows the definition sound. Soundness alone would not
    notice a lost term that only weakens the bound. The first node may be unlimited.

    pre: at_least(0, capacity[1:], demand) and over >= 1
    post: _[0] == _[1]
    post: _[0] is None or _[0] == _[2]  # planted
    """
    shape = pick(SHAPES, case)
    room = [*unlimited_if_negative(capacity[:1]), *capacity[1:]]
    instance = instance_of(shape, room, demand, profit)
    priced = [(b, y[v]) for v, b in enumerate(instance.capacity)]
    at_nodes = sum(b * price for b, price in priced if b is not None)
    surplus = [profit[e] * over - demand[e] * (y[u] + y[v]) for e, (u, v) in enumerate(shape)]
    valid = all(price == 0 if b is None else price >= 0 for b, price in priced)
    defined = at_nodes + sum(max(0, amount) for amount in surplus) if valid else None
    return _priced(instance, over, y), defined, at_nodes


def node_limit_is_sound(
    weights: Three, values: Three, room: int, limit: int, toll: int
) -> tuple[bool, bool]:
    """Returns whether the limit is accepted, and whether it is true. A negative room is unlimited.

    pre: at_least(0, weights, [toll])
    post: _[1] or not _[0]
    post: _[0] or not _[1]  # planted
    """
    items = list(zip(weights, values, strict=True))
    (left,) = unlimited_if_negative([room])
    accepted = worth_above(items, left, limit, toll, Work(0)) is None
    return accepted, none_above(items, sum(weights) if left is None else left, limit)


def split_is_sound(
    case: int,
    room: Four,
    demand: Three,
    profit: Three,
    over: int,
    shares: Three,
    limits: Four,
    tolls: Four,
) -> Slacks:
    """The first node may be unlimited.

    pre: at_least(0, room[1:], demand) and over >= 1
    post: sound(_)
    post: never_met(_)  # planted
    """
    capacity = [*unlimited_if_negative(room[:1]), *room[1:]]
    instance = instance_of(pick(SHAPES, case), capacity, demand, profit)
    edges, nodes = range(instance.edge_count), instance.node_count
    split = Split(over, shares[: len(edges)], limits[:nodes], tolls[:nodes])
    try:
        total = split_total(instance, edges, capacity, split, Work(0))
    except Rejected:
        return REJECTED
    return slacks(instance, edges, capacity, total, over)


def rounded_leaf_is_sound(
    case: int, split: bool, room: Three, demand: Three, over: int, total: int
) -> Slacks:
    """The profits are fixed, since Euclid's algorithm has no bound on its number of paths.

    pre: at_least(0, room, demand)
    post: sound(_)
    post: never_met(_)  # planted
    """
    instance = instance_of(((0, 1), (1, 2), (0, 2)), room, demand, pick(PROFITS, case))
    leaf = Split(over, (), (total,)) if split else Prices(over, (total,))
    try:
        bound = leaf_bound(instance, range(3), room, leaf, Work(0))
    except Rejected:
        return REJECTED
    return slacks(instance, range(3), room, bound)


CLAIMS = [
    contract(prices_are_sound),
    contract(prices_give_the_dual_objective),
    contract(node_limit_is_sound, assuming=KNAPSACK),
    contract(split_is_sound, assuming=NODE),
    contract(rounded_leaf_is_sound, assuming=TOTALS),
]
