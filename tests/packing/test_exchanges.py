from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from demandmatch.packing.cardinality import pack
from demandmatch.packing.core import Knapsack
from demandmatch.packing.exchanges import (
    balanced_core,
    best_exchange,
    core_and_one_more,
    meet_in_the_middle,
)
from tests.packing.knapsacks import best_value, knapsacks, random_knapsack


def worth(knapsack, chosen):
    assert len(set(chosen)) == len(chosen)
    assert sum(knapsack.weights[i] for i in chosen) <= knapsack.capacity
    return sum(knapsack.values[i] for i in chosen)


def best_after(knapsack, start, changes):
    packings = (set(start) ^ set(change) for change in changes)
    return max(worth(knapsack, p) for p in packings if knapsack.weight_of(p) <= knapsack.capacity)


def subsets(items):
    return [some for size in range(len(items) + 1) for some in combinations(items, size)]


@given(knapsacks(), st.integers(0, 6))
def test_each_move_is_the_best_of_its_kind(case, size):
    knapsack, start = Knapsack(*case), pack(*case, 0).chosen
    items = range(len(knapsack.weights))
    few = balanced_core(items, start, size)
    chosen, steps = meet_in_the_middle(knapsack, start, few)
    assert worth(knapsack, chosen) == best_after(knapsack, start, subsets(few))
    assert steps <= 4 << (size + 1) // 2

    *_, (chosen, _) = core_and_one_more(knapsack, start, few)
    ones = [(), *((i,) for i in items if i not in few)]
    changes = (some + one for some in subsets(few) for one in ones)
    assert worth(knapsack, chosen) == best_after(knapsack, start, changes)

    outs, ins = [(), *zip(start)], [(), *((i,) for i in items if i not in start)]
    changes = (out + into for out in outs for into in ins)
    assert worth(knapsack, best_exchange(knapsack, start)) == best_after(knapsack, start, changes)


@given(knapsacks())
def test_two_halves_that_cover_all_items_give_the_optimum(case):
    knapsack = Knapsack(*case)
    chosen, _ = meet_in_the_middle(knapsack, pack(*case, 0).chosen, range(len(knapsack.weights)))
    assert worth(knapsack, chosen) == best_value(*case)


def test_it_fills_a_capacity_that_as_many_steps_of_the_core_search_do_not():
    knapsack = Knapsack(*random_knapsack("subset sum", 100, 10**7))
    start = pack(*knapsack, 0).chosen
    chosen, steps = meet_in_the_middle(knapsack, start, balanced_core(range(100), start, 28))
    assert pack(*knapsack, steps).value < worth(knapsack, chosen) == knapsack.capacity
