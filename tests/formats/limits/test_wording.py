"""Someone who stated limits is answered in their own words, and their keys match as they expect."""

import datetime
import re
import warnings

import pandas as pd
import pytest

import demandmatch as dm

ROWS = pd.DataFrame(
    {
        "name": ["Al", "Bo", "Cy", "Di"],
        "team": [*"XXYY"],
        "pay": [9, 8, 7, 5],
        "value": [3, 2, 4, 1],
    }
)
LINEUP = dm.from_frame(ROWS, limits=["count per team <= 1", "pay <= 16"])


@pytest.mark.parametrize(
    "answer",
    [
        *(5, [1, 0, 1], [None], {}, [[1, 2], [3]], [1, 2, 3, 4], {1.0, 0.0}),
        *("player\nAl\nCy\n", "chosen\n1\n0\n1\n", "1 2\n3 4\n"),
    ],
)
def test_a_malformed_answer_is_refused_without_the_words_of_graphs(answer, tmp_path):
    if isinstance(answer, str):
        (path := tmp_path / "answer.csv").write_text(answer)
        answer = path
    with pytest.raises(dm.InputError) as refusal:
        dm.check(LINEUP, answer)
    assert not re.search(r"\b(edges?|nodes?|source|target)\b|\(u, v", str(refusal.value))


def test_the_unknown_name_is_the_one_that_is_blamed():
    with pytest.raises(dm.InputError, match="which row 'Zed' is"):
        dm.check(LINEUP, ["Al", "Zed"])


def test_names_on_one_line_are_an_answer(tmp_path):
    (path := tmp_path / "answer.txt").write_text("Al, Cy, Di\n")
    assert dm.check(LINEUP, path).verdict == "overloaded"


@pytest.mark.parametrize("key", [datetime.date.fromisoformat, str, pd.Timestamp])
@pytest.mark.parametrize("cell", [datetime.date.fromisoformat, str, pd.Timestamp])
def test_a_date_matches_in_any_form(key, cell):
    days = ["2024-01-01", "2024-01-02"]
    rows = ROWS.assign(day=[cell(day) for day in days * 2])
    limit = dm.Limit(per="day", at_most={key(days[0]): 0, key(days[1]): 1})
    assert dm.solve(dm.from_frame(rows, limits=[limit])).edges == (1,)


def test_lists_of_groups_without_each_get_a_warning():
    with pytest.warns(dm.AssumptionWarning, match="'a;b' was read as one group"):
        dm.from_frame(ROWS.assign(tag=["a;b", *"abc"]), limits=["count per tag <= 1"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        dm.from_frame(ROWS.assign(tag=["a;b", *"cde"]), limits=["count per tag <= 1"])


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_an_export_names_its_limits_in_comments(kind, tmp_path):
    rows = ROWS.assign(team=["X", "X", "é\nEnd", "é\nEnd"])
    instance = dm.from_frame(rows, limits=["count per team <= 1", "pay <= 16"])
    dm.export(instance, path := tmp_path / f"model.{kind}", minimize=False)
    text = path.read_text("ascii")
    assert " n0 stands for count per team X <= 1\n" in text
    assert " n2 stands for pay <= 16\n" in text
    assert dm.read(path).digest == instance.digest


def test_a_date_from_a_workbook_is_named_without_its_midnight(tmp_path):
    ROWS.assign(day=pd.Timestamp("2024-01-01")).to_excel(path := tmp_path / "a.xlsx", index=False)
    instance = dm.read(path, limits=["count per day <= 1"])
    assert "count per day 2024-01-01: 2 of 1" in dm.check(instance, [0, 1]).reasons[0]
