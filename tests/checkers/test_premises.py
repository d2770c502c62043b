"""An instance or result that was made in memory gets no verdict unless the theorem covers it."""

import dataclasses
import gc
import weakref
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import demandmatch as dm
from demandmatch.checkers.bounds import certified_bound
from demandmatch.checkers.feasibility import check_feasible, check_positions
from demandmatch.checkers.fractional import check_point
from demandmatch.checkers.matchings import check_local_ratio
from demandmatch.checkers.ratio import check_ratio
from demandmatch.checkers.results import check_instance, check_result, premises
from demandmatch.checkers.schedule import check_schedule, check_slots
from demandmatch.model.certificates import (
    Blend,
    Branches,
    Cases,
    Fix,
    Pack,
    Part,
    Prices,
    Row,
    Split,
    Sum,
)
from demandmatch.model.errors import InputError, Overloaded
from demandmatch.results.result import Result
from demandmatch.results.schedule import Schedule
from demandmatch.witnesses.colouring import LocalRatio
from tests.checkers.small import refused
from tests.hypergraphs import hypergraph

NAN = float("nan")
PATH = dm.from_edges([("a", "b", 2, 5), ("b", "c", 2, 4)], {"a": 2, "b": 3, "c": 2})
BEST = Result("any", (0,), 5, 5, "optimal", None, "", Split(1, (0, 4), (0, 5, 0)), PATH.digest)
HYPER = hypergraph([({"a": 1, "b": 1, "c": 1}, 5), ({"a": 1}, 4)], dict.fromkeys("abc", 1))

WAYS_IN = {
    "solve": dm.solve,
    "check of a result": lambda i: dm.check(i, BEST),
    "check of a set": lambda i: dm.check(i, [True, True]),
    "check_result": lambda i: check_result(i, BEST),
    "certified_bound": lambda i: certified_bound(i, Prices(1, (0, 0, 0))),
    "check_feasible": lambda i: check_feasible(i, [0, 1]),
    "check_positions": lambda i: check_positions(i, []),
    "check_point": lambda i: check_point(i, {}),
    "check_ratio": lambda i: check_ratio(i, [], 1, 0),
    "check_schedule": lambda i: check_schedule(i, Schedule([[0, 1]], 1, "")),
}


@pytest.mark.parametrize("way", WAYS_IN)
def test_every_way_in_refuses_wrapping_integers_and_negative_demands(way):
    small = replace(PATH, demand=tuple(np.array([100, 100], np.int8)), capacity=(100, 120, 100))
    with refused("instance.demand[0] must be a plain int, not the numpy.int8 100", InputError):
        WAYS_IN[way](small)
    with refused("instance.demand[1] is -2, but must be at least 0", InputError):
        WAYS_IN[way](replace(PATH, demand=(3, -2)))


@pytest.mark.parametrize(
    ("instance", "changes", "message"),
    [
        (PATH, {"profit_scale": 0}, "instance.profit_scale and instance.demand_scale must be"),
        (PATH, {"demand_scale": 0}, "instance.profit_scale and instance.demand_scale must be"),
        (PATH, {"labels": ("a",)}, "instance.capacity has 3 entries, where 1 are needed"),
        (PATH, {"capacity": (None, -1, 0)}, "instance.capacity[1] is -1, but must be at least 0"),
        (PATH, {"min_load": (1,)}, "instance.min_load has 1 entries, where 3 are needed"),
        (PATH, {"min_load": (0, -1, 0)}, "instance.min_load[1] is -1"),
        (PATH, {"required": (2,)}, "instance.required[0] is 2, but must be at least 0 and below 2"),
        (PATH, {"source": (0, -1)}, "instance.source[1] is -1"),
        (PATH, {"source": (0, 3)}, "instance.source[1] is 3"),
        (PATH, {"target": (1, 3)}, "instance.target[1] is 3"),
        (PATH, {"target": (1,)}, "instance.target has 1 entries"),
        (PATH, {"target": (1, 1)}, "an edge of the instance has two ends at node 'b'"),
        (PATH, {"profit": (1, 2, 3)}, "instance.source has 2 entries, where 3 are needed"),
        (PATH, {"target_demand": (1,)}, "instance.target_demand has 1 entries"),
        (PATH, {"target_demand": (1, -1)}, "instance.target_demand[1] is -1"),
        (PATH, {"profit": iter((5, 4))}, "instance.profit must be a plain tuple"),
        (PATH, {"capacity": (2, NAN, 2)}, "instance.capacity[1] must be a plain int or None"),
        (HYPER, {"end_start": (0, 4)}, "instance.end_start has 2 entries, where 3 are needed"),
        (HYPER, {"end_start": (0, 3, 5)}, "instance.end_start[2] is 5"),
        (HYPER, {"end_start": (1, 3, 4)}, "instance.end_node has 4 entries, where 3 are needed"),
        (HYPER, {"end_start": (0, 3, 2, 4), "profit": (1, 1, 1)}, "instance.end_start falls after"),
        (HYPER, {"end_start": (0, 1, 4), "end_node": (0, 1, 2, 1)}, "edge 1 ('b' - 'c' - 'b') has"),
        (HYPER, {"end_node": (0, 1, 3, 0)}, "instance.end_node[2] is 3"),
        (HYPER, {"end_node": (0, 1, 0, 0)}, "edge 0 ('a' - 'b' - 'a') has two ends at one node"),
        (HYPER, {"end_demand": (1, 1, -1, 1)}, "instance.end_demand[2] is -1"),
        (HYPER, {"end_demand": (1, 1, 1)}, "instance.end_demand has 3 entries"),
    ],
)
def test_what_is_malformed_is_named_each_time(instance, changes, message):
    check_instance(instance)
    malformed = replace(instance, **changes)
    for _ in range(2):
        with pytest.raises(InputError) as caught:
            check_instance(malformed)
        assert str(caught.value).startswith(message)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"certificate": Prices(1, tuple(np.array([2**61, 0, 2**61])))}, "certificate.prices[0]"),
        ({"certificate": Cases(None, (Blend([0], [NAN]),))}, "certificate.steps[0].multipliers[0]"),
        ({"edges": iter([0, 1]), "profit": 0, "status": "feasible"}, "edges"),
        ({"upper_bound": NAN, "status": "feasible"}, "upper_bound"),
        ({"upper_bound": Fraction(np.int8(11), np.int8(2))}, "upper_bound.numerator"),
    ],
)
def test_a_result_of_other_types_gets_no_verdict(changes, place):
    assert dm.check(PATH, BEST).verdict == "optimal"
    with pytest.raises(InputError) as caught:
        dm.check(PATH, replace(BEST, **changes))
    assert str(caught.value).startswith(f"result.{place} must be a plain ")


def impostors(value):
    """The value with one part, at any depth, swapped for an equal one of a subclass."""
    if value is not None:
        twin = type("Twin", (type(value),), {})
        if dataclasses.is_dataclass(value):
            fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
            yield twin(**fields)
            for name in (field.name for field in dataclasses.fields(value) if field.compare):
                if name != "labels":
                    yield from (replace(value, **{name: part}) for part in impostors(fields[name]))
        else:
            yield twin(value)
    for i, item in enumerate(value) if isinstance(value, tuple) else ():
        yield from ((*value[:i], part, *value[i + 1 :]) for part in impostors(item))


def test_no_part_of_an_instance_or_a_result_escapes_the_test_of_types():
    blend, leaves = Blend((0,), (1,)), (Prices(1, (0,)), Split(1, (0,), (0,), (0,)))
    steps = (0, Row((0,), (1,), 0), blend, Fix(blend, (0,)), Pack(blend, blend, (1,)))
    proofs = (*leaves, Branches((0, *leaves)), Cases(1, steps))
    result = replace(BEST, guarantee=Fraction(3, 2))
    wide = replace(PATH, target_demand=(1, 1), min_load=(1, 0, 0), required=(0,))
    cases = [(twin, BEST) for twin in impostors(wide)]
    for name in ("end_start", "end_node", "end_demand"):
        cases += [(replace(HYPER, **{name: x}), BEST) for x in impostors(getattr(HYPER, name))]
    for certificate in (*proofs, Sum(tuple(Part((0,), proof) for proof in proofs))):
        cases += [(PATH, twin) for twin in impostors(replace(result, certificate=certificate))]
    assert len(cases) > 200
    for instance, twin in cases:
        with pytest.raises(InputError, match="must be a plain"):
            check_result(instance, twin)


def test_edges_and_witnesses_of_other_types_prove_nothing_false():
    with pytest.raises(Overloaded):
        check_feasible(PATH, iter([0, 1]))
    with pytest.raises(Overloaded):
        check_slots(PATH, [iter([0, 1])])
    check_feasible(PATH, np.array([1]))
    for call in (
        lambda: check_positions(PATH, [0.5]),
        lambda: certified_bound(PATH, Prices(1, (NAN, 0, 0))),
        lambda: check_schedule(PATH, Schedule([[0], [1]], NAN, PATH.digest)),
        lambda: check_local_ratio(PATH, {0: 2}, LocalRatio((), {}, {0: NAN})),
    ):
        with pytest.raises(InputError):
            call()


def test_an_instance_made_of_lists_does_not_change_with_them():
    instance = replace(PATH, demand=(demand := [2, 2]), source=range(2))
    check_result(instance, BEST)
    demand[1] = -2
    assert instance == PATH


def counting(monkeypatch, module, name, calls):
    function = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: calls.append(given) or function(*given))


def test_an_instance_is_tested_once_and_is_not_kept_alive(monkeypatch):
    counting(monkeypatch, premises, "check_graph", calls := [])
    instance = replace(PATH)
    check_result(instance, BEST)
    check_feasible(instance, [0])
    assert len(calls) == 1
    alive = weakref.ref(calls.pop()[0])
    del instance
    gc.collect()
    assert alive() is None
