"""The check of one aggregation by columns, against the check by rows that defines it."""

import random
from collections import Counter

import pytest

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.results import bounds
from demandmatch.checkers.results.cases import check_cases
from demandmatch.checkers.results.duality import closes_at_once
from demandmatch.checkers.results.rows import root_of
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Blend, Cases, Prices
from demandmatch.model.errors import Rejected
from tests.checkers.beyond_paper import hyper_instance, wide_instance
from tests.checkers.small import refused
from tests.oracles import make


def by_rows(instance, cases):
    edges = instance.candidates
    try:
        check_cases(instance, root_of(instance, edges), edges, cases, Work(instance))
    except Rejected:
        return False
    return True


@pytest.mark.parametrize("draw", [wide_instance, hyper_instance])
def test_it_accepts_exactly_what_the_rows_prove(draw):
    rng, seen = random.Random(1), Counter()
    for _ in range(200):
        instance = draw(rng, 4)
        ends = len(instance.nodes_of(range(instance.edge_count)))
        rows = [0, *(rng.randint(-1, 2 * len(instance.ranked_nodes) + 1) for _ in range(3))]
        blend = Blend(rows, [rng.choice([-1, *[0, 1, 2, 3] * 4]) for _ in rows])
        # These two are left to the rows.
        other = instance.required or any(row > 2 * ends and row % 2 for row in rows)
        for bound in (None, *range(-3, 24)):
            cases = Cases(bound, (blend,))
            quick = closes_at_once(instance, instance.candidates, cases, Work(instance))
            assert quick == by_rows(instance, cases) or (other and not quick)
            seen[quick] += 1
    assert min(seen[True], seen[False]) > 200


def test_the_dual_of_an_assignment_is_checked_without_building_rows(monkeypatch):
    edges = [(0, 2, 1, -1), (0, 3, 1, -2), (1, 2, 1, -1), (1, 3, 1, -4)]
    instance = make([1] * 4, edges, min_load=[1, 1, 0, 0])
    steps = (Blend((0, 2, 3, 8), (1, 2, 1, 2)),)
    with refused("step 0 of the cases does not close its case: the slack is 0"):
        certified_bound(instance, Cases(-4, steps))
    with refused("step 0 of the cases has 1 multipliers for 2 rows"):
        certified_bound(instance, Cases(9, (Blend((0, 1), (1,)),)))
    monkeypatch.delattr(bounds, "root_of")
    assert certified_bound(instance, Cases(-3, steps)) == -3


ONE_EDGE = make([1, 1], [(0, 1, 1, 1)])
CLOSING = Blend((0,), (1,))


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ((CLOSING, CLOSING), "step 1 of the cases comes after the last case is closed"),
        ((Blend((0,), (1, 1)),), "step 0 of the cases has 2 multipliers for 1 rows"),
        ((Blend((), ()),), "step 0 of the cases does not close its case: the slack is 0"),
    ],
)
def test_what_is_not_one_valid_aggregation_is_left_to_the_rows(steps, message):
    with refused(message):
        certified_bound(ONE_EDGE, Cases(1, steps))


def test_the_least_excess_counts():
    assert certified_bound(ONE_EDGE, Prices(1, (0, 0))) == 1
    needy, work = make([1, 1], [(0, 1, 1, 1)], min_load=[2, 0]), Work(0)
    assert closes_at_once(needy, [0], Cases(None, (Blend((2,), (1,)),)), work)
    assert work.spent == 1


def test_a_long_multiplier_is_paid_for_at_each_edge_and_row():
    cases, work = Cases(1, (Blend((0, 1), (2**2048, 0)),)), Work(0)
    assert closes_at_once(ONE_EDGE, [0], cases, work)
    assert work.spent == 1 + (1 + 2)
