from hypothesis import given
from hypothesis import strategies as st

from demandmatch.packing import subset_sum
from demandmatch.packing.subset_sum import fullest_subset
from tests.packing.knapsacks import best_value


@given(st.lists(st.integers(0, 30), max_size=8), st.integers(0, 100))
def test_the_subset_has_the_greatest_sum_that_fits(sizes, capacity):
    chosen = list(fullest_subset(sizes, capacity))
    assert len(set(chosen)) == len(chosen)
    assert sum(sizes[i] for i in chosen) == best_value(sizes, sizes, capacity)


def test_a_sack_that_cannot_be_filled_keeps_its_tables_within_the_limit(monkeypatch):
    assert len(list(fullest_subset([2] * 10, 21))) == 10
    monkeypatch.setattr(subset_sum, "_MOST_BITS", 3 * 21)
    assert sorted(fullest_subset([2] * 10, 21)) == [0, 1, 2]
