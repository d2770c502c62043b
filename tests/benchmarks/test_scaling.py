import pytest

from benchmarks.scaling import SHAPES, fractional_shape
from demandmatch.checkers.fractional import check_point, check_support


@pytest.mark.parametrize("shape", SHAPES)
def test_every_edge_of_a_shape_is_fractional(shape):
    instance, point = fractional_shape(shape, 50)
    check_point(instance, point)
    check_support(instance, point)
    assert len(instance.contested_edges) == instance.edge_count >= 50
    assert all(0 < point[e] < demand for e, demand in enumerate(instance.demand))
