from fractions import Fraction

import pytest
from hypothesis import Phase, find, given, settings

from demandmatch.checkers.fractional import check_optimal, check_point, point_loads, point_profit
from demandmatch.checkers.structures import check_augmenting, marginal_value
from demandmatch.model.errors import Overloaded, Rejected
from demandmatch.problems.gaps import triangle_gap
from demandmatch.relaxation.augmenting import augment, find_augmenting
from demandmatch.relaxation.lp import solve_lp
from demandmatch.witnesses.structures import ExactPrices, Structure
from tests.oracles import make
from tests.relaxation.points import cactus_points, through_point, with_points


@given(with_points())
def test_a_point_is_optimal_just_if_it_has_no_augmenting_structure(case):
    instance, point = case
    witness = find_augmenting(instance, point)
    shortfall = point_profit(instance, solve_lp(instance).point) - point_profit(instance, point)
    assert isinstance(witness, ExactPrices) == (shortfall == 0)
    (check_augmenting if shortfall else check_optimal)(instance, point, witness)


@given(with_points())
def test_augmenting_gains_the_marginal_value_for_as_long_as_it_can(case):
    instance, point = case
    while isinstance(structure := find_augmenting(instance, point), Structure):
        better = augment(instance, point, structure)
        check_point(instance, better)
        edge, sign = structure.walk[0]
        step = Fraction(
            better.get(edge, 0) - point.get(edge, 0), structure.walk.count((edge, sign))
        )
        gain = point_profit(instance, better) - point_profit(instance, point)
        assert 0 < gain == sign * step * marginal_value(instance, structure)
        with pytest.raises(Rejected, match=r"tight|empty"):
            check_augmenting(instance, better, structure)
        if gain < point_profit(instance, better) / 50:
            break
        point = better


@pytest.mark.parametrize(
    ("kind", "every_leg"),
    [
        ("path", True),
        ("even cycle", True),
        ("balloon", True),
        ("balloon", False),
        ("dumbbell", True),
        ("dumbbell", False),
    ],
)
def test_generated_points_reach_every_kind_with_and_without_a_string_or_rod(kind, every_leg):
    def reaches(case):
        found = find_augmenting(*case)
        return isinstance(found, Structure) and (found.kind, all(found.legs)) == (kind, every_leg)

    search = settings(max_examples=2000, phases=[Phase.generate], derandomize=True)
    instance, point = find(cactus_points(), reaches, settings=search)
    check_augmenting(instance, point, find_augmenting(instance, point))


def test_a_rod_counts_twice():
    """Counted once, the rod would not pay for what the two triangles lose."""
    pairs = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 5), (5, 3)]
    instance, point = through_point(pairs, [4] * 7, [4, 4, 4, 5, 4, 4, 4], [2] * 7)
    structure = find_augmenting(instance, point)
    assert (structure.kind, structure.legs[1]) == ("dumbbell", (3,))
    assert marginal_value(instance, structure) == Fraction(1, 2)
    better = augment(instance, point, structure)
    assert better == {0: 1, 1: 3, 2: 1, 3: 4, 4: 1, 5: 3, 6: 1}
    assert point_loads(instance, better) == list(instance.capacity)


def test_a_gain_too_small_for_the_rounded_search_is_found():
    big = 10**300
    instance = make([big + 1, None, None], [(0, 1, big, big - 1), (0, 2, big + 1, big)])
    structure = find_augmenting(instance, {0: big, 1: 1})
    assert marginal_value(instance, structure) == Fraction(1, big * (big + 1))
    best = augment(instance, {0: big, 1: 1}, structure)
    assert best == {1: big + 1}
    check_optimal(instance, best, find_augmenting(instance, best))


def test_an_edge_that_loses_is_given_up():
    instance = make([5, 5], [(0, 1, 5, -1)])
    assert augment(instance, {0: 2}, find_augmenting(instance, {0: 2})) == {}


def test_a_path_longer_than_the_recursion_limit():
    count = 1501
    instance = make([1] * (count + 1), [(v, v + 1, 1, 1) for v in range(count)])
    structure = find_augmenting(instance, dict.fromkeys(range(1, count, 2), 1))
    assert (structure.kind, len(structure.walk)) == ("path", count)


def test_bad_arguments_are_refused():
    with pytest.raises(Overloaded):
        find_augmenting(triangle_gap(2), {0: 2, 1: 2})
    with pytest.raises(Rejected, match="positive, but tight"):
        augment(triangle_gap(2), {0: 2}, Structure("path", 0, ((0,),), 1))
