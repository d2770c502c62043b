import re
from dataclasses import replace
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch import strategies
from demandmatch.model.certificates import Blend, Cases, capacity_row, least_row
from demandmatch.model.errors import UndecidedError
from demandmatch.model.origin import Origin
from demandmatch.problems.families import random_family
from demandmatch.problems.gaps import bipartite_gap, tree_gap, triangle_gap
from demandmatch.report import standing, walkthrough
from demandmatch.witnesses.fractional import Relaxation
from tests.oracles import make
from tests.report.pages import (
    answer_page,
    awkward,
    by_id,
    drawing,
    drawn_texts,
    multigraph,
    page_of,
    parsed,
    result_page,
    rows,
    schedule_page,
    text,
    tooltips,
)

STAGES = ["problem", "relaxation", "augmentations", "colouring", "conflicts", "rounding"]


def verdicts(element):
    return {(text(li.find("code")), li.get("class")) for li in element.iterfind(".//li[@class]")}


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
    assert f"integrality gap. Here it is {lp} / {optimum} = " in text(by_id(tree, "relaxation"))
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
    assert len(drawing(colouring).findall("polygon")) == 3  # One bronze edge points at each node.
    conflicts = by_id(tree, "conflicts")
    assert sum("✓" in label for label in drawn_texts(conflicts)) == 1
    assert "has a triangle" in text(conflicts)


def test_a_step_in_a_larger_graph_is_drawn_alone_with_the_cycle_that_it_opens():
    triangle = [(0, 1, 10, 1), (1, 2, 10, 1), (2, 0, 10, 1)]
    instance = make([10] * 3 + [None] * 2, triangle + [(3, 4, 1, 1)] * 12)
    step = by_id(parsed(page_of(instance).html), "step-1")
    assert "opened at a red edge" in text(step)
    assert len(drawing(step).findall("path")) == 3


@settings(max_examples=15)
@given(strategies.instances(max_edges=14))
def test_any_small_instance_passes_its_checks_and_has_no_overlap(instance):
    made = page_of(instance)
    assert len(made.checks) >= 12
    assert all(check.accepted for check in made.checks)
    assert_labels_apart(parsed(made.html))


@settings(max_examples=15)
@given(strategies.wide_instances(max_edges=6), st.booleans())
def test_any_wider_instance_gets_a_page_whose_checks_pass(instance, costs):
    instance = replace(instance, costs=costs)
    result = dm.solve(instance)
    made = result_page(instance, result)
    assert all(check.accepted for check in made.checks)
    assert (
        ("limits clash" in made.html) == ("limits clash" in str(result)) == (result.profit is None)
    )
    assert_labels_apart(parsed(made.html))


@pytest.mark.parametrize("instance", [make([], []), make([1, None, 0], []), make([3] * 99, [])])
def test_an_instance_with_no_edges(instance):
    tree = parsed(page_of(instance).html)
    assert [text(tile) for tile in tree.iter("dd")] == ["0", "0", "0%", "0 of 0"]
    assert ("leave out 99 nodes" in text(tree)) == (instance.node_count == 99)


def test_labels_stay_text_and_nothing_outside_the_page_is_named():
    instance = replace(awkward(), notes=("<i>column</i>",))
    html = result_page(instance, dm.solve(instance, "greedy"), "</title><script>").html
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


def test_gains_and_loads_are_in_the_users_units():
    edges = [("hub", "a", "0.5", "0.03"), ("hub", "b", "0.5", "0.02")]
    instance = dm.from_edges(edges, {"hub": "0.75", "a": 1, "b": "inf"})
    tree = parsed(page_of(instance, "exact").html)
    assert rows(by_id(tree, "bottlenecks")) == [["hub", "capacity +0.25", "0.02", "", "0.08"]]
    assert "capacity of 1, for a profit of 0.05: add e1 (hub" in text(by_id(tree, "bottlenecks"))
    assert rows(by_id(tree, "fullness")) == [
        ["hub", "", "66.6%", "0.5", "0.75"],
        ["a", "", "50%", "0.5", "1"],
    ]
    assert "Not listed: 1 unlimited node." in text(tree)


def test_a_middling_instance_is_checked_and_drawn_only_as_a_matrix():
    tree = parsed(page_of(multigraph(20, 200, 0)).html)
    assert len(tree.findall(".//svg[@role='img']")) == 1
    assert ("check_stable_sets_fit", "accepted") in verdicts(by_id(tree, "conflicts"))
    assert len(rows(by_id(tree, "edges"))) == 200


def test_the_stages_are_left_out_where_exact_prices_would_be_huge():
    demands = [10**300 + e for e in range(100)]
    path = make([15 * 10**299] * 101, [(e, e + 1, d, 1) for e, d in enumerate(demands)])
    tree = parsed(page_of(path, "greedy").html)
    assert by_id(tree, "relaxation") is None
    assert "many digits" in text(by_id(tree, "paper"))


def test_a_large_instance_is_summarised_with_separators_in_its_numbers():
    result = dm.solve(random_family("switch", 2500), "greedy")
    html = result_page(result.instance, result).html
    tree = parsed(html)
    assert len(html) < 700_000
    assert by_id(tree, "relaxation") is None
    assert sum(int(row[2]) for row in rows(by_id(tree, "fullness"))) == 100
    assert len(rows(by_id(tree, "edges"))) == len(result.edges)
    said = " ".join(tree.find("body").itertext())
    assert f"{result.profit:,}" in said and result.profit > 9999
    assert not re.search(r"(?<![\w.])(?!2007)\d{4}", said.replace(result.digest, ""))
    assert said.lower().count("no set earns more than") == 1


def test_a_step_tells_tight_edges_from_empty_ones():
    triangle = [(0, 1, 10, 1), (1, 2, 10, 1), (2, 0, 10, 1)]
    instance = make([18] * 3 + [1, 1], [*triangle, (3, 4, 1, 5), (3, 4, 1, 1)])
    step = by_id(parsed(page_of(instance).html), "step-1")
    assert {"tight already", "empty"} <= {text(key) for key in step.iterfind(".//figcaption/span")}


@pytest.mark.parametrize(
    ("heading", "cells", "name"),
    [
        ("flow", ["<b>", "web"], "<b>"),
        ("id", [7, 9], "7"),
        ("km", [7, 9], "e0"),
        ("id", "aa", "e0"),
    ],
)
def test_edges_go_by_the_users_own_names(heading, cells, name):
    instance = replace(tree_gap(3), origin=Origin((heading,), (cells,), {}))
    tree = parsed(page_of(instance).html)
    assert f"{name}: (3, 1)" in drawn_texts(by_id(tree, "answer"))
    assert rows(by_id(tree, "edges"))[0][0] == name


@pytest.mark.parametrize("padding", [0, 50])
def test_an_overload_is_marked_at_every_size(padding):
    instance = make([9, 2500, 9, 9], [(0, 1, 5, 1), (1, 2, 2500, 1)] + [(2, 3, 1, 1)] * padding)
    instance = replace(instance, capacity=(9, 2500, None, 9))
    made = answer_page(instance, [True, True] + [False] * padding)
    tree = parsed(made.html)
    assert [check.verdict for check in made.checks] == ["rejected"]
    assert text(by_id(tree, "answer").find("h2")) == "This answer overloads 1 node"
    assert "1 carries 2,505, which is 5 over its capacity of 2,500." in text(tree)
    assert ("! 1" if padding else "2,505 of 2,500") in drawn_texts(by_id(tree, "answer"))
    assert rows(by_id(tree, "fullness"))[0][:3] == ["1 !", "", "100.2%"]
    assert by_id(tree, "bottlenecks") is None and by_id(tree, "paper") is None


def test_an_outside_answer_is_shown_beside_a_better_one():
    tree = parsed(answer_page(make([3, 3], [(0, 1, 2, 1), (0, 1, 2, 4)]), [0]).html)
    assert [row[2] for row in rows(by_id(tree, "answer"))] == ["1", "4", "4"]
    assert "To get the better set: add e1 (0\N{EN DASH}1); drop e0" in text(tree)


def test_an_answer_that_is_no_set_gets_its_reason_and_the_bare_graph():
    tree = parsed(answer_page(tree_gap(3), [7]).html)
    assert "there is no edge 7" in text(by_id(tree, "answer"))
    assert "e0: (3, 1)" in drawn_texts(tree) and by_id(tree, "fullness") is None


JOBS = replace(
    dm.from_edges([("j1", "m", 1, -5), ("j2", "m", 1, -7)], {"j1": 1, "j2": 1, "m": 5}),
    target_demand=(3, 4),
    min_load=(1, 1, 0),
    costs=True,
)


def test_an_infeasible_instance_shows_the_limits_that_clash():
    rank = JOBS.ranked_nodes.index
    blend = Blend([least_row(rank(0)), least_row(rank(1)), capacity_row(rank(2))], [3, 4, 1])
    proof = Cases(None, (blend,))
    result = dm.Result("auto", (), None, None, "infeasible", None, "", proof, JOBS.digest)
    made = result_page(JOBS, result)
    tree = parsed(made.html)
    assert [check.verdict for check in made.checks] == ["accepted"]
    assert text(by_id(tree, "answer").find("h2")) == "No set of edges meets every limit"
    faults = [text(item) for item in tree.iterfind(".//ul[@class='faults']/li")]
    assert faults == ["j1 needs 1.", "j2 needs 1.", "m holds only 5."]
    assert {"e0: (1→3, 5)", "exactly 1"} <= set(drawn_texts(tree))
    assert by_id(tree, "paper") is None


def test_a_search_that_found_no_set_shows_its_bound_and_what_to_try():
    instance = replace(tree_gap(3), min_load=(3, 0, 0))
    nothing = {"edges": (), "profit": None, "status": "unknown", "guarantee": None, "ended": "time"}
    tree = parsed(result_page(instance, replace(dm.solve(instance), **nothing)).html)
    assert [text(tile) for tile in tree.iter("dt")] == ["Upper bound"]
    assert "A longer --time-limit may find a set" in text(tree)


def test_a_least_load_or_required_edge_that_is_not_met_is_marked():
    instance = replace(JOBS, required=(1,))
    claimed = dm.Result("auto", (0,), -5, -5, "optimal", None, "", Cases(-5, ()), instance.digest)
    tree = parsed(result_page(instance, claimed).html)
    assert "j2 carries 0, which is 1 short of its least load of 1." in text(tree)
    assert "is required, but is left out" in text(tree)
    assert [text(tile) for tile in tree.iter("dt")] == ["Cost", "Edges chosen"]
    assert "3 of 5" in drawn_texts(tree)


def test_a_schedule_is_charted_and_its_overloads_are_marked():
    instance = make([4, 4, 4], [(0, 1, 3, 1), (1, 2, 3, 1), (0, 2, 1, 1)])
    good, bad = (parsed(schedule_page(instance, s).html) for s in ([[0, 2], [1]], [[2], [0, 1]]))
    assert text(by_id(good, "answer").find("h2")) == "No schedule is shorter than this one"
    assert {"0, slot 0: 4 of 4", "0, slot 1: 0 of 4"} <= set(tooltips(good))
    assert "1 alone needs at least 2 slots" in text(good)
    assert {"! 1", "! slot 1", "slot 0"} <= set(drawn_texts(bad))
    assert "1 carries 6, over its capacity of 4" in rows(by_id(bad, "slots"))[1][3]
    assert drawing(parsed(schedule_page(instance, [[0, 1, 9]]).html)) is None


@pytest.mark.parametrize("lie", [{"profit": 2}, {"upper_bound": 1}, {"edges": (0, 1)}])
def test_a_false_result_is_not_called_good(lie):
    instance = triangle_gap(10)
    tree = parsed(result_page(instance, replace(dm.solve(instance, "greedy"), **lie)).html)
    assert text(by_id(tree, "answer").find("h2")) == "This answer is not confirmed"
    assert verdicts(by_id(tree, "answer")) == {("check_result", "rejected")}
    assert "1 check did not pass" in text(tree.find("body/header"))


def test_a_checker_that_gives_up_is_shown_as_undecided(monkeypatch):
    def check_result(*_):
        raise UndecidedError("too many steps")

    monkeypatch.setattr(standing, "check_result", check_result)
    answer = by_id(parsed(page_of(tree_gap(3)).html), "answer")
    assert verdicts(answer) == {("check_result", "undecided")}
    assert "too many steps" in text(answer)


@pytest.mark.parametrize(
    ("module", "algorithm", "fault", "stage", "checker"),
    [
        (walkthrough, "solve_lp", Relaxation({0: 10}, None), "relaxation", "check_optimal"),
        (walkthrough, "derandomized_stable_set", (1, 2), "conflicts", "check_stable"),
    ],
)
def test_the_verdicts_are_the_checkers_own(monkeypatch, module, algorithm, fault, stage, checker):
    monkeypatch.setattr(module, algorithm, lambda *_: fault)
    tree = parsed(page_of(triangle_gap(10)).html)
    assert (checker, "rejected") in verdicts(by_id(tree, stage))
    assert "Every check passed" not in text(tree)
