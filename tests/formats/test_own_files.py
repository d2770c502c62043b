"""Result and schedule files: which version is written, and what `load` gives back."""

import gzip
import json
import tracemalloc
from array import array
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given

import demandmatch as dm
from demandmatch.model.certificates import Blend, Cases, Fix, Pack, Part, Row, Sum
from demandmatch.strategies import wide_instances
from tests.samples import DATA, SMALL, written

OLD = dm.load(DATA / "version-1" / "prices.json", SMALL)
FAULTS = DATA / "forgeries"
STAR = [("h", "a", 6, 7), ("h", "b", 5, 5), ("h", "c", 4, -1)]
WIDE = replace(SMALL, required=(0,))
BLEND = Blend((0, 3), (1, 10**5000))
CASES = Cases(47, (2, Row((0, 1), (1, -1), 0), BLEND, Fix(BLEND, (4,)), Pack(BLEND, BLEND, (5,))))
NO_SET = {"edges": (), "profit": None, "guarantee": None}


def saved(folder, answer):
    dm.save(answer, folder / "answer.json")
    return json.loads((folder / "answer.json").read_text(), parse_int=str)


@pytest.mark.parametrize(
    ("change", "version"),
    [
        ({}, "1"),
        ({"ended": "time", "notes": ("a",), "costs": True, "bound_checked": False}, "1"),
        ({"certificate": CASES}, "2"),
        ({"certificate": Sum((Part((0,), OLD.certificate), Part((1,), CASES)))}, "2"),
        ({"instance": WIDE}, "2"),
        ({**NO_SET, "status": "unknown"}, "2"),
        ({**NO_SET, "status": "infeasible", "upper_bound": None}, "2"),
    ],
)
def test_version_2_is_written_only_where_version_1_cannot_say_it(tmp_path, change, version):
    result = replace(OLD, **change)
    assert saved(tmp_path, result)["version"] == version
    assert dm.load(tmp_path / "answer.json") == result


@pytest.mark.parametrize(("instance", "version"), [(SMALL, "1"), (WIDE, "2")])
def test_so_for_a_schedule(tmp_path, instance, version):
    old = dm.load(DATA / "version-1" / "schedule.json")
    schedule = replace(old, instance=replace(instance, notes=("assumed",)))
    assert saved(tmp_path, schedule)["version"] == version
    back = dm.load(tmp_path / "answer.json")
    assert (back, back.notes) == (schedule, ("assumed",))


def test_the_members_that_claim_nothing_come_back(tmp_path):
    remarks = {"ended": "interrupt", "bound_checked": False, "algorithm": "annealing"}
    instance = replace(SMALL, notes=("a",), costs=True)
    saved(tmp_path, replace(OLD, **remarks, checked_by_writer=None, instance=instance))
    back = vars(dm.load(tmp_path / "answer.json"))
    assert back["checked_by_writer"] is False
    assert back == {**back, **remarks, "interrupted": True, "notes": ("a",), "costs": True}


def test_a_version_1_file_may_use_those_names_for_anything(tmp_path):
    members = json.loads((DATA / "version-1" / "prices.json").read_text())
    members |= {"notes": 5, "ended": [], "costs": "high", "bound_checked": 0}
    members["certificate"]["by"] = "me"
    back = dm.load(written(tmp_path, json.dumps(members)))
    assert (back, back.costs, back.checked_by_writer) == (OLD, False, True)
    assert "'notes', 'ended', 'costs', 'bound_checked', 'by' play no part" in back.notes[0]


@pytest.mark.parametrize("instance", [None, dm.read(FAULTS / "path.json")])
def test_a_loaded_forgery_says_that_it_is_unchecked(instance):
    lie = dm.load(FAULTS / "lie.json", instance)
    assert lie.loaded and not lie.bound_checked
    for text in (str(lie), lie._repr_html_()):
        assert "not checked: the file says optimal" in text
        assert "no set is worth more" not in text and "proof" not in text


def test_so_does_a_loaded_schedule():
    text = str(dm.load(DATA / "version-1" / "schedule.json"))
    assert "not checked: the file says" in text and "no schedule is shorter" not in text


@given(wide_instances(max_edges=7))
@example(dm.from_edges(STAR, {"h": 10, "a": 9, "b": 9, "c": 9}, min_load={"h": 8}))
def test_a_saved_result_loads_as_an_equal_one(tmp_path_factory, instance):
    result, path = dm.solve(instance), tmp_path_factory.mktemp("saved") / "result.json"
    dm.save(result, path)
    assert dm.load(path, instance) == result and hash(dm.load(path)) == hash(result)


def test_a_proof_may_be_held_in_arrays(tmp_path):
    steps = (Row(range(2), np.array([3, 4]), np.int64(5)), Blend(array("q", [1]), [2]), np.int32(1))
    members = saved(tmp_path, replace(OLD, certificate=Cases(1, steps)))
    written_steps = [["row", ["0", "1"], ["3", "4"], "5"], ["blend", ["1"], ["2"]], "1"]
    assert members["certificate"]["steps"] == written_steps


@pytest.mark.parametrize("value", ["[],", "{},", "0,", "1.5,", "1e1,", '"a",', "0\n"])
def test_a_small_gzipped_file_may_not_unfold_into_millions_of_values(tmp_path, value):
    head = b'{"format": "demandmatch-schedule", "version": 1, "slots": ['
    block = gzip.compress(value.encode() * (2**20 // len(value)))
    path = written(tmp_path, gzip.compress(head) + block * 63)
    tracemalloc.start()
    try:
        with pytest.raises(dm.InputError, match="more values than fit the limit"):
            dm.check(SMALL, path)
        assert tracemalloc.get_traced_memory()[1] < 100 * 2**20
    finally:
        tracemalloc.stop()
