import threading

import pytest

import demandmatch as dm
from demandmatch.cli import main
from demandmatch.model import threads as module
from demandmatch.model.threads import thread_count, thread_limit
from demandmatch.problems.families import random_family
from demandmatch.search import costs
from demandmatch.search.plan import rounds
from demandmatch.search.plan.batch import warm_up


@pytest.fixture
def at_once(monkeypatch):
    """How many jobs were under way as each one began."""
    warm_up()
    counts, busy, on_a_core = [], set(), rounds.Rounds._on_a_core

    def watched(self, worker, job, budget):
        def counted(budget):
            busy.add(me := threading.get_ident())
            counts.append((len(busy), worker))
            try:
                return job(budget)
            finally:
                busy.remove(me)

        return on_a_core(self, worker, counted, budget)

    monkeypatch.setattr(rounds.Rounds, "_on_a_core", watched)
    return counts


def test_without_a_time_limit_the_number_of_threads_changes_nothing(at_once, monkeypatch):
    monkeypatch.setattr(costs, "EFFORT", costs.Cost(0.15, 0))
    monkeypatch.setattr(costs, "OVERTIME", 0)
    instance = random_family("tight", 400)
    alone = dm.solve(instance, threads=1)
    assert {count for count, _ in at_once} == {1}
    assert alone == dm.solve(instance, threads=2) == dm.solve(instance, threads=7)


@pytest.mark.parametrize(("threads", "workers"), [(1, 2), (2, 2), (4, 4)])
def test_a_time_limit_keeps_that_many_threads_busy(at_once, threads, workers):
    def until_all_have_worked(progress):
        if len({worker for _, worker in at_once}) >= workers and len(at_once) > 4:
            raise KeyboardInterrupt

    instance = random_family("tight", 1500)
    dm.solve(instance, time_limit=60, threads=threads, progress=until_all_have_worked)
    assert {worker for _, worker in at_once} == set(range(workers))
    assert max(count for count, _ in at_once) <= threads


BAG = dm.from_edges([("a", "b", 2, 5), ("b", "c", 3, 4)], {"a": 2, "b": 3, "c": 3})
CALLS = {
    "solve": lambda **options: dm.solve(BAG, **options),
    "check": lambda **options: dm.check(BAG, [1], **options),
    "knapsack": lambda **options: dm.knapsack([2, 3], [5, 4], 3, **options),
    "subset_sum": lambda **options: dm.subset_sum([2, 3], 3, **options),
    "multiple_knapsack": lambda **options: dm.multiple_knapsack([2, 3], [5, 4], [3], **options),
    "assign": lambda **options: dm.assign(values=[[5], [4]], sizes=[2, 3], capacity=5, **options),
}


@pytest.fixture
def seen_by_the_search(monkeypatch):
    from demandmatch.search.plan import auto

    seen, decompose = [], auto.decompose
    monkeypatch.setattr(auto, "decompose", lambda a: seen.append(thread_count()) or decompose(a))
    return seen


@pytest.mark.parametrize("name", CALLS)
def test_every_way_in_passes_the_number_on_and_refuses_a_bad_one(name, seen_by_the_search):
    before = thread_count()
    CALLS[name](threads=37)
    assert set(seen_by_the_search) == {37}
    assert thread_count() == before
    for bad in 0, -1, 1.5, True, "2":
        with pytest.raises(dm.InputError, match="threads must be a whole number"):
            CALLS[name](threads=bad)


@pytest.mark.parametrize("command", [["solve"], ["check", "a.json"], ["explain", "-o", "a.html"]])
def test_the_commands_take_it(command, seen_by_the_search, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.json").write_text("[1]")
    assert main(["generate", "tight", "--edges", "30", "-o", "bag.json"]) == 0
    words = [command[0], "bag.json", *command[1:], "--threads"]
    assert main([*words, "37"]) == 0
    assert set(seen_by_the_search) == {37}
    assert main([*words, "0"]) == 2
    assert "threads must be" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "9900000 100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
    ],
)
def test_the_default_heeds_the_affinity_and_a_container_s_quota(
    files, cores, tmp_path, monkeypatch
):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(module, "_CGROUP", tmp_path)
    monkeypatch.setattr(module.os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    with thread_limit(None):
        assert thread_count() == cores
