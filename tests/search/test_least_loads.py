"""Least loads, unequal ends and required edges through `solve`."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.checkers.results import check_result
from demandmatch.cli import main
from demandmatch.strategies import wide_instances
from tests.oracles import brute_force, make

SHORT = make([1, 1, 1], [(0, 2, 1, 5), (1, 2, 1, 4)], min_load=[1, 1, 0])
"""Two jobs that must both be placed, and one machine with room for one."""
TRAP = make(
    [1, 1, 3, 3],
    [(0, 2, (1, 2), 9), (0, 3, (1, 2), -1), (1, 2, (1, 3), -5), (0, 2, (1, 1), 2)],
    min_load=[1, 1, 0, 0],
)
"""Greedy gives job 0 the machine that job 1 cannot do without."""


@settings(max_examples=3 * settings().max_examples)
@given(wide_instances(), st.sampled_from(["auto", "exact"]))
def test_the_result_is_the_optimum_or_a_proof_that_there_is_none(instance, method):
    result, optimum = dm.solve(instance, method), brute_force(instance)
    check_result(instance, result)
    assert (result.ended, result.bound_checked) == ("proved", True)
    if optimum is None:
        assert (result.status, result.edges, result.upper_bound) == ("infeasible", (), None)
    else:
        assert (result.status, result.profit * instance.profit_scale) == ("optimal", optimum)
    assert result.guarantee is None or not instance.beyond_paper


@given(wide_instances())
def test_with_no_time_the_result_is_still_true(instance):
    result = dm.solve(instance, time_limit=0)
    check_result(instance, result)
    assert result.status != "infeasible" or brute_force(instance) is None


def test_with_no_set_and_no_proof_the_status_is_unknown():
    result = dm.solve(TRAP, time_limit=0)
    assert (result.status, result.profit, result.ended) == ("unknown", None, "time")
    assert result.upper_bound >= dm.solve(TRAP).profit == -6


def test_a_start_keeps_the_losses_that_it_needs():
    assert dm.solve(TRAP, time_limit=0, start=[1, 2]).profit == -6
    with pytest.raises(dm.InputError, match="the start is not"):
        dm.solve(TRAP, start=[0])


def test_greedy_refuses():
    with pytest.raises(dm.PreconditionError):
        dm.solve(TRAP, "greedy")


def test_a_flow_is_solved_without_the_rounds(monkeypatch):
    monkeypatch.setattr("demandmatch.search.plan.auto._Run._solve_the_rest", None)
    edges = [(j, 30 + m, 1, -((j * m) % 17)) for j in range(30) for m in range(10)]
    flow = make([2] * 30 + [7] * 10, edges, min_load=[2] * 30 + [5] * 10)
    assert dm.solve(flow).status == "optimal"
    assert dm.solve(replace(flow, capacity=(2,) * 30 + (5,) * 10)).status == "infeasible"


@pytest.mark.parametrize(
    ("instance", "options", "status"),
    [(TRAP, [], 0), (SHORT, [], 1), (TRAP, ["--time-limit", "0"], 3)],
)
def test_the_exit_status(tmp_path, instance, options, status):
    limits = zip(instance.capacity, instance.min_load, strict=True)
    nodes = [{"id": v, "capacity": b, "min_load": a} for v, (b, a) in enumerate(limits)]
    names = ("source", "target", "source_demand", "target_demand", "profit")
    lists = (instance.source, instance.target, instance.demand, instance.demand_at_target)
    edges = [
        dict(zip(names, row, strict=True)) for row in zip(*lists, instance.profit, strict=True)
    ]
    file = tmp_path / "instance.json"
    file.write_text(
        json.dumps({"directed": True, "multigraph": True, "nodes": nodes, "edges": edges})
    )
    assert main(["solve", str(file), *options]) == status
