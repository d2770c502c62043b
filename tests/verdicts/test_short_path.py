"""The check of a result file stays small enough to audit, and reads an instance as `read` does."""

import json
from fnmatch import fnmatch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.formats.files.source import open_source, source_of
from demandmatch.formats.instances.node_link_writing import node_link_lines
from demandmatch.formats.own.plain import plain_instance
from demandmatch.strategies import instances, wide_instances
from tests.samples import SMALL_PATH, written
from tests.verdicts.short_path import KIT, imported

FILES = {
    "checkers": "results/* guards work",
    "cli": "answers arguments check console texts",
    "formats/files": "json_text limits overrides source",
    "formats/own": "certificates plain reading results",
    "arguments": "input_log",
    "model": "certificates description errors instance naming numbers origin solving "
    "threads two_ends",
    "presentation": "text",
    "results": "result schedule",
    "verdicts": "checking own question report",
}
PLAIN = {
    "nodes": [{"id": "a", "capacity": 2}, {"id": 1, "capacity": 2.5}],
    "edges": [{"source": "a", "target": 1, "demand": 1, "profit": 3}],
}


def test_it_imports_only_these_files():
    lines, packages = imported()
    allowed = [f"{room}/{name}.py" for room, names in FILES.items() for name in names.split()]
    others = [name for name in lines if not any(fnmatch(name, pattern) for pattern in allowed)]
    assert [name for name in others if not name.endswith("__init__.py")] == []
    assert packages == set()


@pytest.mark.parametrize("path", [SMALL_PATH, *KIT.glob("instances/*")], ids=lambda p: p.name)
def test_the_sample_graphs_are_plain(path):
    instance = dm.read(path)
    assert plain_instance(open_source(path)) == (instance if instance.is_graph else None)


@given(instances(max_number=10**30) | wide_instances(max_number=10**30))
def test_what_export_writes_is_plain(instance):
    text = "".join(node_link_lines(instance))
    assert plain_instance(source_of("exported", text.encode())).digest == instance.digest


@given(
    st.sampled_from(["", "nodes", "edges"]),
    st.sampled_from(
        [
            "id",
            "capacity",
            "min_load",
            "source",
            "target",
            "demand",
            "target_demand",
            "profit",
            "Profit",
            "cost",
            "required",
            "key",
            "graph",
            "links",
            "directed",
            "budget",
        ]
    ),
    st.sampled_from(
        [0, 1, -1, 1.0, 0.25, 3, "a", "1", "inf", True, None, [], [1], {}, {"a": 1}, 1e400]
    ),
)
def test_after_any_change_it_agrees_with_read_or_leaves_the_file_to_it(
    tmp_path_factory, where, key, value
):
    graph = json.loads(json.dumps(PLAIN))
    (graph[where][0] if where else graph)[key] = value
    path = written(tmp_path_factory.mktemp("plain"), json.dumps(graph))
    if (instance := plain_instance(open_source(path))) is not None:
        assert (instance, ()) == (full := dm.read(path), full.notes)


@pytest.mark.parametrize("end", [1, 2, -1, True, "1"])
def test_an_end_of_numbered_nodes_must_be_one_of_them(end):
    nodes = [{"id": v, "capacity": 2} for v in range(2)]
    graph = {"nodes": nodes, "edges": [{"source": 0, "target": end, "demand": 1, "profit": 3}]}
    instance = plain_instance(source_of("numbered", json.dumps(graph).encode()))
    assert (instance and instance.target) == ((1,) if repr(end) == "1" else None)
