import warnings
from fractions import Fraction
from itertools import combinations, product
from math import inf, nan
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linear_sum_assignment

import demandmatch as dm

NEEDS = Path(__file__).parents[1] / "data" / "needs"
COSTS = {"a": {"x": 4, "y": 1, "z": 9}, "b": {"x": 6, "y": 2}}
FRAME = pd.DataFrame(COSTS).T

pytestmark = pytest.mark.filterwarnings("error::demandmatch.AssumptionWarning")


def proved(**arguments):
    plan = dm.assign(**arguments)
    assert dm.check(plan.result.instance, plan.result).verdict == plan.status
    assert plan.status in ("optimal", "infeasible") and plan.total == plan.bound
    return plan


@settings(max_examples=40)
@given(st.data(), st.sampled_from(["costs", "values"]), st.integers(0, 1), st.integers(1, 2))
def test_the_answer_is_the_best_of_all_placements(data, sense, fewest, most):
    def rows(cells):
        return data.draw(st.lists(st.tuples(*[cells] * 3), min_size=3, max_size=3))

    worth, size = rows(st.integers(-3, 9) | st.integers(0, 9) | st.none()), rows(st.integers(0, 5))
    capacity = data.draw(st.lists(st.integers(2, 7), min_size=3, max_size=3))
    least = data.draw(st.lists(st.sampled_from([0, 0, 1, 2]), min_size=3, max_size=3))
    totals = {}
    choices = [c for count in range(fewest, most + 1) for c in combinations(range(3), count)]
    for places in product(choices, repeat=3):
        pairs = tuple((j, m) for j in range(3) for m in places[j])
        loads = [sum(size[j][m] for j, on in pairs if on == m) for m in range(3)]
        allowed = all(worth[j][m] is not None for j, m in pairs) and (2, 0) not in pairs
        if allowed and all(least[m] <= loads[m] <= capacity[m] for m in range(3)):
            totals[pairs] = sum(worth[j][m] for j, m in pairs), loads
    limits = {"min_load": least, "min_per_job": fewest, "max_per_job": most, "forbidden": [(2, 0)]}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "no job must be placed")
        plan = proved(**{sense: worth}, sizes=size, capacity=capacity, **limits)
    assert (plan.status == "infeasible") == (not totals) == bool(plan.reason)
    if totals:
        assert plan.total == (min if sense == "costs" else max)(totals.values())[0]
        assert totals[tuple(plan.pairs)] == (plan.total, list(plan.loads.values()))
        assert plan.unplaced == [j for j in range(3) if j not in plan.machines_of]
        largest = max(map(len, totals))
        best = [total for pairs, (total, _) in totals.items() if len(pairs) == largest]
        plan = proved(**{sense: worth}, sizes=size, capacity=capacity, most_pairs=True, **limits)
        assert (len(plan.pairs), plan.total) == (largest, (min if sense == "costs" else max)(best))


DENSE = {
    "whole": lambda rng, i, j: rng.integers(10_000, size=i.shape),
    "float": lambda rng, i, j: rng.random(i.shape),
    "ties": lambda rng, i, j: rng.integers(3, size=i.shape),
    "product": lambda rng, i, j: i * j,
    "offsets": lambda rng, i, j: 50 * j + rng.integers(99, size=i.shape),
    "outliers": lambda rng, i, j: np.where(rng.random(i.shape) < 0.5, 1e15, rng.random(i.shape)),
}


@pytest.mark.parametrize("kind", DENSE)
@pytest.mark.parametrize("shape", [(90, 90), (60, 130), (130, 60)])
def test_a_dense_matrix_agrees_with_scipy(kind, shape):
    costs = DENSE[kind](np.random.default_rng(0), *np.indices(shape))
    plan, best = proved(costs=costs, most_pairs=shape[0] > shape[1]), linear_sum_assignment(costs)
    assert plan.total == sum(Fraction(str(costs[pair])) for pair in plan.pairs)
    assert (len(plan.pairs), float(plan.total)) == (min(shape), pytest.approx(costs[best].sum()))


def test_no_planned_effort_cuts_a_flow_short(monkeypatch):
    monkeypatch.setattr("demandmatch.flows.pricing.engine_seconds", lambda *_: 1e9)
    monkeypatch.setattr("demandmatch.search.plan.auto._Run._solve_the_rest", None)
    assert proved(costs=np.arange(400).reshape(20, 20) ** 2 % 101).status == "optimal"


def test_a_flow_that_is_cut_short_leaves_a_useful_bound(monkeypatch):
    guesses = iter([0])
    monkeypatch.setattr("demandmatch.flows.pricing.engine_seconds", lambda *_: next(guesses, 1e9))
    monkeypatch.setattr("demandmatch.search.plan.auto._Run._solve_the_rest", lambda *_: None)
    plan = dm.assign(costs=np.prod(np.indices((90, 90)), axis=0), time_limit=1000)
    assert plan.status == "feasible" and 0 <= plan.bound < plan.total


def test_as_many_pairs_as_possible_and_then_the_cheapest():
    costs = np.loadtxt(NEEDS / "nan-row.csv", delimiter=",")
    assert "most_pairs=True" in str(proved(costs=costs))
    plan = proved(costs=costs, most_pairs=True)
    assert (plan.pairs, plan.total, plan.unplaced) == ([(0, 1), (1, 0)], Fraction("0.35"), [2])
    assert [row["cost"] for row in plan.result.rows()] == [Fraction("0.15"), Fraction("0.2")]
    ranks = pd.read_csv(NEEDS / "ranks-600.csv").set_index(["student", "project"])["rank"]
    plan = proved(costs=ranks, most_pairs=True)
    assert (len(plan.pairs), plan.total, type(plan.total)) == (579, 1161, int)


def test_optional_jobs_with_costs_are_pointed_to_most_pairs():
    with pytest.warns(dm.AssumptionWarning, match="most_pairs=True"):
        assert dm.assign(costs=[[1, 2], [3, 1]], min_per_job=0).pairs == []
    assert proved(costs=[[1, 2], [3, 1]], min_per_job=0, most_pairs=True).total == 2
    assert proved(costs=[[1, 2], [3, -1]], min_per_job=0).total == -1


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, lambda flags: flags.astype(int)])
def test_forbidden_pairs_may_be_a_matrix_of_flags(form):
    flags = np.array([[True, False, False], [False, False, False]])
    assert proved(costs=[[1, 9, 7], [9, 1, 9]], forbidden=form(flags)).total == 8


@pytest.mark.parametrize(
    "costs",
    [
        COSTS,
        {(job, machine): x for job, row in COSTS.items() for machine, x in row.items()},
        FRAME,
        FRAME.fillna(inf),
        FRAME.stack(),
        FRAME.rename_axis("job").reset_index(),
        pl.DataFrame({"job": ["a", "b"], "x": [4, 6], "y": [1, 2], "z": [9, None]}),
    ],
)
def test_each_named_form_gives_the_same_answer(costs):
    plan = proved(costs=costs)
    assert (plan.machine_of, plan.total) == ({"a": "x", "b": "y"}, 6)
    assert (plan.jobs_on, plan.loads) == (
        {"x": ["a"], "y": ["b"], "z": []},
        {"x": 1, "y": 1, "z": 0},
    )


@pytest.mark.parametrize(
    "costs",
    [
        [[4, 1, 9], [6, 2, None]],
        np.array([[4, 1, 9], [6, 2, nan]]),
        sparse.csr_array([[4, 1, 9], [6, 2, 0]]),
    ],
)
def test_a_bare_matrix_answers_in_positions_or_in_the_names_beside_it(costs):
    assert proved(costs=costs).pairs == [(0, 0), (1, 1)]
    assert proved(costs=costs, capacity={1: 2, 0: 0, 2: 0}).pairs == [(0, 1), (1, 1)]
    assert proved(costs=costs, capacity={"x": 0, "y": 1, "z": 1}).pairs == [(0, "z"), (1, "y")]


def test_indexes_in_other_orders_are_matched_by_their_labels():
    sizes = pd.DataFrame({"z": [1, 1], "y": [3, 0.5], "x": [1, 1]}, index=["b", "a"])
    capacity = pd.Series({"y": 1, "z": 5, "x": 5})
    plan = proved(costs=FRAME, sizes=sizes, capacity=capacity)
    assert (plan.machine_of, plan.loads["y"]) == ({"a": "y", "b": "x"}, Fraction(1, 2))
    by_job = proved(costs=FRAME, sizes=pd.Series({"b": 1, "a": 3}), capacity=capacity)
    assert by_job.machine_of == {"a": "x", "b": "y"}


def test_values_by_job_take_their_machines_from_the_capacities():
    rooms = {"old": 4, "new": 6}
    arguments = {"values": [5, 4, 4], "sizes": [4, 3, 3], "capacity": rooms, "min_per_job": 0}
    assert proved(**arguments).total == 13
    plan = proved(**arguments, forbidden={0: ["old"]})
    assert (plan.total, plan.machine_of[0], len(plan.unplaced)) == (9, "new", 1)


def test_the_questions_that_people_bring():
    hours = pd.read_csv(NEEDS / "hours.csv").set_index(["job", "machine"])
    rooms = pd.read_csv(NEEDS / "hours-machines.csv", index_col="machine")["capacity"]
    plan = proved(values=hours["value"], sizes=hours["hours"], capacity=rooms, min_per_job=0)
    assert plan.total == 39
    assert proved(costs=pd.read_csv(NEEDS / "cost-matrix.csv")).total == 115
    scores = pd.read_csv(NEEDS / "scores.csv", header=None, index_col=[0, 1])[2]
    plan = proved(values=scores, min_per_job=2, min_load=2, capacity=4)
    assert (plan.total, set(map(len, plan.machines_of.values()))) == (55, {2})
    with pytest.raises(dm.InputError, match="use machines_of"):
        _ = plan.machine_of


def test_the_summary_speaks_of_cost_or_of_value():
    assert str(proved(costs=COSTS)).partition("\n")[2].split() == [
        *("cost", "6", "lower", "bound", "6", "status", "optimal", "jobs", "2", "of", "2", "placed")
    ]
    assert "\nvalue        15\nupper bound  15\n" in str(proved(values=COSTS))


def test_no_placement_is_explained_by_the_few_names_that_clash():
    costs = {job: {"gpu": 1} for job in "ab"} | {job: {"gpu": 1, job: 2} for job in "cdef"}
    plan = proved(costs=costs)
    assert (plan.status, plan.total, plan.bound, plan.pairs) == ("infeasible", None, None, [])
    assert plan.reason == (
        "jobs 'a', 'b' need at least 2 places in all, which the allowed pairs cannot give "
        "while machine 'gpu' takes at most a load of 1"
    )
    assert plan.reason in str(plan)
    lonely = proved(costs=COSTS, forbidden={"b": ["x", "y"]})
    assert lonely.reason == "job 'b' needs at least 1 place, which the allowed pairs cannot give"


def test_a_name_that_is_in_no_pair_is_kept_with_a_warning():
    with pytest.warns(dm.AssumptionWarning, match="capacity has the machine 'w', for which costs"):
        plan = dm.assign(costs=COSTS, capacity=dict.fromkeys("wxyz", 1))
    assert plan.loads["w"] == 0 and "'w'" in str(plan)


def test_no_jobs_cost_nothing():
    assert proved(costs=[]).total == proved(costs={}).total == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"costs": None}, "either costs= or values="),
        ({"values": COSTS}, "either costs= or values="),
        ({"sizes": 2}, "sizes= needs capacity="),
        ({"costs": 3}, "nothing names the jobs"),
        ({"costs": [1, 2]}, "nothing names the machines"),
        ({"costs": [[1, 2], [3]]}, "row 1 has 1 cells"),
        ({"costs": {"a": {"x": "dear"}}}, r"pair \('a', 'x'\): cost 'dear' is not a number"),
        ({"costs": pd.concat([FRAME, FRAME])}, "more than one row is called 'a'"),
        ({"sizes": {"a": 1}, "capacity": 1}, "has 'b', but sizes has not"),
        ({"sizes": [1, 2, 3], "capacity": 1}, "has 2 entries, but sizes has 3"),
        ({"sizes": {("a", "x"): 1}, "capacity": 1}, r"\('a', 'y'\) has a cost but no size"),
        ({"sizes": {("a", "q"): 1}, "capacity": 1}, "sizes has the machine 'q', but costs has not"),
        ({"sizes": -1, "capacity": 1}, "size -1 is negative"),
        ({"capacity": {"x": 1, "y": 1}}, "has 'z', but capacity has not"),
        ({"costs": FRAME, "capacity": dict.fromkeys("wxyz", 1)}, "capacity has 'w', but"),
        ({"capacity": -1}, "capacity of machine 'x' must be 0 or more"),
        ({"min_load": 2}, "min_load 2 of machine 'x' is above its capacity 1"),
        ({"min_per_job": 1.5}, "min_per_job of job 'a' must be a whole number"),
        ({"min_per_job": 2, "max_per_job": 1}, "2 of job 'a' is above its max_per_job 1"),
        ({"forbidden": [("a", "q")]}, "forbidden names the machine 'q'"),
        ({"forbidden": {"a": "x"}}, "must list machines"),
        ({"costs": [[1, 2], [3, 4]], "forbidden": np.eye(2, dtype=int)}, "flags or a list of"),
        ({"costs": [[1, 2]], "forbidden": np.eye(2, dtype=bool)}, "names the job True"),
        ({"most_pairs": "no"}, "most_pairs is True or False"),
        ({"most_pairs": True, "gap": 0.1}, "could stop short of the most pairs"),
    ],
)
def test_bad_input_is_refused_in_the_callers_terms(arguments, message):
    with pytest.raises(dm.InputError, match=message):
        dm.assign(**{"costs": COSTS} | arguments)


def test_the_frame_of_the_most_pairs_has_the_costs_without_their_bonus():
    result = dm.assign(costs=COSTS, most_pairs=True).result
    assert list(result.to_frame()["cost"]) == [row["cost"] for row in result.rows()] == [4, 2]
