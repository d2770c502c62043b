from demandmatch.report.usage import fullness_counts
from tests.oracles import make


def test_only_a_node_with_no_room_is_full_and_only_one_with_no_load_is_empty():
    unit = 10**30
    load = [0, 1, 25 * unit - 1, 25 * unit, 90 * unit, 100 * unit - 1, 100 * unit]
    counts = fullness_counts(make([100 * unit] * 7 + [None, 0], []), [*load, 5, 0])
    assert list(counts.values()) == [1, 2, 1, 0, 0, 2, 1]
