from fractions import Fraction
from random import Random

import pytest
from hypothesis import given

from demandmatch.checkers.colouring import check_colouring, check_copper, check_trace
from demandmatch.model.errors import PreconditionError
from demandmatch.rounding.procedure import colour
from demandmatch.rounding.step import augmented
from demandmatch.rounding.strand import Strand
from demandmatch.strategies import instances
from demandmatch.witnesses.colouring import Step
from tests.rounding.examples import SHAPES, filled, large_point, ring, with_extreme_points


@given(with_extreme_points(instances(max_edges=14)))
def test_lemma_4_1_and_every_step_hold(case):
    instance, point = case
    for keep_cycles in (False, True):
        steps = []
        colouring = colour(instance, point, keep_cycles=keep_cycles, trace=steps)
        check_copper(instance, colouring)
        check_colouring(instance, point, colouring)
        check_trace(instance, point, steps, colouring.point)
        assert not (colouring.red if keep_cycles else colouring.cycles)
        assert colour(instance, point, keep_cycles=keep_cycles) == colouring


def plain_outcomes(instance, step):
    """What the pure step makes of the same walk, from either end: the two differ in a tie."""
    junction = set(instance.ends(step.edges[-1]))
    stem = 0
    if step.kind == "balloon":
        stem = 1 + next(i for i, e in enumerate(step.edges) if junction & set(instance.ends(e)))
    weights = [(-1) ** i * (2 if i < stem else 1) for i in range(len(step.edges))]
    amounts = [int(8 * x) for x in step.before]
    demands = [8 * instance.demand[e] for e in step.edges]
    profits = [instance.profit[e] for e in step.edges]
    for sign in (1, -1):
        moved = augmented(amounts, demands, profits, [sign * w for w in weights])
        yield tuple(Fraction(x, 8) for x in moved)


@pytest.mark.parametrize("shape", SHAPES)
def test_strands_make_the_same_steps_as_the_plain_function(shape):
    for seed in range(12):
        instance, point = large_point(shape, 4 + 5 * seed, seed)
        steps = []
        colouring = colour(instance, point, trace=steps)
        check_colouring(instance, point, colouring)
        check_trace(instance, point, steps, colouring.point)
        for step in steps:
            assert step.kind in ("red", "copper") or step.after in plain_outcomes(instance, step)


def test_a_balloon_moves_its_stem_twice_as_far():
    instance, point = filled([(3, 0, 4, 9, 3), *((u, v, 4, 1, 3) for u, v in ring(3))])
    steps = []
    colour(instance, point, trace=steps)
    low, high = Fraction(5, 2), Fraction(7, 2)
    assert steps[0] == Step("balloon", (0, 1, 2, 3), (3, 3, 3, 3), (4, low, high, low))


@pytest.mark.parametrize(("x", "colour_given"), [(2, "red"), (3, "copper")])
def test_a_leafless_cycle_is_opened_or_kept(x, colour_given):
    instance, point = filled([(u, v, 4, 1, x) for u, v in ring(3)])
    assert colour(instance, point).colours[0] == colour_given
    kept = colour(instance, point, keep_cycles=True)
    assert (kept.cycles, kept.point, kept.edges) == (((0, 1, 2),), point, ())


@pytest.mark.parametrize("better", [0, 1])
def test_a_gain_too_small_for_the_rounded_rates_is_still_seen(better):
    """Four rates whose alternating sum is 1 over the product of their demands."""
    demands = [10**30 + k for k in (1, 3, 7, 9)]
    whole = demands[0] * demands[1] * demands[2] * demands[3]
    profits = [(-1) ** (i + better) * pow(whole // d, -1, d) % d for i, d in enumerate(demands)]
    total = sum((-1) ** i * Fraction(profits[i], demands[i]) for i in range(4))
    profits[1 if total > 0 else 0] += abs(round(total)) * demands[1 if total > 0 else 0]
    instance, point = filled([(i, i + 1, demands[i], profits[i], 5) for i in range(4)])
    steps = []
    colour(instance, point, trace=steps)
    moved = dict(zip(steps[0].edges, steps[0].after, strict=True))
    assert (moved[better], moved[1 - better]) == (10, 0)


@pytest.mark.parametrize("shape", SHAPES)
def test_an_edge_joins_few_strands_even_if_edges_settle_from_one_end(shape, monkeypatch):
    pushes = []
    push = Strand.push
    monkeypatch.setattr(Strand, "push", lambda self, e: (pushes.append(e), push(self, e)))
    pairs = SHAPES[shape](1500, Random(0))
    instance, point = filled([(u, v, 10**4, 1, 9999 - i) for i, (u, v) in enumerate(pairs)])
    check_copper(instance, colour(instance, point))
    assert len(pushes) <= 6 * len(pairs)


@pytest.mark.parametrize(
    "pairs",
    [ring(4), [(0, 1), (0, 1)], [*ring(3), (2, 3), (3, 4), (4, 5), (5, 3)], [*ring(5), (0, 2)]],
)
def test_a_point_without_the_shape_of_lemma_3_1_is_refused(pairs):
    with pytest.raises(PreconditionError, match=r"not extreme.*extreme_point"):
        colour(*filled([(u, v, 4, 1, 3) for u, v in pairs]))
