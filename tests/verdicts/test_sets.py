from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.strategies import instances
from tests.oracles import feasible_sets
from tests.samples import BEST, DATA, SAMPLES, SMALL, SOLVER_FILES, written

RESULT = dm.load(DATA / "version-1" / "prices.json")
"""The best set, worth 47, with a certificate of 54."""


@given(instances(max_edges=7), st.data())
def test_the_verdict_on_any_set_agrees_with_brute_force(instance, data):
    edges = tuple(e for e in range(instance.edge_count) if data.draw(st.booleans()))
    allowed = data.draw(st.fractions(0, 1, max_denominator=10))
    report = dm.check(instance, edges, max_gap=allowed)
    worth = dict(feasible_sets(instance))
    if edges not in worth:
        assert (report.verdict, bool(report), report.within_max_gap) == ("overloaded", False, None)
        return
    best = max(worth.values())
    assert report.verdict == ("optimal" if worth[edges] == best else "suboptimal")
    assert (report.profit, report.upper_bound) == (worth[edges], best)
    assert report.within_max_gap == (best - worth[edges] <= allowed * best)
    if report.better is not None:
        assert worth[report.better.edges] == report.profit + report.better.difference == best


@pytest.mark.parametrize(
    ("change", "verdict", "reason"),
    [
        ({}, "feasible", "within 13.0% of the best"),
        ({"edges": (*BEST, 1)}, "overloaded", "node 'a' carries 15, over its capacity of 11 by 4"),
        ({"edges": (*BEST, 0)}, "invalid", "listed twice"),
        ({"profit": 48}, "invalid", "the edges are worth 47"),
        ({"upper_bound": 53}, "invalid", "the certificate proves only 54"),
        ({"status": "optimal"}, "invalid", "the status is optimal"),
        ({"guarantee": Fraction(11, 10)}, "invalid", "the guarantee fails"),
        ({"digest": "sha256:0"}, "invalid", "another instance"),
    ],
)
def test_each_claim_of_a_result_file_is_checked(tmp_path, change, verdict, reason):
    dm.save(replace(RESULT, **change), tmp_path / "result.json")
    report = dm.check(SMALL, tmp_path / "result.json")
    assert report.verdict == verdict and reason in report.reasons[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 4', "version 4 of the format"),
        ('"profit": 47', '"profit": 47, "profit": 48', "the key 'profit' twice"),
        ('"profit": 47', '"profit": "47"', '"profit" must be a number'),
        ('"profit": 47', '"profit": 1e999999999', '"profit" is past the limit'),
        ('"kind":"prices"', '"kind":"trust"', '"kind" must be'),
        ('"certificate"', '"proof"', '"certificate" is missing'),
    ],
)
def test_a_malformed_result_file_is_unreadable_and_not_refuted(tmp_path, old, new, message):
    text = (DATA / "version-1" / "prices.json").read_text().replace(old, new)
    with pytest.raises(dm.InputError, match=message):
        dm.check(SMALL, written(tmp_path, text))


def test_a_max_gap_that_the_certificate_leaves_open_is_searched_for():
    assert dm.check(SMALL, RESULT, max_gap=0.13).upper_bound == 54
    report = dm.check(SMALL, RESULT, max_gap=0.12)
    assert (report.verdict, report.within_max_gap) == ("optimal", True)


def test_a_bound_from_our_own_search_is_verified_too(monkeypatch):
    boastful = replace(RESULT, upper_bound=47, status="optimal")
    monkeypatch.setattr("demandmatch.solver.solve", lambda *_, **__: boastful)
    with pytest.raises(AssertionError, match="certificate proves only 54"):
        dm.check(SMALL, BEST)


def test_a_fault_inside_our_own_search_is_no_verdict_on_the_answer(monkeypatch):
    def faulty(*_, **__):
        raise dm.Rejected("node 'a' is overloaded")

    monkeypatch.setattr("demandmatch.solver.solve", faulty)
    with pytest.raises(AssertionError, match="our own search"):
        dm.check(SMALL, BEST)


def test_a_search_that_settles_nothing_leaves_the_gap_undecided(monkeypatch):
    monkeypatch.setattr("demandmatch.solver.solve", lambda *_, **__: RESULT)
    report = dm.check(SMALL, BEST, max_gap=0.01)
    assert (report.verdict, report.gap, report.within_max_gap) == ("feasible", 7 / 54, None)


@pytest.mark.parametrize(
    ("value", "verdict", "edges"),
    [
        ("0.99999", "feasible", (0,)),
        ("1.00001", "feasible", (0,)),
        ("-1e-5", "feasible", ()),
        ("0.999989", "fractional", None),
        ("0.000011", "fractional", None),
        ("1.000011", "invalid", None),
    ],
)
def test_values_within_the_tolerance_are_rounded(value, verdict, edges):
    report = dm.check(SMALL, {0: value}, prices={})
    assert (report.verdict, report.edges) == (verdict, edges)


def test_a_solvers_own_claims_are_reported_and_not_believed(tmp_path):
    path = written(tmp_path, "Optimal - objective value 999\n 0 y0 1 10\n")
    report = dm.check(SMALL, path)
    assert (report.verdict, report.profit) == ("suboptimal", 10)
    assert (report.claim.status, report.claim.objective) == ("Optimal", "999")
    assert report.reasons[-1] == "the file's objective, 999, is not its answer's profit"


@pytest.mark.parametrize(
    "arguments", [{"max_gap": 5}, {"max_gap": "nan"}, {"time_limit": -1}, {"answer": None}]
)
def test_bad_arguments(arguments):
    with pytest.raises(dm.InputError):
        dm.check(SMALL, **{"answer": BEST, **arguments})


class TestPrices:
    @pytest.mark.parametrize(
        "prices",
        [
            {"a": 1.4, "b": Fraction(5, 3), "f": 1},
            [1.4, "5/3", 0, 0, 0, 1],
            SAMPLES / "answer-prices.csv",
            *(SOLVER_FILES / name for name in ("highs_relax_raw.sol", "highs_relax_pretty.sol")),
            *(SOLVER_FILES / name for name in ("glpk_relax_o.txt", "glpk_relax_w.sol")),
            SOLVER_FILES / "cplex_relax.sol",
        ],
    )
    def test_the_lps_duals_prove_its_value(self, prices):
        assert dm.check(SMALL, prices=prices).upper_bound == 54

    def test_they_are_in_the_users_units_and_can_prove_a_set_optimal(self):
        pair = dm.from_edges(
            [("a", "b", 0.5, 0.03), ("a", "c", 0.5, 0.02)], dict.fromkeys("abc", 0.5)
        )
        report = dm.check(pair, [0], prices={"a": 0.05})
        assert (report.verdict, report.upper_bound) == ("optimal", Fraction("0.03"))

    @given(instances(max_edges=6), st.data())
    def test_any_prices_give_a_true_bound(self, instance, data):
        some = st.fractions(0, 5, max_denominator=9)
        prices = [0 if b is None else data.draw(some) for b in instance.capacity]
        bound = dm.check(instance, prices=prices).upper_bound
        assert bound >= max(profit for _, profit in feasible_sets(instance))

    @pytest.mark.parametrize(
        ("prices", "reason"), [({"a": -1}, "negative price"), ({"z": 1}, "no node 'z'")]
    )
    def test_prices_that_prove_nothing_are_invalid(self, prices, reason):
        report = dm.check(SMALL, prices=prices)
        assert report.verdict == "invalid" and reason in report.reasons[0]
