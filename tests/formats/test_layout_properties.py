"""Matrices as pandas, polars and numpy really write them, and answers as we write them."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import demandmatch as dm
from tests.formats.instances.layouts import cells, read, readings, warned

FEW = settings(max_examples=settings().max_examples // 4)
ROWS = ["Ada", "Bo", "Cy", "j 1", "Émile", "x", "Max", "#7", "a,b", "Q1: north"]
COLUMNS = ["paint", "wire", "tile", "m2", "x", "code", "Ada", "東京", "2024"]


@st.composite
def frames(draw, least=1, numbers=None):
    """A labelled matrix. Unless `numbers` are given, it may have decimals and empty cells."""
    index = draw(st.lists(st.sampled_from(ROWS), min_size=least, max_size=4, unique=True))
    columns = draw(st.lists(st.sampled_from(COLUMNS), min_size=least, max_size=4, unique=True))
    if numbers is None:
        numbers = st.integers(-9, 999) | st.integers(0, 9999).map(lambda n: n / 100) | st.none()
    rows = [[draw(numbers) for _ in columns] for _ in index]
    rows[0][0] = draw(st.integers(50, 99))
    frame = pd.DataFrame(rows, index, columns).apply(pd.to_numeric)
    return frame.rename_axis(draw(st.sampled_from([None, "worker", "Mitarbeiter"])))


def expected(frame):
    return {
        (str(frame.index[int(i)]), str(frame.columns[int(j)])): x
        for (i, j), x in cells(read(frame.to_numpy())).items()
    }


def forms(folder, frame):
    """CSV, xlsx, pandas with an index and with a column of labels, and polars."""
    frame.to_csv(folder / "m.csv")
    frame.to_excel(folder / "m.xlsx")
    flat = frame.reset_index(names=frame.index.name or "")
    columns = {name: [None if x != x else x for x in flat[name]] for name in flat}
    return [folder / "m.csv", folder / "m.xlsx", frame, flat, pl.DataFrame(columns, strict=False)]


@FEW
@given(frames())
def test_every_form_gives_the_same_instance(tmp_path_factory, frame):
    found = set()
    for form in forms(tmp_path_factory.mktemp("forms"), frame):
        right = [i for i in readings(form) if cells(i) == expected(frame)]
        assert right, form
        found.add((right[0].digest, right[0].labels))
        try:
            first = read(form)
        except dm.InputError:
            # Only a file can leave its header in doubt, and only if that is all numbers.
            assert list(frame.columns) == ["2024"]
        else:
            assert first == right[0] or warned(first)
    assert len(found) == 1


def with_margins(frame, name, how, axes):
    if "column" in axes:
        frame = frame.assign(**{name: frame.agg(how, axis=1).round(2)})
    if "row" in axes:
        frame = pd.concat(
            [frame, frame.agg(how).round(2).to_frame(name).T.rename_axis(frame.index.name)]
        )
    return frame


def with_ids(frame, name, first, start):
    frame = frame.copy()
    frame.insert(0 if first else frame.shape[1], name, range(start, start + len(frame)))
    return frame


def with_footnote(frame, text):
    return frame.reindex([*frame.index, text])


SUMMARIES = st.sampled_from(["Total", "All", "Grand Total", "Sum (EUR)", "Avg", "row total"])
HOW, AXES = st.sampled_from(["sum", "mean"]), st.sampled_from(["row", "column", "row column"])
ADDITIONS = st.one_of(
    st.tuples(st.just(with_margins), SUMMARIES, HOW, AXES),
    st.tuples(
        st.just(with_ids),
        st.sampled_from(["id", "Staff No.", "#"]),
        st.booleans(),
        st.integers(0, 10**6),
    ),
    st.tuples(st.just(with_ids), st.just("badge"), st.booleans(), st.integers(10**5, 10**6)),
    st.tuples(st.just(with_footnote), st.sampled_from(["Source: HR", "* est.", "Draft", "2024"])),
)


def assert_same_or_told(folder, frame, longer):
    for form in forms(folder, longer):
        try:
            instance = read(form)
        except dm.InputError:
            continue
        plain = read(frame)
        assert (cells(instance), instance.labels) == (cells(plain), plain.labels) or set(
            instance.notes
        ) - set(plain.notes)
        if cells(instance) != cells(plain):
            assert warned(instance) and cells(plain) in map(cells, readings(form))


@FEW
@given(frames(least=2), ADDITIONS)
def test_no_margin_id_or_footnote_changes_the_answer_in_silence(tmp_path_factory, frame, addition):
    longer = addition[0](frame, *addition[1:])
    assert_same_or_told(tmp_path_factory.mktemp("added"), frame, longer)


@FEW
@given(st.randoms(use_true_random=True), frames(least=2, numbers=st.just(0)), HOW, AXES)
def test_nor_do_margins_with_a_name_that_we_do_not_know(tmp_path_factory, random, frame, how, axes):
    # Arithmetic is the only evidence here, and that takes numbers of some size.
    frame = frame.map(lambda _: random.randrange(10**6))
    longer = with_margins(frame, "Yhteensä", how, axes)
    assert_same_or_told(tmp_path_factory.mktemp("unnamed"), frame, longer)


BASE = pd.DataFrame(
    [[39, 91.5, 43], [34, None, 108], [7, 12, 66]], ["Ada", "Bo", "Cy"], ["paint", "tile", "wire"]
)
LONG = BASE.stack().dropna().rename_axis(["worker", "task"]).reset_index(name="cost")
PIVOT = {"index": "worker", "columns": "task", "margins": True}
FRAMES = {
    "labelled": BASE,
    "named axes": BASE.rename_axis(index="worker", columns="task"),
    "bare": pd.DataFrame(BASE.to_numpy()),
    "no index": BASE.reset_index(drop=True),
    "labels in a column": BASE.reset_index(names="worker"),
    "numbered": pd.DataFrame(BASE.to_numpy(), [101, 205, 307], [11, 12, 17]),
    "pivot of means": LONG.pivot_table("cost", **PIVOT),
    "pivot of sums": LONG.pivot_table("cost", **PIVOT, aggfunc="sum", margins_name="Total"),
    "pivot of the least": LONG.pivot_table("cost", **PIVOT, aggfunc="min"),
    "pivot with two levels": LONG.pivot_table(**PIVOT),
}
PIVOTS = [name for name in FRAMES if name.startswith("pivot")]
CSV = [
    {},
    {"index": False},
    {"header": False},
    {"index": False, "header": False},
    {"sep": ";", "decimal": ","},
    {"sep": "\t", "na_rep": "NA"},
    {"sep": " ", "na_rep": "-"},
    {"float_format": "%.2f", "encoding": "utf-8-sig"},
    {"index_label": False},
    {"quoting": 2},
]
EXCEL = [
    {},
    {"index": False},
    {"index": False, "header": False},
    {"startrow": 2, "startcol": 1},
    {"na_rep": "n/a"},
]
SAVETXT = [
    {},
    {"delimiter": ","},
    {"fmt": "%g", "delimiter": "\t"},
    {"fmt": "%8.2f"},
    {"header": "costs in euros", "footer": "the end"},
    {"header": "paint tile wire"},
    {"header": "paint,tile,wire", "delimiter": ",", "fmt": "%g"},
    {"header": "paint,tile,wire", "delimiter": ",", "comments": ""},
]


def assert_read_rightly_or_advised(form):
    def numbers(instance):
        return instance.source, instance.profit, instance.node_count

    right = numbers(read(BASE))
    assert right in map(numbers, readings(form))
    try:
        first = read(form)
    except dm.InputError:
        return
    assert numbers(first) == right or warned(first)


@pytest.mark.parametrize("name", FRAMES)
def test_what_pandas_writes(tmp_path, name):
    frame = FRAMES[name]
    assert_read_rightly_or_advised(frame)
    for write, options in [*product(["to_csv"], CSV), *product(["to_excel"], EXCEL)]:
        labels_lost = not (options.get("index", True) and options.get("header", True))
        levels = frame.columns.nlevels > 1 and "index_label" in options
        # A line of arbitrary numbers, with no corner to mark it, cannot be told from data.
        if not (labels_lost and name in (*PIVOTS, "numbered")) and not levels:
            path = tmp_path / ("m.csv" if write == "to_csv" else "m.xlsx")
            getattr(frame, write)(path, **options)
            assert_read_rightly_or_advised(path)


@pytest.mark.parametrize("options", SAVETXT, ids=repr)
def test_what_numpy_writes(tmp_path, options):
    np.savetxt(tmp_path / "m.txt", BASE.to_numpy(), **options)
    assert_read_rightly_or_advised(tmp_path / "m.txt")


def instances(folder, frame):
    """The same numbers as a matrix in each of its forms, as a table of edges and as items."""
    edges = frame.stack().dropna().rename_axis(["source", "target"]).reset_index(name="profit")
    edges = edges.assign(demand=1).sample(frac=1, random_state=0)
    items = edges[["profit", "demand"]].rename(columns={"demand": "weight"})
    numbered = items.assign(item=range(1, len(items) + 1))[["item", "weight", "profit"]]
    numbered.to_csv(folder / "items.csv", index=False)
    arrays = [frame.to_numpy(), frame.to_numpy().tolist()]
    yield from (read(form, labels="both") for form in forms(folder, frame)[:2])
    yield from map(read, [*forms(folder, frame)[2:], *arrays])
    for table in (edges, pl.DataFrame(edges.to_dict("list"))):
        yield dm.from_frame(table, capacity=1, bipartite=True)
    for table in (items, pl.DataFrame(items.to_dict("list")), numbered):
        yield dm.from_frame(table, knapsack=2)
    yield dm.read(folder / "items.csv", knapsack=2)


def outputs(folder, result):
    for kind in ("json", "csv", "tsv", "xlsx"):
        dm.save(result, folder / f"answer.{kind}")
        yield folder / f"answer.{kind}"
    mask = result.mask()
    yield from (result, result.edges, result.rows(), result.pairs(), mask)
    yield from (result.to_frame("pandas"), result.to_frame("polars"))
    if hasattr(mask, "to_csv"):
        mask.to_csv(folder / "mask.csv")
        yield folder / "mask.csv"


@settings(max_examples=settings().max_examples // 20)
@given(frames())
def test_whatever_we_write_is_checked_as_what_it_is(tmp_path_factory, frame):
    folder = tmp_path_factory.mktemp("answers")
    with warnings.catch_warnings(action="ignore", category=dm.AssumptionWarning):
        for instance in instances(folder, frame):
            result = dm.solve(instance, "greedy")
            for answer in outputs(folder, result):
                report = dm.check(instance, answer, prices={})
                assert report.ok and report.profit == result.profit, answer
