"""Pages and figures for many ends, for limits on a table, and for model files."""

import re

import pytest

import demandmatch as dm
from demandmatch.problems.families import random_family
from demandmatch.report.bottlenecks import upgrades
from tests.report.pages import (
    answer_page,
    by_id,
    drawn_texts,
    page_of,
    parsed,
    result_page,
    rows,
    schedule_page,
    text,
    tooltips,
)

THREE = dm.from_edges(
    [({"a": 2, "b": 1, "c": 3}, 9), ({"c": 2}, 4), ({}, 1), ({"a": 1, "b": 1}, 3)],
    {"a": 2, "b": 2, "c": 4},
)
TABLE = "name,team,salary,points\n<b>Ada</b>,A,5,9\nBo,A,4,7\nCy,B,4,4\nDi,B,2,1\n"
MODEL = """Maximize
 worth: 5 oven + 4 bread - 2 van
Subject To
 needs: bread - van <= 0
 floor: 3 oven + 2 bread + 2 van <= 5
Binaries
 oven bread van
End
"""
GRAPH_WORDS = re.compile(r"\b(nodes?|edges?|capacit\w+|demands?|complement\w*)\b|1 - ", re.I)


def table(tmp_path, *limits):
    (tmp_path / "t.csv").write_text(TABLE)
    return dm.read(tmp_path / "t.csv", columns={"profit": "points"}, limits=list(limits))


def shown(page):
    assert all(check.accepted for check in page.checks)
    return parsed(page.html)


def test_every_end_is_in_the_picture_and_the_tables():
    page = shown(page_of(THREE, "auto"))
    assert {"e0, a: 2", "e0, b: 1", "e0, c: 3", "e1, c: 2"} < set(tooltips(by_id(page, "answer")))
    assert [row[0] + row[3] for row in rows(by_id(page, "fullness"))] == ["a2", "c3", "b1"]
    assert rows(by_id(page, "edges"))[0][1].replace("\xa0", " ") == "a (2), b (1), c (3)"
    assert by_id(page, "paper") is None


def test_a_bottleneck_at_a_third_end_is_found():
    found = upgrades(THREE, [0, 2], None, optimal=True)
    assert [(u.node, u.rise, u.gain) for u in found] == [(2, 1, 4), (0, 1, 3)]


def test_an_overload_at_a_third_end_is_marked():
    page = parsed(answer_page(THREE, [0, 1]).html)
    assert "c carries 5, which is 1 over its capacity of 4." in text(page)
    assert "! c" in drawn_texts(by_id(page, "answer"))


def test_a_schedule_shows_each_end():
    assert "c, slot 0: 3 of 4" in tooltips(shown(schedule_page(THREE, [[0, 2], [1, 3]])))


def test_a_large_hypergraph_shows_its_most_contested_nodes():
    page = shown(page_of(random_family("hyper", 200), "greedy"))
    assert len(tooltips(by_id(page, "answer"))) == 16


@pytest.mark.parametrize("more", [(), (dm.Limit("points", at_most=100),)])
def test_limits_are_shown_in_the_users_terms_even_if_they_make_a_graph(tmp_path, more):
    instance = table(
        tmp_path, dm.Limit("salary", at_most=8), dm.Limit(per="team", at_most=1), *more
    )
    assert instance.is_graph == (not more)
    page = shown(page_of(instance, "auto"))
    assert GRAPH_WORDS.findall(text(page.find(".//main"))) == []
    assert rows(by_id(page, "fullness"))[0] == ["salary", "", "100%", "8", "8"]
    assert ["salary", "maximum +1", "2", "", "2"] in rows(by_id(page, "bottlenecks"))
    assert rows(by_id(page, "edges"))[0][:2] == ["<b>Ada</b>", "A"]
    broken = text(parsed(answer_page(instance, [0, 2]).html).find(".//main"))
    assert "breaks 1 limit" in broken and "salary: 9 of 8, 1 over" in broken
    assert GRAPH_WORDS.findall(broken) == []


def test_limits_that_clash_are_listed_as_they_were_written(tmp_path):
    instance = table(tmp_path, dm.Limit("salary", at_most=5), dm.Limit(at_least=2))
    page = shown(page_of(instance, "auto"))
    listed = [text(item) for item in page.iterfind(".//*[@class='faults']/li")]
    assert listed == ["count >= 2", "salary <= 5"]


def test_a_model_shows_its_own_rows_and_no_complement(tmp_path):
    (tmp_path / "m.lp").write_text(MODEL)
    page = shown(page_of(dm.read(tmp_path / "m.lp"), "auto"))
    assert GRAPH_WORDS.findall(text(page.find(".//main"))) == []
    uses = sorted((row[0], *row[3:]) for row in rows(by_id(page, "fullness")))
    assert uses == [("row 'floor'", "3", "5"), ("row 'needs'", "0", "<= 0")]
    assert len(rows(by_id(page, "edges"))) == 3 and "1 of 3" in text(by_id(page, "answer"))


@pytest.mark.parametrize("edges", [None, 200])
def test_the_figures_of_a_hypergraph(edges):
    pytest.importorskip("matplotlib")
    instance = THREE if edges is None else random_family("hyper", edges)
    result = dm.solve(instance, "greedy")
    for subject in (instance, result, dm.schedule(instance, time_limit=0)):
        words = " ".join(t.get_text() for axes in dm.draw(subject).axes for t in axes.texts)
        assert f"{instance.edge_count} edges" in words


def test_a_page_of_the_most_pairs_shows_the_users_own_numbers():
    result = dm.assign(costs=[[1, 20], [3, None]], capacity=1, most_pairs=True).result
    page = shown(result_page(result.instance, result))
    assert [text(figure) for figure in page.iterfind(".//dd")] == ["23", "23", "2 of 3"]
    assert [row[3] for row in rows(by_id(page, "edges"))] == ["1", "20", "3"]
