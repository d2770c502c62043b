"""A schedule carries no certificate, so its bound must be the same in every version's checker."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate
from math import ceil, floor
from random import Random

import pytest

from demandmatch.checkers.schedule import (
    _by_count,
    _by_parts,
    _by_volume,
    check_schedule,
    check_slots,
    slot_bound,
)
from demandmatch.model.errors import Overloaded, PreconditionError
from demandmatch.results.schedule import Schedule
from tests.checkers.small import in_tenths, refused

BUNDLE = in_tenths([None, 10], [(0, 1, 6, 1)] * 3)


def bins():
    """Sizes in ascending order with a capacity; some just above a whole part of it."""
    random = Random(0)
    yield [], 5
    for parts in range(2, 15):
        yield [11] * (parts * (parts - 1) + 1), 11 * parts - 1
        yield [1] * (parts + 1) + [parts - 1] * 9, parts
    for _ in range(150):
        capacity = random.randint(1, 30)
        yield sorted(random.choices(range(1, capacity + 1), k=random.randint(1, 8))), capacity


def test_the_bound_by_volume_is_martello_and_toths():
    for sizes, capacity in bins():
        bounds = [
            ceil(
                sum(
                    1 if s > capacity - least else Fraction(s, capacity)
                    for s in sizes
                    if s >= least
                )
            )
            for least in set(sizes)
            if 2 * least <= capacity
        ]
        assert _by_volume(sizes, capacity) == max(bounds, default=0)


def test_the_bound_by_count_divides_the_largest_sizes_by_the_most_that_fit():
    for sizes, capacity in bins():
        tails = [sizes[first:] for first in range(len(sizes))]
        bounds = [
            ceil(Fraction(len(tail), sum(load <= capacity for load in accumulate(tail))))
            for tail in tails
        ]
        assert _by_count(sizes, capacity) == max(bounds, default=0)


def test_the_bound_by_parts_is_fekete_and_schepers_for_halves_to_twelfths():
    def weight(share, parts):
        return share if share * parts % 1 == 0 else Fraction(floor(share * parts), parts - 1)

    for sizes, capacity in bins():
        shares = Counter(Fraction(size, capacity) for size in sizes)
        bounds = [sum(n * weight(s, parts) for s, n in shares.items()) for parts in range(2, 13)]
        assert _by_parts(Counter(sizes), capacity) == ceil(max(bounds))


def test_a_node_can_raise_the_bound_though_its_volume_would_not():
    instance = in_tenths([10, None, 10], [(0, 1, 6, 1)] * 2 + [(1, 2, 6, 1)] * 3)
    assert slot_bound(instance) == 3


def test_an_edge_that_fits_no_slot_does_not_crash_the_bound():
    assert slot_bound(replace(BUNDLE, capacity=(None, 5))) >= 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"digest": "unknown"}, "the schedule belongs to another instance: the digests differ"),
        ({"slots": [[1]]}, "edge 0 (0 - 1) is in no slot (nor are 1 more)"),
        (
            {"lower_bound": 4},
            "the stated lower bound is 4, but the nodes' bin-packing bounds prove only 3",
        ),
    ],
)
def test_a_false_claim_is_invalid_rather_than_overloaded(changes, message):
    with refused(message):
        check_schedule(BUNDLE, replace(Schedule([[0], [1], [2]], 3, BUNDLE.digest), **changes))


def test_an_overloaded_slot_is_told_in_the_users_units():
    with refused("in slot 1, node 1 carries 1.2, over its capacity of 1 by 0.2", Overloaded):
        check_slots(BUNDLE, [[0], [1, 2]])


def test_a_schedule_has_no_least_loads():
    with refused(
        "a schedule cannot have least loads, but node 1 has one of 0.2. "
        "Every edge gets a slot: leave the least loads out",
        PreconditionError,
    ):
        check_slots(replace(BUNDLE, min_load=(0, 2)), [[0], [1], [2]])
