"""Matrices and items with labels, ids, totals and footnotes: read rightly, or told about."""

import io
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import demandmatch as dm
from demandmatch.arguments.input_log import warn
from demandmatch.cli import main
from tests.formats.instances.layouts import COSTS, FILES, PROFITS, cells, read, readings, warned
from tests.formats.instances.optima import best
from tests.samples import written

pytestmark = pytest.mark.filterwarnings("error::demandmatch.AssumptionWarning")

PLAIN = "worker,paint,wire,tile\nAda,39,91,43\nBo,34,100,108\n"
FRAME = pd.read_csv(io.StringIO(PLAIN), index_col=0)
CELLS = {(row, column): x for (row, column), x in FRAME.stack().items()}


def forms(folder, text):
    """The same table as a file, and as the frames that pandas and polars make of it."""
    return [written(folder, text), pd.read_csv(io.StringIO(text)), pl.read_csv(text.encode())]


@pytest.mark.parametrize(
    ("name", "options", "optimum", "note"),
    [
        ("totals-other-name", PROFITS, 199, "the row 'Column total' holds sums, and was left out"),
        ("id-column", COSTS, -50, "the column 'id' holds ids, and was left out"),
        ("footnote", COSTS, -77, "row 4: the footnote 'Source: HR survey 2024' plays no part"),
        ("dash", {"matrix": "demand", "capacity": 7}, 16, "'-' was read as no edge"),
        ("excel-pivot", COSTS, -5, "the title 'Sum of cost Column Labels' plays no part"),
        ("items-product-total", {"knapsack": 15}, 160, "the row 'Total' holds sums"),
    ],
)
def test_what_is_plainly_no_data_is_left_out_with_a_note(name, options, optimum, note):
    instance = dm.read(FILES / f"{name}.csv", **options)
    assert best(instance) == optimum and note in " ".join(instance.notes)


@pytest.mark.parametrize(
    ("name", "options", "message", "settled", "optimum"),
    [
        ("no-header", COSTS, "first row could hold labels or", {"labels": "rows"}, -4),
        ("no-row-labels", PROFITS, "first column could hold", {"labels": "columns"}, 2),
        ("capacity-row", PROFITS, "row 'capacity' seems to hold lim", {"skip": "capacity"}, 199),
        ("supply-demand", COSTS, "'Demand' seems to hold", {"skip": ["Demand", "supply"]}, -77),
    ],
)
def test_two_readings_are_refused_until_an_option_settles_it(
    name, options, message, settled, optimum
):
    with pytest.raises(dm.InputError, match=f"{message}.*--{next(iter(settled))} "):
        dm.read(FILES / f"{name}.csv", **options)
    assert best(dm.read(FILES / f"{name}.csv", **options, **settled)) == optimum


def test_a_seller_called_total_counts():
    with pytest.warns(dm.AssumptionWarning, match="'Total' counts, as it is no sum.*--keep Total"):
        assert best(dm.read(FILES / "real-total.csv", **COSTS)) == -15
    assert dm.read(FILES / "real-total.csv", **COSTS, keep="Total").notes == ()


def test_the_header_that_pandas_gives_a_bare_array():
    options = {"matrix": "cost", "demand": 1, "capacity": 1, "target_min_load": 1}
    with pytest.warns(dm.AssumptionWarning, match="first row counts up.*--labels columns"):
        dm.read(FILES / "pandas-index-false.csv", **options)
    assert best(dm.read(FILES / "pandas-index-false.csv", **options, labels="columns")) == -9


QUIET = {
    "plain": PLAIN,
    "an index beside the labels": ",worker,paint,wire,tile\n0,Ada,39,91,43\n1,Bo,34,100,108\n",
    "labels last": "paint,wire,tile,worker\n39,91,43,Ada\n34,100,108,Bo\n",
}
NOTED = {
    **{
        name: f"worker,paint,wire,tile,{name}\nAda,39,91,43,173\nBo,34,100,108,242\n"
        f"{name},73,191,151,415\n"
        for name in ("Total", "All", "Subtotal", "Total (EUR)", "Summe", "Yhteensä", "Total cost")
    },
    "totals first": "worker,Sum,paint,wire,tile\nSum,415,73,191,151\nAda,173,39,91,43\n"
    "Bo,242,34,100,108\n",
    "a sum and a mean": PLAIN + "Total,73,191,151\nAverage,36.5,95.5,75.5\n",
    "rounded means": "worker,paint,wire,tile,Avg\nAda,39,91,43,57.7\nBo,34,100,108,80.7\n",
    "subtotals": "worker,paint,wire,tile\nAda,39,91,43\nA total,39,91,43\nBo,34,100,108\n"
    "B total,34,100,108\nGrand Total,73,191,151\n",
    "empty totals": PLAIN + "Total,,,\n",
    "remarks": "worker,paint,wire,notes,tile\nAda,39,91,,43\nBo,34,100,new in May,108\n",
    "a team": "team,worker,paint,wire,tile\nred,Ada,39,91,43\nred,Bo,34,100,108\n",
    "ids": "worker,Staff no.,paint,wire,tile\nAda,4711,39,91,43\nBo,815,34,100,108\n",
    "footnotes": PLAIN + "* in euros,,,\nDraft,,,\n",
    "totals with no name": PLAIN + ",73,191,151\n",
    "a form's columns": "Time,worker,paint,wire,tile,Phone\n2024-01-02,Ada,39,91,43,555-12\n"
    "2024-01-03,Bo,34,100,108,555-99\n",
    "a footnote in two cells": PLAIN + "Source:,HR,,\n",
}


@pytest.mark.parametrize("name", [*QUIET, *NOTED])
def test_a_file_and_its_frames_give_the_same_matrix(tmp_path, name):
    for given in forms(tmp_path, (QUIET | NOTED)[name]):
        instance = read(given)
        assert (cells(instance), warned(instance)) == (CELLS, "")
        assert bool(instance.notes) == (name in NOTED)
        assert instance.description.startswith("2 workers (Ada, Bo) by 3 columns (paint, wire, til")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (PLAIN + "Yhteensä,73,191,151\n", "the row 'Yhteensä' counts, but is the sum of"),
        (PLAIN + "Keskiarvo,36.5,95.5,75.5\n", "is the mean of the others"),
        (PLAIN.replace("Bo", "Ba,73,191,151\nBo"), "the row 'Ba' counts, but is the sum"),
        (PLAIN + "Total,70,191,150\n", "'Total' was left out as totals, though it is no sum"),
        (PLAIN + "Total hours,7,9,5\n", "'Total hours' counts, as it is no sum"),
        ("worker,badge,paint,wire,tile\nAda,4711,39,91,43\nBo,8150,34,100,108\n", "looks like ids"),
        (
            "worker,paint,wire,tile,Angebot\nAda,39,91,43,1\nBo,34,100,108,2\nBedarf,1,1,1,\n",
            "only the last corner is empty",
        ),
        (PLAIN + "Max,39,100,108\n", "the row 'Max' counts, but is the maximum"),
        (PLAIN + "Max hours,8,8,4\n", "seems to hold limits"),
    ],
)
def test_doubtful_lines_get_advice_that_works(tmp_path, text, told):
    for given in forms(tmp_path, text):
        with pytest.raises((dm.InputError, dm.AssumptionWarning), match=told):
            warn(read(given).notes)
        found = list(map(cells, readings(given)))
        assert CELLS in found and any(len(other) > len(CELLS) for other in found)


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("1,2,3\n4,5,6\n7,8,9\n", (3, 3)),
        ("1,2,3\n2,4,6\n3,6,9\n", (3, 3)),
        ("worker,1,2,3\nAda,1,3,2\nBo,3,2,1\n", (2, 3)),
        ("Zeile,1,2\nz1,1,2\nz2,2,1\n", (2, 2)),
        ("plant,2023,2024\nAda,5,7\nBo,3,9\n", (2, 2)),
        ("job,a,b\n1,3,1\n2,1,4\n", (2, 2)),
        ("| | a | b |\n|---|---|---|\n| x | 1 | 2 |\n", (1, 2)),
        ("who,a,b\nx,1,2\nwho,a,b\nAll Saints,1,2\n", (2, 2)),
        ("Ada,5,5\nBo,3,4\n", (2, 2)),
        (",code,test\nMax,3,4\nAllan,1,2\nSumi,7,1\n", (3, 2)),
        ("# two by three\n1 5 3\nnan 2 7\n", (2, 3)),
        (",x,y\nx,1,2\ny,3,4\nNA,5,1\n", (3, 2)),
    ],
)
def test_ordinary_matrices_stay_quiet(tmp_path, text, shape):
    instance = read(written(tmp_path, text))
    assert (instance.table.given.shape, instance.notes) == (shape, ())


@pytest.mark.parametrize(
    ("text", "told", "edges"),
    [
        ("2 3\n1 5 3\n4 2 7\n", "row 1: this row was read as the matrix's size", 6),
        (PLAIN + "\nBudget,500,,\n", "the row 'Budget' counts, but stands apart", 7),
        ("Rank,who,a\n1,x,5\n2,y,9\n3,z,4\n", "'Rank' counts, but looks like ids", 6),
        ("5,1,\n2,7,\n", "the column '2' is empty, and so has no edge", 4),
        (PLAIN + "Cy,,,\n", "the row 'Cy' has no number, and so no edge", 6),
    ],
)
def test_what_only_a_files_own_form_shows(tmp_path, text, told, edges):
    instance = read(written(tmp_path, text))
    assert told in instance.notes[0] and instance.edge_count == edges


def test_random_matrices_raise_no_false_alarms():
    random, alarms = np.random.default_rng(0), 0
    for _ in range(150):
        array = random.integers(0, random.choice([2, 5, 10, 100]), random.integers(1, 6, 2))
        labels = [[f"{c}{i}" for i in range(n)] for c, n in zip("rc", array.shape, strict=True)]
        frames = pd.DataFrame(array, *labels), pd.DataFrame(array, columns=labels[1])
        for given in (array, array.tolist(), pd.DataFrame(array), *frames):
            instance = read(given)
            assert instance.profit == tuple(array.flat)
            alarms += bool(instance.notes)
    assert alarms == 0


def test_a_total_in_a_large_array_is_found_by_a_sample():
    array = np.random.default_rng(0).random((300, 200))
    assert read(array).notes == ()
    assert "the row 300 counts, but is the sum" in warned(read(np.vstack([array, array.sum(0)])))


@pytest.mark.parametrize("mark", ["-", "x", "X", "n/a", "NA", "\u2013"])
def test_marks_for_no_edge(tmp_path, mark):
    text = f",A,B\nA,{mark},5\nB,2,{mark}\n"
    for given in (written(tmp_path, text), [[mark, 5], [2, mark]]):
        instance = read(given)
        assert instance.profit == (5, 2) and "was read as no edge" in instance.notes[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (",a,b\nx,x,\ny,,x\n", {}, "it has no numbers, only 'x'"),
        (",a,b\nx,1,12 kg\ny,2,3 kg\n", {}, "'12 kg' is not a number"),
        (",a,b\nx,1,tbd\ny,2,3\n", {}, "'tbd' is not a number"),
        ("job,machine,cost\na,x,1\nb,y,2\n", {}, "If it has a row for each pair"),
        ("job,host,hours\n0,0,5\n0,1,6\n", {}, "more than one row is called '0'. If it has a row"),
        ("source,target,demand,profit\na,b,1,2\n", {}, "If it has a row for each pair"),
        ("worker,a,b\n,1,2\n,3,5\n", {}, "row 2: a row has no label"),
        ("#DIV/0!,9,4\n3.5,1,8\n", {}, "the first row could hold labels or numbers"),
        ("3.5,tbd,4\n2.5,1,8\n", {}, "'tbd' is not a number"),
        ("Ada,39,tbd,43\nBo,34,100,108\n", {}, "the first row could hold labels or numbers"),
        (PLAIN, {"skip": "Cy"}, "the name 'Cy' cannot be used; no column is called so"),
        (PLAIN, {"labels": "yes"}, "labels is one of 'both'"),
        ("title\n" * 20_000 + PLAIN, {}, "there is no matrix in the first 100 rows"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_is_no_matrix_is_refused(tmp_path, text, options, message):
    with pytest.raises(dm.InputError, match=message):
        read(written(tmp_path, text), **options)


def test_skip_may_say_row_or_column_and_goes_by_position_without_labels(tmp_path):
    path = written(tmp_path, "5,6\n7,8\n")
    assert cells(read(path, skip="row:0")) == {("1", "0"): 7, ("1", "1"): 8}
    assert cells(read(np.array([[5, 6], [7, 8]]), skip=0)) == {("1", "1"): 8}


def test_labels_in_a_named_column_or_in_the_rows_of_a_sheet(tmp_path):
    path = written(tmp_path, "paint,badge\n39,7\n34,3\n")
    assert cells(read(path, columns={"source": "badge"})) == {
        ("7", "paint"): 39,
        ("3", "paint"): 34,
    }
    assert cells(read([["worker", *FRAME.columns], *FRAME.reset_index().to_numpy()])) == CELLS


@pytest.mark.parametrize(
    "text",
    [
        "demand (Gbps),A,B\nA,0,50\nB,20,0\n",
        "Traffic [Gbps]\n,A,B\nA,0,50\nB,20,0\n",
        ",A (Gbps),B (Gbps)\nA,0,50\nB,20,0\n",
    ],
)
def test_a_matrixs_unit_is_compared_with_that_of_the_capacities(tmp_path, text):
    with pytest.raises(dm.InputError, match=r"is in 'Gbps', but .* is in 'Mbps'"):
        dm.read(written(tmp_path, text), matrix="demand", capacities=FILES / "mbps.csv")


def test_a_matrix_beside_a_read_me_and_a_sheet_of_capacities(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Read me": [["Costs in euros"]],
        "Costs": [["worker", *FRAME.columns], *FRAME.reset_index().to_numpy().tolist()],
    }
    sheets["Staff"] = [["worker", "capacity"], ["Bo", 2]]
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    instance = dm.read(tmp_path / "book.xlsx", **PROFITS)
    assert (cells(instance), instance.capacity) == (CELLS, (1, 2, 1, 1, 1))
    assert instance.notes[0].endswith("the sheet 'Read me' plays no part")


class TestFrames:
    def test_assign_reads_them_in_the_same_way(self):
        totals = FRAME.assign(Total=FRAME.sum(axis=1))
        totals.loc["Total"] = totals.sum()
        assert dm.assign(values=totals).total == 199
        assert dm.assign(costs=FRAME.reset_index().sort_values("paint")).total == 77
        assert dm.assign(costs=FRAME, skip="tile").total == 125
        numbered = pd.DataFrame({"worker": [1, 2], "paint": [39, 34], "wire": [91, 100]})
        assert dm.assign(costs=numbered).pairs == [(1, "wire"), (2, "paint")]
        pairs = pd.DataFrame({"job": [0, 0, 1, 1], "machine": [0, 1, 0, 1], "cost": [5, 6, 7, 9]})
        with pytest.raises(dm.InputError, match="If it has a row for each pair"):
            dm.assign(costs=pairs, capacity=4)

    def test_assign_doubts_labels_that_are_alike_and_flags_that_may_be_pairs(self):
        for one, other in (("wash", "Wash"), (1, "1")):
            with pytest.warns(dm.AssumptionWarning, match="spelled alike"):
                dm.assign(costs={"ann": {one: 4, "dry": 9}, "bo": {other: 3, "dry": 9}})
        flags = np.array([[0, 1], [0, 0]])
        with pytest.raises(dm.InputError, match=r"astype\(bool\)"):
            dm.assign(costs=[[1, 9], [9, 1]], forbidden=flags)
        assert dm.assign(costs=[[1, 9], [9, 1]], forbidden=flags.astype(bool)).total == 2

    def test_a_column_of_integer_ids_is_no_machine(self):
        frame = pd.read_csv(io.StringIO("worker,paint,wire\n1,39,91\n2,34,100\n"))
        assert best(dm.from_matrix(frame, "cost", **ONCE)) == -125

    def test_a_sorted_frame_keeps_its_labels(self):
        frame = FRAME.reset_index().sort_values("paint")
        assert cells(read(frame)) == CELLS and read(frame).notes == ()

    def test_the_mask_has_the_rows_and_columns_that_count(self):
        frame = FRAME.assign(Total=FRAME.sum(axis=1)).reset_index()
        mask = dm.solve(read(frame), "greedy").mask()
        assert mask.index.equals(FRAME.index) and mask.columns.equals(FRAME.columns)

    def test_no_digit_is_lost_between_columns_of_different_types(self):
        frame = pd.DataFrame({"a": [2**60 + 1], "b": np.float32([0.1]), "c": [0.3]}, ["x"])
        for columns in ("ac", "bc"):
            found = cells(read(frame[list(columns)]))
            assert found["x", columns[0]] == {"a": 2**60 + 1, "b": Fraction(1, 10)}[columns[0]]

    def test_short_floats_in_categories_keep_their_digits(self):
        demand = pd.Series(np.float32([0.1, 0.2])).astype("category")
        frame = pd.DataFrame({"source": "A", "target": ["B", "C"], "demand": demand, "profit": 1})
        assert best(dm.from_frame(frame, capacity=0.3)) == 2


ONCE = {"demand": 1, "capacity": 1, "source_min_load": 1}
ITEMS = "item,weight,value\ntent,5,70\nstove,4,50\nrope,3,40\n"


class TestItems:
    @pytest.mark.parametrize("last", ["Total,12,160", "All items,12,160", "Mean,4,53.3", "Σ,12,"])
    def test_totals_are_left_out_of_files_and_frames(self, tmp_path, last):
        text = f"{ITEMS}{last}\n"
        frames = pd.read_csv(io.StringIO(text), index_col=0), pl.read_csv(text.encode())
        found = [dm.from_frame(frame, knapsack=15) for frame in frames]
        found.append(dm.from_frame(frames[0].rename_axis(None), knapsack=15))
        for instance in (dm.read(written(tmp_path, text), knapsack=15), *found):
            assert best(instance) == 160 and "was left out" in instance.notes[0]
            assert instance.description.startswith("3 items (tent, stove, rope); most value")

    def test_a_sum_under_an_unknown_name_or_none_warns(self, tmp_path):
        for text, name in (
            (ITEMS + "Razem,12,160", "Razem"),
            ("size,value\n5,71\n7,89\n12,160", 2),
        ):
            with pytest.warns(dm.AssumptionWarning, match=f"is the sum of .*--skip {name}"):
                dm.read(written(tmp_path, text), knapsack=15)
            assert best(dm.read(written(tmp_path, text), knapsack=15, skip=name)) == 160

    def test_an_item_called_total_may_count(self, tmp_path):
        path = written(tmp_path, ITEMS + "Total,1,9\n")
        with pytest.warns(dm.AssumptionWarning, match="though it is no sum"):
            dm.read(path, knapsack=15)
        assert best(dm.read(path, knapsack=15, keep="total")) == 169

    @pytest.mark.parametrize(
        "text", ["no,size,value\n1,5,70\nTotal,5,70", "size,value,Ware\n5,70,a\n5,70,Sum"]
    )
    def test_a_total_may_have_its_name_in_any_column(self, tmp_path, text):
        assert best(dm.read(written(tmp_path, text), knapsack=15)) == 70

    @pytest.mark.parametrize("library", [pd, pl])
    @pytest.mark.parametrize("options", [{"knapsack": 8}, {"limits": ["weight <= 8"]}])
    def test_the_mask_fits_the_whole_frame_and_is_read_back(self, library, options):
        text = ITEMS.replace("stove", "junk,1,99\nstove") + "Total,12,160\nSource: the shop,,\n"
        frame = library.read_csv(io.StringIO(text))
        instance = dm.from_frame(frame, skip="junk", **options)
        result = dm.solve(instance)
        mask = result.mask()
        assert list(mask) == [True, False, False, True, False, False]
        chosen = frame[mask] if library is pd else frame.filter(mask)
        flagged = frame.assign(chosen=mask) if library is pd else frame.with_columns(mask)
        assert chosen.equals(result.to_frame())
        for answer in (mask, mask.to_list(), mask.to_numpy(), mask.to_frame(), chosen, flagged):
            assert dm.check(instance, answer).edges == (0, 2)
        with pytest.raises(dm.InputError, match="chooses a row that was left out"):
            dm.check(instance, [False, True, False, False, False, False])

    def test_a_footnote_is_no_item(self, tmp_path):
        instance = dm.read(written(tmp_path, ITEMS + "Source: the shop,,\n"), knapsack=15)
        assert best(instance) == 160 and "the footnote" in instance.notes[0]

    def test_plural_headings(self):
        assert best(dm.read(FILES / "plural.csv", knapsack=10)) == 99

    @pytest.mark.parametrize(
        ("name", "columns"),
        [
            ("price", "'name', 'price', 'profit'"),
            ("items-no-weight", "'project', 'cost', 'benefit'"),
        ],
    )
    def test_a_missing_weight_is_asked_for_among_the_files_own_columns(self, name, columns):
        with pytest.raises(dm.InputError, match=f"no column 'weight' among {columns}; name the"):
            dm.read(FILES / f"{name}.csv", knapsack=4)


class TestCapacities:
    EDGES, SOURCES, TARGETS = (FILES / f"two-caps-{n}.csv" for n in ("edges", "sources", "targets"))

    def test_every_file_counts_and_other_repeats_get_a_note(self, capsys):
        files = ["--capacities", self.SOURCES, "--capacities", self.TARGETS]
        repeats = ["--capacity", 7, "--capacity", 100, "--method", "exact"]
        assert main(["solve", *map(str, [self.EDGES, *files, *repeats])]) == 0
        out, err = capsys.readouterr()
        assert "\nprofit       9\n" in out
        assert (
            err == "note: --capacity was given more than once, and its last value counts: '100'\n"
        )

    def test_two_files_must_agree(self, tmp_path):
        same, other = (written(tmp_path, f"node,capacity\na,{n}\n", n) for n in ("4.0", "5"))
        assert best(dm.read(self.EDGES, capacities=[self.SOURCES, self.TARGETS, same])) == 9
        with pytest.raises(
            dm.InputError, match=r"'a' has two capacities: 5 here and 4 at .*sources"
        ):
            dm.read(self.EDGES, capacities=[self.SOURCES, self.TARGETS, other])

    def test_no_output_overwrites_any_of_them(self, tmp_path, capsys):
        own = written(tmp_path, self.SOURCES.read_text(), "own.csv")
        files = ["--capacities", own, "--capacities", self.TARGETS]
        assert main(["solve", *map(str, [self.EDGES, *files, "-o", own])]) == 2
        assert "would overwrite an input" in capsys.readouterr().err

    def test_the_nodes_may_stand_under_the_matrixs_own_word_or_any_other(self, tmp_path):
        tasks = written(tmp_path, "task,capacity\nwire,3\n")
        instance = dm.read(FILES / "costs.csv", **COSTS, capacities=[FILES / "workers.csv", tasks])
        assert instance.capacity == (2, 2, 1, 3, 1)

    def test_a_skipped_row_of_capacities_can_be_given_beside_the_matrix(self, tmp_path):
        listing = written(tmp_path, "node,capacity\npaint,2\n")
        instance = read(FILES / "capacity-row.csv", skip="capacity", capacities=listing)
        assert instance.capacity == (1, 1, 2, 1, 1)


def test_a_column_that_is_skipped_plays_no_part_and_gets_no_note(tmp_path):
    path = written(tmp_path, "source,target,demand,profit,quantity\na,b,1,2,3\n")
    assert dm.read(path, capacity=1, skip="quantity").notes == ()
    with pytest.raises(dm.InputError, match="is for a matrix"):
        dm.read(path, capacity=1, labels="both")


def labels_of(tmp_path, text):
    (path := tmp_path / "matrix.csv").write_text(text, "utf-8")
    instance = dm.read(path, matrix="profit", demand=1, capacity=1)
    return " ".join(label for _, label in instance.labels), instance.edge_count


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (",a,b\n1,,\n2,,\n", "1 2 a b"),
        ("worker,a,b\n1,,\n2,,\n", "1 2 a b"),
        (",a,b\nr,,\n7,,\n", "r 7 a b"),
        ("worker,a,b\n", "a b"),
    ],
)
def test_a_matrix_with_labels_and_no_numbers_has_no_edges(tmp_path, text, labels):
    assert labels_of(tmp_path, text) == (labels, 0)


@pytest.mark.parametrize("name", ["Max Weber", "Min Li", "Acme Supply"])
def test_a_name_that_sounds_like_a_limit_counts_with_a_warning(tmp_path, name):
    with pytest.warns(dm.AssumptionWarning, match="seems to hold limits"):
        assert labels_of(tmp_path, f",a,b\nAda,3,9\n{name},7,5\n") == (f"Ada {name} a b", 4)


def test_a_mean_in_another_language_is_left_out(tmp_path):
    text = "Nom,a,b,Moyenne\nAda,10,30,20\nBo,30,50,40\nCy,11,13,12\n"
    assert labels_of(tmp_path, text) == ("Ada Bo Cy a b", 6)


def test_a_country_among_countries_is_no_column_of_ids(tmp_path):
    assert labels_of(tmp_path, ",US,NO,SE\nA,4,2,7\nB,3,9,1\n") == ("A B US NO SE", 6)
    with pytest.warns(dm.AssumptionWarning, match="'ID' holds ids"):
        assert labels_of(tmp_path, ",ID,NO,SE\nA,1,2,7\nB,3,9,1\n") == ("A B NO SE", 4)
