"""Each checker checks what its argument assumes: the instance, the point and the shape of G'."""

from dataclasses import replace

import pytest

from demandmatch.checkers.chances import check_chances
from demandmatch.checkers.colouring import check_colouring, check_copper, check_opening, check_trace
from demandmatch.checkers.conflicts import check_conflict_graph, check_stable, check_stable_sets_fit
from demandmatch.checkers.fractional import check_extreme, check_optimal, check_point, check_support
from demandmatch.checkers.matchings import check_local_ratio, check_matchings
from demandmatch.checkers.overload import check_overload
from demandmatch.checkers.ratio import check_ratio, lp_value
from demandmatch.checkers.recurrence import check_recurrence
from demandmatch.checkers.reduction import check_reduction
from demandmatch.checkers.structures import check_augmenting
from demandmatch.model.errors import InputError, Overloaded, PreconditionError
from demandmatch.witnesses.colouring import Colouring, LocalRatio, Opening
from demandmatch.witnesses.conflicts import ConflictGraph
from demandmatch.witnesses.overload import Overload
from demandmatch.witnesses.recurrence import Recurrence
from demandmatch.witnesses.reduction import PlainGraph, Reduction
from demandmatch.witnesses.structures import ExactPrices, Structure
from tests.checkers.small import in_tenths, refused

PAIR = in_tenths([5, None], [(0, 1, 4, 1), (0, 1, 4, 1)])
BLANK, EMPTY = Colouring({}, (), {}), ConflictGraph({}, {})

NEED_A_POINT = {
    "point": check_point,
    "extreme": check_extreme,
    "optimal": lambda i, x: check_optimal(i, x, ExactPrices({})),
    "augmenting": lambda i, x: check_augmenting(i, x, Structure("path", 0, ((0,),), 1)),
    "matchings": lambda i, x: check_matchings(i, x, [[0], [1]]),
    "colouring": lambda i, x: check_colouring(i, x, BLANK),
    "trace": lambda i, x: check_trace(i, x, [], x),
    "opening": lambda i, x: check_opening(i, x, [0], Opening(0, True)),
    "overload": lambda i, x: check_overload(i, x, Overload((0,), (0, 0)), 2),
}
NEED_AMOUNTS = {
    "lp_value": lp_value,
    "support": check_support,
    "local_ratio": lambda i, x: check_local_ratio(i, x, LocalRatio((), {}, {})),
}


@pytest.mark.parametrize("name", NEED_A_POINT)
def test_a_point_must_fit_the_nodes(name):
    with refused("node 0 carries 0.6, over its capacity of 0.5 by 0.1", Overloaded):
        NEED_A_POINT[name](PAIR, {0: 4, 1: 2})


@pytest.mark.parametrize("name", NEED_A_POINT | NEED_AMOUNTS)
def test_a_point_maps_edges_to_amounts_within_their_demands(name):
    check = (NEED_A_POINT | NEED_AMOUNTS)[name]
    with refused("edge 0 (0 - 1) carries 0.5, outside 0 to its demand of 0.4"):
        check(PAIR, {0: 5})
    message = "a point maps edges to amounts, as solve_lp(instance).point does; found [0]"
    with refused(message, InputError):
        check(PAIR, [0])


@pytest.mark.parametrize(
    ("check", "who"),
    [
        (lambda i: check_point(i, {}), "the fractional problem"),
        (lambda i: check_copper(i, BLANK), "Lemma 4.1"),
        (lambda i: check_conflict_graph(i, BLANK, EMPTY), "the conflict graph"),
        (lambda i: check_stable_sets_fit(i, EMPTY), "the conflict graph"),
        (lambda i: check_recurrence(i, [], Recurrence((), (), (), (), ())), "the recurrence"),
        (lambda i: check_reduction(Reduction(PlainGraph((), ()), i, {})), "Theorem 2.1"),
    ],
)
def test_the_papers_theorems_are_not_for_the_wider_model(check, who):
    with pytest.raises(PreconditionError, match=f"^{who} is for the paper's problem alone"):
        check(replace(PAIR, required=(0,)))


@pytest.mark.parametrize(
    "check",
    [
        lambda graph: check_stable(graph, []),
        lambda graph: check_stable_sets_fit(PAIR, graph),
        lambda graph: check_chances(graph, {}, 0),
    ],
)
def test_the_bronze_nodes_must_form_a_forest(check):
    with refused("the bronze node 0 does not come after its parent 1"):
        check(ConflictGraph({0: 1, 1: 0}, {}))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: check_ratio("edges.csv", [], 1, 0), "expected an Instance, found 'edges.csv'"),
        (lambda: check_optimal(PAIR, {}, {}), "expected ExactPrices or Prices, found {}"),
        (lambda: check_augmenting(PAIR, {}, ()), "expected an augmenting Structure, found ()"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call, message):
    with pytest.raises(InputError) as caught:
        call()
    assert str(caught.value).startswith(message)
