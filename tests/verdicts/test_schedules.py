from dataclasses import replace

import pytest

import demandmatch as dm
from tests.samples import DATA, SAMPLES, SMALL, written

SCHEDULE = dm.load(DATA / "version-1" / "schedule.json")
ALONE = [[e] for e in range(9)]


@pytest.mark.parametrize(
    ("change", "verdict", "reason"),
    [
        ({}, "optimal", "no schedule is shorter"),
        ({"slots": ALONE}, "feasible", "at most 6 more"),
        ({"slots": ALONE[1:]}, "invalid", "edge 0 ('a' - 'b') is in no slot"),
        ({"slots": [*ALONE, [0]]}, "invalid", "listed twice"),
        ({"slots": [list(range(9))]}, "overloaded", "in slot 0, node 'a' carries 15"),
        ({"lower_bound": 4}, "invalid", "prove only 3"),
        ({"digest": ""}, "invalid", "another instance"),
    ],
)
def test_each_claim_of_a_schedule_file_is_checked(tmp_path, change, verdict, reason):
    dm.save(replace(SCHEDULE, **change), tmp_path / "schedule.json")
    report = dm.check(SMALL, tmp_path / "schedule.json")
    assert report.verdict == verdict and reason in report.reasons[0]


@pytest.mark.parametrize(("allowed", "within"), [(0.67, True), (0.66, False)])
def test_an_outside_schedule_is_compared_with_ours(allowed, within):
    report = dm.check(SMALL, {"slots": ALONE}, max_gap=allowed)
    assert (report.verdict, report.within_max_gap) == ("suboptimal", within)
    assert (report.slot_count, report.lower_bound, report.better.difference) == (9, 3, 6)
    assert dm.check(SMALL, {"slots": report.better.slots}).verdict == "optimal"


def test_a_table_names_its_slots(tmp_path):
    path = SAMPLES / "answer-slots.csv"
    assert dm.check(SMALL, path).reasons[0].startswith("in slot tue, node 'f' carries 8")
    blank = written(tmp_path, path.read_text().replace("tue", ""))
    assert "is in no slot" in dm.check(SMALL, blank).reasons[0]


def test_a_slot_column_of_the_users_own_is_kept(tmp_path):
    edges = written(tmp_path, "source,target,demand,slot\na,b,2,x\na,b,1,x\n")
    instance = dm.read(edges, capacity=2)
    dm.save(dm.schedule(instance), tmp_path / "slots.csv")
    assert (tmp_path / "slots.csv").read_text().startswith("source,target,demand,slot,new_slot\n")
    assert dm.check(instance, tmp_path / "slots.csv").slot_count == 2
