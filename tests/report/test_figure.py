import subprocess
import sys
from dataclasses import replace
from itertools import combinations

import pytest

import demandmatch as dm
from demandmatch.problems.gaps import triangle_gap
from tests.oracles import make
from tests.report.pages import awkward, multigraph

HUGE = make([10**900] * 9, [(e % 8, 8, 10**899 + e, 10**950 + e) for e in range(50)])


def texts(figure):
    return [label.get_text() for label in figure.axes[0].texts]


# Older releases of matplotlib call pyparsing by names that it has since deprecated.
@pytest.mark.filterwarnings(
    "error", "ignore:Matplotlib currently does not support", "ignore:.* deprecated"
)
@pytest.mark.parametrize("solved", [False, True])
@pytest.mark.parametrize(
    "instance",
    [awkward(), multigraph(7, 12, 1), multigraph(30, 300, 2), HUGE, make([], [])],
    ids=["awkward", "parallel", "large", "huge", "nothing"],
)
def test_every_text_is_inside_the_figure_and_clear_of_the_others(instance, solved):
    figure = dm.draw(dm.solve(instance, "greedy") if solved else instance)
    boxes = [label.get_window_extent() for label in figure.axes[0].texts]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_small_result_is_drawn_as_its_graph_and_shows_in_a_notebook():
    edges = [("$a$", "$\\nosuch$", 2, 5), ("$a$", "c", 2, 4)]
    figure = dm.draw(dm.solve(dm.from_edges(edges, {"$a$": 3, "$\\nosuch$": 2, "c": "inf"})))
    shown = {"This answer is optimal", "$\\nosuch$", "e0: (2, 5)", "2 of 3", "0 of ∞", "left out"}
    assert shown <= set(texts(figure))
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_large_result_is_a_matrix():
    result = dm.solve(multigraph(20, 300, 2), "greedy")
    shown = texts(dm.draw(result))
    assert {f"{result.profit:,}", f"{result.upper_bound:,}", "asked for"} <= set(shown)
    assert shown.count("19") >= 2


def test_a_schedule_is_checked_and_charted():
    schedule = dm.schedule(triangle_gap(10))
    assert {"3 edges in 3 slots", "slot 2", "a"} <= set(texts(dm.draw(schedule)))
    with pytest.raises(dm.Rejected):
        dm.draw(replace(schedule, slots=[[0, 1], [2]]))


def test_what_cannot_be_drawn_is_refused():
    result = dm.solve(triangle_gap(10), "greedy")
    with pytest.raises(dm.Rejected, match="status is optimal"):
        dm.draw(replace(result, status="optimal"))
    with pytest.raises(dm.InputError, match="without its instance"):
        dm.draw(replace(result, instance=None))
    with pytest.raises(dm.InputError, match="a Schedule or an Instance, not 'edges'"):
        dm.draw("edges")


def test_only_draw_needs_matplotlib(tmp_path):
    script = """
import sys
sys.modules["matplotlib"] = None
import demandmatch as dm
from demandmatch.cli import main

instance = dm.from_edges([("a", "b", 1, 1)], {"a": 1, "b": 1})
dm.export(instance, "instance.json")
assert main(["explain", "instance.json", "-o", "page.html"]) == 0
assert "<table>" in dm.solve(instance)._repr_html_()
try:
    dm.draw(instance)
except dm.MissingExtraError as error:
    print(error)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert "demandmatch[plot]" in done.stdout, done.stderr
