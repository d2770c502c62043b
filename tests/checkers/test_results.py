from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.results import check_guarantee, check_result
from demandmatch.model.certificates import Blend, Cases, Prices, Split
from demandmatch.model.errors import Overloaded, Rejected, UndecidedError
from demandmatch.results.result import Result
from tests.checkers.small import instances, refused
from tests.oracles import feasible_sets, make

INSTANCE = make([3, 3], [(0, 1, 2, 0.5), (0, 1, 2, 0.2)])
HALF, FIFTH = Fraction(1, 2), Fraction(1, 5)
BEST = Result("any", (0,), HALF, HALF, "optimal", 1, "", Split(1, (5, 2), (5, 0)), INSTANCE.digest)
WORSE = replace(BEST, edges=(1,), profit=FIFTH, status="feasible", guarantee=Fraction(5, 2))


def accepts(checker, *arguments):
    try:
        checker(*arguments)
    except Rejected:
        return False
    return True


@pytest.mark.parametrize(
    "result",
    [
        BEST,
        WORSE,
        replace(BEST, status="feasible", guarantee=None),
        replace(WORSE, upper_bound=9, guarantee=None),
    ],
)
def test_true_claims_are_accepted_even_if_they_are_modest(result):
    assert accepts(check_result, INSTANCE, result)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"digest": "sha256:0"}, "the result belongs to another instance: the digests differ"),
        ({"digest": "unknown"}, "the result belongs to another instance: the digests differ"),
        ({"edges": (2,)}, "there is no edge 2: the instance has 2 edges, from 0"),
        ({"edges": (1, 1)}, "edge 1 (0 - 1) is listed twice"),
        ({"profit": HALF}, "the stated profit is 0.5, but the edges are worth 0.2"),
        ({"profit": 0}, "the stated profit is 0, but the edges are worth 0.2"),
        (
            {"upper_bound": Fraction(49, 100)},
            "the stated upper bound is 0.49, but the certificate proves only 0.5",
        ),
        (
            {"certificate": Prices(1, (0, 0))},
            "the stated upper bound is 0.5, but the certificate proves only 0.7",
        ),
        ({"certificate": Prices(1, (0, -1))}, "node 1 has a negative price, -1"),
        (
            {"status": "optimal"},
            "the status is optimal, but the profit 0.2 is below the upper bound 0.5",
        ),
        ({"guarantee": 0}, "the guarantee 0 is below 1"),
        ({"guarantee": Fraction(249, 100)}, "the guarantee fails: profit 0.2 x 2.49 is below 0.5"),
        ({"upper_bound": 1}, "the guarantee fails: profit 0.2 x 2.5 is below 1"),
    ],
)
def test_each_false_claim_is_rejected_by_name(changes, message):
    with refused(message):
        check_result(INSTANCE, replace(WORSE, **changes))


def test_an_overloaded_result_is_rejected_as_overloaded():
    with pytest.raises(Overloaded):
        check_result(INSTANCE, replace(WORSE, edges=(0, 1), profit=HALF + FIFTH))


def test_optimal_needs_the_stated_bound_to_be_the_profit():
    with refused("the status is optimal, but the profit 0.5 is below the upper bound 1"):
        check_result(INSTANCE, replace(BEST, upper_bound=1, guarantee=None))


def test_a_guarantee_below_one_is_false_even_where_the_product_holds():
    assert accepts(check_guarantee, 0, 1, 0)
    with refused("the guarantee 0.5 is below 1"):
        check_guarantee(0, HALF, 0)


@given(instances(), st.data())
def test_a_result_is_accepted_exactly_if_its_claims_follow_from_the_certificate(instance, data):
    free = Prices(1, (0,) * len(instance.nodes_of(instance.candidates)))
    proved = sum(instance.profit[e] for e in instance.candidates)
    edges, profit = data.draw(st.sampled_from(list(feasible_sets(instance))))
    for bound in (proved - 1, proved, proved + 1):
        for status, factor in (("optimal", None), ("feasible", None), ("feasible", 2)):
            result = Result("any", edges, profit, bound, status, factor, "", free, instance.digest)
            reached = profit * (factor or 1) >= bound or (status, factor) == ("feasible", None)
            assert accepts(check_result, instance, result) == (bound >= proved and reached)


STARVED = replace(INSTANCE, min_load=(5, 0))
NO_SET = Cases(None, (Blend((2,), (1,)),))
INFEASIBLE = Result("any", (), None, None, "infeasible", None, "", NO_SET, STARVED.digest)
UNKNOWN = replace(INFEASIBLE, status="unknown", upper_bound=HALF, certificate=BEST.certificate)


@pytest.mark.parametrize("result", [INFEASIBLE, UNKNOWN, replace(UNKNOWN, certificate=NO_SET)])
def test_a_result_without_a_set_is_accepted(result):
    assert accepts(check_result, STARVED, result)


@pytest.mark.parametrize(
    ("result", "changes", "message"),
    [
        (
            INFEASIBLE,
            {"certificate": BEST.certificate},
            "the status is infeasible, but the certificate proves only the upper bound 0.5",
        ),
        (INFEASIBLE, {"upper_bound": 0}, "the status is infeasible, but an upper bound is stated"),
        (INFEASIBLE, {"status": "done"}, "there is no status 'done'"),
        (INFEASIBLE, {"status": "void"}, "there is no status 'void'"),
        (UNKNOWN, {"upper_bound": None}, "the status is unknown, but no upper bound is stated"),
        (
            UNKNOWN,
            {"upper_bound": FIFTH},
            "the stated upper bound is 0.2, but the certificate proves only 0.5",
        ),
        *(
            (UNKNOWN, claim, "the status is unknown, but a set, profit or guarantee is stated")
            for claim in ({"edges": (0,)}, {"profit": 0}, {"guarantee": 2})
        ),
    ],
)
def test_each_false_claim_without_a_set_is_rejected_by_name(result, changes, message):
    with refused(message):
        check_result(STARVED, replace(result, **changes))


def test_a_set_needs_its_profit_and_no_proof_denies_a_set_that_exists():
    with refused("the stated profit is missing, but the edges are worth 0.5"):
        check_result(INSTANCE, replace(BEST, profit=None))
    with refused("step 0 of the cases does not close its case: the slack is 4"):
        check_result(INSTANCE, replace(INFEASIBLE, digest=INSTANCE.digest))


def test_a_deadline_that_has_passed_leaves_a_result_undecided():
    with pytest.raises(UndecidedError, match="time limit"):
        check_result(INSTANCE, BEST, deadline=float("-inf"))
