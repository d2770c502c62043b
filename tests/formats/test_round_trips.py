"""Every format that we write is read back as the same thing."""

import csv
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.arguments.most_pairs import with_most_pairs
from demandmatch.model.certificates import Branches, Part, Prices, Split, Sum
from demandmatch.results.schedule import Schedule
from tests.samples import BEST, DATA, SMALL

AWKWARD = [
    "007",
    "NA",
    "=1+1",
    "'=1+1",
    "-",
    " a",
    "a",
    "a,b",
    'a"b',
    "1",
    1,
    1.5,
    (0, "x"),
    "",
    "#",
]
PRINTABLE = "ay01 \t\n,;|\"'\\=+-@#<&{[`é\u0301\u00a0\u200b\u2028\ufeff名🙂"
LABELS = st.one_of(st.sampled_from([*AWKWARD, "source", "Total"]), st.text(PRINTABLE, max_size=4))
AMOUNTS = st.one_of(
    st.integers(0, 9),
    st.integers(0, 10**30),
    st.floats(0, 1e40),
    st.decimals(0, 2000, places=3),
)
CAPACITIES = AMOUNTS | st.just("inf")
FEWER = settings(max_examples=settings().max_examples // 3)


@st.composite
def labelled_instances(draw, capacities=CAPACITIES):
    labels = draw(st.lists(LABELS, min_size=2, max_size=5, unique=True))
    ends = st.permutations(labels).map(lambda order: order[:2])
    rows = draw(st.lists(st.tuples(ends, AMOUNTS, AMOUNTS | st.integers(-9, 0)), max_size=6))
    edges = [(*pair, demand, profit) for pair, demand, profit in rows]
    return dm.from_edges(edges, {label: draw(capacities) for label in labels})


INTEGERS = st.lists(st.integers(), max_size=3).map(tuple)
LEAVES = st.builds(Prices, st.integers(), INTEGERS) | st.builds(
    Split, st.integers(), INTEGERS, INTEGERS, INTEGERS
)
SCOPED = LEAVES | st.builds(Branches, st.lists(st.integers() | LEAVES, max_size=4).map(tuple))
PARTS = st.lists(st.builds(Part, INTEGERS, SCOPED), max_size=3).map(tuple)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("round-trips")


def content(instance, edges):
    """Edges with the same ends and numbers stand for each other in a table."""
    return sorted((sorted(instance.ends(e)), instance.demand[e], instance.profit[e]) for e in edges)


@given(labelled_instances(), st.sampled_from(["a.json", "a.json.gz"]))
def test_node_link(folder, instance, name):
    dm.export(instance, folder / name)
    assert dm.read(folder / name) == instance


@FEWER
@given(SCOPED | st.builds(Sum, PARTS), INTEGERS, st.decimals(0, 10**30, places=20), LABELS.map(str))
def test_result(folder, certificate, edges, number, text):
    exact = Fraction(number)
    result = dm.Result(text, edges, exact, exact + 1, "feasible", exact, text, certificate, text)
    dm.save(result, folder / "result.json")
    assert dm.load(folder / "result.json") == result


@given(st.lists(st.lists(st.integers(), max_size=3), max_size=3), st.integers(), LABELS.map(str))
def test_schedule(folder, slots, bound, digest):
    dm.save(Schedule(slots, bound, digest), folder / "schedule.json")
    assert dm.load(folder / "schedule.json") == Schedule(slots, bound, digest)


@pytest.mark.parametrize("name", ["rows.csv", "rows.tsv.gz", "rows.xlsx"])
@FEWER
@given(instance=labelled_instances(), data=st.data())
def test_chosen_rows(folder, name, instance, data):
    edges = tuple(e for e in range(instance.edge_count) if data.draw(st.booleans()))
    result = dm.Result("", edges, 0, 0, "feasible", None, "", Prices(1, ()), "", instance)
    dm.save(result, folder / name)
    report = dm.check(instance, folder / name, prices={})
    assert content(instance, report.edges) == content(instance, edges)


@pytest.mark.parametrize("name", ["slots.csv", "slots.xlsx"])
@FEWER
@given(instance=labelled_instances(st.just("inf")))
def test_rows_with_slots(folder, name, instance):
    slots = [[e] for e in range(instance.edge_count)]
    dm.save(Schedule(slots, 0, instance.digest, instance), folder / name)
    report = dm.check(instance, folder / name)
    assert report.ok and report.slot_count == len(slots)


@pytest.mark.parametrize("most_pairs", [False, True])
@pytest.mark.parametrize("first", [1, 2**55 + 1, 10**400], ids=["1", "55 bits", "huge"])
def test_a_last_row_that_happens_to_be_the_sum_of_the_others_counts(folder, first, most_pairs):
    profits = [first, 2, first + 2]
    instance = dm.from_edges(
        [("a", i, 1, p) for i, p in enumerate(profits)], {"a": 3, 0: 1, 1: 1, 2: 1}
    )
    instance = with_most_pairs(instance) if most_pairs else instance
    dm.save(dm.solve(instance, "greedy"), folder / "rows.csv")
    assert dm.check(instance, folder / "rows.csv", prices={}).edges == (0, 1, 2)


@pytest.mark.parametrize("pair", [("Total", ""), ("a", "\t"), ("\ta", "'a"), (1, "1")])
def test_rows_with_labels_that_once_went_wrong(folder, pair):
    instance = dm.from_edges([(*pair, 1, 1)], dict.fromkeys(pair, 1))
    dm.save(dm.solve(instance, "greedy"), folder / "rows.tsv")
    assert dm.check(instance, folder / "rows.tsv", prices={}).edges == (0,)


def model_of(instance):
    """Each row's coefficients, with the limit under the name `rhs`."""
    rows = {
        "obj": {f"y{e}": Fraction(p, instance.profit_scale) for e, p in enumerate(instance.profit)}
    }
    for e, demand in enumerate(instance.demand):
        for v in instance.ends(e):
            if instance.capacity[v] is not None:
                limit = {"rhs": Fraction(instance.capacity[v], instance.demand_scale)}
                rows.setdefault(f"n{v}", limit)[f"y{e}"] = Fraction(demand, instance.demand_scale)
    return rows


def read_lp(text):
    rows = {}
    body = text.replace("Subject To", "").partition("Binary")[0]
    for name, row in re.findall(r"(\w+):([^:]*?)(?=\w+:|\Z)", body):
        terms = re.findall(r"(-?) ?([0-9][-+.e0-9]*)\s+(y[0-9]+)", row)
        rows[name] = {variable: Fraction(sign + number) for sign, number, variable in terms}
        if "<=" in row:
            rows[name]["rhs"] = Fraction(row.partition("<=")[2])
    return rows


def read_mps(text):
    rows = {"obj": {}}
    for column, row, number in re.findall(r"^ +(y[0-9]+|RHS) +(\w+) +(\S+)$", text, re.MULTILINE):
        rows.setdefault(row, {})["rhs" if column == "RHS" else column] = Fraction(number)
    return rows


@given(labelled_instances())
def test_models_keep_every_digit_and_no_label(folder, instance):
    plain = replace(instance, labels=tuple(range(instance.node_count)))
    for name, read in (("model.lp", read_lp), ("model.mps", read_mps)):
        dm.export(instance, folder / name)
        text = (folder / name).read_text()
        assert {k: row for k, row in read(text).items() if k != "unused"} == model_of(instance)
        dm.export(plain, folder / name)
        assert (folder / name).read_text() == text


def test_export_warns_of_numbers_that_solvers_get_wrong(tmp_path):
    assert dm.export(SMALL, tmp_path / "model.lp") == []
    huge = dm.from_edges([(0, 1, 2**53 + 1, 1)], {0: 2**53, 1: "inf"})
    assert "floating-point" in dm.export(huge, tmp_path / "model.mps")[0]


def test_rows_keep_the_users_columns_and_run_no_formula(tmp_path):
    (tmp_path / "in.csv").write_text("From;To;Demand;@who\n=cmd();007;1,50;+x\n")
    result = dm.solve(dm.read(tmp_path / "in.csv", capacity=2), "greedy")
    dm.save(result, tmp_path / "out.csv")
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines(), delimiter=";"))
    assert rows == [["From", "To", "Demand", "'@who"], ["'=cmd()", "007", "1,50", "'+x"]]


@pytest.mark.parametrize("path", sorted((DATA / "version-1").glob("*.json")), ids=lambda p: p.stem)
def test_files_of_version_1_stay_readable(path):
    """Users keep these files. Never regenerate them to make this test pass."""
    report = dm.check(SMALL, path)
    if path.stem == "schedule":
        assert (report.verdict, report.slot_count) == ("optimal", 3)
    else:
        bounds = {"prices": 54, "split": 53, "branches": 47, "sum": 64}
        assert (report.ok, report.edges, report.upper_bound) == (True, BEST, bounds[path.stem])
        assert dm.load(path, SMALL).pairs()[0] == ("a", "b")
