import pytest

from demandmatch.checkers.structures import check_augmenting
from demandmatch.witnesses.structures import Structure
from tests.checkers.small import in_tenths, refused

PATH = in_tenths([9, 9, 9], [(0, 1, 4, 8), (1, 2, 4, 4)])


@pytest.mark.parametrize(
    ("structure", "message"),
    [
        (Structure("knot", 0, (), 1), "there is no 'knot' of 0 legs"),
        (Structure("path", 0, ((0,), (1,)), 1), "there is no 'path' of 2 legs"),
        (Structure("even cycle", 2, ((1, 0),), 1), "the even cycle does not return to node 2"),
        (
            Structure("path", 0, ((0, 1),), -1),
            "the path gains nothing: its marginal value is -1/10",
        ),
    ],
)
def test_a_wrong_structure_is_rejected_in_the_users_units(structure, message):
    with refused(message):
        check_augmenting(PATH, {0: 2, 1: 2}, structure)
