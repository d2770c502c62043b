from itertools import combinations, pairwise, product

import pytest

from demandmatch.report.drawing.layout import PAGE_WIDTH, Link, lay_out

GRAPHS = {
    "parallel edges": [(0, 1), (1, 0)] * 10,
    "star": [(0, v) for v in range(1, 16)],
    "path": list(pairwise(range(41))),
    "cycle": [*pairwise(range(21)), (20, 0)],
    "matching": [(v, v + 1) for v in range(0, 80, 2)],
    "clique": list(combinations(range(6), 2)),
    "switch": list(product(range(3), range(3, 7))),
    "binary tree": [(v, (v - 1) // 2) for v in range(1, 15)],
}


def laid_out(pairs):
    links = {e: Link(u, v, 80 + 18j) for e, (u, v) in enumerate(pairs)}
    return lay_out({v: 64 + 48j for pair in pairs for v in pair}, links)


@pytest.mark.parametrize("name", GRAPHS)
def test_a_layout_is_clear_and_fits_the_page(name):
    layout = laid_out(GRAPHS[name])
    boxes = [*layout.nodes.values(), *layout.labels.values()]
    assert not any(one.meets(other) for one, other in combinations(boxes, 2))
    assert layout.frame.size.real <= 1.1 * PAGE_WIDTH
    for e, (u, v) in enumerate(GRAPHS[name]):
        curve = layout.curves[e]
        assert (curve.start, curve.end) == pytest.approx(
            (layout.nodes[u].centre, layout.nodes[v].centre)
        )
        points = curve.points(2)
        assert min(abs(point - layout.labels[e].centre) for point in points) < 2
        assert {w for w, box in layout.nodes.items() if any(map(box.holds, points))} == {u, v}


def test_the_same_graph_gets_the_same_layout():
    pairs = [*combinations(range(4), 2), (3, 4), (4, 5)]
    assert laid_out(pairs) == laid_out(pairs)
