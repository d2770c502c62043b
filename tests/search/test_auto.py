"""What `auto` and `exact` find and prove."""

import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.results import check_result
from demandmatch.model.certificates import Cases, Sum
from demandmatch.problems.families import random_family
from demandmatch.search import costs
from demandmatch.strategies import instances
from tests.oracles import brute_force, make


@pytest.fixture
def brief(monkeypatch):
    """A fraction of the usual effort, still counted rather than timed."""
    monkeypatch.setattr(costs, "EFFORT", costs.Cost(0.1, 1e-4))
    monkeypatch.setattr(costs, "OVERTIME", 0)


def solved(instance, method="auto", **options):
    result = dm.solve(instance, method, **options)
    check_result(instance, result)
    return result


def side_by_side(parts):
    capacities, edges = [], []
    for part in parts:
        rows = zip(part.source, part.target, part.demand, part.profit, strict=True)
        edges += [(u + len(capacities), v + len(capacities), d, p) for u, v, d, p in rows]
        capacities += part.capacity
    return make(capacities, edges)


@st.composite
def near_ties(draw, sizes):
    """Demands and profits that differ in their last digits, and capacities that just hold half."""
    nodes, base = draw(st.integers(2, 8)), 10 ** draw(st.sampled_from([2, 6, 12, 18]))
    ends = st.lists(st.integers(0, nodes - 1), min_size=2, max_size=2, unique=True)
    number, size = st.integers(-50, 50).map(base.__add__), draw(sizes)
    edges = [(*draw(ends), draw(number), draw(number)) for _ in range(size)]
    demands = [[e[2] for e in edges if v in e[:2]] for v in range(nodes)]
    return make([max(0, sum(at[::2]) + draw(st.integers(-1, 1))) for at in demands], edges)


@given(instances(), st.sampled_from(["auto", "exact"]))
def test_small_instances_are_proved_optimal(instance, method):
    result = solved(instance, method)
    assert result.status == "optimal"
    assert result.profit * instance.profit_scale == brute_force(instance)


@settings(max_examples=settings().max_examples // 3)
@given(near_ties(st.integers(12, 20)))
def test_near_ties_of_up_to_twenty_edges_are_proved_optimal(instance):
    assert solved(instance).status == "optimal"


def test_a_triangle_of_bundles_is_proved():
    """Twenty demands that differ only in their last four of nineteen digits."""
    rng = random.Random(1)
    edges = [(i % 3, (i + 1) % 3, d := 10**18 + rng.randrange(10**4), d) for i in range(20)]
    result = solved(make([7 * 10**18 + 35_000] * 3, edges))
    assert result.status == "optimal"


@pytest.mark.parametrize("family", ["tight", "loose", "cardinality", "switch"])
def test_with_no_options_the_families_are_proved_at_a_hundred_edges(family):
    result = solved(random_family(family, 100))
    assert (result.status, result.ended) == ("optimal", "proved")


def test_exact_has_the_factor_one():
    assert solved(random_family("tight", 60), "exact").guarantee == 1


@pytest.mark.parametrize(
    ("family", "widest"),
    [("tight", 0.02), ("loose", 0.005), ("cardinality", 0.004), ("switch", 0.01)],
)
def test_the_gap_on_the_families(brief, family, widest):
    instance = random_family(family, 3000)
    result = solved(instance)
    assert result.gap <= widest
    assert result.upper_bound <= dm.solve(instance, "local-ratio").upper_bound
    assert result.profit > dm.solve(instance, "greedy").profit


@pytest.mark.parametrize(
    ("demands", "profits"), [(10**8, 1), (1, 10**17), (10**40, 10**40), (10**400, 1), (1, 10**400)]
)
def test_large_numbers_are_searched_as_well_as_small_ones(brief, demands, profits):
    small, rng = random_family("tight", 600), random.Random(0)
    large = replace(
        small,
        capacity=tuple(b * demands + demands // 2 for b in small.capacity),
        demand=tuple(d * demands + rng.randint(0, demands // 100) for d in small.demand),
        profit=tuple(p * profits + rng.randint(0, profits // 100) for p in small.profit),
    )
    assert solved(large).gap < 0.025


def test_round_numbers_fit_exactly_beside_a_long_decimal(brief):
    """One seventeen-digit demand takes the whole grid past 64 bits."""
    graph = random_family("loose", 1000)
    rows = list(zip(graph.source, graph.target, [0.5] * 1000, graph.profit, strict=True))
    capacities = dict.fromkeys(range(graph.node_count), 1.0)
    without = solved(dm.from_edges(rows, capacities))
    seen = []
    odd = [(0, 1, 0.30000000000000004, 1)]
    result = solved(dm.from_edges(rows + odd, capacities), progress=seen.append)
    assert result.profit >= 0.995 * without.profit
    assert min(report.upper_bound for report in seen) >= without.profit


def test_a_hard_knapsack_on_a_cycle_ends_with_the_effort(brief):
    rng = random.Random(0)
    sizes = [rng.randrange(10**11, 10**12) for _ in range(100)]
    edges = [(0, i + 1, size, size) for i, size in enumerate(sizes)] + [(1, 2, 10**12, 10)]
    hard = make([sum(sizes) // 2, 10**12, 10**12] + [None] * 98, edges)
    assert solved(hard).gap < 1e-4


def test_many_components_are_each_proved():
    parts = [random_family("tight", size, seed) for size in (10, 15, 30) for seed in range(3)]
    parts += [
        random_family("tree", 50),
        make([3, 3, 3], [(0, 1, 2, 1), (1, 2, 2, 1), (2, 0, 2, 1)]),
    ]
    result = solved(side_by_side(parts))
    assert result.status == "optimal"
    assert result.profit == sum(solved(part, "exact").profit for part in parts)
    assert isinstance(result.certificate, Sum)
    assert any(isinstance(part.certificate, Cases) for part in result.certificate.parts)


def test_equal_demands_on_a_bipartite_graph_are_proved_by_the_lp():
    switch = random_family("switch", 900)
    uneven = tuple(7 * (3 + v % 5) + v % 7 for v in range(switch.node_count))
    assert solved(replace(switch, demand=(7,) * 900, capacity=uneven)).status == "optimal"


def test_jobs_fill_machines_all_but_exactly():
    """Each machine's capacity is the sum of some jobs, so the optimum is their total."""
    rng = random.Random(3)
    jobs = [rng.randint(10, 1000) for _ in range(50)]
    machines = [sum(jobs[i : i + 4]) for i in range(0, 32, 4)]
    edges = [(j, 50 + i, size, size) for j, size in enumerate(jobs) for i in range(8)]
    assert solved(make(jobs + machines, edges), gap=0.0005).profit >= 0.9995 * sum(machines)


def test_a_seed_gives_one_result(brief):
    instance = random_family("tight", 1500)
    first, again, other = (dm.solve(instance, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.edges != other.edges


def test_a_bound_with_no_time_to_be_checked_says_so_and_is_what_the_checker_finds(monkeypatch):
    monkeypatch.setattr(costs, "CHECK", costs.Cost(0, 1.0))
    instance = side_by_side(random_family(name, 500) for name in ("tight", "tree", "switch"))
    result = dm.solve(instance, time_limit=600, gap=0.05)
    assert not result.bound_checked
    assert result.upper_bound == certified_bound(instance, result.certificate)
    assert dm.solve(instance, gap=0.05).bound_checked


def test_a_wide_gap_still_keeps_the_guarantee():
    result = solved(random_family("tight", 1000), gap=Fraction(99, 100))
    assert result.guarantee == 3


def test_a_few_edges_need_no_compiler():
    script = (
        "import sys, demandmatch as dm\n"
        "from demandmatch.problems.families import random_family\n"
        "assert dm.solve(random_family('tight', 20)).gap == 0\n"
        "assert 'numba' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_proof_beyond_the_checkers_limit_gives_way_to_one_within_it(monkeypatch):
    instance = random_family("tight", 60)
    best = dm.solve(instance)
    monkeypatch.setattr("demandmatch.checkers.work.BASE_STEPS", 5)
    monkeypatch.setattr("demandmatch.checkers.work.STEPS_PER_EDGE", 0)
    result = solved(instance)
    assert (result.profit, result.status, result.ended) == (best.profit, "feasible", "effort")


def test_many_stars_share_one_allowance_of_the_checkers_steps():
    from demandmatch.model.arrays import InstanceArrays
    from demandmatch.search.decomposition import decompose

    rows = [(hub, 10, 2 + i, 3 + i) for hub in range(10) for i in range(13 + hub)]
    parts = decompose(InstanceArrays(make([40] * 10 + [None], rows)))
    assert [len(structure.edges) for structure in parts.components] == [20, 21, 22]
    assert len(parts.forest) == sum(range(13, 20))
