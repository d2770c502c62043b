import pytest
from hypothesis import given

from demandmatch.applications.slots import first_fit
from demandmatch.applications.slots.contention import contention
from tests.applications.switches import plain_first_fit, traffic


@pytest.mark.parametrize("block", [1, 3, first_fit.BLOCK])
@given(instance=traffic(max_edges=60))
def test_every_edge_gets_the_slot_of_the_textbook_algorithm(block, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(first_fit, "BLOCK", block)
        patch.setattr(first_fit, "_WHOLE_BLOCK", 2**block - 1)
        slot_of = first_fit.first_fit_decreasing(instance, contention(instance))
    assert slot_of == plain_first_fit(instance)
