"""From a table and its limits to an instance: what is read, what is said, and what is refused."""

import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

import demandmatch as dm

VMS = "vm,host,ram,profit\nv0,A,8,5\nv0,B,8,4\nv1,A,12,7\n"
RAM = "ram per host <= hosts.csv[ram]"
pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(rows, *limits, hosts="", **options):
        (tmp_path / "rows.csv").write_text(rows, "utf-8")
        (tmp_path / "hosts.csv").write_text(hosts, "utf-8")
        return dm.read("rows.csv", limits=limits, **options)

    return read


def bounds(instance):
    text = instance.demand_text
    return {
        instance.node_name(v): (text(instance.least_load(v)), most is not None and text(most))
        for v, most in enumerate(instance.capacity)
    }


def demands(instance):
    return [
        {instance.node_name(v): instance.demand_text(d) for v, d in instance.incidences(e)}
        for e in range(instance.edge_count)
    ]


@pytest.mark.parametrize(
    ("rows", "limit", "hosts", "message"),
    [
        (
            VMS,
            "rams <= 1",
            "",
            "names 'rams', but there is no such column among 'vm', .*mean 'ram'",
        ),
        (VMS, "sum(ram) <= 1", "", "Did you mean 'ram'"),
        (VMS, "ram+profit <= 1", "", "totals one column"),
        (VMS.replace(",", ";"), "x per y <= 1", "", "among 'vm', 'host', 'ram', 'profit'"),
        (VMS, dm.Limit("count", at_most=1), "", "name no column: 'count <= 1'"),
        ("Ram,RAM\n1,2\n", "ram <= 1", "", "could be any of 'Ram', 'RAM'"),
        ("a,1\nb,2\n", "count <= 1", "", "--header"),
        (VMS + "v2,B,-1,3\n", "ram <= 9", "", "rows.csv, row 5: ram -1 is negative"),
        (VMS + "v2,B,,3\n", "ram <= 9", "", "rows.csv, row 5: 'ram' is missing"),
        (VMS + "v2,B,1,\n", "ram <= 9", "", "rows.csv, row 5: 'profit' is missing"),
        (VMS, "host <= 9", "", "row 2: host 'A' is not a number"),
        (
            VMS,
            RAM,
            "host,ram\nA,1\nb,2\n",
            "group 'B' of 'ram per host' has rows, but no bound.*'b'",
        ),
        (VMS, RAM, "host,ram\nA,1\nB,\n", "hosts.csv: the group 'B' .* no bound"),
        (VMS, RAM, "host,ram\nA,1\nB,2\nA,3\n", "row 4: 'A' has the bound 3, but row 2 gives it 1"),
        (VMS, RAM, "host,ram\nA,1\nB,-2\n", "hosts.csv, row 3: the bound -2 is negative"),
        (VMS, RAM, "host,ram\nA,1\n,2\n", "hosts.csv, row 3: 'host' is missing"),
        (VMS, RAM, "name,ram\nA,1\n", "hosts.csv: the limit .* names 'host', but there is no such"),
        (VMS, RAM, '{"A": 1}', "hosts.csv: expected a table"),
        (VMS, "ram per host <= none.csv[ram]", "", "none.csv: No such file"),
        (VMS.replace("ram", "ram (MB)"), RAM, "host,ram (GB)\nA,1\nB,1\n", "'MB', but .* 'GB'"),
    ],
)
def test_what_cannot_be_used_is_refused_by_its_place(read, rows, limit, hosts, message):
    with pytest.raises(dm.InputError, match=message):
        read(rows, limit, hosts=hosts)


@pytest.mark.parametrize(
    ("rows", "limit", "message", "expected"),
    [
        ("t,profit\na,1\n,2\n", "count per t <= 1", "blank at row 3", [{"count per t a": "1"}, {}]),
        ("t,profit\na;a,1\n", "count per each t <= 1", "twice", [{"count per t a": "1"}]),
        ('t,profit\n"a,b",1\n', "count per each t <= 1", "one group", [{"count per t a,b": "1"}]),
        ("count,profit\n3,1\n", "count <= 1", "counts rows", [{"count": "1"}]),
        ("t,points\na,3\n", "count <= 1", "each profit is 1; unused: 'points'", [{"count": "1"}]),
        (
            "t,profit\nA,1\na,2\n",
            "count per t <= 1",
            "spelled alike, but are different groups",
            [{"count per t A": "1"}, {"count per t a": "1"}],
        ),
    ],
)
def test_a_reading_that_could_change_the_answer_warns(read, rows, limit, message, expected):
    with pytest.warns(dm.AssumptionWarning, match=message):
        assert demands(read(rows, limit)) == expected


@pytest.mark.parametrize(
    "options", [{"skip": "count"}, {"columns": {"profit": "count"}, "skip": "profit"}]
)
def test_a_column_called_count_leaves_no_doubt_once_it_is_named(read, options):
    assert demands(read("id,count,profit\na,3,1\n", "count <= 1", **options)) == [{"count": "1"}]


def test_costs_with_nothing_to_choose_warn(read):
    with pytest.warns(dm.AssumptionWarning, match="the cheapest set is empty; add a lower bound"):
        read(VMS, "ram <= 9", columns={"cost": "profit"})


def test_an_unused_column_of_numbers_is_only_noted(read):
    assert read(VMS, "count per vm, host <= 1").notes == (
        "rows.csv: the column 'ram' plays no part",
    )


def test_limits_on_one_total_share_their_nodes_and_the_tightest_bounds_hold(read):
    hosts = "host,ram,cost\nB,9.5,1\nA,inf,2\nB,9.50,1\nC,4,3\nTotal,13.5,6\n"
    instance = read(VMS, RAM, "RAM per Host <= 20", "ram per host >= 0.25", hosts=hosts)
    assert bounds(instance) == {"ram per host A": ("0.25", "20"), "ram per host B": ("0.25", "9.5")}
    assert "rows.csv: no row is in the group 'C' of 'ram per host'" in instance.notes


@pytest.mark.parametrize(
    "limit", ["ram per host >= hosts.csv[ram]", "2 <= ram per host <= hosts.csv[ram]"]
)
def test_a_group_with_a_lower_bound_and_no_rows_is_the_obstacle(read, limit):
    result = dm.solve(read(VMS, limit, hosts="host,ram\nA,8\nB,8\nC,2\n"))
    assert result.obstacle == ((("ram per host", "C"),), (), ())
    assert "clash        ram per host C >= 2\nnext" in str(result)


def test_bounds_that_cross_are_infeasible(read):
    result = dm.solve(read(VMS, "ram >= 9", "ram <= 8"))
    assert "clash        ram >= 9\n             ram <= 8\n" in str(result)


def test_a_spreadsheet_is_read_as_it_was_saved(read):
    rows = "Plan\n\nItem;Unit cost;Value\n;EUR;pts\n a ;1.200,50 €;3\nb;2,5 €;4\nTotal;1.203 €;7\n"
    instance = read(rows, '"unit cost" <= 1202')
    assert demands(instance) == [{"unit cost": "1200.5"}, {"unit cost": "2.5"}]
    assert dm.solve(instance).to_frame().values.tolist() == [["b", 2.5, 4]]


def test_a_workbook_holds_the_rows_and_the_bounds(tmp_path, read):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        pd.DataFrame({"host": [1, 2], "free": [16, 4.5]}).to_excel(book, sheet_name="hosts")
        rows = pd.DataFrame({"host": [1, 2, 1], "ram": [8, 8, 12], "profit": [5, 4, 7]})
        rows.to_excel(book, sheet_name="rows")
    instance = dm.read("book.xlsx", limits=["ram per host <= book.xlsx[free]"])
    assert bounds(instance) == {"ram per host 1": ("0", "16"), "ram per host 2": ("0", "4.5")}


def test_an_empty_table_has_the_empty_answer_or_none(read):
    assert dm.solve(read("a,profit\n", "count per a <= 1", "profit <= 3")).profit == 0
    assert dm.solve(read("a,profit\n", "count >= 1")).status == "infeasible"


def test_numbers_stay_exact_at_any_size(read):
    instance = read(f"w,profit\n{10**30 + 1},2\n{10**30},1\n0.1,1\n", f"w <= {10**30}.1", keep="0")
    assert dm.solve(instance).edges == (1, 2)


FRAME = {"w": ["a", "a", "b"], "d": [1, 2, 1], "h": [0.1, 0.2, 0.3], "profit": [1, 2, 3]}
HOURS = {("a", 1): 1, ("a", 2): 2.5, ("b", 1): 3}
SERIES = pd.Series(HOURS).rename_axis(["w", "d"])


@pytest.mark.parametrize(
    "given",
    [
        HOURS,
        {(w, str(d)): h for (w, d), h in HOURS.items()},
        SERIES,
        SERIES.swaplevel(),
        SERIES.to_frame("most"),
        pl.DataFrame({"most": [1.0, 2.5, 3.0], "d": FRAME["d"], "w": FRAME["w"]}),
    ],
)
@pytest.mark.parametrize("library", [pd, pl])
def test_bounds_are_matched_by_their_keys(given, library):
    limit = dm.Limit("h", per=["w", "d"], at_most=given)
    instance = dm.from_frame(library.DataFrame(FRAME), limits=[limit])
    assert bounds(instance) == {f"h per w {w}, d {d}": ("0", str(h)) for (w, d), h in HOURS.items()}
    assert instance.labels[0] == ("h per w, d", ("a", 1))


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        (dm.Limit(per="w", at_most=pd.Series([1, 2])), r"set_index\('w'\)"),
        (dm.Limit(per="w", at_most=pd.DataFrame(FRAME)), "just one more"),
        (dm.Limit(per="w", at_most={"a": 1, "b": None}), "'b' of 'count per w' has rows"),
        (dm.Limit(per="w", at_most={"a": 1, "b": "x"}), "group 'b': the bound 'x' is not a number"),
        (dm.Limit(per="tags", at_most=1), "index 0: .* use each='tags'"),
    ],
)
def test_a_slip_in_python_gets_advice(limit, message):
    with pytest.raises(dm.InputError, match=message):
        dm.from_frame(pd.DataFrame({**FRAME, "tags": [[1], [2], []]}), limits=[limit])


def test_a_cell_lists_its_groups_in_any_form_and_a_flag_counts_as_one():
    cells = [["x", "y"], ("y",), {"x"}, np.array(["x"]), " x ; y;", None, "", "z"]
    frame = pd.DataFrame({"in": cells, "on": [True] * 7 + [False], "profit": 1})
    instance = dm.from_frame(frame, limits=[dm.Limit("on", each="in", at_most=1)])
    groups = ["".join(name[-1] for name in row) for row in demands(instance)]
    assert groups == ["xy", "y", "x", "x", "xy", "", "", ""]


def test_two_limits_that_are_a_graph_give_that_very_instance(read):
    rows = "source,target,demand,profit\na,x,3,5\nb,x,0,4\na,y,2,7\n"
    limited = read(rows, "demand per source <= 4", "demand per target <= 4")
    assert limited.digest == dm.read("rows.csv", capacity=4).digest
    assert dm.solve(limited, "rounding").status in ("optimal", "feasible")


def test_limits_are_added_to_capacities(read):
    rows = "source,target,demand,profit,team\ncount,x,3,5,a\nb,x,1,4,a\nb,y,0.5,2,b\n"
    result = dm.solve(read(rows, "count per team <= 1", "count <= 5", capacity=4))
    assert (result.profit, result.pairs()) == (7, [("count", "x"), ("b", "y")])
    assert (result.loads()["count"], result.loads()["count", ()]) == (3, 2)
    assert result.to_frame()["demand"].tolist() == [3, 0.5]


def test_limits_are_added_to_a_graph_file(tmp_path):
    dm.export(
        dm.from_edges([("a", "b", 1, 5), ("b", "c", 1, 4)], dict.fromkeys("abc", 9)),
        path := tmp_path / "a.json",
    )
    assert dm.solve(dm.read(path, limits=["count <= 1"])).pairs() == [("a", "b")]


def test_limits_are_added_to_a_knapsack(read):
    rows = "item,weight,volume,profit\na,4,9,10\nb,4,9,9\nc,5,1,6\n"
    result = dm.solve(read(rows, "volume <= 10", knapsack=9))
    assert (result.profit, result.loads()) == (16, {"weight": 9, "volume": 10})
    full = read(rows, "volume <= 20", knapsack=8, min_load="full")
    assert bounds(full)["weight"] == ("8", "8")
    with pytest.raises(dm.InputError, match="'weight', 'volume' could each be the demand"):
        read(rows, "count <= 1", knapsack=9)


@pytest.mark.parametrize(
    ("limits", "options"),
    [
        (["count per row = 1", "count per column <= 1"], {}),
        (["count per source = 1"], {"demand": 1, "capacity": 1}),
    ],
)
def test_limits_are_added_to_a_matrix(read, limits, options):
    result = dm.solve(read(",p,q,r\nu,1,5,9\nv,2,,8\n", *limits, matrix="cost", **options))
    assert (result.profit, result.pairs()) == (-7, [("u", "q"), ("v", "p")])
    assert result.mask().tolist() == [[False, True, False], [True, False, False]]
    with warnings.catch_warnings(action="ignore"):
        empty = read(",p,q\nu,1,5\nv,,\n", *limits, matrix="cost", **options)
    assert dm.solve(empty).status == "infeasible"


def test_required_rows_count_and_an_instance_can_be_pickled(read):
    rows = "item,w,profit,must\na,3,1,yes\nb,3,9,\n"
    instance = pickle.loads(pickle.dumps(read(rows, "w <= 4", columns={"required": "must"})))
    assert dm.solve(instance).edges == (0,)
    assert dm.check(instance, [False, True]).reasons[0] == "required, but not chosen: row 2 (a)"


@pytest.mark.parametrize("library", [pd, pl])
@pytest.mark.parametrize("options", [{"limits": ["weight <= 5"]}, {"knapsack": 5}])
def test_the_rows_of_a_frame_are_the_right_ones_when_a_total_is_left_out(library, options):
    frame = library.DataFrame(
        {"item": ["Total", "a", "b"], "weight": [9, 4, 5], "profit": [3, 1, 2]}
    )
    result = dm.solve(dm.from_frame(frame, **options))
    assert (list(result.to_frame()["item"]), list(result.mask())) == (["b"], [False, False, True])
