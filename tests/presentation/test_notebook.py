from dataclasses import replace
from xml.etree import ElementTree

import demandmatch as dm
from tests.oracles import make


def cells(answer):
    tree = ElementTree.fromstring(answer._repr_html_())
    return [[cell.text for cell in row] for row in tree.iter("tr")]


def test_a_notebook_gets_the_chosen_rows_and_then_the_summary_as_text():
    result = dm.solve(dm.from_edges([("<b>&", 7, "0.5", "2.5")], {"<b>&": 1, 7: 1}))
    assert cells(result)[:5] == [
        ["read", "1 edge on 2 nodes (<b>&, 7); most profit; each node's demand at most 1"],
        ["chosen", "1 of 1 edge"],
        ["source", "target", "demand", "profit"],
        ["<b>&", "7", "0.5", "2.5"],
        ["profit", "2.5"],
    ]
    assert ["chosen", "1 edge"] in cells(replace(result, instance=None))


def test_a_long_answer_is_cut_short():
    result = dm.solve(make([None, None], [(0, 1, 1, 10**900)] * 1020), "greedy")
    assert len(cells(result)) < 30
    assert "and 1,000 more rows" in result._repr_html_()


def test_a_schedule_shows_its_rows_and_a_bar_for_each_slot():
    instance = make([1, 1, 1], [(0, 1, 1, 5), (1, 2, 1, 6)])
    schedule = dm.Schedule([[1], [0]], 2, instance.digest, instance)
    assert cells(schedule)[3:5] == [["0", "1", "2", "1", "6"], ["1", "0", "1", "1", "5"]]
    assert schedule._repr_html_().count('title="slot ') == 2
