"""The line that says what was read."""

import json
from dataclasses import replace

import pytest
from hypothesis import given

import demandmatch as dm
from demandmatch.cli import main
from demandmatch.model.description import Wording
from demandmatch.strategies import wide_instances
from tests.hypergraphs import hypergraph
from tests.samples import written

PATH = dm.from_edges([("a", "b", 2, 5), ("b", "c", 2, 4)], {"a": 2, "b": 3, "c": 2})
LINE = "2 edges on 3 nodes (a, b, c); most profit; each node's demand at most its capacity (2 to 3)"
ONCE = {"demand": 1, "capacity": 1}


@pytest.mark.filterwarnings("ignore::demandmatch.AssumptionWarning")
@pytest.mark.parametrize(
    ("content", "options", "line"),
    [
        (
            "job,machine,hours,EUR\na,x,4,9\nb,x,1500,1\n",
            {
                "columns": {"source": "job", "target": "machine", "demand": "hours", "cost": "EUR"},
                "bipartite": True,
                "capacity": 2000,
                "source_min_load": 0.5,
            },
            "2 edges from 2 jobs (a, b) to 1 machine (x); least EUR; each job's hours at least 0.5 "
            "and at most 2,000, each machine's hours at most 2,000",
        ),
        (
            "from,to,must\na,b,yes\nb,c,\n",
            {**ONCE, "columns": {"required": "must"}},
            "2 edges on 3 nodes (a, b, c); as many as possible, with 1 required; "
            "each node at most once",
        ),
        (
            ",x,y\na,1,\nb,2,3\n",
            {**ONCE, "matrix": "profit", "target_capacity": 2, "source_min_load": 1},
            "2 rows (a, b) by 2 columns (x, y), less 1 pair; most profit; "
            "each row exactly once, each column at most 2 times",
        ),
        (
            "item,Weight (kg),value\ntent,5,70\nrope,3,40\n",
            {"knapsack": 8, "min_load": 2},
            "2 items (tent, rope); most value; Weight (kg) at least 2 and at most 8",
        ),
    ],
)
def test_it_speaks_in_the_users_names(tmp_path, content, options, line):
    assert dm.read(written(tmp_path, content), **options).description == line


def test_it_follows_the_instance_and_a_reader_may_word_its_clauses():
    assert replace(PATH, capacity=(None,) * 3).description.endswith("; no limits")
    own = replace(PATH, wording=Wording(subject="2 variables", limits="3 rows"))
    assert own.description == "2 variables; most profit; 3 rows"


def test_edges_with_any_number_of_ends():
    instance = hypergraph([({0: 1, 1: 2, 2: 1}, 3), ({}, 1)], {0: 2, 1: 2, 2: 2})
    assert instance.description.startswith("2 edges on 3 nodes (0, 1, 2); most profit; each node's")


@given(wide_instances(max_number=10**200))
def test_it_is_one_short_line(instance):
    labels = tuple(f"{v}\n\x1b" * 500 for v in range(instance.node_count))
    line = replace(instance, labels=labels).description
    assert line.isprintable() and len(line) < 450


def test_every_summary_and_report_begins_with_it():
    result, schedule = dm.solve(PATH, "greedy"), dm.schedule(PATH)
    for answer in (result, dm.check(PATH, result), dm.check(PATH, [0, 1])):
        assert (answer.description, str(answer).splitlines()[0]) == (LINE, f"read         {LINE}")
    for answer in (schedule, dm.check(PATH, schedule)):
        assert str(answer).splitlines()[0].endswith(schedule.description)
    assert "the fewest slots" in schedule.description
    assert str(dm.assign(costs={"ann": {"wash": 4, "dry": 1}})).startswith(
        "read         1 job (ann) by 2 machines (wash, dry); least cost; "
        "each job exactly once, each machine at most once\n"
    )
    packed = dm.knapsack({"tent": 5}, {"tent": 7}, 8).result
    assert packed.description == "1 item (tent); most value; weight at most 8"


def test_files_and_pages_have_it(tmp_path, capsys):
    graph, result, page = (str(tmp_path / name) for name in ("g.json", "r.json", "p.html"))
    dm.export(PATH, graph)
    for command in (["solve", graph, "-o", result], ["check", graph, result]):
        assert main([*command, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["read"] == LINE
    assert (dm.load(result).description, dm.load(result).notes) == (LINE, ())
    assert main(["explain", graph, "-o", page]) == 0
    assert "2 edges on 3 nodes (a, b, c)" in (tmp_path / "p.html").read_text()
