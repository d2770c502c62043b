"""`certified_bound` is at least every demand matching's profit, for each kind of certificate."""

from demandmatch.checkers.bounds import branch_bound
from demandmatch.checkers.results import check_result
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Branches, Certificate, Leaf, Part, Prices, Split, Sum
from demandmatch.model.errors import Rejected
from demandmatch.model.instance import Instance
from demandmatch.model.result import Result
from proofs.contracts.engine import contract
from proofs.contracts.shapes import (
    Five,
    Four,
    Three,
    Two,
    at_least,
    instance_of,
    multigraphs,
    overloads,
    pick,
    subsets,
    unlimited_if_negative,
)
from proofs.contracts.soundness import (
    LEAF,
    REJECTED,
    Slacks,
    certified,
    claiming,
    never_met,
    slacks,
    sound,
)

PAIRS = multigraphs(2, 3)
PATH = ((0, 1), (1, 2))
CYCLE = (*PATH, (0, 2))
TRIANGLE = instance_of(CYCLE, (5, 4, 6), (2, 3, 3), (6, 10, 4))
DIGEST = TRIANGLE.digest


def _fit_alone(instance: Instance) -> bool:
    edges = range(instance.edge_count)
    return not any(overloads(instance, [e], instance.capacity) for e in edges)


def _branched(instance: Instance, steps: tuple[int | Leaf, ...]) -> Slacks:
    """`branch_bound` is only ever given candidates, which fit both their ends."""
    if not _fit_alone(instance):
        return REJECTED
    edges = range(instance.edge_count)
    try:
        bound = branch_bound(instance, edges, Branches(steps), Work(0))
    except Rejected:
        return REJECTED
    return slacks(instance, edges, instance.capacity, bound)


def any_steps_are_sound(count: int, steps: Four) -> Slacks:
    """A tree or not: a step below -1 is a leaf, and any other is the number of an edge or of none.

    post: sound(_)
    post: never_met(_)  # planted
    """
    listed = steps[: pick(range(5), count)]
    return _branched(TRIANGLE, tuple(claiming(-2 - s) if s < -1 else s for s in listed))


def branches_are_sound(
    deep_if_taken: bool, capacity: Three, demand: Three, profit: Three, values: Three
) -> Slacks:
    """Both trees that decide one edge and then, on one side, another. Node 0 may be unlimited.

    pre: at_least(0, capacity[1:], demand)
    post: sound(_)
    post: never_met(_)  # planted
    """
    room = [*unlimited_if_negative(capacity[:1]), *capacity[1:]]
    instance = instance_of(CYCLE, room, demand, profit)
    a, b, c = map(claiming, values)
    return _branched(instance, (0, 1, a, b, c) if deep_if_taken else (0, a, 1, b, c))


def only_candidates_count(
    case: int, capacity: Three, demand: Two, profit: Two, value: int
) -> Slacks:
    """
    pre: at_least(0, demand)
    post: sound(_)
    post: never_met(_)  # planted
    """
    instance = instance_of(pick(PAIRS, case), unlimited_if_negative(capacity), demand, profit)
    return certified(instance, claiming(value))


def sum_is_sound(
    count: int, cut: int, listed: Three, room: Three, demand: Two, profit: Two, values: Two
) -> Slacks:
    """Two parts, a leaf and a tree, that share any list of up to three numbers between them.

    pre: at_least(0, room) and at_least(1, profit) and all(0 <= d <= min(room) for d in demand)
    post: sound(_)
    post: never_met(_)  # planted
    """
    edges = listed[: pick(range(4), count)]
    at = pick(range(len(edges) + 1), cut)
    first, second = map(claiming, values)
    parts = Part(edges[:at], first), Part(edges[at:], Branches((second,)))
    return certified(instance_of(PATH, room, demand, profit), Sum(parts))


def whole_checker_is_sound(kind: int, over: int, numbers: Five) -> Slacks:
    """No callee is taken as proved here: one triangle, and every price and limit of each kind.

    post: sound(_)
    post: never_met(_)  # planted
    """
    a, b, c, d, e = numbers
    over = pick([-1, 0, 1, 6], over)
    prices, split = Prices(over, (a, b, c)), Split(over, (2, 7, -1), (a, b, c), (0, 1, 0))
    certificates: list[Certificate] = [
        prices,
        split,
        Branches((1, Prices(over, (d, e)), Split(over, (2, 1), (a, b, c)))),
        Sum((Part((2, 0), prices), Part((1,), Split(over, (3,), (d, e))))),
    ]
    return certified(TRIANGLE, pick(certificates, kind))


def accepted_result_is_true(
    case: int, optimal: bool, profit: int, bound: int, factor: int, value: int
) -> tuple[bool, bool]:
    """Returns whether the result is accepted, and whether all that it says is true.

    post: _[1] or not _[0]
    post: not _[0]  # planted
    """
    edges = pick(subsets(range(3)), case)
    status = "optimal" if optimal else "feasible"
    result = Result("any", edges, profit, bound, status, factor, "", claiming(value), DIGEST)
    ceilings = [bound, profit * factor, *([profit] if optimal else [])]
    truths = [
        not overloads(TRIANGLE, edges, TRIANGLE.capacity),
        profit == sum(TRIANGLE.profit[e] for e in edges),
        *(sound(slacks(TRIANGLE, range(3), TRIANGLE.capacity, top)) for top in ceilings),
    ]
    try:
        check_result(TRIANGLE, result)
    except Rejected:
        return False, all(truths)
    return True, all(truths)


CLAIMS = [
    contract(any_steps_are_sound, assuming=LEAF),
    contract(branches_are_sound, assuming=LEAF),
    contract(only_candidates_count, assuming=LEAF),
    contract(sum_is_sound, assuming=LEAF),
    contract(whole_checker_is_sound),
    contract(accepted_result_is_true, assuming=LEAF),
]
