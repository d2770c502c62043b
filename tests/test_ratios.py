"""Every method against the exact LP value, the optimum by brute force, and python-mip's optimum.

Hypothesis is steered toward the worst ratios. The deep profile prints the worst that it has seen.
"""

from collections import defaultdict
from fractions import Fraction

import pytest
from hypothesis import given, settings, target
from hypothesis import strategies as st

from demandmatch import solve
from demandmatch import strategies as dm_st
from demandmatch.checkers.configuration import check_configuration
from demandmatch.checkers.feasibility import check_feasible, total_profit
from demandmatch.checkers.overload import check_overload
from demandmatch.checkers.ratio import check_ratio, lp_value
from demandmatch.checkers.results import check_result
from demandmatch.configuration.lp import solve_configuration
from demandmatch.methods import METHODS
from demandmatch.model.shape import Shape
from demandmatch.relaxation.lp import solve_lp
from demandmatch.rounding.conflicts import conflict_graph
from demandmatch.rounding.methods import best_lp_method
from demandmatch.rounding.overload import better_overload, greedy_overload, iterated_overload
from demandmatch.rounding.procedure import colour
from demandmatch.rounding.randomized import selection_probabilities
from tests.cbc import mip_edges
from tests.oracles import brute_force, make

MIP_SAFE = 10**5
"""CBC is right on near ties up to here."""

EPSILON = Fraction(1, 20)


def suits_cbc(instance):
    numbers = [*instance.demand, *instance.profit, *filter(None, instance.capacity)]
    return max(map(abs, numbers), default=0) <= MIP_SAFE


def without_parallel_edges(instance):
    kept = list({frozenset(instance.ends(e)): e for e in range(instance.edge_count)}.values())
    rows = [(*instance.ends(e), instance.demand[e], instance.profit[e]) for e in kept]
    return make(instance.capacity, rows)


# Each class of instance, and the factor that is promised there by each method tried on it.
CLASSES = {
    "any graph": (
        dm_st.instances(max_edges=9),
        dict.fromkeys(["auto", "local-ratio", "randomized", "derandomized"], 3)
        | {"rounding": Fraction(7, 2), "exact": 1, "mip": 1, "greedy": None}
        | {"hypergraph": 4, "derandomized-alone": Fraction("4.118")},
    ),
    "equal profits": (
        dm_st.equal_profit_instances(max_edges=9),
        {"cardinality": 3, "cardinality-alone": Fraction(7, 2), "mip": 1},
    ),
    "simple": (
        dm_st.instances(max_edges=9).map(without_parallel_edges),
        {"configuration": Fraction("2.914") + EPSILON},
    ),
    "numbers that suit CBC": (
        dm_st.instances(max_edges=9, max_number=MIP_SAFE).filter(suits_cbc),
        {"mip": 1},
    ),
    "simple bipartite": (
        dm_st.bipartite_instances(max_edges=9),
        dict.fromkeys(["derandomized", "derandomized-alone", "auto"], Fraction("2.764"))
        | {"rounding": 3, "configuration": 2 + EPSILON},
    ),
    "simple bipartite, equal profits": (
        dm_st.bipartite_instances(max_edges=9, equal_profits=True),
        dict.fromkeys(["cardinality", "cardinality-alone", "auto"], Fraction(5, 2)),
    ),
    "forest": (
        dm_st.forest_instances(max_edges=9),
        {"tree-rounding": 2, "tree-fptas": 1 + EPSILON, "auto": 2},
    ),
    "forest, equal profits": (
        dm_st.forest_instances(max_edges=9, equal_profits=True),
        {"tree-cardinality": 1},
    ),
}
AGAINST_THE_OPTIMUM = {
    "exact",
    "mip",
    "tree-fptas",
    "tree-cardinality",
    "configuration",
    "hypergraph",
}
"""Against the LP, these methods' factors are multiplied by the integrality gap."""


@pytest.fixture(scope="module")
def worst(pytestconfig):
    """For each method and class: the examples seen, and the worst ratios to the LP and optimum."""
    seen = defaultdict(lambda: (0, 1, 1))

    def report():
        print(f"\n{'method':<20}{'instances':<33}{'examples':>8}{'LP':>12}{'optimum':>12}")
        for (method, name), (count, lp, best) in sorted(seen.items()):
            print(f"{method:<20}{name:<33}{count:>8}{float(lp):>12.5g}{float(best):>12.5g}")

    if settings.default is settings.get_profile("deep"):
        pytestconfig.add_cleanup(report)
    return seen


def note_ratios(worst, method, name, profit, lp, optimum):
    to_lp, to_best = (Fraction(value or 1, profit or 1) for value in (lp, optimum))
    target(float(to_lp), label=f"LP / {method}")
    target(float(to_best), label=f"optimum / {method}")
    count, *before = worst[method, name]
    worst[method, name] = (count + 1, *map(max, before, (to_lp, to_best)))


def greedy_factor(instance):
    """Greedy has no constant factor, but 3 + 2 r holds, where r is the demands' largest ratio.

    Price a node at the rate of the first edge that it turns away. Its capacity is below 1 + r times
    its load at that time, and that load earns at least this rate.
    """
    demands = [instance.demand[e] for e in instance.contested_edges] or [1]
    return 3 + 2 * Fraction(max(demands), min(demands))


@pytest.mark.parametrize("name", CLASSES)
@given(data=st.data(), seed=st.integers(0, 99))
def test_each_method_meets_its_factor(name, worst, data, seed):
    strategy, factors = CLASSES[name]
    instance = data.draw(strategy)
    lp, optimum = lp_value(instance, solve_lp(instance).point), brute_force(instance)
    references, by_mip = [optimum], mip_edges(instance) if suits_cbc(instance) else None
    if by_mip is not None:
        check_feasible(instance, by_mip)
        references.append(total_profit(instance, by_mip))
    assert min(references) == optimum <= lp
    for method, promised in factors.items():
        if method == "mip" and by_mip is None:
            continue
        with pytest.MonkeyPatch.context() as patch:
            # The same model, solved above in this process: a new one each time would take hours.
            patch.setattr("demandmatch.relaxation.mip.solve_mip", lambda *_: by_mip)
            result = solve(instance, method, epsilon=EPSILON, seed=seed)
        check_result(instance, result)
        assert result.profit <= optimum <= result.upper_bound
        factor = promised or greedy_factor(instance)
        gap = best_lp_method(Shape(instance))[1] if method in AGAINST_THE_OPTIMUM else 1
        check_ratio(instance, result.edges, factor * gap, lp)
        for reference in references:
            check_ratio(instance, result.edges, factor, reference)
        if method not in ("greedy", "mip"):
            assert result.guarantee <= factor
        note_ratios(worst, method, name, result.profit, lp, optimum)


@pytest.mark.parametrize(
    ("name", "factor"), [("simple bipartite", "2.764"), ("any graph", "4.118")]
)
@given(data=st.data())
def test_the_exact_mean_of_the_papers_random_algorithm_meets_its_factor(worst, name, factor, data):
    """The better of two sets is on average worth no less than the better of their means."""
    instance = data.draw(CLASSES[name][0])
    point = solve_lp(instance).point
    colouring = colour(instance, point)
    chances = selection_probabilities(conflict_graph(instance, colouring))
    stable = sum(chance * instance.profit[e] for e, chance in chances.items())
    mean = max(stable, total_profit(instance, colouring.red))
    mean += total_profit(instance, instance.free_edges)
    lp, optimum = lp_value(instance, point), brute_force(instance)
    assert mean * Fraction(factor) >= lp >= optimum
    note_ratios(worst, "randomized-alone", f"{name} (mean)", mean, lp, optimum)


@pytest.mark.parametrize(
    ("name", "factors"),
    [("any graph", (2, Fraction(3, 2), Fraction(4, 3))), ("simple bipartite", (2, 1, 1))],
)
@given(data=st.data())
def test_each_rounding_with_overload_meets_its_factor(worst, name, factors, data):
    instance = data.draw(CLASSES[name][0])
    point, optimum = solve_lp(instance).point, brute_force(instance)
    roundings = (greedy_overload, iterated_overload, better_overload)
    for rounding, factor in zip(roundings, factors, strict=True):
        found = rounding(instance)
        check_overload(instance, point, found, factor)
        profit = total_profit(instance, found.edges)
        assert profit * factor >= optimum
        note_ratios(worst, rounding.__name__, name, profit, lp_value(instance, point), optimum)


@given(instance=dm_st.instances(max_edges=9))
def test_the_configuration_lp_lies_between_the_optimum_and_the_papers_lp(instance):
    factor = 1 + Fraction(1, 10**6)
    solved = solve_configuration(instance, factor - 1)
    check_configuration(instance, solved, factor)
    assert brute_force(instance) <= solved.bound
    assert lp_value(instance, solved.point) <= lp_value(instance, solve_lp(instance).point)


def test_every_method_is_tried():
    on_every_run = {method for _, factors in CLASSES.values() for method in factors}
    assert on_every_run | {"randomized-alone"} == set(METHODS)
