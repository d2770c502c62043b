from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import total_profit
from demandmatch.packing.cardinality import pack
from demandmatch.packing.hubs import Hub, HubBound
from demandmatch.trees.fptas import approximate_recurrence
from demandmatch.trees.split import certify_split, node_knapsacks, recurrence_split
from tests.oracles import brute_force, make
from tests.packing.knapsacks import best_value, knapsacks, random_knapsack, star
from tests.trees.forests import forests

ROWS = st.tuples(st.integers(0, 3), st.integers(1, 3), st.integers(0, 9), st.integers(1, 9))


@given(
    st.lists(st.none() | st.integers(0, 15), min_size=4, max_size=4),
    st.lists(ROWS, max_size=8),
    st.randoms(use_true_random=False),
    st.sampled_from([0, 1000]),
)
def test_any_shares_get_limits_that_the_checker_accepts(capacities, rows, rng, max_steps):
    instance = make(capacities, [(u, (u + hop) % 4, d, p) for u, hop, d, p in rows])
    edges = instance.candidates
    shares = [rng.randint(-3, 30) for _ in edges]
    split = certify_split(instance, edges, instance.capacity, shares, 3, max_steps)
    assert certified_bound(instance, split) >= brute_force(instance)
    if max_steps:
        assert list(split.limits) == [
            best_value(*items, 99 if capacities[node] is None else capacities[node])
            for node, items in node_knapsacks(instance, edges, shares, 3).items()
        ]


def test_a_toll_reaches_the_certificate():
    instance = star(*random_knapsack("strongly correlated", 1000, 1000))
    split = certify_split(
        instance, instance.candidates, instance.capacity, instance.profit, 1, 10**5
    )
    assert split.tolls[0] == 100
    assert certified_bound(instance, split) == split.limits[0]


@given(knapsacks(), st.integers(0, 30), st.randoms(use_true_random=False))
def test_simplified_values_cost_no_more_than_the_slack(knapsack, percent, rng):
    weights, values, capacity = knapsack
    values = [max(0, value) for value in values]
    best = best_value(weights, values, capacity)
    hub = Hub(weights, values, capacity, best, [rng.random() < 0.8 for _ in values])
    slack = best * percent // 100
    simple = hub.simplified(slack)
    assert best <= best_value(weights, simple, capacity) + sum(hub.ceded(simple)) <= best + slack
    assert all(free or a == b for free, a, b in zip(hub.adjustable, values, simple, strict=True))


@given(forests(max_edges=40), st.integers(0, 50))
def test_a_split_with_simplified_hubs_is_accepted(instance, percent):
    def prove(hub):
        values = hub.simplified(hub.attained * percent // 100)
        limit = pack(hub.weights, values, hub.capacity, 1000).bound
        return HubBound(values, limit + sum(hub.ceded(values)))

    table = approximate_recurrence(instance, instance.contested_edges, 1)
    split = recurrence_split(instance, instance.candidates, table, prove)
    assert total_profit(instance, table.edges) <= certified_bound(instance, split)
    assert certified_bound(instance, split) <= sum(split.limits)
