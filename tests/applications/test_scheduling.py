from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.applications.slots.contention import contention
from demandmatch.applications.slots.ejection import EjectionSearch
from demandmatch.applications.slots.first_fit import first_fit_decreasing
from demandmatch.checkers.schedule import check_schedule
from demandmatch.problems.families import random_family
from demandmatch.problems.gaps import hypergraph_gap
from demandmatch.strategies import hypergraph_instances
from tests.applications.switches import (
    fewest_slots,
    plain_first_fit,
    planted_switch,
    regular_bipartite,
    traffic,
)
from tests.hypergraphs import hypergraph
from tests.oracles import make


def checked(instance, **options):
    plan = dm.schedule(instance, **options)
    check_schedule(instance, plan)
    return plan


@given(traffic(), st.sampled_from([None, 0]))
def test_it_is_never_worse_than_first_fit_decreasing(instance, time_limit):
    plan = checked(instance, time_limit=time_limit)
    assert plan.lower_bound <= len(plan.slots) <= len(set(plain_first_fit(instance)))


@given(traffic(max_edges=8))
def test_a_tiny_instance_gets_the_fewest_slots(instance):
    plan = checked(instance)
    assert plan.lower_bound <= fewest_slots(instance) == len(plan.slots)


@given(st.integers(1, 12), st.integers(1, 9), st.integers(0, 99))
def test_unit_demands_on_a_bipartite_graph_take_the_maximum_degree_at_once(side, degree, seed):
    plan = checked(regular_bipartite(side, degree, seed), time_limit=0)
    assert len(plan.slots) == plan.lower_bound == degree


def test_equal_demands_on_a_bipartite_graph_are_scheduled_optimally():
    instance = regular_bipartite(40, 21, 0, capacity=17, demand=5)
    assert len(set(plain_first_fit(instance))) > 7
    plan = checked(instance, time_limit=0)
    assert (len(plan.slots), plan.status) == (7, "optimal")


@given(st.integers(1, 4), st.integers(1, 4), st.integers(0, 3), st.integers(0, 99))
def test_a_small_switch_is_within_the_factor_that_the_paper_cites(ports, bins, cuts, seed):
    plan = checked(planted_switch(ports, bins, cuts, seed), time_limit=0)
    assert plan.lower_bound == bins <= len(plan.slots) <= 2.548 * bins


def test_the_search_colours_a_complete_graph_that_first_fit_does_not():
    instance = make([1] * 10, [(u, v, 1, 1) for u in range(10) for v in range(u)])
    assert len(set(plain_first_fit(instance))) == 15
    assert len(checked(instance).slots) == 9


def test_a_bound_out_of_reach_ends_the_search_long_before_its_time_limit():
    triangle = make([1, 1, 1], [(0, 1, 1, 1), (1, 2, 1, 1), (2, 0, 1, 1)])
    plan = checked(triangle, time_limit="inf")
    assert (plan.slots, plan.lower_bound, plan.status) == ([[0], [1], [2]], 2, "feasible")
    assert "at most 1 more than the fewest" in str(plan)


def test_the_seed_alone_decides_the_result():
    instance = make([1] * 10, [(u, v, 1, 1) for u in range(10) for v in range(u)])
    assert checked(instance, seed=1) == checked(instance, seed=1) != checked(instance, seed=2)


def test_ctrl_c_returns_the_last_whole_schedule(monkeypatch):
    enter = EjectionSearch._enter

    def interrupt(search, e, slot):
        if len(search._members) < 12:
            raise KeyboardInterrupt
        return enter(search, e, slot)

    monkeypatch.setattr(EjectionSearch, "_enter", interrupt)
    plan = checked(make([1] * 10, [(u, v, 1, 1) for u in range(10) for v in range(u)]))
    assert (len(plan.slots), plan.interrupted) == (12, True)


def test_no_edges_need_no_slot():
    plan = checked(make([1], []))
    assert (plan.slots, plan.lower_bound, plan.status) == ([], 0, "optimal")


def test_the_slots_come_back_in_the_users_terms():
    plan = checked(dm.from_edges([("a", "b", 1, 0), ("b", "c", 1, 0)], dict.fromkeys("abc", 1)))
    assert plan.pairs() == [[("a", "b")], [("b", "c")]]
    assert plan.slot_of() == [0, 1]


def test_an_edge_that_fits_no_slot_is_named():
    instance = dm.from_edges([("a", "b", 1, 1), ("a", "b", 2.5, 1)], {"a": "inf", "b": 2})
    message = r"edge 1 \('a' - 'b'\) fits no slot: its demand 2.5 .* capacity 2 of node 'b'"
    with pytest.raises(dm.PreconditionError, match=message):
        dm.schedule(instance)


@pytest.mark.parametrize("options", [{"time_limit": -1}, {"seed": "x"}])
def test_bad_options_are_refused(options):
    with pytest.raises(dm.InputError, match="must be"):
        dm.schedule(make([1], []), **options)


@pytest.mark.parametrize(("name", "slots"), [("matrix", 145), ("flows-50k", 159)])
def test_the_coflow_switches_meet_their_bounds(shared_data, name, slots):
    instance = dm.read(shared_data / "coflow" / f"fb2010-{name}-count.json")
    plan = checked(replace(instance, capacity=(max(instance.demand),) * instance.node_count))
    assert len(plan.slots) == plan.lower_bound == slots


def test_each_end_is_loaded_with_its_own_demand():
    instance = make([2, 9, 9], [(0, 1, (1, 5), 1), (0, 1, (1, 5), 1), (0, 2, (0, 9), 1)])
    plan = checked(instance)
    assert checked(replace(instance, required=(0,))).slots == plan.slots
    assert (plan.slots, plan.lower_bound) == ([[0, 2], [1]], 2)
    with pytest.raises(dm.Rejected, match="node 1 carries 10"):
        check_schedule(instance, replace(plan, slots=[[0, 1, 2]]))
    with pytest.raises(dm.PreconditionError, match="demand 10 is above the capacity 9 of node 1"):
        dm.schedule(make([2, 9], [(0, 1, (1, 10), 1)]))


def test_least_loads_are_refused_by_the_solver_and_by_the_checker():
    plain = make([2, 2], [(0, 1, 1, 1)])
    needy = replace(plain, min_load=(0, 1))
    with pytest.raises(dm.PreconditionError, match="least loads, but node 1 has one of 1"):
        dm.schedule(needy)
    with pytest.raises(dm.PreconditionError, match="cannot have least loads"):
        check_schedule(needy, replace(dm.schedule(plain), digest=needy.digest))


def with_room_for_each_edge(instance):
    capacity = list(instance.capacity)
    for e in range(instance.edge_count):
        for v, demand in instance.incidences(e):
            capacity[v] = None if capacity[v] is None else max(capacity[v], demand)
    return replace(instance, capacity=tuple(capacity))


def fits(instance, edges):
    load = Counter()
    for e in edges:
        load.update(dict(instance.incidences(e)))
    return all(b is None or load[v] <= b for v, b in enumerate(instance.capacity))


def schedules(instance, order):
    """Every schedule. The first is that of first fit."""
    if not order:
        yield []
        return
    for slots in schedules(instance, order[:-1]):
        for i, slot in enumerate([*slots, []]):
            if fits(instance, longer := [*slot, order[-1]]):
                yield [*slots[:i], longer, *slots[i + 1 :]]


@given(hypergraph_instances(max_edges=7, packing=True).map(with_room_for_each_edge))
def test_any_number_of_ends_against_first_fit_and_the_optimum(instance):
    edges = range(instance.edge_count)
    order = sorted(edges, key=lambda e: -sum(d for _, d in instance.incidences(e)))
    first_fit, *others = schedules(instance, order)
    slot_of = first_fit_decreasing(instance, contention(instance))
    assert all(slot_of[e] == i for i, slot in enumerate(first_fit) for e in slot)
    plan = checked(instance)
    assert all(fits(instance, slot) for slot in plan.slots)
    assert plan.lower_bound <= min(map(len, [first_fit, *others])) <= len(plan.slots)
    assert len(plan.slots) <= len(first_fit)


def test_lines_that_all_meet_need_a_slot_each_though_no_point_shows_it():
    plan = checked(hypergraph_gap(3))
    assert (len(plan.slots), plan.lower_bound, plan.status) == (7, 3, "feasible")


def test_a_third_end_that_never_binds_leaves_a_bipartite_schedule_optimal():
    graph = regular_bipartite(40, 21, 0, capacity=17, demand=5)
    edges = [({"log": 1, **dict(graph.incidences(e))}, 1) for e in range(graph.edge_count)]
    instance = hypergraph(edges, {"log": "inf", **dict(enumerate(graph.capacity))})
    assert len(checked(instance, time_limit=0).slots) == 7


def test_a_hypergraphs_schedule_is_saved_and_checked(tmp_path):
    instance = random_family("hyper", 60)
    dm.save(plan := checked(instance), tmp_path / "plan.json")
    assert dm.check(instance, tmp_path / "plan.json").ok
    assert [row["slot"] for row in plan.rows()] == plan.slot_of() and "slots" in str(plan)


def test_an_edge_that_is_too_large_for_its_third_end_is_named():
    instance = hypergraph([({"a": 1, "b": 1, "c": 3}, 1)], dict.fromkeys("abc", 2))
    with pytest.raises(dm.PreconditionError, match=r"demand 3 is above the capacity 2 of node .?c"):
        dm.schedule(instance)
