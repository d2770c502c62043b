"""Every kind of certificate on edges with any number of ends, against brute force."""

import random
from dataclasses import replace
from math import gcd

import pytest

from demandmatch.checkers.bounds import certified_bound, counted_bound
from demandmatch.checkers.feasibility import check_feasible
from demandmatch.checkers.results import scopes
from demandmatch.checkers.schedule import check_slots, slot_bound
from demandmatch.checkers.work import Work
from demandmatch.model.certificates import Branches, Cases, Part, Prices, Split, Sum
from demandmatch.model.errors import Overloaded, Rejected
from tests.checkers.beyond_paper import (
    damaged,
    hyper_instance,
    is_feasible,
    optimum,
    prove,
    subsets,
)
from tests.checkers.small import packing_values, refused
from tests.hypergraphs import hypergraph

# The first two edges clash only at their third ends.
CLASH = hypergraph(
    [({"a": 1, "b": 1, "c": 2}, 5), ({"b": 1, "a": 1, "c": 2}, 4), ({"a": 1}, 1), ({}, 2)],
    {"a": 3, "b": 3, "c": 3},
)


def samples(count, edges=6):
    rng = random.Random(count)
    return [(hyper_instance(rng, edges), rng) for _ in range(count)]


def accepts(check, *arguments):
    try:
        check(*arguments)
    except Rejected:
        return False
    return True


def rounded(instance, edges, total, denominator):
    grid = gcd(*(instance.profit[e] for e in edges)) or 1
    return total // denominator // grid * grid


def tight_split(instance, edges, rng):
    """Random shares with the least true limits, and the total that they prove."""
    shares, items, unshared = [], {}, 0
    for e in edges:
        ends, whole = instance.incidences(e), 2 * instance.profit[e]
        own = [rng.randint(-2, 9) for _ in ends[1:]]
        for (node, demand), share in zip(ends, [*own, whole - sum(own)], strict=False):
            items.setdefault(node, []).append((demand, share))
        shares += own
        unshared += 0 if ends else max(0, whole)
    rooms = [10**30 if instance.capacity[v] is None else instance.capacity[v] for v in items]
    limits = tuple(map(max, map(packing_values, items.values(), rooms)))
    return Split(2, tuple(shares), limits), sum(limits) + unshared


def test_feasibility_and_candidates():
    seen = set()
    for instance, _ in samples(60, edges=4):
        assert scopes.candidates(instance) == list(instance.candidates)
        for edges in subsets(range(instance.edge_count)):
            seen.add(expected := is_feasible(instance, edges))
            assert accepts(check_feasible, instance, edges) == expected
    assert seen == {True, False}


def test_a_third_end_is_named_when_it_is_overloaded():
    with refused("node 'c' carries 4, over its capacity of 3 by 1", Overloaded):
        check_feasible(CLASH, [0, 1])
    with refused("in slot 0, node 'c' carries 4, over its capacity of 3 by 1", Overloaded):
        check_slots(CLASH, [[0, 1], [2, 3]])
    check_slots(CLASH, [[0, 2, 3], [1]])
    assert slot_bound(CLASH) == 2


def test_an_edge_pays_the_price_at_each_of_its_ends():
    for instance, rng in samples(150):
        edges, capacity = instance.candidates, instance.capacity
        price = {v: rng.randint(0, 3) * (capacity[v] is not None) for v in instance.nodes_of(edges)}
        total = sum(capacity[v] * y for v, y in price.items() if y)
        for e in edges:
            paid = sum(demand * price[v] for v, demand in instance.incidences(e))
            total += max(0, 2 * instance.profit[e] - paid)
        bound = certified_bound(instance, Prices(2, tuple(price.values())))
        assert bound == rounded(instance, edges, total, 2)
        assert (best := optimum(instance)) is None or best <= bound


def test_a_split_has_a_share_for_each_end_but_the_last():
    assert certified_bound(CLASH, Split(1, (0, 0, 0, 0), (1, 0, 5))) == 8 == optimum(CLASH)
    with refused("the knapsack of node 'c' reaches 5, above its limit 4"):
        certified_bound(CLASH, Split(1, (0, 0, 0, 0), (1, 0, 4)))
    for count in (3, 5):
        with refused(f"the certificate has {count} shares for 4 ends that take one"):
            certified_bound(CLASH, Split(1, (0,) * count, (1, 0, 5)))


def test_a_true_split_is_accepted_and_no_limit_can_be_lowered():
    for instance, rng in samples(120):
        split, total = tight_split(instance, instance.candidates, rng)
        bound = certified_bound(instance, split)
        assert bound == rounded(instance, instance.candidates, total, 2)
        assert (best := optimum(instance)) is None or best <= bound
        for i, limit in enumerate(split.limits):
            limits = (*split.limits[:i], limit - 1, *split.limits[i + 1 :])
            assert not accepts(certified_bound, instance, replace(split, limits=limits))


def test_a_branch_takes_room_at_every_end_and_counts_each_as_a_step():
    # Once edge 0 is taken, edge 1 is out of the scope, and so are the nodes b and c.
    tree, work = Branches((0, Prices(1, (0,)), Prices(1, (0, 0, 0)))), Work(CLASH)
    assert counted_bound(CLASH, tree, work) == 8
    assert (work.spent, work.limit) == ((11 + 1) + (3 + 4 + 1) + (7 + 1), 20_000_000 + 100 * 11)


def test_true_cases_are_accepted_and_damaged_ones_prove_nothing_false():
    infeasible = 0
    for instance, rng in samples(150):
        best = optimum(instance)
        infeasible += best is None
        proof = prove(instance, best, rng)
        assert certified_bound(instance, proof) == best
        for _ in range(6 if best is not None else 0):
            false = Cases(rng.choice([None, best - 1]), damaged(proof.steps, rng))
            assert not accepts(certified_bound, instance, false)
    assert 10 < infeasible < 100


def test_the_parts_of_a_sum_may_be_of_any_kind():
    for instance, rng in samples(40):
        first, rest = instance.candidates[:2], instance.candidates[2:]
        if (best := optimum(instance, first)) is not None:
            split, total = tight_split(instance, rest, rng)
            parts = Part(first, prove(instance, best, rng, first)), Part(rest, split)
            bound = certified_bound(instance, Sum(parts))
            assert optimum(instance) <= bound == best + rounded(instance, rest, total, 2)


@pytest.mark.parametrize("count", [2, 4])
def test_each_node_of_the_scope_needs_a_price(count):
    with refused(f"the certificate has {count} prices for 3 nodes"):
        certified_bound(CLASH, Prices(1, (0,) * count))
