from hypothesis import given
from hypothesis import strategies as st

from demandmatch.checkers.bounds import certified_bound
from demandmatch.trees.split import certify_split, node_knapsacks
from tests.oracles import brute_force, make
from tests.trees.knapsacks import best_value, random_knapsack, star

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
