from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from demandmatch.relaxation.sums import short_multiple, sign_of_sum

terms = st.lists(st.tuples(st.integers(), st.integers(min_value=1)), max_size=8)


@given(terms, st.sampled_from([-1, 0, 1]))
def test_the_sign_of_a_sum_that_all_but_cancels(terms, sign):
    total = sum(Fraction(*term) for term in terms)
    assert sign_of_sum(terms) == (total > 0) - (total < 0)
    assert sign_of_sum([*terms, (-total.numerator, total.denominator), (sign, 10**90)]) == sign


def test_a_short_multiple_serves_the_frequent_denominators_first():
    assert short_multiple([4, 6, 6]) == (12, True)
    assert short_multiple([10**200 + 1, 6, 6]) == (6, False)
