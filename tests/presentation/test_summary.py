import subprocess
import sys
from dataclasses import replace

import pytest

import demandmatch as dm
from demandmatch.model.certificates import Blend, Cases, Prices, capacity_row, least_row
from demandmatch.model.loads import node_loads
from demandmatch.model.origin import Origin, Sided
from demandmatch.presentation.fullest import fullest
from demandmatch.presentation.summary import command_voice, result_summary
from tests.oracles import make

PATH = dm.from_edges([("a", "b", 2, 5), ("b", "c", 2, 4)], {"a": 2, "b": 3, "c": 2})
OPEN = dm.Result("auto", (0,), 5, 7, "feasible", 2, "at least 1/2", Prices(1, (0, 2, 0)), "", PATH)


def lines(answer):
    """Those after the line that says what was read."""
    found = [" ".join(line.split()) for line in str(answer).splitlines()]
    return found[found[0].startswith("read ") :]


def infeasible(instance, least=(), full=()):
    rank = instance.ranked_nodes.index
    rows = [least_row(rank(v)) for v in least] + [capacity_row(rank(v)) for v in full]
    proof = Cases(None, (Blend(rows, [1] * len(rows)),))
    return dm.Result("auto", (), None, None, "infeasible", None, "", proof, "", instance)


def command_summary(result, output):
    return str(result_summary(result, command_voice(output)))


def test_the_answer_comes_first():
    assert str(replace(OPEN, ended="time", algorithm="annealing")) == (
        "read         2 edges on 3 nodes (a, b, c); most profit; "
        "each node's demand at most its capacity (2 to 3)\n"
        "chosen       1 of 2 edges\n"
        "             source  target  demand  profit\n"
        "             a       b            2       5\n"
        "profit       5\n"
        "upper bound  7\n"
        "gap          28.6%\n"
        "status       feasible: within 28.6% of the best\n"
        "fullest      node 'b': 2 of 3 (66.6%)\n"
        "method       auto, by annealing\n"
        "ended        at the time limit\n"
        "next         a longer time_limit may narrow the gap"
    )


def test_only_contested_nodes_that_are_half_full_count_as_fullest():
    star = make([8, 3, 6, 2], [(0, 1, 3, 9), (0, 2, 6, 1), (0, 3, 2, 1), (0, 3, 2, 1)])
    result = replace(OPEN, instance=star)
    assert "fullest" not in str(result)
    assert [line for line in lines(replace(result, edges=(0, 2))) if "node" in line] == [
        "fullest node 0: 5 of 8 (62.5%)"
    ]


def test_many_rows_are_not_listed_but_the_way_to_them_is():
    result = dm.solve(make([None, None], [(0, 1, 1, 1)] * 21), "greedy")
    assert lines(result)[:2] == ["chosen 21 of 21 edges; rows() gives them", "profit 21"]
    assert "edges; -o FILE.csv writes them" in command_summary(result, None)
    assert "edges; see x.csv" in command_summary(result, "x.csv")


def test_a_factor_is_mentioned_only_for_a_theorems_method_that_left_a_gap():
    rounded = replace(OPEN, method="rounding")
    assert "promise at least 1/2" in lines(rounded)
    assert "promise" not in str(OPEN) + str(replace(rounded, upper_bound=5, status="optimal"))


@pytest.mark.parametrize(
    ("ended", "advice"),
    [
        ("gap", "a smaller --gap"),
        ("effort", "a --time-limit"),
        ("interrupt", "another run with this as its --start"),
    ],
)
def test_each_ending_has_its_advice(ended, advice):
    assert f"next         {advice}" in command_summary(replace(OPEN, ended=ended), None)


def test_notes_are_printed_in_python_and_not_again_on_the_terminal():
    result = replace(OPEN, instance=replace(PATH, notes=("every profit is 1",)))
    assert lines(result)[-1] == "note every profit is 1"
    assert str(replace(result, notes=result.instance.notes)) == str(result)
    assert "every profit" not in command_summary(result, None)


def test_a_bound_that_was_not_checked_says_so():
    assert "upper bound 7 (not checked" in " ".join(lines(replace(OPEN, bound_checked=False)))


def test_costs_are_told_as_costs():
    costly = replace(PATH, profit=(-5, -4), min_load=(0, 2, 0), costs=True)
    result = replace(OPEN, profit=-5, upper_bound=-4, instance=costly)
    assert {"cost 5", "lower bound 4", "gap 20%"} <= set(lines(result))
    proved = replace(result, upper_bound=-5, status="optimal")
    assert "status optimal: no set costs less" in lines(proved)


def test_no_share_is_claimed_between_a_loss_and_a_gain():
    assert "status feasible: at most 12 from the best" in lines(replace(OPEN, profit=-5))


def test_a_search_that_found_nothing_claims_only_its_bound():
    result = replace(OPEN, edges=(), profit=None, status="unknown", ended="time")
    assert lines(result)[0].startswith("status unknown") and lines(result)[1] == "upper bound 7"
    assert "may find a set" in str(result) and "may find a set" in result._repr_html_()
    assert result.obstacle is None


def test_an_infeasible_result_names_the_limits_that_clash():
    result = infeasible(replace(PATH, min_load=(2, 0, 2)), least=(0, 2), full=(1,))
    assert result.obstacle == (("a", "c"), ("b",), ())
    assert lines(result)[1:4] == [
        "cannot serve node 'a' needs 2",
        "node 'c' needs 2",
        "full node 'b' holds 3",
    ]
    assert lines(replace(result, instance=None))[0].startswith("status infeasible")


def test_only_the_required_edges_at_a_full_node_are_blamed():
    instance = make([9, 3, 9, 9], [(0, 1, 2, 1), (1, 2, 2, 1), (2, 3, 1, 1)])
    result = infeasible(replace(instance, required=(0, 1, 2)), full=(1,))
    assert result.obstacle == ((), (1,), (0, 1))
    assert "required edge 0 (0 - 1)" in lines(result)


def test_a_capacity_that_shuts_an_edge_out_is_named_though_the_proof_has_no_row_for_it():
    instance = replace(make([5, 4, 1], [(0, 1, 5, 1), (1, 2, 2, 1)]), min_load=(5, 0, 0))
    assert infeasible(instance, least=(0,)).obstacle == ((0,), (1,), ())


@pytest.mark.parametrize(("target", "full"), [("m", "m"), ("a", ("target", "a"))])
def test_a_label_has_its_side_only_where_it_needs_it(target, full):
    labels = (Sided("source", "a"), Sided("target", target), Sided("source", "c"))
    instance = replace(PATH, labels=labels, min_load=(2, 0, 2))
    assert infeasible(instance, least=(0, 2), full=(1,)).obstacle.full == (full,)


def test_rows_stay_one_line_each_and_fit_the_terminal():
    names = ("name", *(f"remark {i}" for i in range(9)), "demand")
    cells = (["東京\x1b[2J\n", ""], *[["x" * 500, ""]] * 9, [2, 2])
    instance = replace(PATH, origin=Origin(names, cells, {"demand": 10}))
    heading, row, rest = str(replace(OPEN, instance=instance)).splitlines()[2:5]
    assert "東京\\x1b[2J\\n" in row and heading.endswith("demand")
    assert len(heading) == len(row) + 2 <= 100
    assert rest.strip() == "(and 7 more columns)"


def test_a_schedules_rows_keep_a_slot_column_of_the_users():
    instance = replace(PATH, origin=Origin(("slot",), (["x", "y"],), {}))
    schedule = dm.Schedule([[1], [0]], 2, "", instance)
    assert schedule.rows() == [{"slot": "x", "new_slot": 1}, {"slot": "y", "new_slot": 0}]
    assert lines(schedule)[:4] == ["scheduled 2 edges", "new_slot slot", "0 y", "1 x"]


def test_a_result_needs_no_wording_until_it_is_shown():
    code = "import sys, demandmatch as dm; dm.Result, dm.Schedule; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert (
        "results.result" in loaded
        and "presentation.summary" not in loaded
        and "notebook" not in loaded
    )


def test_the_fullest_node_is_found_behind_thousands_that_are_full_by_design():
    rows = [("bag", item, 2, 1) for item in range(5000)]
    instance = dm.from_edges(rows, {"bag": 9001} | dict.fromkeys(range(5000), 2))
    assert fullest(instance, node_loads(instance, range(4500)), 3) == [(0, 9001)]
