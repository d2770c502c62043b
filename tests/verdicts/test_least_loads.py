"""Verdicts where there are least loads, required edges, unequal ends or costs."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.strategies import wide_instances
from demandmatch.verdicts.members import report_members
from tests.oracles import brute_force, feasible_sets
from tests.samples import DATA, written
from tests.verdicts.short_path import KIT

JOBS = replace(dm.read(KIT / "instances/jobs.json"), costs=True)
"""Its feasible sets are edges 1 and 2, which cost 7, and edges 0 and 3, which cost 9."""
CROWDED = dm.read(KIT / "instances/crowded.json")
NONE = {"status": "infeasible"}


@given(wide_instances(max_edges=6), st.data())
def test_the_verdict_on_any_set_agrees_with_brute_force(instance, data):
    worth = dict(feasible_sets(instance))
    some = st.sets(st.integers(0, max(0, instance.edge_count - 1)), max_size=instance.edge_count)
    edges = tuple(sorted(data.draw(st.sampled_from(list(worth)) | some if worth else some)))
    allowed = data.draw(st.fractions(0, Fraction(9, 10), max_denominator=10))
    report = dm.check(instance, dict.fromkeys(edges, True) or [], max_gap=allowed)
    assert report.edges == edges
    if edges not in worth:
        unbound = replace(instance, min_load=(), required=())
        fits = edges in dict(feasible_sets(unbound))
        assert report.verdict == ("underloaded" if fits else "overloaded")
        return
    best, own = max(worth.values()), worth[edges]
    assert report.verdict == ("optimal" if own == best else "suboptimal")
    assert report.upper_bound * instance.profit_scale == best
    assert report.within_max_gap == (best - own <= allowed * max(abs(best), abs(own)))
    assert report.better is None or worth[report.better.edges] == best


@given(wide_instances(max_edges=6).filter(lambda i: i.min_load or i.required))
def test_a_claim_that_no_set_exists_is_proved_or_refuted(instance):
    report, sets = dm.check(instance, NONE), dict(feasible_sets(instance))
    assert (report.verdict, report.ok) == (("invalid", False) if sets else ("infeasible", True))
    assert report.counterexample in (sets or [None])


@pytest.mark.parametrize("solver", ["cbc", "glpk", "highs"])
def test_real_solvers_claims(solver):
    path = DATA / "modelled" / f"infeasible-{solver}.sol"
    report = dm.check(CROWDED, path, max_gap=0)
    assert (report.verdict, report.within_max_gap) == ("infeasible", True)
    assert report.claim.solver.lower() == solver and "the least load of node 'j" in str(report)
    assert dm.check(JOBS, path).reasons[0].endswith("but one is, and costs 7")


def test_a_run_that_only_found_nothing_claims_nothing():
    with pytest.raises(dm.InputError, match="no solution"):
        dm.check(CROWDED, DATA / "solver-files" / "highs_nosol_time_raw.sol")


def test_a_claim_that_the_search_cannot_settle_is_undecided(monkeypatch):
    unknown = dm.load(KIT / "accept/unknown.json")
    monkeypatch.setattr("demandmatch.solver.solve", lambda *_, **__: unknown)
    with pytest.raises(dm.UndecidedError, match="neither a set nor a proof"):
        dm.check(JOBS, NONE)
    with pytest.raises(dm.UndecidedError, match="its bound holds: no set costs less than 5"):
        dm.check(JOBS, unknown)
    report = dm.check(JOBS, [0, 3], max_gap=0.1)
    assert (report.verdict, report.upper_bound, report.within_max_gap) == ("feasible", -5, None)


def test_costs_are_spoken_of_as_costs():
    report = dm.check(JOBS, [0, 3])
    assert str(report).splitlines()[1:5] == [
        "verdict      suboptimal: the best set costs 7, which is 2 less",
        "cost         9",
        "lower bound  7",
        "gap          22.3%",
    ]
    members = report_members(report)
    assert (members["profit"], members["upper_bound"], members["costs"]) == (-9, -7, True)
    assert dm.check(JOBS, [1, 2]).reasons[0] == "no set costs less"


def test_a_missing_required_edge_is_named():
    report = dm.check(replace(JOBS, required=(0,)), [1, 2])
    assert report.verdict == "underloaded" and "edge 0 ('j0' - 'm0')" in report.reasons[0]


def test_parallel_edges_differ_if_one_is_required_or_has_another_demand_at_its_target():
    for edges, required in (
        ([(0, 1, 1, 1)] * 2, [1]),
        ([(0, 1, (1, 2), 1), (1, 0, (1, 2), 1)], []),
    ):
        instance = dm.from_edges(edges, {0: 5, 1: 5}, required=required)
        with pytest.raises(dm.InputError, match="ambiguous among the parallel edges"):
            dm.check(instance, [(0, 1)])


def test_a_schedule_counts_each_ends_demand_and_knows_no_least_loads():
    answer = {"slots": [[0, 2], [1, 3]]}
    report = dm.check(replace(JOBS, min_load=(), required=(1,)), answer)
    assert report.verdict == "overloaded" and "in slot 0, node 'm0' carries 6" in report.reasons[0]
    with pytest.raises(dm.InputError, match="least load"):
        dm.check(JOBS, answer)


def test_fractional_answers_are_refused():
    with pytest.raises(dm.InputError, match="no least loads, required edges or unequal demands"):
        dm.check(JOBS, [0.5] * 4, fractional=True)
    assert "--fractional" not in dm.check(JOBS, [0.5] * 4).reasons[0]


@given(wide_instances(max_edges=6), st.data())
def test_any_prices_give_a_true_bound(instance, data):
    prices = {
        label: data.draw(st.fractions(-5 * bool(instance.least_load(v)), 0 if b is None else 5))
        for v, (label, b) in enumerate(zip(instance.labels, instance.capacity, strict=True))
    }
    bound, best = dm.check(instance, prices=prices).upper_bound, brute_force(instance)
    assert best is None or bound * instance.profit_scale >= best


def test_a_bonus_for_each_job_proves_a_least_cost(tmp_path):
    prices = {"j0": -6, "j1": -3, "m0": Fraction(2, 3)}
    report = dm.check(JOBS, [1, 2], prices=prices)
    assert (report.verdict, report.reasons[1]) == (
        "optimal",
        "the prices prove that no set costs less than 7",
    )
    for sign in (1, -1):
        rows = {"n2": -2 / 3 * sign, "m0": 6 * sign, "m1": 3 * sign}
        duals = [{"ConstrName": name, "Pi": dual} for name, dual in rows.items()]
        text = json.dumps({"SolutionInfo": {"ObjVal": 7}, "Constrs": duals})
        assert dm.check(JOBS, prices=written(tmp_path, text)).upper_bound == -7
    assert dm.check(JOBS, prices={"m0": -1}).verdict == "invalid"


@given(wide_instances(max_edges=6))
def test_what_we_write_of_a_wide_instance_checks(tmp_path_factory, instance):
    folder, result = tmp_path_factory.mktemp("wide"), dm.solve(instance)
    for name in ("result.json", "rows.csv")[: 1 + (result.profit is not None)]:
        dm.save(result, folder / name)
        report = dm.check(instance, folder / name, prices={} if name == "rows.csv" else None)
        assert report.ok and report.profit == result.profit


@given(wide_instances(max_edges=7, max_number=1000), st.sampled_from(["lp", "mps"]), st.booleans())
def test_highs_solves_the_exported_model_to_the_optimum(tmp_path_factory, instance, kind, minimize):
    highspy = pytest.importorskip("highspy")
    path = tmp_path_factory.mktemp("model") / f"model.{kind}"
    dm.export(instance, path, minimize=minimize)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0)
    solver.readModel(str(path))
    solver.run()
    solver.writeSolution(str(path), 0)
    assert dm.check(instance, path).verdict == (
        "infeasible" if brute_force(instance) is None else "optimal"
    )


@pytest.mark.parametrize(("instance", "status"), [(JOBS, "optimal"), (CROWDED, "infeasible")])
def test_the_method_mip(instance, status):
    pytest.importorskip("mip")
    result = dm.solve(instance, "mip")
    assert result.status == dm.check(instance, result).verdict == status
