"""The theorem functions and their checkers check what they assume, and take everyday numbers."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

from demandmatch import InputError, PreconditionError, Rejected, UndecidedError, solve
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.chances import check_chances
from demandmatch.checkers.colouring import check_colouring, check_copper, check_opening, check_trace
from demandmatch.checkers.conflicts import (
    check_conflict_graph,
    check_picks,
    check_stable,
    check_stable_sets_fit,
)
from demandmatch.checkers.fractional import check_extreme, check_optimal, check_point, check_support
from demandmatch.checkers.matchings import check_local_ratio, check_matchings
from demandmatch.checkers.overload import check_overload
from demandmatch.checkers.ratio import check_ratio, lp_value
from demandmatch.checkers.recurrence import check_recurrence
from demandmatch.checkers.reduction import check_normalised, check_reduction
from demandmatch.checkers.structures import check_augmenting
from demandmatch.configuration.lp import solve_configuration
from demandmatch.configuration.offers import draw_offers
from demandmatch.problems.gaps import hypergraph_gap, tree_gap, triangle_gap
from demandmatch.problems.stable_set import matching_of, reduce_stable_set
from demandmatch.relaxation.augmenting import augment, find_augmenting
from demandmatch.relaxation.extreme import extreme_point
from demandmatch.relaxation.lp import solve_lp
from demandmatch.rounding.cardinality import greedy_picks, red_or_large
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.derandomized import derandomized_stable_set
from demandmatch.rounding.local_ratio import fractional_local_ratio
from demandmatch.rounding.matchings import (
    four_matchings,
    open_cycle,
    three_matchings,
    two_matchings,
)
from demandmatch.rounding.overload import better_overload, greedy_overload, iterated_overload
from demandmatch.rounding.procedure import colour
from demandmatch.rounding.randomized import (
    random_stable_set,
    red_or_random,
    selection_probabilities,
)
from demandmatch.search.bounds.affordable import affordable_prices
from demandmatch.trees.cardinality import cardinality_recurrence
from demandmatch.trees.fptas import approximate_recurrence
from demandmatch.trees.scheme import knapsack_fptas
from demandmatch.witnesses.colouring import Opening
from demandmatch.witnesses.conflicts import ConflictGraph
from demandmatch.witnesses.reduction import PlainGraph
from demandmatch.witnesses.structures import ExactPrices, Structure
from tests.oracles import brute_force, make

TREE, TRIANGLE = tree_gap(4), triangle_gap(2)
POINT, HALVES = {0: 4, 1: 3}, dict.fromkeys(range(3), 1)
COLOURING = colour(TREE, POINT)
GRAPH = conflict_graph(TREE, COLOURING)
TABLE = cardinality_recurrence(TREE)
PATH = Structure("path", 1, ((0,),), 1)

ROUND_A_POINT = {
    "colour": colour,
    "two_matchings": two_matchings,
    "three_matchings": three_matchings,
    "four_matchings": four_matchings,
    "open_cycle": lambda i, x: open_cycle(i, x, [0, 1, 2]),
    "iterated_overload": iterated_overload,
    "better_overload": better_overload,
}
CHECK_A_POINT = {
    "check_point": check_point,
    "check_extreme": check_extreme,
    "check_optimal": lambda i, x: check_optimal(i, x, ExactPrices({})),
    "check_augmenting": lambda i, x: check_augmenting(i, x, PATH),
    "check_matchings": lambda i, x: check_matchings(i, x, [[0], [1]]),
    "check_colouring": lambda i, x: check_colouring(i, x, COLOURING),
    "check_trace": lambda i, x: check_trace(i, x, [], x),
    "check_opening": lambda i, x: check_opening(i, x, [0], Opening(0, True)),
    "check_overload": lambda i, x: check_overload(i, x, greedy_overload(TREE), 2),
    "find_augmenting": find_augmenting,
    "augment": lambda i, x: augment(i, x, PATH),
}
CHECK_AMOUNTS = {
    "lp_value": lp_value,
    "check_support": check_support,
    "check_local_ratio": lambda i, x: check_local_ratio(
        i, x, fractional_local_ratio(TREE, COLOURING)
    ),
}
TAKE_A_POINT = ROUND_A_POINT | CHECK_A_POINT | CHECK_AMOUNTS | {"extreme_point": extreme_point}
TAKE_AN_INSTANCE = {name: lambda i, f=f: f(i, POINT) for name, f in TAKE_A_POINT.items()} | {
    "solve_lp": solve_lp,
    "solve_configuration": solve_configuration,
    "draw_offers": lambda i: draw_offers(i, solve_configuration(TREE), Random(0)),
    "greedy_overload": greedy_overload,
    "conflict_graph": lambda i: conflict_graph(i, COLOURING),
    "red_or_large": lambda i: red_or_large(i, COLOURING),
    "red_or_random": lambda i: red_or_random(i, COLOURING, Random(0)),
    "fractional_local_ratio": lambda i: fractional_local_ratio(i, COLOURING),
    "approximate_recurrence": lambda i: approximate_recurrence(i, [0, 1], 1),
    "cardinality_recurrence": cardinality_recurrence,
    "check_copper": lambda i: check_copper(i, COLOURING),
    "check_conflict_graph": lambda i: check_conflict_graph(i, COLOURING, GRAPH),
    "check_stable_sets_fit": lambda i: check_stable_sets_fit(i, GRAPH),
    "check_recurrence": lambda i: check_recurrence(i, [0, 1], TABLE),
    "check_reduction": lambda i: check_reduction(replace(REDUCTION, instance=i)),
}
REDUCTION = reduce_stable_set(PlainGraph(("a", "b"), (("a", "b"),)))


@pytest.mark.parametrize("name", TAKE_AN_INSTANCE)
def test_the_wider_model_and_what_is_no_instance_are_refused(name):
    with pytest.raises(
        PreconditionError, match=r"paper's problem .* is required\. Use method auto"
    ):
        TAKE_AN_INSTANCE[name](replace(TREE, required=(0,)))
    with pytest.raises(InputError, match="expected an Instance"):
        TAKE_AN_INSTANCE[name]("edges.csv")


@pytest.mark.parametrize("name", TAKE_AN_INSTANCE)
def test_a_third_end_is_refused_by_name(name):
    with pytest.raises(PreconditionError, match=r"needs a graph, but edge 0.* has 3 ends"):
        TAKE_AN_INSTANCE[name](hypergraph_gap(3))


def test_prices_without_the_lp_still_bound_a_wide_instance():
    instance = make([4, 1, None], [(0, 1, (3, 1), 5), (0, 2, (2, 9), 4), (1, 2, (0, 2), 1)])
    assert brute_force(instance) <= certified_bound(instance, affordable_prices(instance)) <= 10


@pytest.mark.parametrize("name", TAKE_A_POINT)
def test_what_is_no_fractional_matching_is_refused(name):
    kind = Rejected if name in CHECK_A_POINT | CHECK_AMOUNTS else PreconditionError
    faults = [({0: 0.5}, "neither an int"), ({0: 5}, "outside 0 to"), ({7: 1}, "no edge 7")]
    if name not in CHECK_AMOUNTS:
        faults.append(({0: 4, 1: 4}, "carries 8, over its capacity"))
    for point, reason in faults:
        with pytest.raises(kind, match=reason):
            TAKE_A_POINT[name](TREE, point)
    with pytest.raises(InputError, match=r"solve_lp\(instance\)\.point"):
        TAKE_A_POINT[name](TREE, solve_lp(TREE))


@pytest.mark.parametrize("name", ROUND_A_POINT)
def test_an_edge_that_cannot_be_rounded_up_is_refused(name):
    with pytest.raises(PreconditionError, match=f"{name} needs edges that fit .* edge 0 .* of 4"):
        ROUND_A_POINT[name](make([3, 9], [(0, 1, 4, 1)]), {0: 3})
    with pytest.raises(PreconditionError, match=f"{name} needs edges that lose nothing"):
        ROUND_A_POINT[name](make([4, 9], [(0, 1, 4, -1)]), {0: 3})


@pytest.mark.parametrize(
    "recurrence", [cardinality_recurrence, lambda i, edges: approximate_recurrence(i, edges, 0.5)]
)
def test_the_recurrences_need_edges_that_exist_and_fit(recurrence):
    instance = make([9, 3, 9], [(0, 1, 4, 1), (0, 2, 4, 1)])
    assert recurrence(instance, instance.contested_edges).edges == (1,)
    for edges, reason in [([0, 1], "fit their ends, but edge 0"), ([1, 1], "twice"), ([-1], "no")]:
        with pytest.raises(PreconditionError, match=reason):
            recurrence(instance, edges)


def test_the_cardinality_theorems_need_equal_profits():
    unequal = replace(TREE, profit=(1, 2))
    with pytest.raises(PreconditionError, match=r"equal profits, .* Use approximate_recurrence"):
        cardinality_recurrence(unequal, [0, 1])
    with pytest.raises(PreconditionError, match=r"equal profits, .* Use red_or_random"):
        red_or_large(unequal, COLOURING)


def test_a_table_proves_nothing_of_a_matching_outside_its_forest():
    instance = make([4, 4], [(0, 1, 4, 1), (0, 1, 4, 2)])
    table = cardinality_recurrence(instance, [0])
    with pytest.raises(Rejected, match=r"holds edge 1 .* outside the forest"):
        check_recurrence(instance, [0], replace(table, edges=(1,)))
    with pytest.raises(Rejected, match="no edge 5"):
        check_recurrence(instance, [5], table)


def test_normalising_may_not_shrink_a_matching():
    larger, smaller = matching_of(REDUCTION, ["a"]), matching_of(REDUCTION, [])
    check_normalised(REDUCTION, larger, ["a"], start=larger)
    with pytest.raises(Rejected, match="shrinks from 3 edges to 2"):
        check_normalised(REDUCTION, smaller, [], start=larger)


def test_odd_cycles_go_to_the_functions_that_handle_them():
    with pytest.raises(PreconditionError, match=r"on an odd cycle\. Use four_matchings"):
        three_matchings(TRIANGLE, HALVES)
    for cycle in ([0, 1], [0, 1, 2, 2], [0, 1, 9], []):
        with pytest.raises(PreconditionError, match="needs an odd cycle of fractional edges"):
            open_cycle(TRIANGLE, HALVES, cycle)
    with pytest.raises(PreconditionError, match=r"red edges\. Use .*keep_cycles=True"):
        fractional_local_ratio(TRIANGLE, colour(TRIANGLE, HALVES))
    with pytest.raises(PreconditionError, match=r"kept cycles\. Use .*keep_cycles=False"):
        conflict_graph(TRIANGLE, colour(TRIANGLE, HALVES, keep_cycles=True))
    with pytest.raises(InputError, match="needs the result of colour"):
        conflict_graph(TRIANGLE, HALVES)


RING = ConflictGraph({0: 1, 1: 0}, {2: (0, 1)})


@pytest.mark.parametrize(
    "function",
    [
        greedy_picks,
        selection_probabilities,
        lambda graph: random_stable_set(graph, Random(0)),
        lambda graph: derandomized_stable_set(graph, [1] * 3),
    ],
)
def test_a_graph_of_another_shape_is_refused(function):
    with pytest.raises(PreconditionError, match="shape of G': the bronze node 0 does not come"):
        function(RING)
    with pytest.raises(InputError, match="needs the result of conflict_graph"):
        function(COLOURING)


@pytest.mark.parametrize(
    "check",
    [
        lambda: check_stable(RING, []),
        lambda: check_picks(RING, []),
        lambda: check_stable_sets_fit(TRIANGLE, RING),
        lambda: check_chances(RING, {}, 0),
    ],
)
def test_a_graph_of_another_shape_is_rejected(check):
    with pytest.raises(Rejected, match="the bronze node 0 does not come after"):
        check()


def test_two_fifths_can_be_demanded_of_a_triangle_too():
    graph = ConflictGraph({0: None, 1: 0}, {2: (0, 1)})
    check_picks(graph, greedy_picks(graph))
    with pytest.raises(Rejected, match="removes 3 nodes"):
        check_picks(graph, greedy_picks(graph), triangles=False)


@pytest.mark.parametrize("number", [float, str, Decimal, Fraction])
def test_factors_are_numbers_of_any_kind(number):
    check_ratio(TREE, [0], number("1.75"), lp_value(TREE, POINT))
    with pytest.raises(Rejected, match=r"1 x 1\.74 is below 1\.75"):
        check_ratio(TREE, [0], number("1.74"), number("1.75"))
    table = approximate_recurrence(TREE, [0, 1], number("0.1"))
    check_recurrence(TREE, [0, 1], table, number("1.1"))
    check_chances(GRAPH, selection_probabilities(GRAPH), number("0.2764"), number("2.764"))
    assert knapsack_fptas([6, 5, 5], [7, 5, 5], 10, number("0.1")) == [1, 2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: approximate_recurrence(TREE, [0], 0), "epsilon must be above 0"),
        (lambda: solve_configuration(TREE, -1), "epsilon must be above 0"),
        (lambda: check_ratio(TREE, [0], None, 1), "factor: None is not a number"),
        (lambda: check_ratio(TREE, [0], 2, POINT), "reference: .* is not a number"),
        (lambda: check_optimal(TREE, POINT, {0: 1}), "expected ExactPrices or Prices"),
        (lambda: augment(TREE, POINT, ExactPrices({})), "expected an augmenting Structure"),
        (lambda: random_stable_set(GRAPH, 0), r"such as Random\(0\)"),
        (lambda: derandomized_stable_set(GRAPH, [1.5, 1.5]), "needs an int profit"),
        (lambda: derandomized_stable_set(GRAPH, []), "needs an int profit"),
        (lambda: draw_offers(TREE, POINT, Random(0)), "needs the result of solve_configuration"),
        (lambda: knapsack_fptas([1], [], 1, 1), "1 weights and 0 values"),
        (lambda: knapsack_fptas([1], [0.5], 1, 1), r"takes ints, not 0\.5"),
        (lambda: knapsack_fptas([1], [1], -1, 1), "0 or more, not -1"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize("p", [-0.1, 0.6, 1])
def test_a_discard_rate_is_one_that_a_labelling_can_have(p):
    with pytest.raises(Rejected, match="must be from 0 to 1/2"):
        check_chances(GRAPH, selection_probabilities(GRAPH), p)


def test_the_lps_own_prices_prove_what_they_can():
    check_optimal(TREE, POINT, solve_lp(TREE).prices)
    with pytest.raises(Rejected, match="is slack, so its price must be 0"):
        check_optimal(TREE, {}, solve_lp(TREE).prices)
    rounded = make([10**40, None, None], [(0, 1, 10**40 - 1, 5), (0, 2, 10**40 - 3, 3)])
    relaxation = solve_lp(rounded)
    with pytest.raises(UndecidedError, match=r"rounded: .* find_augmenting gives exact ones"):
        check_optimal(rounded, relaxation.point, relaxation.prices)
    check_optimal(rounded, relaxation.point, find_augmenting(rounded, relaxation.point))


QUARTERS = make([1, 1], [(0, 1, 1, "0.25"), (0, 1, 1, "0.5")])


def test_a_result_is_a_reference_in_its_own_units():
    best = solve(QUARTERS, "exact")
    check_ratio(QUARTERS, [0], 2, best)
    with pytest.raises(Rejected, match=r"profit 0\.25 x 1\.9 is below 0\.5$"):
        check_ratio(QUARTERS, [0], 1.9, best)
    with pytest.raises(Rejected, match="certificate proves only"):
        check_ratio(QUARTERS, [0], 1, replace(best, upper_bound=Fraction(1, 4)))
    with pytest.raises(Rejected, match="another instance"):
        check_ratio(TREE, [0], 2, best)


def test_a_result_that_is_not_optimal_stands_for_its_bound():
    rough = solve(triangle_gap(10), "local-ratio")
    with pytest.raises(Rejected, match="profit 1 x 1 is below 2"):
        check_ratio(triangle_gap(10), rough.edges, 1, rough)


def test_a_results_profit_is_not_taken_for_a_number_on_the_grid():
    profit = solve(QUARTERS, "exact").profit
    for edges in ([0], []):
        with pytest.raises(InputError, match=r"0\.5 seems to be in your own units.* 0\.005"):
            check_ratio(QUARTERS, edges, 1, profit)
    with pytest.raises(Rejected, match=r"profit 0\.25 x 1 is below 0\.5$"):
        check_ratio(QUARTERS, [0], 1, profit, on_grid=False)
    check_ratio(QUARTERS, [0], 1, profit, on_grid=True)
    check_ratio(QUARTERS, [1], 1, lp_value(QUARTERS, {0: 1}))
