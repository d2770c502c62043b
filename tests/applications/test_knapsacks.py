from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.checkers.results import check_result
from tests.packing.knapsacks import best_value, knapsacks, published_knapsacks

JOBS = st.tuples(st.integers(0, 9), st.integers(-1, 9), st.none() | st.sets(st.integers(0, 2)))


def proved(answer):
    check_result(answer.result.instance, answer.result)
    assert answer.result.status == "optimal"
    return answer


@given(knapsacks())
def test_a_knapsack_gets_its_optimum(knapsack):
    weights, values, capacity = knapsack
    found = proved(dm.knapsack(*knapsack))
    assert found.weight == sum(weights[i] for i in found.items) <= capacity
    assert found.value == sum(values[i] for i in found.items) == best_value(*knapsack)


@given(knapsacks())
def test_a_subset_sum_comes_as_close_as_any(knapsack):
    numbers, _, target = knapsack
    found = proved(dm.subset_sum(numbers, target))
    assert found.value == sum(numbers[i] for i in found.items)
    assert found.value == best_value(numbers, numbers, target)


@given(st.lists(JOBS, max_size=4), st.lists(st.integers(0, 12), min_size=3, max_size=3))
def test_jobs_go_to_their_machines_as_well_as_in_any_assignment(jobs, capacities):
    sizes, values = [job[0] for job in jobs], [job[1] for job in jobs]
    allowed = {j: job[2] for j, job in enumerate(jobs) if job[2] is not None}
    choices = [[None, *allowed.get(j, range(3))] for j in range(len(jobs))]

    def loads(places):
        return [sum(s for s, p in zip(sizes, places, strict=True) if p == m) for m in range(3)]

    worth = {
        places: sum(v for v, p in zip(values, places, strict=True) if p is not None)
        for places in product(*choices)
        if all(load <= b for load, b in zip(loads(places), capacities, strict=True))
    }
    plan = proved(dm.multiple_knapsack(sizes, values, capacities, allowed))
    places = tuple(plan.machine_of.get(j) for j in range(len(jobs)))
    assert plan.value == worth[places] == max(worth.values())
    assert plan.loads == dict(enumerate(loads(places)))
    assert plan.unplaced == [j for j, place in enumerate(places) if place is None]


def test_names_decimals_and_arrays_are_taken_as_they_are():
    found = proved(
        dm.knapsack({"knapsack": 0.1, 2: 0.2, (): 0.25}, {2: 1, (): 1, "knapsack": 1}, 0.3)
    )
    assert (found.items, found.weight) == (["knapsack", 2], Fraction(3, 10))
    assert proved(dm.subset_sum(np.array([8, 6, 7, 5]), np.int64(11))).items == [1, 3]
    assert proved(dm.knapsack(iter([5, 6]), (1, 2), float("inf"))).items == [0, 1]


def test_series_are_paired_by_their_indexes_and_answer_in_the_positions_of_the_first():
    sizes, values = pd.Series({"a": 5, "b": 4, "c": 3}), pd.Series({"c": 1, "b": 2, "a": 9})
    assert proved(dm.knapsack(sizes, values, 5)).items == [0]
    assert proved(dm.subset_sum(sizes, 7)).items == [1, 2]
    rooms, allowed = pd.Series({"new": 5, "old": 4}), {2: [0], 1: []}
    plan = proved(dm.multiple_knapsack(sizes, values, rooms, allowed))
    assert (plan.machine_of, plan.loads) == ({0: 0}, {0: 5, 1: 0})
    assert dm.knapsack(sizes.to_dict(), values, 5).items == ["a"]


def test_columns_of_one_frame_are_paired_whatever_its_index():
    frame = pd.DataFrame({"size": [5, 4, 3], "value": [1, 2, 9]}, index=[7, 7, 0])
    assert dm.knapsack(frame["size"], frame["value"], 5).items == [2]


def test_a_list_beside_a_sorted_series_is_paired_with_a_warning():
    with pytest.warns(dm.AssumptionWarning, match="values has no index"):
        found = dm.knapsack(pd.Series([5, 3]).sort_values(), [9, 1], 5)
    assert (found.items, found.value) == ([0], 9) and "no index" in str(found.result)


@pytest.mark.filterwarnings("error")
def test_a_list_beside_a_mapping_of_its_positions_is_indexed_by_them():
    assert dm.knapsack({1: 3, 0: 5}, [9, 1], 4).value == 1


def test_a_job_and_a_machine_may_share_a_name():
    plan = proved(dm.multiple_knapsack({"a": 2}, {"a": 3}, {"a": 2}))
    assert (plan.machine_of, plan.result.pairs()) == ({"a": "a"}, [("a", "a")])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (dm.knapsack, ([1, 2], [1], 3), "weights has 2 entries, but values has 1"),
        (dm.knapsack, ({"a": 1}, {"a": 1, "b": 1}, 3), "values has 'b', but weights has not"),
        (dm.knapsack, ({"a": -1}, {"a": 1}, 3), "item 'a': weight -1 is negative"),
        (dm.knapsack, ([1], [float("nan")], 3), "item 0: value nan is not a number"),
        (dm.knapsack, ([1], [1], -3), "capacity must be 0 or more"),
        (dm.knapsack, (5, [1], 3), "weights: expected a list, a mapping or a Series"),
        (dm.subset_sum, ({1, 2}, 3), "a set has no order"),
        (dm.knapsack, (pd.Series([1, 2], ["a", "a"]), pd.Series([1, 2]), 3), "'a' more than once"),
        (dm.subset_sum, (pd.DataFrame({0: [5], 1: [6]}), 3), "expected a list"),
        (dm.subset_sum, ([1], None), "target: None is not a number"),
        (dm.multiple_knapsack, ([1], [1], {"m": -1}), "capacity of machine 'm' must be 0 or more"),
        (dm.multiple_knapsack, ([1], [1], [1], {0: [1]}), "allowed names the machine 1, but"),
        (dm.multiple_knapsack, ([1], [1], [1], {1: [0]}), "allowed names the job 1, but"),
        (dm.multiple_knapsack, ([1], [1], {"m": 1}, {0: "m"}), "must list machines"),
        (dm.multiple_knapsack, ([1], [1], [1], [[0]]), "must map jobs to their machines"),
    ],
)
def test_bad_input_is_refused_in_the_callers_terms(function, arguments, message):
    with pytest.raises(dm.InputError, match=message):
        function(*arguments)


def test_the_pisinger_files_get_their_published_optima(shared_data):
    cases = list(published_knapsacks(shared_data, "pisinger"))
    assert [proved(dm.knapsack(*case[:3])).value for case in cases] == [case[3] for case in cases]
    assert cases
