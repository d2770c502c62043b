import importlib.util

import pytest

from demandmatch.model.errors import InputError
from demandmatch.problems.families import FAMILIES, random_family


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize(("edges", "seed"), [(10, 0), (137, 3), (2000, 1)])
def test_same_numbers_as_the_published_generator(shared_data, name, edges, seed):
    spec = importlib.util.spec_from_file_location("published", shared_data.parent / "families.py")
    published = {}
    exec(spec.loader.get_source("published"), published)
    ours = random_family(name, edges, seed)
    columns = (ours.source, ours.target, ours.demand, ours.profit, ours.capacity)
    assert columns == tuple(tuple(a.tolist()) for a in published["make"](name, edges, seed))


@pytest.mark.parametrize("name", FAMILIES)
def test_every_edge_is_a_candidate_and_the_seed_decides(name):
    instance = random_family(name, 100, seed=1)
    assert instance.contested_edges == tuple(range(100))
    assert all(u != v for u, v in zip(instance.source, instance.target, strict=True))
    assert instance == random_family(name, 100, seed=1) != random_family(name, 100, seed=2)


@pytest.mark.parametrize("name", ["switch", "tree", "path"])
def test_one_edge_is_enough_where_the_graph_allows(name):
    assert random_family(name, 1).edge_count == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("dense", 100), "no family 'dense'; choose from tight, loose"),
        (("tight", 9), "tight needs from 10"),
        (("path", 10**12), "to 20,000,000 edges"),
        (("path", 2.5), "not 2.5"),
        (("path", 5, -1), "seed must be a whole number"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        random_family(*arguments)


@pytest.mark.parametrize("edges", [10, 600])
def test_the_hypergraph_family(edges):
    instance = random_family("hyper", edges, 3)
    assert instance == random_family("hyper", edges, 3) != random_family("hyper", edges, 4)
    assert instance.candidates == tuple(range(edges))
    ends = [instance.incidences(e) for e in range(edges)]
    assert {len(each) for each in ends} == {len(dict(each)) for each in ends} == {2, 3, 4}
    assert all(len(dict(each)) == len(each) and len({d for _, d in each}) == 1 for each in ends)
    assert set(instance.end_node) == set(range(instance.node_count))
    assert 0.3 < sum(instance.capacity) / sum(instance.end_demand) < 0.4
