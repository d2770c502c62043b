import re
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given, settings

import demandmatch as dm
from demandmatch import strategies
from demandmatch.model.certificates import Prices
from demandmatch.model.errors import UndecidedError
from demandmatch.model.fractional import Relaxation
from demandmatch.problems.families import random_family
from demandmatch.problems.gaps import bipartite_gap, tree_gap, triangle_gap
from demandmatch.report import page, usage, walkthrough
from demandmatch.report.page import explain
from tests.oracles import make
from tests.report.pages import awkward, by_id, drawn_texts, multigraph, page_of, parsed, rows, text

STAGES = ["problem", "relaxation", "augmentations", "colouring", "conflicts", "rounding"]


def verdicts(element):
    return {(text(li.find("code")), li.get("class")) for li in element.iter("li")}


def assert_labels_apart(tree):
    """Each label is written on a plate, which is the only kind of shape with a tooltip."""
    for svg in tree.iterfind(".//svg[@role='img']"):
        plates = [
            [float(rect.get(name)) for name in ("x", "y", "width", "height")]
            for rect in svg.iterfind("rect[title]")
        ]
        left, top, width, height = map(float, svg.get("viewBox").split())
        assert plates
        for x, y, w, h in plates:
            assert left < x < x + w < left + width and top < y < y + h < top + height
        for (x, y, w, h), (a, b, c, d) in combinations(plates, 2):
            assert x + w < a or a + c < x or y + h < b or b + d < y


@pytest.mark.parametrize(
    ("instance", "lp", "optimum"),
    [(tree_gap(10), "1.9", "1"), (triangle_gap(10), "2.7", "1"), (bipartite_gap(10), "4.5", "2")],
)
def test_the_gap_figures_go_through_every_stage(instance, lp, optimum):
    tree = parsed(page_of(instance, "exact").html)
    assert [text(tile) for tile in by_id(tree, "answer").iter("dd")][:3] == [optimum, optimum, "0%"]
    assert text(by_id(tree, "answer").find("h2")) == "This answer is optimal"
    assert f"The LP's value is {lp}," in text(by_id(tree, "relaxation"))
    assert [s.get("id") for s in tree.iter("section") if s.get("id") in STAGES] == STAGES
    for stage in STAGES[1:]:
        assert {verdict for _, verdict in verdicts(by_id(tree, stage))} == {"accepted"}
    assert_labels_apart(tree)


def test_the_triangle_is_shown_step_by_step_and_its_colours_in_words():
    tree = parsed(page_of(triangle_gap(10)).html)
    assert drawn_texts(by_id(tree, "relaxation"))[:3] == [f"e{e}: 9 of 10" for e in range(3)]
    assert rows(by_id(tree, "step-1")) == [["e0", "a and b", "9", "10", "10", "tight"]]
    assert sorted(row[3] for row in rows(by_id(tree, "step-2"))) == ["10", "8"]
    colouring = by_id(tree, "colouring")
    assert {"e0: copper", "e1: bronze", "e2: bronze"} <= set(drawn_texts(colouring))
    assert len(colouring.findall(".//polygon")) == 3  # One bronze edge points at each node.
    conflicts = by_id(tree, "conflicts")
    assert sum("✓" in label for label in drawn_texts(conflicts)) == 1
    assert "has a triangle" in text(conflicts)


def test_a_step_in_a_larger_graph_is_drawn_alone_with_the_cycle_that_it_opens():
    triangle = [(0, 1, 10, 1), (1, 2, 10, 1), (2, 0, 10, 1)]
    instance = make([10] * 3 + [None] * 2, triangle + [(3, 4, 1, 1)] * 12)
    step = by_id(parsed(page_of(instance).html), "step-1")
    assert "opened at a red edge" in text(step)
    assert len(step.findall(".//svg[@role='img']/path")) == 3


@settings(max_examples=25)
@given(strategies.instances(max_edges=14))
def test_any_small_instance_passes_its_checks_and_has_no_overlap(instance):
    made = page_of(instance)
    assert len(made.checks) >= 13
    assert all(check.accepted for check in made.checks)
    assert_labels_apart(parsed(made.html))


@pytest.mark.parametrize("instance", [make([], []), make([1, None, 0], []), make([3] * 99, [])])
def test_an_instance_with_no_edges(instance):
    tree = parsed(page_of(instance).html)
    assert [text(tile) for tile in tree.iter("dd")] == ["0", "0", "0%", "0 of 0"]
    assert ("leave out 99 nodes" in text(tree)) == (instance.node_count == 99)


def test_labels_stay_text_and_nothing_outside_the_page_is_named():
    instance = replace(awkward(), notes=("<i>column</i>",))
    html = explain(instance, dm.solve(instance, "greedy"), "</title><script>").html
    tree = parsed(html)
    assert not {"script", "img", "iframe", "object"} & {element.tag for element in tree.iter()}
    assert text(tree.find("head/title")).startswith("</title><script>")
    assert "<i>column</i>" in text(tree)
    names = {row[0] for row in rows(by_id(tree, "fullness"))}
    assert {"<script>alert(1)</script>", '"><img src=x>', "$x^2$ & $\\nosuch$", "''"} <= names
    assert "\u202e" not in html
    anchors = {f"#{element.get('id')}" for element in tree.iter()}
    assert {element.get("href") for element in tree.iter()} <= {None, "data:,", *anchors}
    assert not any(name.startswith(("src", "on")) for e in tree.iter() for name in e.attrib)
    assert not re.search(r"url\(|@import|//", html)
    assert_labels_apart(tree)


def test_prices_and_loads_are_in_the_users_units():
    edges = [("hub", "a", "0.5", "0.03"), ("hub", "b", "0.5", "0.02")]
    instance = dm.from_edges(edges, {"hub": "0.75", "a": 1, "b": "inf"})
    tree = parsed(page_of(instance, "exact").html)
    assert rows(by_id(tree, "bottlenecks")) == [["hub", "", "0.04", "1", "0.75", "0.5"]]
    assert rows(by_id(tree, "fullness")) == [
        ["hub", "", "66.6%", "0.5", "0.75"],
        ["a", "", "50%", "0.5", "1"],
    ]
    assert "Not counted here: 1 unlimited node." in text(tree)


def test_a_middling_instance_is_checked_but_not_drawn():
    tree = parsed(page_of(multigraph(20, 200, 0)).html)
    assert tree.find(".//svg") is None
    assert ("check_stable_sets_fit", "accepted") in verdicts(by_id(tree, "conflicts"))
    assert len(rows(by_id(tree, "edges"))) == 200


def test_the_stages_are_left_out_where_exact_prices_would_be_huge():
    demands = [10**300 + e for e in range(100)]
    path = make([15 * 10**299] * 101, [(e, e + 1, d, 1) for e, d in enumerate(demands)])
    tree = parsed(page_of(path, "greedy").html)
    assert by_id(tree, "relaxation") is None
    assert "many digits" in text(by_id(tree, "paper"))


@pytest.mark.parametrize(("seconds", "origin"), [(10, "optimal prices"), (0, "quick prices")])
def test_a_large_instance_is_summarised_and_says_which_prices_it_shows(seconds, origin):
    html = page_of(random_family("switch", 2500), "greedy", lp_seconds=seconds).html
    tree = parsed(html)
    assert len(html) < 20_000
    assert by_id(tree, "relaxation") is None
    assert sum(int(row[2]) for row in rows(by_id(tree, "fullness"))) == 100
    prices = [float(row[2].lstrip("≈")) for row in rows(by_id(tree, "bottlenecks"))]
    assert len(prices) == 10 and prices == sorted(prices, reverse=True)
    assert origin in text(by_id(tree, "bottlenecks"))


@pytest.mark.parametrize("lie", [{"profit": 2}, {"upper_bound": 1}, {"edges": (0, 1)}])
def test_a_false_result_is_not_called_good(lie):
    instance = triangle_gap(10)
    tree = parsed(explain(instance, replace(dm.solve(instance, "greedy"), **lie), "").html)
    assert text(by_id(tree, "answer").find("h2")) == "This answer is not confirmed"
    assert verdicts(by_id(tree, "answer")) == {("check_result", "rejected")}
    assert "1 check did not pass" in text(tree.find("body/header"))


def test_a_checker_that_gives_up_is_shown_as_undecided(monkeypatch):
    def check_result(*_):
        raise UndecidedError("too many steps")

    monkeypatch.setattr(page, "check_result", check_result)
    answer = by_id(parsed(page_of(tree_gap(3)).html), "answer")
    assert verdicts(answer) == {("check_result", "undecided")}
    assert "too many steps" in text(answer)


@pytest.mark.parametrize(
    ("module", "algorithm", "fault", "stage", "checker"),
    [
        (walkthrough, "solve_lp", Relaxation({0: 10}, None), "relaxation", "check_optimal"),
        (walkthrough, "derandomized_stable_set", (1, 2), "conflicts", "check_stable"),
        (
            usage,
            "solve_lp",
            Relaxation({}, Prices(1, (1, -1, 1))),
            "bottlenecks",
            "certified_bound",
        ),
    ],
)
def test_the_verdicts_are_the_checkers_own(monkeypatch, module, algorithm, fault, stage, checker):
    monkeypatch.setattr(module, algorithm, lambda *_: fault)
    tree = parsed(page_of(triangle_gap(10)).html)
    assert (checker, "rejected") in verdicts(by_id(tree, stage))
    assert "Every check passed" not in text(tree)
