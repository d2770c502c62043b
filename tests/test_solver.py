import csv
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from demandmatch import InputError, PreconditionError, Rejected, read, solve, solver
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.results import check_result
from demandmatch.methods import METHODS, check_preconditions
from demandmatch.model.certificates import Prices
from demandmatch.model.large_shape import LargeShape
from demandmatch.model.shape import Shape
from demandmatch.model.solving import Proposal
from demandmatch.problems.families import random_family
from demandmatch.problems.gaps import bipartite_gap, tree_gap, triangle_gap
from demandmatch.rounding.methods import best_lp_method
from demandmatch.search.proposal import SearchProposal
from demandmatch.strategies import forest_instances, instances
from tests.oracles import make

CASES = Path(__file__).parent / "data" / "cases"
with (CASES / "expected.tsv").open(encoding="utf-8") as table:
    OPTIMA = {row["file"]: row["optimum"] for row in csv.DictReader(table, delimiter="\t")}

PATH = make([2, 3, 2], [(0, 1, 2, 5), (1, 2, 2, 4)])
TWINS = make([3, 3], [(0, 1, 2, 1), (1, 0, 2, 1)])
SQUARE = make([3] * 4, [(0, 1, 2, 1), (1, 2, 2, 2), (2, 3, 2, 1), (3, 0, 2, 1)])


def applies(method, instance):
    try:
        check_preconditions(Shape(instance), method)
    except PreconditionError:
        return False
    return True


@pytest.mark.parametrize("name", [name for name, optimum in OPTIMA.items() if optimum != "error"])
def test_every_awkward_file_is_solved_by_every_method_that_applies(name):
    instance, optimum = read(CASES / name), int(OPTIMA[name])
    # `mip` is left out: each of its runs starts an interpreter.
    for method in (m for m in METHODS if m != "mip" and applies(m, instance)):
        result = solve(instance, method)
        check_result(instance, result)
        assert result.profit <= optimum <= result.upper_bound
        assert (result.guarantee is None) == (method in ("greedy", "randomized-alone"))
        assert method != "exact" or (result.profit, result.status) == (optimum, "optimal")


@pytest.mark.parametrize("method", METHODS)
def test_an_instance_without_edges(method):
    result = solve(make([1], []), method)
    assert (result.edges, result.upper_bound, result.status) == ((), 0, "optimal")
    assert result.promise and "{" not in result.promise and "None" not in result.promise


@pytest.mark.parametrize(
    ("instance", "factors"),
    [
        (tree_gap(9), {"auto": 2, "tree-rounding": 2, "tree-fptas": "1.01", "tree-cardinality": 1}),
        (bipartite_gap(9), {"auto": "2.5", "cardinality": "2.5", "rounding": 3, "randomized": 3}),
        (SQUARE, {"auto": "2.764", "derandomized": "2.764", "local-ratio": 3, "exact": 1}),
        (TWINS, {"auto": 3, "derandomized": 3, "cardinality": 3, "rounding": 3}),
        (triangle_gap(9), {"auto": 3, "derandomized": 3, "cardinality": 3, "rounding": "3.5"}),
    ],
)
def test_the_guarantee_is_the_methods_factor_on_this_instance(instance, factors):
    for method, factor in factors.items():
        assert solve(instance, method).guarantee == Fraction(factor)


@given(instances() | forest_instances())
def test_both_classifications_agree_with_networkx(instance):
    graph = nx.MultiGraph([instance.ends(e) for e in instance.contested_edges])
    simple = nx.Graph(graph).number_of_edges() == graph.number_of_edges()
    facts = (not graph or nx.is_forest(graph), nx.is_bipartite(graph), simple)
    for shape in (Shape(instance), LargeShape(instance)):
        assert (shape.forest, shape.bipartite, shape.simple) == facts


@pytest.mark.parametrize(
    ("family", "factor"), [("tree", 2), ("switch", Fraction("2.764")), ("cardinality", 3)]
)
def test_large_instances_are_classified(monkeypatch, family, factor):
    monkeypatch.setattr(solver, "_ARRAYS_FROM_EDGES", 0)
    assert solve(random_family(family, 100), time_limit=0).guarantee == factor


@pytest.mark.parametrize(
    ("instance", "method", "message"),
    [
        (SQUARE, "tree-rounding", r"forest, but edge 3 \(3 - 0\) closes a cycle\. Use local-ratio"),
        (TWINS, "tree-fptas", r"edge 1 \(1 - 0\) is parallel to an earlier edge\. Use auto"),
        (SQUARE, "cardinality", r"equal profits, .* has 1 and edge 1 .* has 2\. Use derandomized"),
        (TWINS, "configuration", r"simple graph, but edge 1 \(1 - 0\) is parallel .* local-ratio"),
        (PATH, "tree-cardinality", r"equal profits, .* has 5 and .* has 4\. Use exact"),
    ],
)
def test_a_failed_precondition_names_an_edge_and_another_method(instance, method, message):
    with pytest.raises(PreconditionError, match=message):
        solve(instance, method)
    assert applies(METHODS[method].instead, instance)


@pytest.mark.parametrize("method", [m for m in METHODS if m not in ("auto", "exact", "mip")])
@pytest.mark.parametrize(
    ("wider", "message"),
    [
        ({"target_demand": (2, 1)}, r"edge 1 \(1 - 2\) has unequal demands at its ends, 2 and 1"),
        ({"min_load": (0, 0, 2)}, "node 2 has a least load of 2"),
        ({"required": (1,)}, r"edge 1 \(1 - 2\) is required"),
    ],
)
def test_the_papers_methods_refuse_the_wider_model(method, wider, message):
    if method == "greedy" and "target_demand" in wider:
        assert solve(replace(PATH, **wider), method).edges
        return
    with pytest.raises(PreconditionError, match=f"method {method} .* {message}. Use method auto"):
        solve(replace(PATH, **wider), method)


@pytest.mark.parametrize(("method", "factor"), [("tree-fptas", "4/3"), ("configuration", "7/3")])
def test_a_promise_reads_well_when_epsilon_is_no_decimal(method, factor):
    promise = solve(PATH, method, epsilon=Fraction(1, 3)).promise
    assert f" {factor} " in promise and promise.count("/") == 1


def test_edges_that_play_no_part_do_not_fail_a_precondition():
    instance = make([2, 2], [(0, 1, 2, 1), (0, 1, 3, 7), (0, 1, 1, -1), (0, 1, 0, 4)])
    for method in ("tree-rounding", "cardinality", "tree-fptas", "tree-cardinality"):
        assert solve(instance, method).edges == (0, 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "best"}, "no method 'best'; choose from auto, exact"),
        ({"method": ["auto"]}, "no method"),
        ({"time_limit": -1}, "time limit must be 0 or more"),
        ({"time_limit": float("nan")}, "time limit: nan is not a number"),
        ({"time_limit": True}, "time limit: True is not a number"),
        ({"gap": 5}, "gap must be from 0 to 1"),
        ({"gap": "-0.1"}, "gap must be from 0 to 1"),
        ({"epsilon": 0}, "epsilon must be above 0"),
        ({"epsilon": "small"}, "epsilon: 'small' is not a number"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"seed": 2**64}, "seed must be a whole number"),
        ({"progress": True}, "progress must be a function"),
        ({"start": "answer.json"}, "start must be a Result or edge positions"),
        ({"start": 1}, "start must be a Result or edge positions"),
        ({"start": [(0, 1)]}, r"start: \(0, 1\) is not an edge position"),
        ({"start": [True, False]}, "is not an edge position"),
        ({"start": np.array([[0, 1]])}, "is not an edge position"),
        ({"start": [2]}, "start is not a demand matching: there is no edge 2"),
        ({"start": [0, 1]}, "start is not a demand matching: node 1 carries 4"),
        (
            {"start": [0], "method": "rounding"},
            "cannot use a start; these can: auto, exact, greedy",
        ),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(PATH, **arguments)


def test_something_that_is_no_instance():
    with pytest.raises(InputError, match="expected an Instance"):
        solve("edges.csv")


def test_a_start_may_be_positions_or_a_result_and_sheds_its_losses():
    instance = make([3, 3], [(0, 1, 2, 5), (0, 1, 2, 4), (0, 1, 1, -1)])
    result = solve(instance, "greedy", start=np.array([2, 1]), seed=np.int64(1), time_limit="inf")
    assert result.edges == solve(instance, "greedy", start=result).edges == (1,)
    assert type(result.edges[0]) is int


def test_mip_never_ends_below_its_start(monkeypatch):
    monkeypatch.setattr("demandmatch.relaxation.mip.solve_mip", lambda *_: ())
    assert solve(PATH, "mip", start=[1]).edges == (1,)


def test_the_seed_decides_the_random_choices():
    instance = triangle_gap(9)
    runs = [solve(instance, "randomized", seed=seed).edges for seed in [*range(12), 0]]
    assert runs[0] == runs[-1]
    assert len(set(runs)) > 1


def propose(monkeypatch, method, proposal):
    monkeypatch.setitem(METHODS, method, replace(METHODS[method], run=lambda *_: proposal))


NO_PRICES = Prices(1, (0, 0, 0))


@pytest.mark.parametrize(
    ("proposal", "reason"),
    [
        (Proposal((0, 1), NO_PRICES), "node 1 carries 4"),
        (Proposal((0,), Prices(1, (0, -1, 0))), "negative price"),
        (
            SearchProposal((0,), NO_PRICES, 4, interrupted=True, check_seconds=99),
            "bound below the profit",
        ),
    ],
)
def test_a_wrong_answer_is_never_returned(monkeypatch, proposal, reason):
    propose(monkeypatch, "rounding", proposal)
    with pytest.raises(Rejected, match=reason):
        solve(PATH, "rounding")


def test_a_factor_that_the_certificate_does_not_prove_is_withheld(monkeypatch):
    propose(monkeypatch, "tree-rounding", Proposal((1,), NO_PRICES))
    result = solve(PATH, "tree-rounding")
    assert (result.profit, result.upper_bound, result.guarantee) == (4, 9, None)


def search_finds(monkeypatch, instance, **fields):
    """Stand in for a search that finds nothing and proves little; returns the options it gets."""
    calls = []
    prices = Prices(1, (0,) * len(instance.nodes_of(instance.candidates)))

    def search(_columns, options, *, exact):
        calls.append(options)
        return SearchProposal((), prices, certified_bound(instance, prices), **fields)

    monkeypatch.setattr("demandmatch.search.plan.auto.search", search)
    return calls


@pytest.mark.parametrize("instance", [tree_gap(9), bipartite_gap(9), SQUARE, triangle_gap(9)])
@pytest.mark.parametrize("time_limit", [None, 0])
def test_auto_falls_back_on_the_theorem(monkeypatch, instance, time_limit):
    search_finds(monkeypatch, instance)
    result = solve(instance, time_limit=time_limit)
    check_result(instance, result)
    assert result.guarantee == best_lp_method(Shape(instance))[1]


def test_auto_does_not_fall_back_once_it_is_stopped(monkeypatch):
    search_finds(monkeypatch, PATH, interrupted=True)
    result = solve(PATH)
    assert (result.edges, result.guarantee, result.interrupted) == ((), None, True)


def test_auto_does_not_start_an_lp_that_would_overrun_the_limit(monkeypatch):
    large = random_family("path", 3000)
    search_finds(monkeypatch, large)
    assert solve(large, time_limit=0.2).guarantee is None
    assert solve(large, time_limit=1000).guarantee == 2


def test_the_search_gets_only_what_is_left_of_the_time_limit(monkeypatch):
    calls = search_finds(monkeypatch, PATH, interrupted=True)
    readings = iter([100.0])
    clock = SimpleNamespace(monotonic=lambda: next(readings, 103.0))
    monkeypatch.setattr(solver, "time", clock)
    monkeypatch.setattr("demandmatch.search.methods.time", clock)
    solve(PATH, time_limit=10)
    assert calls[0].time_limit == 7
