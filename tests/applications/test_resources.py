"""Whoever tries two resources, or a table with no ends, is pointed to limits."""

import numpy as np
import pandas as pd
import pytest

import demandmatch as dm
from tests.samples import written

COSTS = [[1, 2, 3], [4, 5, 6]]
TWO = pd.DataFrame({"ram": [4, 4, 5], "disk": [9, 9, 1]})


@pytest.mark.parametrize(
    "call",
    [
        lambda: dm.knapsack([(4, 9), (5, 1)], [10, 6], (9, 10)),
        lambda: dm.knapsack([[4, 4, 5], [9, 9, 1]], [10, 9, 6], [9, 10]),
        lambda: dm.knapsack(TWO, [10, 9, 6], {"ram": 9, "disk": 10}),
        lambda: dm.knapsack({"a": {"ram": 4, "disk": 9}}, {"a": 1}, 9),
        lambda: dm.multiple_knapsack([(4, 9)], [10], [(9, 10), (3, 3)]),
        lambda: dm.assign(costs=COSTS, sizes=np.ones((2, 3, 2)), capacity=5),
        lambda: dm.assign(costs=COSTS, sizes=[(1, 2), (3, 4)], capacity=[(5, 5)] * 3),
        lambda: dm.assign(costs=COSTS, sizes=TWO[:2], capacity=TWO),
        lambda: dm.assign(costs={("j", "m"): 1}, sizes={("j", "m"): (1, 2)}, capacity=5),
    ],
)
def test_two_resources_are_pointed_to_limits(call):
    with pytest.raises(dm.InputError, match=r"has one resource.*dm\.Limit"):
        call()


def test_another_fault_is_not():
    with pytest.raises(dm.InputError, match=r"is negative$"):
        dm.knapsack([-1], [1], 9)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("name,team,salary,points\nn0,C,4900,28\n", {}),
        ("name,team,salary,points\nn0,C,4900,28\n", {"capacity": 5}),
        ("item,weight,volume,value\na,4,9,10\n", {}),
        ("item,weight,volume,value\na,4,9,10\n", {"knapsack": 9}),
        ("flow,links,demand,value\nweb,A;B,50,45\n", {}),
        ("id,name,origin,salary\n1,n0,Oslo,4900\n", {}),
    ],
)
def test_a_table_with_no_ends_is_pointed_to_limits(tmp_path, rows, options):
    path = written(tmp_path, rows)
    with pytest.raises(dm.InputError, match="--limit '"):
        dm.read(path, **options)
    with pytest.raises(dm.InputError, match=r"limits=\[dm\.Limit\("):
        dm.from_frame(pd.read_csv(path), **options)
