from dataclasses import replace

from hypothesis import assume, example, given, settings

import demandmatch as dm
from demandmatch import strategies
from demandmatch.model.obstacle import clashing_limits
from tests.oracles import brute_force


@settings(max_examples=40)
@given(strategies.wide_instances(max_edges=7, max_number=50))
def test_the_named_limits_clash_when_all_others_are_lifted(instance):
    assume(brute_force(instance) is None)
    unserved, full, required = dm.solve(instance).obstacle
    nodes = list(enumerate(instance.labels))
    lifted = replace(
        instance,
        capacity=tuple(instance.capacity[v] if label in full else None for v, label in nodes),
        min_load=tuple(instance.least_load(v) * (label in unserved) for v, label in nodes),
        required=required,
    )
    assert brute_force(lifted) is None


def only(instance, least, full, required):
    """The instance with all of its other limits lifted."""
    nodes = range(instance.node_count)
    return replace(
        instance,
        min_load=tuple(instance.least_load(v) * (v in least) for v in nodes),
        capacity=tuple(instance.capacity[v] if v in full else None for v in nodes),
        required=tuple(required),
    )


@given(strategies.wide_instances(max_edges=6))
@example(dm.from_edges([("a", "b", 2, 1)], {"a": 1, "b": 9}, min_load={"b": 5}))
def test_a_small_obstacle_is_infeasible_and_needs_each_of_its_limits(instance):
    limits = clashing_limits(instance, dm.solve(instance, "exact").certificate)
    assert (limits is None) == (brute_force(instance) is not None)
    if limits is not None:
        assert brute_force(only(instance, *limits)) is None
        for kind, members in enumerate(limits):
            for member in members:
                rest = [*limits[:kind], set(members) - {member}, *limits[kind + 1 :]]
                assert brute_force(only(instance, *rest)) is not None


def test_the_labels_of_assign_have_a_side_only_where_they_need_one():
    apart, shared = (dm.assign(costs={1: {m: 1}, 2: {m: 1}}).result.obstacle for m in (7, 1))
    assert apart == ((1, 2), (7,), ())
    assert shared == ((("source", 1), ("source", 2)), (("target", 1),), ())
