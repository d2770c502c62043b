"""No slip in an instance or its capacities changes the answer without a note or an error."""

import json
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import demandmatch as dm
from demandmatch.formats.files.source import Hints, source_of
from demandmatch.formats.instances import json_columns
from demandmatch.formats.instances.reading import parse_instance
from demandmatch.formats.instances.settings import ReadSettings

AMOUNTS = st.integers(0, 9)
NAMES = st.sampled_from(["a", "b", "Zed", "t", "7", "12", "#1", "# 2", "Total", "x y"])
WORDS = ("ok", "required", "cost", "in", "id", "name", "key", "value", "cap", "side", "x", "to")
HEADINGS = st.sampled_from(WORDS)
FLAGS = st.sampled_from([("0", "1"), ("no", "yes"), ("", "x"), ("FALSE", "TRUE")])


@st.composite
def problems(draw):
    """Records of edges, and of the capacities of all nodes or of some."""
    labels = draw(st.lists(NAMES, min_size=2, max_size=4, unique=True))
    ends = st.permutations(labels).map(lambda order: order[:2])
    keys = ("source", "target", "demand", "profit")[: draw(st.sampled_from([3, 4, 4]))]
    rows = draw(st.lists(st.tuples(ends, AMOUNTS, AMOUNTS), min_size=1, max_size=4))
    edges = [dict(zip(keys, (*pair, d, p), strict=False)) for pair, d, p in rows]
    used = [v for v in labels if any(v in pair for pair, *_ in rows)]
    listed = used[: draw(st.integers(1, 4))]
    return edges, [{"node": v, "capacity": draw(AMOUNTS)} for v in listed]


def read(edges, nodes=None):
    hints = Hints()
    listing = nodes and source_of("nodes", nodes.encode(), hints)
    terms = ReadSettings(hints, {"capacities": listing, "capacity": 100})
    return parse_instance(source_of("edges", edges.encode(), hints), terms)


def question(instance):
    """All that an answer depends on, in a form that the order of the edges does not change."""
    return sorted(
        (
            [
                (instance.labels[v], instance.capacity[v], instance.least_load(v))
                for v in instance.ends(e)
            ],
            (instance.demand[e], instance.demand_at_target[e], instance.profit[e]),
            e in instance.required,
        )
        for e in range(instance.edge_count)
    )


def assert_same_or_told(before, *texts):
    try:
        after = read(*texts)
    except dm.InputError:
        return
    assert question(after) == question(before) or set(after.notes) - set(before.notes)


def lines(records):
    return [",".join(map(str, row)) for row in (records[0], *map(dict.values, records))]


def tables(problem):
    return ["\n".join(lines(records)) for records in problem]


@pytest.mark.parametrize("which", [0, 1], ids=["edges", "capacities"])
class TestTables:
    def check(self, problem, which, changed):
        texts = tables(problem)
        before = read(*texts)
        texts[which] = "\n".join(changed)
        assert_same_or_told(before, *texts)

    @given(problem=problems(), reverse=st.booleans())
    def test_sorting_the_lines(self, which, problem, reverse):
        self.check(problem, which, sorted(lines(problem[which]), reverse=reverse))

    @given(problem=problems(), place=st.integers(1, 4))
    def test_moving_the_header(self, which, problem, place):
        header, *rows = lines(problem[which])
        self.check(problem, which, [*rows[:place], header, *rows[place:]])

    @settings(max_examples=settings().max_examples // 5)
    @given(problem=problems(), words=FLAGS, first=st.booleans(), data=st.data())
    def test_adding_a_column_of_flags(self, which, problem, words, first, data):
        rows = lines(problem[which])
        flags = [data.draw(st.sampled_from(words)) for _ in rows[1:]]
        for cells in ([heading, *flags] for heading in WORDS):
            pairs = zip(cells, rows, strict=True) if first else zip(rows, cells, strict=True)
            self.check(problem, which, map(",".join, pairs))

    @given(problem=problems(), column=st.integers(0, 3), value=AMOUNTS)
    def test_repeating_a_heading(self, which, problem, column, value):
        header, *rows = lines(problem[which])
        heading = (header.split(",") * 2)[column]
        self.check(problem, which, [f"{heading},{header}", *(f"{value},{row}" for row in rows)])


@given(problem=problems(), value=AMOUNTS)
def test_repeating_a_node_in_a_table_or_an_object(problem, value):
    edges, nodes = tables(problem)
    label = problem[1][0]["node"]
    assert_same_or_told(read(edges, nodes), edges, f"{nodes}\n{label},{value}")
    members = json.dumps({node["node"]: node["capacity"] for node in problem[1]})
    with pytest.raises(dm.InputError, match="twice"):
        read(edges, f'{members[:-1]}, "{label}": {value}}}')


def graph_text(problem):
    nodes = [{"id": node["node"], "capacity": node["capacity"]} for node in problem[1]]
    return json.dumps({"graph": {"name": "g"}, "nodes": nodes, "edges": problem[0]})


def with_member(text, place, member):
    """The text with a member first in one of its objects."""
    starts = [i + 1 for i, mark in enumerate(text) if mark == "{"]
    start = starts[place % len(starts)]
    return f"{text[:start]}{member(text[start:])}, {text[start:]}"


PIECES = st.sampled_from([json_columns.PIECE, 40])
"""The small size takes a small file down the path of a large one."""


@given(problems(), st.integers(0, 9), HEADINGS, st.sampled_from(["0", "7", "true", "[1]"]), PIECES)
def test_adding_a_json_member(problem, place, name, value, piece):
    text = graph_text(problem)
    with mock.patch.object(json_columns, "PIECE", piece):
        assert_same_or_told(read(text), with_member(text, place, lambda _: f'"{name}": {value}'))


@given(problems(), st.integers(0, 9), st.sampled_from(['"a"', "0"]), PIECES)
def test_repeating_a_json_key_is_an_error(problem, place, value, piece):
    text = with_member(graph_text(problem), place, lambda rest: f"{rest.split(':')[0]}: {value}")
    with (
        mock.patch.object(json_columns, "PIECE", piece),
        pytest.raises(dm.InputError, match="twice"),
    ):
        read(text)


@given(problems(), st.data())
def test_json_read_in_pieces_is_what_it_is_whole(problem, data):
    awkward = st.sampled_from(['}, {"', "a:b", [{"x": 1}, {"x": 2}], 1.5, None, True, 1])
    for edge in problem[0]:
        edge.update(data.draw(st.dictionaries(st.sampled_from(["p", "q"]), awkward)))
    text = graph_text(problem)
    cut = data.draw(st.integers(0, 3 * len(text)))
    text = text[:cut] + text[cut + 1 :]

    def outcome():
        try:
            instance = read(text)
        except dm.InputError as error:
            return str(error)
        return instance, repr(instance.rows(range(instance.edge_count))), instance.notes

    whole = outcome()
    with mock.patch.object(json_columns, "PIECE", data.draw(st.integers(20, 120))):
        assert outcome() == whole
