from fractions import Fraction

import pytest
from hypothesis import given, target
from hypothesis import strategies as st

from demandmatch.packing import fptas
from demandmatch.packing.fptas import knapsack_fptas
from tests.packing.knapsacks import KINDS, best_value, knapsacks, random_knapsack

EPSILONS = st.sampled_from([Fraction(1, 10**9), Fraction(1, 100), Fraction(1, 5), 1, 10])


@given(knapsacks(max_items=12), EPSILONS)
def test_the_packing_fits_and_is_within_the_factor(knapsack, epsilon):
    *columns, capacity = knapsack
    items = [(w, v) for w, v in zip(*columns, strict=True) if 0 < w <= capacity and v > 0]
    weights, values = [w for w, _ in items], [v for _, v in items]
    chosen = knapsack_fptas(weights, values, capacity, epsilon)
    value, best = sum(values[i] for i in chosen), best_value(weights, values, capacity)
    assert len(set(chosen)) == len(chosen)
    assert sum(weights[i] for i in chosen) <= capacity
    assert value * (1 + epsilon) >= best
    target(float(Fraction(best - value) / (epsilon * value or 1)))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("top", [10**6, 10**300], ids=["short", "long"])
def test_the_number_of_states_does_not_grow_with_the_numbers(monkeypatch, kind, top):
    sizes = []
    branched = fptas.branched
    monkeypatch.setattr(
        fptas,
        "branched",
        lambda states, *rest: sizes.append(len(states)) or branched(states, *rest),
    )
    weights, values, _ = random_knapsack(kind, 60, top)
    knapsack_fptas(weights, values, top, Fraction(1, 4))
    # Large values exceed a twentieth of the optimum and keep five bits, so 20 * 2**5 sums at most.
    assert 1 < max(sizes) <= 640
