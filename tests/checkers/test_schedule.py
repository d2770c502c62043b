from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.schedule import bin_bound, check_schedule, check_slots, slot_bound
from demandmatch.model.errors import Overloaded, PreconditionError, Rejected
from demandmatch.results.schedule import Schedule
from tests.applications.switches import fewest_slots
from tests.checkers.small import refused
from tests.hypergraphs import hypergraph
from tests.oracles import make

INSTANCE = make([10, 10, None], [(0, 1, 6, 1), (0, 2, 5, 1), (1, 2, 4, 1), (0, 1, 0, 1)])
SOUND = Schedule([[0, 2, 3], [1]], 2, INSTANCE.digest)


def hub(sizes, capacity):
    return make([capacity, None], [(0, 1, size, 1) for size in sizes])


def martello_toth(sizes, capacity):
    def bins(least):
        alone = [s for s in sizes if s > capacity - least]
        large = [s for s in sizes if capacity - least >= s and 2 * s > capacity]
        small = sum(s for s in sizes if least <= s and 2 * s <= capacity)
        spill = small - (len(large) * capacity - sum(large))
        return len(alone) + len(large) + max(0, -(-spill // capacity))

    return max(map(bins, range(capacity // 2 + 1)))


@pytest.mark.parametrize("lower_bound", [0, 2])
def test_a_sound_schedule_is_accepted(lower_bound):
    assert check_schedule(INSTANCE, replace(SOUND, lower_bound=lower_bound)) is None


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"slots": [[0, 2], [1]]}, r"edge 3 \(0 - 1\) is in no slot$"),
        ({"slots": [[0]]}, r"edge 1 \(0 - 2\) is in no slot \(nor are 2 more\)"),
        ({"slots": [[0, 2, 3], [1, 3]]}, "listed twice"),
        ({"slots": [[0, 2, 4], [1]]}, "no edge 4"),
        ({"slots": [[0, 2, -1], [1]]}, "no edge -1"),
        ({"lower_bound": 3}, "prove only 2"),
        ({"digest": "sha256:0"}, "another instance"),
    ],
)
def test_a_damaged_schedule_is_rejected(damage, message):
    with pytest.raises(Rejected, match=message):
        check_schedule(INSTANCE, replace(SOUND, **damage))


def test_an_overloaded_slot_is_named():
    with pytest.raises(Overloaded, match=r"in slot 1, node 0 carries 11, over .* 10 by 1"):
        check_schedule(INSTANCE, replace(SOUND, slots=[[2, 3], [0, 1]]))


@given(st.lists(st.integers(1, 12), max_size=8), st.integers(12, 24))
def test_the_bound_is_never_above_the_fewest_bins(sizes, capacity):
    assert slot_bound(hub(sizes, capacity)) <= fewest_slots(hub(sizes, capacity))


@given(st.lists(st.integers(1, 30), max_size=60), st.integers(30, 60))
def test_the_bound_is_never_below_that_of_martello_and_toth(sizes, capacity):
    assert slot_bound(hub(sizes, capacity)) >= martello_toth(sizes, capacity)


@given(st.lists(st.lists(st.integers(1, 59), max_size=5, unique=True), max_size=30))
def test_the_bound_of_full_bins_cut_into_pieces_is_their_number(cuts):
    marks = [[0, *sorted(row), 60] for row in cuts]
    sizes = [row[i + 1] - row[i] for row in marks for i in range(len(row) - 1)]
    assert bin_bound(sizes, 60) == len(cuts)


@pytest.mark.parametrize(
    ("sizes", "bins"),
    [([34] * 9, 5), ([51] * 6 + [26] * 12, 8), ([60] * 3 + [41] * 3, 5), ([1, 100], 2)],
)
def test_the_bound_sees_more_than_volume(sizes, bins):
    assert bin_bound(sizes, 100) == bins


def test_edges_that_compete_for_nothing_still_need_one_slot():
    assert slot_bound(make([0, None], [(0, 1, 0, 1)])) == 1


def test_a_third_end_counts_in_a_slot_and_in_the_bound():
    edges = [({"a": 1, "b": 1, "x": 2}, 1), ({"c": 1, "d": 1, "x": 2}, 1), ({}, 1)]
    instance = hypergraph(edges, dict.fromkeys("abcdx", 3))
    check_schedule(instance, Schedule([[0, 2], [1]], 2, instance.digest))
    with pytest.raises(Overloaded, match=r"node .?x.? carries 4"):
        check_schedule(instance, Schedule([[0, 1, 2]], 1, instance.digest))
    with pytest.raises(Rejected, match=r"edge 2.* is in no slot"):
        check_schedule(instance, Schedule([[0], [1]], 2, instance.digest))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"digest": "~"}, "the schedule belongs to another instance: the digests differ"),
        ({"slots": [[0], [1]]}, "edge 2 (1 - 2) is in no slot (nor are 1 more)"),
        (
            {"lower_bound": 3},
            "the stated lower bound is 3, but the nodes' bin-packing bounds prove only 2",
        ),
    ],
)
def test_a_false_claim_is_no_overload(changes, message):
    with refused(message):
        check_schedule(INSTANCE, replace(SOUND, **changes))


def test_slots_are_judged_in_the_units_of_demand_and_without_least_loads():
    message = "in slot 0, node 0 carries 1.1, over its capacity of 1 by 0.1"
    with refused(message, Overloaded):
        check_slots(replace(INSTANCE, demand_scale=10), [[0, 1], [2, 3]])
    with pytest.raises(PreconditionError, match="a schedule cannot have least loads"):
        check_slots(replace(INSTANCE, min_load=(1, 0, 0)), SOUND.slots)


def test_a_node_may_raise_the_bound_beyond_what_its_load_needs():
    assert slot_bound(make([10, 10, None], [(0, 2, 6, 1)] * 2 + [(1, 2, 6, 1)] * 3)) == 3
