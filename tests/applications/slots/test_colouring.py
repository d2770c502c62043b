from hypothesis import given
from hypothesis import strategies as st

from demandmatch.applications.slots.colouring import colour_in_groups
from demandmatch.applications.slots.contention import contention
from demandmatch.checkers.schedule import check_slots
from tests.applications.switches import as_slots, traffic
from tests.oracles import make


@given(traffic(), st.integers(0, 40))
def test_any_colouring_is_a_shorter_schedule(instance, fewer_than):
    slot_of = colour_in_groups(instance, contention(instance), fewer_than)
    if slot_of is not None:
        check_slots(instance, as_slots(slot_of))
        assert len(set(slot_of)) < fewer_than


def test_a_large_and_a_small_group_share_each_slot():
    instance = make([10] * 6, [(u, v, d, 1) for u in range(3) for v in (3, 4, 5) for d in (7, 3)])
    slots = as_slots(colour_in_groups(instance, contention(instance), 9))
    check_slots(instance, slots)
    assert len(slots) == 3


def test_an_odd_cycle_counts_only_if_all_of_its_nodes_can_be_overloaded():
    rows = [(0, 1, 1, 1), (1, 2, 1, 1), (2, 0, 1, 1)]
    tight, loose = make([1, 1, 1], rows), make([1, 1, 2], rows)
    assert colour_in_groups(tight, contention(tight), 9) is None
    assert colour_in_groups(loose, contention(loose), 9) == [0, 1, 1]
