import random
from dataclasses import replace
from fractions import Fraction
from math import gcd

import pytest
from hypothesis import given
from hypothesis import strategies as st

from demandmatch.arguments.building import from_edges
from demandmatch.checkers import work as work_module
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.results import scopes
from demandmatch.checkers.results.branches import branch_bound
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Branches, Part, Prices, Split, Sum
from demandmatch.model.errors import Rejected, UndecidedError
from tests.checkers.beyond_paper import optimum, wide_instance
from tests.checkers.small import instances, packing_values, refused
from tests.oracles import brute_force, make

# Figure 2b with k = 3: the optimum is 1 and the LP is 2.
TRIANGLE = make([4, 4, 4], [(0, 1, 3, 1), (1, 2, 3, 1), (2, 0, 3, 1)])
NOTHING = Prices(1, ())


def nodes_of(instance, edges):
    return list(dict.fromkeys(v for e in edges for v in instance.ends(e)))


def on_grid(instance, edges, value):
    grid = gcd(*(instance.profit[e] for e in edges)) or 1
    return value // grid * grid


def draw_prices(draw, instance, edges, room):
    """Valid prices for a scope, with the bound that they prove by definition."""
    over = draw(st.integers(1, 6))
    top = {v: 0 if room[v] is None else 9 for v in nodes_of(instance, edges)}
    y = {v: Fraction(draw(st.integers(0, top[v])), over) for v in top}
    value = sum(room[v] * y[v] for v in y if y[v])
    for e in edges:
        u, v = instance.ends(e)
        value += max(0, instance.profit[e] - instance.demand[e] * (y[u] + y[v]))
    return Prices(over, tuple(int(y[v] * over) for v in y)), on_grid(instance, edges, value)


def draw_split(draw, instance, edges, room):
    """A split with the least limits that are valid, and the bound that it proves by definition."""
    over = draw(st.integers(1, 3))
    shares = [draw(st.integers(-2, instance.profit[e] * over + 2)) for e in edges]
    nodes = nodes_of(instance, edges)
    tolls = tuple(draw(st.integers(0, 4)) for _ in nodes) if draw(st.booleans()) else ()
    limits = []
    for v, toll in zip(nodes, tolls or [0] * len(nodes), strict=True):
        items = [
            (instance.demand[e], s if instance.source[e] == v else instance.profit[e] * over - s)
            for e, s in zip(edges, shares, strict=True)
            if v in instance.ends(e)
        ]
        capacity = float("inf") if room[v] is None else room[v]
        most = max(packing_values([(w, 1) for w, _ in items], capacity))
        limits.append(
            max(packing_values([(w, s - toll) for w, s in items], capacity)) + toll * most
        )
    split = Split(over, tuple(shares), tuple(limits), tolls)
    return split, on_grid(instance, edges, Fraction(sum(limits), over))


def draw_leaf(draw, instance, edges, room):
    return draw(st.sampled_from([draw_prices, draw_split]))(draw, instance, edges, room)


def draw_steps(draw, instance, edges, room, depth):
    if not edges or depth == 0:
        leaf, value = draw_leaf(draw, instance, edges, room)
        return (leaf,), value
    edge = draw(st.sampled_from(edges))
    left = list(room)
    for v in instance.ends(edge):
        left[v] = None if room[v] is None else room[v] - instance.demand[edge]
    rest = [e for e in edges if e != edge]
    fit = [
        e
        for e in rest
        if all(left[v] is None or instance.demand[e] <= left[v] for v in instance.ends(e))
    ]
    taking, with_edge = draw_steps(draw, instance, fit, left, depth - 1)
    leaving, without = draw_steps(draw, instance, rest, room, depth - 1)
    return (edge, *taking, *leaving), max(instance.profit[edge] + with_edge, without)


def draw_branches(draw, instance, edges, room):
    steps, value = draw_steps(draw, instance, edges, room, draw(st.integers(0, 3)))
    return Branches(steps), value


def draw_sum(draw, instance, edges, room):
    edges, cut = draw(st.permutations(edges)), draw(st.integers(0, len(edges)))
    first, a = draw_leaf(draw, instance, edges[:cut], room)
    second, b = draw_branches(draw, instance, edges[cut:], room)
    return Sum((Part(tuple(edges[:cut]), first), Part(tuple(edges[cut:]), second))), a + b


@pytest.mark.parametrize("kind", [draw_prices, draw_split, draw_branches, draw_sum])
@given(instance=instances(), data=st.data())
def test_a_valid_certificate_proves_its_defined_value_and_no_set_beats_that(kind, instance, data):
    certificate, value = kind(data.draw, instance, instance.candidates, instance.capacity)
    assert certified_bound(instance, certificate) == value >= brute_force(instance)


@given(instances(), st.data())
def test_a_split_with_any_limit_one_too_low_is_rejected(instance, data):
    split, _ = draw_split(data.draw, instance, instance.candidates, instance.capacity)
    for i in range(len(split.limits)):
        limits = tuple(limit - (j == i) for j, limit in enumerate(split.limits))
        with pytest.raises(Rejected, match="above its limit"):
            certified_bound(instance, replace(split, limits=limits))


@given(instances(max_edges=5), st.data())
def test_deciding_every_edge_proves_the_optimum(instance, data):
    steps, _ = draw_steps(data.draw, instance, instance.candidates, instance.capacity, 5)
    assert certified_bound(instance, Branches(steps)) == brute_force(instance)


def test_each_kind_on_the_papers_triangle():
    assert certified_bound(TRIANGLE, Prices(6, (1, 1, 1))) == 2
    assert certified_bound(TRIANGLE, Split(2, (1, 1, 1), (1, 1, 1))) == 1
    assert certified_bound(TRIANGLE, Branches((0, NOTHING, Split(1, (0, 1), (0, 1, 0))))) == 1
    parts = Part((2, 1), Split(1, (1, 0), (1, 0, 0))), Part((0,), Prices(1, (0, 0)))
    assert certified_bound(TRIANGLE, Sum(parts)) == 2


def test_with_no_candidate_every_kind_proves_zero():
    instance = make([1, 1], [(0, 1, 2, 5), (0, 1, 1, 0), (0, 1, 0, -1)])
    for certificate in (NOTHING, Split(1, (), ()), Branches((NOTHING,)), Sum(())):
        assert certified_bound(instance, certificate) == 0


def test_a_tree_deeper_than_the_interpreters_stack():
    count = 1100
    bundle = make([1, 1], [(0, 1, 1, e + 1) for e in range(count)])
    steps = [step for e in range(count) for step in (e, NOTHING)]
    assert certified_bound(bundle, Branches((*steps, NOTHING))) == count


ZEROS = Prices(1, (0, 0, 0))
PARTITION = "the parts of the sum do not hold each candidate edge exactly once"


@pytest.mark.parametrize(
    ("certificate", "message"),
    [
        (Prices(0, (1, 1, 1)), "the certificate's denominator 0 is not positive"),
        (Split(-2, (1, 1, 1), (1, 1, 1)), "the certificate's denominator -2 is not positive"),
        (Prices(1, (1, 1)), "the certificate has 2 prices for 3 nodes"),
        (Prices(1, (1, 1, 1, 1)), "the certificate has 4 prices for 3 nodes"),
        (Prices(1, (1, -1, 1)), "node 1 has a negative price, -1"),
        (Split(2, (1, 1), (1, 1, 1)), "the certificate has 2 shares for 3 edges"),
        (Split(2, (1, 1, 1), (1, 1, 1, -9)), "the certificate has 4 limits for 3 nodes"),
        (Split(2, (1, 1, 1), (1, 1, 1), (0,)), "the certificate has 1 tolls for 3 nodes"),
        (Split(2, (1, 1, 1), (1, 1, 1), (0, 0, -1)), "node 2 has a negative toll, -1"),
        (Split(2, (1, 1, 1), (1, 0, 1)), "the knapsack of node 1 reaches 0.5, above its limit 0"),
        (Split(1, (0, 1, 1), (-1, 1, 1)), "the knapsack of node 0 reaches 0, above its limit -1"),
        (
            Split(1, (1, 1, 1), (1, 1, 1), (3, 0, 0)),
            "the knapsack of node 0 reaches 3, above its limit 1",
        ),
        (Split(2, (1, 1, 1, 1), (1, 1, 1)), "the certificate has 4 shares for 3 edges"),
        (Split(2, (1, 1, 1), (1, 1)), "the certificate has 2 limits for 3 nodes"),
        (Split(2, (1, 1, 1), (1, 1, 1), (0,) * 4), "the certificate has 4 tolls for 3 nodes"),
        (
            Split(1, (5, 1, 1), (4, 1, 1), (2, 0, 0)),
            "the knapsack of node 0 reaches 5, above its limit 4",
        ),
        (Sum((Part((0, 1, -1), ZEROS),)), PARTITION),
        (Branches(()), "the branches end before every case is covered"),
        (Branches((0, NOTHING)), "the branches end before every case is covered"),
        (Branches((ZEROS, ZEROS)), "the branches go on after their tree is complete"),
        (Branches((3, NOTHING, ZEROS)), "a branch decides edge 3, which is not open there"),
        (Branches((-1, NOTHING, ZEROS)), "a branch decides edge -1, which is not open there"),
        (Branches((0, 1, NOTHING)), "a branch decides edge 1, which is not open there"),
        (Branches((0, NOTHING, 0)), "a branch decides edge 0, which is not open there"),
        (Branches((0, NOTHING, NOTHING)), "the certificate has 0 prices for 3 nodes"),
        (Sum(()), PARTITION),
        (Sum((Part((0, 1), ZEROS),)), PARTITION),
        (Sum((Part((0, 1, 3), ZEROS),)), PARTITION),
        (Sum((Part((0, 1), ZEROS), Part((1, 2), ZEROS))), PARTITION),
        (Sum((Part((0, 1, 2), Prices(1, (0, 0, -2))),)), "node 2 has a negative price, -2"),
    ],
)
def test_damage_is_rejected_by_name(certificate, message):
    with refused(message):
        certified_bound(TRIANGLE, certificate)


def test_rejections_use_the_users_labels_and_units():
    instance = from_edges([("a", "b", 1, 0.25)], {"b": "inf", "a": 1})
    with refused("node 'b' is unlimited, so its price must be 0"):
        certified_bound(instance, Prices(1, (0, 1)))
    with refused("the knapsack of node 'b' reaches 0.2, above its limit 0.195"):
        certified_bound(instance, Split(2, (10,), (10, 39)))


def test_branches_are_charged_for_their_scopes_whatever_the_size_of_the_instance():
    instance = make([2] * 16 * 17, [(0, 1, 1, 1), (0, 1, 1, 1)])
    free = Prices(1, (0, 0))
    work = Work(0)
    assert branch_bound(instance, [0, 1], Branches((0, free, free)), work) == 2
    assert work.spent == (2 + 0 + 1) + (1 + 1 + 1) + (1 + 0 + 1)


def test_the_parts_of_a_sum_share_one_limit_on_work(monkeypatch):
    parts = tuple(Part((e,), Split(1, (1,), (1, 0))) for e in range(3))
    monkeypatch.setattr(work_module, "BASE_STEPS", 0)
    monkeypatch.setattr(work_module, "STEPS_PER_EDGE", 2)
    assert certified_bound(TRIANGLE, Sum(parts)) == 3
    monkeypatch.setattr(work_module, "STEPS_PER_EDGE", 1)
    with pytest.raises(UndecidedError):
        certified_bound(TRIANGLE, Sum(parts))


def test_a_limit_one_too_low_is_rejected_at_a_hub_of_sixteen_large_items():
    rng = random.Random(1)
    weights = [rng.randrange(10**14, 10**15) for _ in range(16)]
    planted = sum(weights[::2])
    hub = make([planted, None], [(0, 1, w, w) for w in weights])
    assert certified_bound(hub, Split(1, tuple(weights), (planted, 0))) == planted
    with pytest.raises(Rejected, match="above its limit"):
        certified_bound(hub, Split(1, tuple(weights), (planted - 1, 0)))


def test_each_end_has_its_own_demand():
    pair = replace(make([4, 6], [(0, 1, 1, 7), (0, 1, 2, 5)]), target_demand=(5, 3))
    assert certified_bound(pair, Prices(1, (0, 1))) == 6 + 2 + 2
    assert certified_bound(pair, Split(1, (0, 0), (0, 7))) == 7
    assert certified_bound(pair, Branches((0, NOTHING, Prices(1, (0, 0))))) == 7


def test_any_prices_bound_the_wider_model():
    rng = random.Random(2)
    for _ in range(100):
        instance = wide_instance(rng)
        nodes = instance.nodes_of(instance.candidates)
        prices = tuple(rng.randint(0, 4) * (instance.capacity[v] is not None) for v in nodes)
        best = optimum(instance)
        assert best is None or certified_bound(instance, Prices(3, prices)) >= best


def test_the_checker_and_the_solvers_mean_the_same_scope():
    rng = random.Random(2)
    for _ in range(200):
        instance = wide_instance(rng)
        edges = scopes.candidates(instance)
        assert tuple(edges) == instance.candidates
        assert scopes.nodes_of(instance, edges[::-1]) == instance.nodes_of(edges[::-1])


@pytest.mark.parametrize("capacities", [[2, 9], [9, 2]])
def test_the_edges_taken_on_the_way_to_a_leaf_add_up(capacities):
    bundle, free, work = make(capacities, [(0, 1, 1, 1)] * 3), Prices(1, (0, 0)), Work(0)
    assert branch_bound(bundle, [0, 1, 2], Branches((0, 1, NOTHING, free, free)), work) == 2
    assert work.spent == (3 + 0 + 1) + (2 + 1 + 1) + (0 + 2 + 1) + (1 + 1 + 1) + (2 + 0 + 1)


def test_a_scope_without_profit_is_not_rounded():
    needy = replace(make([1, 1], [(0, 1, 1, 0)]), min_load=(1, 0))
    assert certified_bound(needy, Prices(1, (1, 0))) == 1


def test_a_node_that_no_taken_edge_touches_keeps_all_of_its_room():
    edges = [(0, 1, 2, 1), (0, 2, 3, 1), (2, 0, 3, 1)]
    assert scopes.fitting(make([2, 2, 9, 9], edges), range(3), {3: 1}) == [0]
