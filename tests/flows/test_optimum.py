import random
from collections import Counter
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings

from demandmatch import strategies
from demandmatch.checkers.results.bounds import certified_bound
from demandmatch.checkers.results.feasibility import check_feasible, total_profit
from demandmatch.flows import optimum, pricing
from demandmatch.flows.optimum import solve_equal_demands
from demandmatch.model.arrays import InstanceArrays
from demandmatch.model.certificates import Cases, Part, Prices, Row, Split, Sum, rows_used
from demandmatch.model.solving import Proposal
from demandmatch.search.branching.presolve import one_node_refutation
from tests.hypergraphs import hypergraph
from tests.oracles import brute_force, make


def flow(instance, *limit):
    if (proof := one_node_refutation(instance)) is not None:
        return Proposal((), proof, found=False)
    arrays = InstanceArrays(instance)
    return solve_equal_demands(arrays, arrays.candidates, *limit)


def checked(instance, found):
    """The optimum that the checkers confirm, or None if they confirm that there is none."""
    bound = certified_bound(instance, found.certificate)
    assert found.found == (bound is not None)
    if found.found:
        check_feasible(instance, found.edges)
        assert total_profit(instance, found.edges) == bound == found.bound
    return bound


def named(instance, found):
    """The nodes whose own rows the proof uses."""
    ranked = instance.ranked_nodes
    rows = rows_used(found.certificate)
    return {ranked[(row - 1) // 2] for row in rows if 0 < row <= 2 * len(ranked)}


@settings(max_examples=120)
@given(strategies.wide_instances(equal_demands=True))
def test_equal_demands_on_a_bipartite_graph_get_the_optimum_or_a_refutation(instance):
    assert checked(instance, flow(instance)) == brute_force(instance)


@settings(max_examples=120)
@given(strategies.wide_instances(max_edges=8) | strategies.instances(max_edges=8))
def test_whatever_else_is_taken_for_a_flow_is_solved_exactly(instance):
    if (found := flow(instance)) is not None:
        assert checked(instance, found) == brute_force(instance)


def test_small_assignments_with_tight_limits_agree_with_brute_force():
    rng, refuted = random.Random(0), 0
    for _ in range(300):
        pairs = [(rng.randrange(4), 4 + rng.randrange(3)) for _ in range(rng.randint(5, 9))]
        least = [rng.choice([0, 1, 2, 2, 3]) for _ in range(7)]
        least = [x * any(v in pair for pair in pairs) for v, x in enumerate(least)]
        edges = [(u, v, 2, rng.randint(-9, 9)) for u, v in pairs]
        capacities = [max(2, x + rng.randint(0, 3)) for x in least]
        instance = make(capacities, edges, min_load=least, required=range(rng.randint(0, 1)))
        best = brute_force(instance)
        assert best == checked(instance, flow(instance))
        refuted += best is None
    assert 50 < refuted < 250


LATTICE = [(0, 1), (1, 0), (1, 1)]
SQUARE = [(0, 2, 5), (0, 3, 4), (1, 2, 4), (1, 3, 1)]


@pytest.mark.parametrize(
    ("capacity", "demands", "min_load", "kind"),
    [
        (3, [3, 3, 3, 3], [], Prices),
        (5, [3, 3, 3, 3], [], Split),
        (5, [3, 3, 3, 3], [1, 0, 0, 0], Cases),
    ],
)
def test_the_certificate_is_of_the_plainest_kind(capacity, demands, min_load, kind):
    edges = [(u, v, d, p) for (u, v, p), d in zip(SQUARE, demands, strict=True)]
    instance = make([capacity] * 4, edges, min_load=min_load)
    found = flow(instance)
    assert (checked(instance, found), type(found.certificate)) == (8, kind)


def test_unequal_demands_or_three_counted_ends_are_refused():
    assert flow(make([5, 9], [(0, 1, 2, 1), (0, 1, 3, 1), (0, 1, 4, 1)])) is None
    assert flow(hypergraph([({0: 1, 1: 1, 2: 1}, 1)] * 2, dict.fromkeys(range(3), 1))) is None


def test_edges_with_any_number_of_ends_are_taken_if_two_at_most_are_counted():
    edges = [
        ({0: 2, 1: 2, 3: 1}, 5),
        ({1: 2, 2: 2}, 4),
        ({3: 7, 2: 2, 0: 2}, 4),
        ({2: 2}, 1),
        ({}, 2),
    ]
    instance = hypergraph(edges, {0: 3, 1: 3, 2: 3, 3: 9})
    assert checked(instance, flow(instance)) == 8


def clustered(seed):
    """Mostly triangles, so that odd sets matter."""
    rng = random.Random(seed)
    count, demand = rng.choice([3, 5, 8, 12, 20, 40]), rng.choice([1, 1, 3])
    low, high = rng.choice([(1, 1), (20, 30), (-30, -1), (-9, 9), (1, 10**25), (1, 10**400)])
    edges = []
    for _ in range(rng.randint(count, rng.choice([2, 3, 12]) * count)):
        u, v = rng.sample(range(count), 2)
        if rng.random() < 0.7 and u != (near := u // 3 * 3 + rng.randrange(3)) < count:
            v = near
        apart = rng.randint(0, high - low) * (u // 3 != v // 3)
        edges.append((u, v, demand, rng.randint(low, high) - apart))
    degree, needy = Counter(v for edge in edges for v in edge[:2]), rng.choice([0, 0.3, 1])
    most = rng.choices(rng.choice([[1], [1, 1, 2], [1, 3, 5]]), k=count)
    fewest = [min(degree[v], b - (rng.random() < 0.2)) for v, b in enumerate(most)]
    return make(
        [b * demand + rng.randrange(demand) for b in most],
        edges,
        min_load=[b * demand * (rng.random() < needy) for b in fewest],
        required=range(rng.random() < 0.2),
    )


@pytest.mark.parametrize("spare", [1, pricing.SPARE_EDGES])
def test_equal_demands_on_any_graph_get_the_optimum_or_a_refutation(spare, monkeypatch):
    monkeypatch.setattr(pricing, "SPARE_EDGES", spare)
    kinds = Counter()
    for seed in range(300):
        best = checked(instance := clustered(seed), found := flow(instance))
        kinds[type(found.certificate), found.found] += 1
        assert instance.edge_count > 10 or best == brute_force(instance), seed
    assert len(kinds) == 4


def people(count, group):
    """All must be paired, and those of one group of odd size are much the cheapest to pair."""
    rng = random.Random(count)
    pairs = combinations(range(count), 2)
    edges = [(u, v, 1, -rng.randrange(50) - 99 * abs(u // group - v // group)) for u, v in pairs]
    return make([1] * count, edges, min_load=[1] * count)


def test_a_dense_graph_of_odd_clusters_is_proved_with_short_rows():
    instance = people(150, 25)
    found = flow(instance)
    assert -3 * 99 - 200 < checked(instance, found) <= -3 * 99


def test_an_odd_number_of_people_cannot_be_paired():
    instance = people(75, 25)
    assert checked(instance, flow(instance)) is None


def test_odd_sets_past_the_checkers_limit_leave_the_optimum_with_the_bound_of_the_lp(monkeypatch):
    instance = people(18, 3)
    best = checked(instance, flow(instance))
    monkeypatch.setattr(optimum, "_CHECKED_TIMES", 10**9)
    found = flow(instance)
    assert total_profit(instance, found.edges) == best
    assert best < found.bound == certified_bound(instance, found.certificate)


@pytest.mark.parametrize("least", [0, 1])
def test_whenever_the_time_runs_out_what_is_returned_is_true(least, monkeypatch):
    monkeypatch.setattr(pricing, "SPARE_EDGES", 1)
    instance = people(30, 5)
    profit = tuple(p + 600 for p in instance.profit)
    instance = replace(instance, profit=profit, min_load=(least,) * 30)
    best, looks, bounds = checked(instance, flow(instance)), 0, []
    assert flow(instance, lambda: 0.0) is None
    while best not in bounds:
        clock = iter([9.0] * (looks := looks + 1))
        found = flow(instance, lambda clock=clock: next(clock, 0.0))
        bounds.append(found.bound)
        assert best <= found.bound == certified_bound(instance, found.certificate)
        if found.found:
            check_feasible(instance, found.edges)
    assert len(bounds) > 1


def test_an_odd_cycle_through_a_node_with_room_for_all_needs_no_odd_set():
    instance = make([1, 1, 2], [(0, 1, 1, 3), (1, 2, 1, 2), (2, 0, 1, 2)])
    assert (checked(instance, found := flow(instance)), type(found.certificate)) == (4, Prices)


def test_components_are_proved_in_the_terms_of_the_whole():
    edges = [(u + shift, v + shift, 2, -p) for shift in (0, 4) for u, v, p in SQUARE]
    instance = make([3] * 8, edges, min_load=[1] * 8, required=[5])
    arrays, pieces = InstanceArrays(instance), [(0, 1, 2, 3), (4, 5, 6, 7)]
    found = [solve_equal_demands(arrays, np.array(piece)) for piece in pieces]
    assert [each.edges for each in found] == [(0, 3), (5, 6)]
    parts = (Part(piece, each.certificate) for piece, each in zip(pieces, found, strict=True))
    assert certified_bound(instance, Sum(tuple(parts))) == -14 == brute_force(instance)


def test_a_refutation_names_only_the_few_nodes_that_clash():
    """Of 40 jobs with 45 machines, the last four can use only the first two machines."""
    edges = [(j, 40 + m, 1, (j * m) % 7) for j in range(40) for m in range(45 if j < 36 else 2)]
    instance = make([1] * 85, edges, min_load=[1] * 40 + [0] * 45)
    found = flow(instance)
    assert checked(instance, found) is None
    nodes = named(instance, found)
    assert len(nodes) == 5 and {40, 41} < nodes < {36, 37, 38, 39, 40, 41}


def test_a_node_that_the_shortage_does_not_need_is_not_named():
    """Node 0 needs three edges and can have one; node 1, its rival, is beside the point."""
    edges = [(0, 2, 1, 0), (0, 2, 1, 0), (0, 2, 1, 0), (1, 2, 1, 9)]
    instance = make([3, 1, 1], edges, min_load=[3, 1, 0])
    assert named(instance, flow(instance)) == {0, 2}


@pytest.mark.parametrize("unit", [1, 10**40])
def test_a_large_assignment_goes_through_the_engine(unit):
    rng = random.Random(1)
    edges = [(j, 60 + m, 3, -rng.randrange(99 * unit)) for j in range(60) for m in range(20)]
    instance = make([7] * 60 + [22] * 20, edges, min_load=[4] * 60 + [14] * 20)
    assert checked(instance, flow(instance)) < 0
    tight = replace(instance, capacity=(7,) * 60 + (17,) * 20)
    assert checked(tight, flow(tight)) is None


def test_a_perfect_matching_of_a_lattice_has_a_short_proof():
    """One defect after the other, each repaired in full, needs 2 million terms here."""
    rng, side = random.Random(0), 70
    steps = [(i, j, i + a, j + b) for i in range(side) for j in range(side) for a, b in LATTICE]
    pairs = [(i * side + j, k * side + m) for i, j, k, m in steps if k < side and m < side]
    edges = [(u, v, 1, rng.randint(1, 1000)) for u, v in pairs]
    instance = make([1] * side**2, edges, min_load=[1] * side**2)
    found = flow(instance)
    assert checked(instance, found) > 0
    assert sum(len(step.edges) for step in found.certificate.steps if type(step) is Row) < 200_000
