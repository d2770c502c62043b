from dataclasses import replace
from xml.etree import ElementTree

import demandmatch as dm
from tests.oracles import make


def cells(result):
    tree = ElementTree.fromstring(result._repr_html_().replace("<details open>", "<details>"))
    return [[cell.text for cell in row] for row in tree.iter("tr")]


def test_a_notebook_gets_the_summary_and_the_chosen_edges_as_text():
    result = dm.solve(dm.from_edges([("<b>&", 7, "0.5", "2.5")], {"<b>&": 1, 7: 1}))
    assert ["profit", "2.5"] in cells(result)
    assert cells(result)[-1] == ["0", "'<b>&'", "7", "0.5", "2.5"]
    assert ["edges", "1 chosen"] in cells(replace(result, instance=None))


def test_a_long_answer_is_cut_short():
    result = dm.solve(make([None, None], [(0, 1, 1, 10**900)] * 1010), "greedy")
    assert len(cells(result)) < 20
    assert "and 1,000 more" in result._repr_html_()
