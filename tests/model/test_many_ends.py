import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest

import demandmatch as dm
from demandmatch.arguments.building import build_hypergraph
from demandmatch.arguments.preconditions import require_plain
from demandmatch.model.loads import node_loads
from demandmatch.presentation.fullest import fullest
from tests.hypergraphs import hypergraph

EDGES = [({"a": 1, "b": 2, "c": 3}, 5), ({}, 1), ({"c": 2}, 4), ({"b": 9, "a": 0}, 2)]
CAPACITIES = {"a": 1, "b": 2, "c": 4}
THREE = hypergraph(EDGES, CAPACITIES)


def test_each_end_counts():
    assert [THREE.nodes_at(e) for e in range(4)] == [(0, 1, 2), (), (2,), (1, 0)]
    assert THREE.incidences(3) == [(1, 9), (0, 0)] and THREE.demand_at(3, 1) == 9
    assert THREE.candidates == (0, 1, 2)
    assert node_loads(THREE, [0, 1, 2]) == [1, 2, 5]
    assert fullest(THREE, node_loads(THREE, [0]), 3) == [(2, 4)]
    assert THREE.rows([0, 1]) == [{"ends": EDGES[0][0], "profit": 5}, {"ends": {}, "profit": 1}]


@pytest.mark.parametrize("column", ["source", "target", "demand", "demand_at_target"])
@pytest.mark.parametrize("use", [len, list, bool, np.array, lambda c: c[0], lambda c: 0 in c])
def test_the_columns_of_a_graph_refuse_every_use(column, use):
    with pytest.raises(dm.PreconditionError, match="needs a graph"):
        use(getattr(THREE, column))


def test_a_refusal_names_the_edge():
    with pytest.raises(dm.PreconditionError, match=r"edge 0 \('a' - 'b' - 'c'\) has 3 ends"):
        require_plain(THREE, "rounding")
    with pytest.raises(dm.PreconditionError, match="use rows"):
        THREE.pairs([3])


def test_two_ends_everywhere_make_the_graph_itself():
    listed = hypergraph([({"b": 1, "a": 1}, 5), ({"b": 2, "c": 3}, 4)], CAPACITIES)
    graph = dm.from_edges([("b", "a", 1, 5), ("b", "c", (2, 3), 4)], CAPACITIES)
    assert listed == graph and listed.is_graph and listed.digest == graph.digest
    assert hypergraph([], CAPACITIES) == dm.from_edges([], CAPACITIES)


def test_the_digest_follows_every_number_and_no_label():
    changes = [
        {"end_demand": (1, 2, 4, 2, 9, 0)},
        {"end_start": (0, 3, 4, 4, 6)},
        {"end_node": (0, 1, 2, 1, 1, 0)},
        {"capacity": (1, 2, 5)},
        {"min_load": (0, 0, 1)},
        {"required": (1,)},
        {"profit": (5, 2, 4, 2)},
        {},
    ]
    assert len({replace(THREE, **change).digest for change in changes}) == len(changes)
    assert hypergraph(EDGES, dict(reversed(CAPACITIES.items()))).digest == THREE.digest


def test_it_can_be_copied_and_hashed():
    assert THREE.table.columns == ("ends", "profit")
    assert {pickle.loads(pickle.dumps(THREE)), copy.deepcopy(THREE), replace(THREE)} == {THREE}


def test_bad_ends_are_named():
    with pytest.raises(dm.InputError, match="edge 1, at 'c': demand -2 is negative"):
        hypergraph([({}, 1), ({"a": 1, "c": -2}, 1)], CAPACITIES)
    with pytest.raises(dm.InputError, match="0: 'a' is an end more than once"):
        build_hypergraph("a", [1], [0, 2], [0, 0], [1, 1], [1], node_place=str, edge_place=str)
    with pytest.raises(dm.InputError, match="either"):
        replace(THREE, source=(0, 0, 0, 0))
