from fractions import Fraction

from demandmatch.checkers.ratio import check_ratio
from tests.checkers.small import in_tenths, refused


def test_a_factor_below_one_is_false_even_where_the_product_holds():
    with refused("the factor 0.5 is below 1"):
        check_ratio(in_tenths([1, 1], [(0, 1, 1, 2)]), [0], Fraction(1, 2), 1)
