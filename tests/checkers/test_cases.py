"""Proofs by cases: honest ones are accepted, and no damage makes the checker accept a falsehood."""

import random
from dataclasses import replace

import pytest

from demandmatch.checkers.bounds import certified_bound, counted_bound
from demandmatch.checkers.results.cases import check_cases
from demandmatch.checkers.results.rows import constraint_of, root_of
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Blend, Cases, Fix, Pack, Part, Prices, Row, Sum
from demandmatch.model.errors import Rejected
from tests.checkers.beyond_paper import damaged, optimum, prove, wide_instance
from tests.checkers.costs import cases_steps
from tests.checkers.small import refused
from tests.oracles import make

# Rows: 0 the goal; 1, 3 and 5 the capacities; 2, 4 and 6 the least loads; then the added ones.
TRIANGLE = make([4, 4, 4], [(0, 1, 3, 1), (1, 2, 3, 1), (2, 0, 3, 1)])
GOAL = Blend((0,), (1,))


def row(number):
    return Blend((number,), (1,))


def test_an_honest_proof_gives_the_optimum_or_that_no_set_exists():
    rng, seen = random.Random(1), set()
    for _ in range(150):
        instance = wide_instance(rng)
        best = optimum(instance)
        proof = prove(instance, best, rng)
        assert certified_bound(instance, proof) == best
        seen |= {best is None, *map(type, proof.steps)}
        if best is not None:
            for false in (best - 1, None):
                with pytest.raises(Rejected):
                    certified_bound(instance, replace(proof, bound=false))
    assert seen == {True, False, int, Row, Blend, Fix, Pack}


def test_no_damage_proves_a_false_bound_or_a_false_infeasibility():
    rng, tried = random.Random(2), 0
    while tried < 1500:
        instance = wide_instance(rng)
        best = optimum(instance)
        if best is None:
            continue
        # Honest proofs of a neighbouring claim: a bound one higher, or a node that asks too much.
        needy = replace(instance, min_load=(10**30, *[0] * (instance.node_count - 1)))
        for proof, false in (
            (prove(instance, best, rng), best - 1),
            (prove(needy, None, rng), None),
        ):
            for _ in range(10):
                tried += 1
                with pytest.raises(Rejected):
                    certified_bound(instance, Cases(false, damaged(proof.steps, rng)))


def test_cases_may_bound_the_parts_of_a_sum():
    rng = random.Random(3)
    for _ in range(40):
        instance = wide_instance(rng)
        if optimum(instance) is None:
            continue
        scopes = instance.candidates[::2], instance.candidates[1::2]
        bounds = [optimum(instance, scope) for scope in scopes]
        parts = [Part(s, prove(instance, b, rng, s)) for s, b in zip(scopes, bounds, strict=True)]
        assert certified_bound(instance, Sum(tuple(parts))) == sum(bounds) >= optimum(instance)


def test_a_part_cannot_claim_that_no_set_exists():
    with refused("a part of the sum has no bound"):
        certified_bound(TRIANGLE, Sum((Part((0, 1, 2), Cases(None, (GOAL,))),)))


def test_a_cut_may_repeat_edges_and_lasts_while_its_case_is_open():
    cut = Row((0, 1, 2, 0), (3, 1, 1, -2), 1)
    closing = Blend((7, 1, 3, 5), (6, 1, 1, 1))
    steps = (cut, Pack(row(1), row(7), (3,)), closing)
    with refused("step 1 of the cases does not close its case: a packing satisfies both blends"):
        certified_bound(TRIANGLE, Cases(1, steps))
    inner = (0, Fix(row(1), (2,)), Fix(row(3), (1,)), row(7), Pack(row(5), row(7)))
    assert certified_bound(TRIANGLE, Cases(1, (cut, *inner, Blend((0, 7), (1, 1))))) == 1
    with refused("step 4 of the cases uses row 7, which does not exist there"):
        certified_bound(TRIANGLE, Cases(3, (0, cut, GOAL, GOAL, row(7))))


def test_a_group_counts_as_one_item():
    bundle = make([5, None], [(0, 1, 3, 2), (0, 1, 4, 5), (0, 1, 5, 1)])
    nothing = Blend((), ())
    assert certified_bound(bundle, Cases(5, (Pack(nothing, GOAL, (1, 1)),))) == 5
    for steps in ((Pack(nothing, GOAL),), (Pack(nothing, GOAL, (3,)),)):
        with pytest.raises(Rejected, match="a packing satisfies both"):
            certified_bound(bundle, Cases(5, steps))


def test_weights_that_nothing_satisfies_close_the_case():
    starved = replace(TRIANGLE, min_load=(7, 0, 0))
    assert certified_bound(starved, Cases(None, (Pack(row(2), Blend((), ())),))) is None


def test_a_required_edge_that_does_not_fit_leaves_no_set():
    instance = replace(make([1, 1], [(0, 1, 2, 1)]), required=(0,))
    assert certified_bound(instance, Cases(None, (row(1),))) is None
    assert certified_bound(instance, Prices(1, ())) == 0


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ((GOAL, GOAL), "step 1 of the cases comes after the last case is closed"),
        ((), "the steps end before every case is closed"),
        ((0, GOAL), "the steps end before every case is closed"),
        ((3,), "step 0 of the cases decides edge 3, which is not open there"),
        ((-1,), "step 0 of the cases decides edge -1, which is not open there"),
        ((0, 0), "step 1 of the cases decides edge 0, which is not open there"),
        ((Row((0,), (), 0),), "step 0 of the cases has 0 coefficients for 1 edges"),
        ((Row((), (1,), 0),), "step 0 of the cases has 1 coefficients for 0 edges"),
        ((Blend((), (1,)),), "step 0 of the cases has 1 multipliers for 0 rows"),
        ((Row((3,), (1,), 0),), "step 0 of the cases names edge 3, which does not exist"),
        ((Row((-1,), (1,), 0),), "step 0 of the cases names edge -1, which does not exist"),
        ((Blend((0,), ()),), "step 0 of the cases has 0 multipliers for 1 rows"),
        ((Blend((1,), (-1,)),), "step 0 of the cases has a negative multiplier, -1"),
        ((row(7),), "step 0 of the cases uses row 7, which does not exist there"),
        ((row(-1),), "step 0 of the cases uses row -1, which does not exist there"),
        ((row(1),), "step 0 of the cases does not close its case: the slack is 4"),
        ((Blend((), ()),), "step 0 of the cases does not close its case: the slack is 0"),
        ((Fix(row(1), (0,)),), "step 0 of the cases fixes edge 0, which its blend does not force"),
        ((0, Fix(GOAL, (0,))), "step 1 of the cases fixes edge 0, which its blend does not force"),
        ((Pack(GOAL, GOAL, (2,)),), "step 0 of the cases groups by row 2, which is no group"),
        (
            (Row((0, 1), (1, 1), 2), GOAL, Pack(GOAL, GOAL, (7,))),
            "step 2 of the cases groups by row 7, which is no group",
        ),
    ],
)
def test_damage_is_rejected_by_name(steps, message):
    with refused(message):
        certified_bound(TRIANGLE, Cases(3, steps))


def test_the_cost_is_known_without_a_check():
    rng = random.Random(4)
    for _ in range(30):
        instance = wide_instance(rng, edges=12)
        proof, work = prove(instance, optimum(instance), rng, packs=False), Work(instance)
        edges = instance.candidates
        check_cases(instance, root_of(instance, edges), edges, proof, work)
        assert cases_steps(instance, proof, len(edges)) == work.spent


def test_cases_deeper_than_the_interpreters_stack():
    count = 1500
    bundle = make([1, None], [(0, 1, 2, 1)] + [(0, 1, 0, 1)] * count)
    steps = (*range(1, count + 1), *[Blend((5,), (1,))] * (count + 1))
    never = Row((), (), -1)
    assert certified_bound(bundle, Cases(count, (never, GOAL, *steps))) == count
    with refused("the steps end before every case is closed"):
        certified_bound(bundle, Cases(count, (never, GOAL, *steps[:-1])))


@pytest.mark.parametrize(
    ("instance", "certificate"),
    [
        (TRIANGLE, Cases(2, (GOAL,))),
        (TRIANGLE, Cases(None, (GOAL,))),
        (TRIANGLE, Sum((Part((0, 1, 2), Cases(2, (GOAL,))),))),
        (make([None, 1], [(0, 1, 1, 1)]), Cases(0, (row(1),))),
    ],
)
def test_a_row_that_can_just_be_met_closes_nothing(instance, certificate):
    with refused("step 0 of the cases does not close its case: the slack is 0"):
        certified_bound(instance, certificate)


def test_a_coefficient_of_one_fixes_an_edge_out():
    idle = Row((0,), (1,), 0)
    steps = (idle, Fix(row(7), (0,)), Fix(row(1), (2,)), GOAL, Fix(row(7), (0,)), GOAL)
    assert certified_bound(TRIANGLE, Cases(2, steps)) == 2


def test_a_rows_size_is_just_above_its_longest_number():
    assert [constraint_of([(0, -5), (1, 2)], False, limit).size for limit in (3, -9)] == [6, 10]


@pytest.mark.parametrize("bound", [None, 99])
def test_long_rows_are_costed_as_they_are_charged(bound):
    ends = [(0, 1)] * 12 + [(2, 0)] * 25
    star = replace(make([9, None, 9], [(u, v, 1, 1) for u, v in ends]), min_load=(99, 0, 0))
    closing = Blend((2, 0, 1, 3, 4, 5), (1, 0, 0, 0, 0, 0))
    long, again = Row(range(37), [1] * 37, 0), Blend((2, 8), (1, 0))
    proof, work = Cases(bound, (long, long, 0, closing, again, again, closing)), Work(star)
    assert counted_bound(star, proof, work) == bound
    assert cases_steps(star, proof, 37) == work.spent


def test_the_capacity_of_a_node_on_no_edge_changes_no_verdict():
    instance = make([1, 1, 0], [(0, 1, 1, 1)], min_load=[0, 0, 1])
    # Row 5 is its capacity row. Were that `0 <= 7`, the sum with row 6 would be true.
    for capacity in (0, 7):
        same = replace(instance, capacity=(1, 1, capacity))
        assert same.digest == instance.digest
        assert certified_bound(same, Cases(None, (Blend((5, 6), (1, 1)),))) is None
