import random
from itertools import count

import pytest

from demandmatch.checkers.bounds import certified_bound, counted_bound
from demandmatch.checkers.work import Work, row_steps
from demandmatch.model.certificates import Blend, Cases, Part, Prices, Row, Split, Sum
from demandmatch.model.errors import UndecidedError
from tests.checkers.small import packing_values, refused
from tests.hypergraphs import hypergraph
from tests.oracles import make


def test_steps_add_up_to_a_limit_that_grows_with_the_instance():
    work = Work(3)
    work.spend(20_000_000)
    work.spend(300)
    message = "the certificate demands more than the limit of 20,000,300 steps to check"
    with refused(message, UndecidedError):
        work.spend(1)


def test_states_count_as_steps_and_have_a_limit_of_their_own():
    work = Work(0)
    work.hold(500_000)
    work.hold(500_000)
    assert work.spent == 1_000_000
    with refused(
        "the certificate demands more than the limit of 500,000 partial packings in one knapsack",
        UndecidedError,
    ):
        work.hold(500_001)


def test_a_row_costs_a_step_for_each_ten_terms():
    assert [row_steps(terms) for terms in (0, 1, 10, 11, 200)] == [1, 1, 1, 2, 20]


@pytest.mark.parametrize(
    ("bits", "held", "scanned"), [(256, 1, 0), (257, 3, 0), (2049, 21, 1), (33_000, 1281, 16)]
)
def test_long_numbers_count_many_times(bits, held, scanned):
    size = 1 << (bits - 1)
    for charge, steps in (
        (lambda work: work.hold(20, size), 20 * held),
        (lambda work: work.store(20, size), 20 * (held - 1)),
        (lambda work: work.add_row(20, size), 2 + 20 * (held - 1)),
        (lambda work: work.scan(20, size), 20 * scanned),
    ):
        charge(work := Work(0))
        assert work.spent == steps


def test_numbers_as_long_as_the_instances_own_cost_nothing_more():
    for capacity, demand in ((2**1000, 5), (5, 2**1000)):
        work = Work(make([capacity, None], [(0, 1, demand, -(2**2000)), (0, 1, 1, 1)]))
        work.hold(7, 2**300)
        work.hold(7, 2**3256)
        assert work.spent == 14
        work.hold(7, 2**3257)
        assert work.spent == 14 + 21


def test_a_hypergraphs_long_demands_are_its_own_too():
    work = Work(hypergraph([({"a": 2**1000}, 1)], {"a": 1}))
    work.hold(7, 2**1200)
    assert work.spent == 7


@pytest.mark.parametrize("instance", [0, make([2**1000], [])])
def test_without_edges_no_long_number_is_the_instances_own(instance):
    work = Work(instance)
    work.hold(1, 2**512 - 1)
    assert work.spent == 3


def subset_sum_split(over):
    rng = random.Random(1)
    weights = [rng.randrange(10**14, 10**15) for _ in range(14)]
    star = make([sum(weights) // 2, None], [(0, 1, w, w) for w in weights])
    best = max(packing_values([(w, w) for w in weights], star.capacity[0]))
    return star, Split(over, tuple(w * over for w in weights), (best * over, 0)), best


def test_a_split_in_needlessly_long_numbers_is_undecided_before_it_fills_the_memory():
    star, split, best = subset_sum_split(10**20)
    assert certified_bound(star, split) == best
    star, split, _ = subset_sum_split(10**9990)
    with pytest.raises(UndecidedError, match=r"numbers as long as these count 1,2\d\d times"):
        certified_bound(star, split)


@pytest.mark.parametrize(
    "certificate",
    [
        Prices(10**9990, (0, 0)),
        Prices(1, (0, 10**9990)),
        Split(10**9990, (0,), (0, 10**9990)),
        Split(1, (1,), (1, 0), (10**9990, 0)),
        Cases(1, (Blend((0,), (10**9990,)),)),
        Cases(1, (Row((0,), (-(10**9990),), 0), Blend((5,), (1,)))),
        Cases(1, (Row((0,), (1,), -(10**9990)), Blend((5,), (1,)))),
    ],
    ids=lambda certificate: type(certificate).__name__,
)
def test_each_kind_pays_for_long_numbers(certificate):
    work = Work(make([1, 1], [(0, 1, 1, 1)]))
    work.limit = 10
    with pytest.raises(UndecidedError, match="limit of 10 steps"):
        counted_bound(make([1, 1], [(0, 1, 1, 1)]), certificate, work)


def test_a_deadline_stops_a_check_under_way(monkeypatch):
    star, split, best = subset_sum_split(1)
    clock = count()
    monkeypatch.setattr("demandmatch.checkers.work.monotonic", lambda: next(clock))
    with refused("the time limit ended before the certificate was checked", UndecidedError):
        certified_bound(star, split, 1)
    assert next(clock) == 2
    assert certified_bound(star, split, 1000) == best


def test_the_clock_is_read_first_and_then_every_two_thousand_steps(monkeypatch):
    work, readings = Work(0, deadline=1), []
    monkeypatch.setattr(
        "demandmatch.checkers.work.monotonic", lambda: readings.append(work.spent) or 0
    )
    for steps in (0, *[1] * 4000):
        work.spend(steps)
    assert readings == [0, 2000, 4000]


def test_a_sum_of_prices_heeds_the_deadline_too():
    with pytest.raises(UndecidedError, match="time limit"):
        certified_bound(make([1, 1], [(0, 1, 1, 1)]), Sum((Part((0,), Prices(1, (0, 0))),)), -1e9)


@pytest.mark.parametrize(
    "split", [Split(2**300, (0,), (0, 2**300)), Split(1, (1,), (2**300, 0), (2**300, 0))]
)
def test_long_denominators_and_tolls_are_paid_for_before_any_knapsack(split, monkeypatch):
    monkeypatch.setattr("demandmatch.checkers.results.leaves.packing_above", lambda *_: None)
    counted_bound(make([1, 1], [(0, 1, 1, 1)]), split, work := Work(0))
    assert work.spent == 2
