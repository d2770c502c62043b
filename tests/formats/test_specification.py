"""A second checker, written from docs/formats.md alone, agrees with ours about our files."""

import csv
import json
import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given

import demandmatch as dm
from demandmatch.strategies import hypergraph_instances, wide_instances
from tests.formats import second_checker
from tests.formats.second_checker import SecondChecker
from tests.oracles import brute_force
from tests.samples import DATA, SMALL_PATH

KIT = Path(__file__).parents[2] / "examples" / "conformance"
with (KIT / "index.tsv").open(encoding="utf-8") as index:
    ROWS = [
        (KIT / row[0], KIT / row[1], row[2]) for row in list(csv.reader(index, "excel-tab"))[1:]
    ]


def cases(folder):
    rows = [pytest.param(*row, id=row[0].stem) for row in ROWS if row[0].parent.name == folder]
    return pytest.mark.parametrize(("file", "instance", "slip"), rows)


def we_accept(instance, file):
    with suppress(dm.InputError):
        try:
            return dm.check(dm.read(instance), file).ok
        except dm.UndecidedError as error:
            return "its bound holds" in str(error)
    return False


@cases("accept")
def test_what_must_be_accepted(file, instance, slip):
    assert we_accept(instance, file)
    assert SecondChecker(instance).accepts(file)


@cases("reject")
def test_what_must_be_rejected_gets_past_a_checker_with_its_slip(file, instance, slip):
    assert not we_accept(instance, file)
    assert not SecondChecker(instance).accepts(file)
    assert SecondChecker(instance, slip).accepts(file)


def test_a_damaged_certificate_in_the_kit_claims_what_is_false():
    claims = ("digest", "repeated", "negative-position", "floats", "profit", "status", "guarantee")
    for file, instance, _ in ROWS:
        other_faults = (*claims, "schedule", "least", "target", "required", "load", "form")
        if file.parent.name == "reject" and not file.stem.startswith(other_faults):
            stated, optimum = (
                json.loads(file.read_text())["upper_bound"],
                brute_force(dm.read(instance)),
            )
            assert optimum is not None and (stated is None or stated < optimum), file


def test_the_index_has_every_file_and_every_slip():
    assert {row[0] for row in ROWS} == {*KIT.glob("accept/*"), *KIT.glob("reject/*")}
    source = Path(second_checker.__file__).read_text()
    slips = re.findall(r'(?:self\.rule\(\s*|self\.slip [!=]= )"([^"]+)"', source)
    assert set(slips) == {row[2] for row in ROWS} - {""}


@pytest.mark.parametrize("kind", ["prices", "split", "branches", "sum", "schedule"])
def test_the_stored_files_of_version_1(kind):
    assert SecondChecker(SMALL_PATH).accepts(DATA / "version-1" / f"{kind}.json")


@pytest.mark.parametrize(
    "instance", sorted(DATA.glob("version-[23]/*-instance.json")), ids=lambda path: str(path)[-36:]
)
def test_the_stored_files_of_later_versions(tmp_path, instance):
    file = instance.with_name(instance.name.replace("-instance", ""))
    assert we_accept(instance, file) and SecondChecker(instance).accepts(file)
    dm.save(dm.load(file, dm.read(instance)), tmp_path / "again.json")
    again, stored = (json.loads(path.read_text()) for path in (tmp_path / "again.json", file))
    assert again | {"read": None} == stored | {"read": None}


@given(wide_instances(max_edges=7) | hypergraph_instances(max_edges=6))
def test_whatever_the_search_proves_beyond_the_papers_problem(tmp_path_factory, instance):
    folder = tmp_path_factory.mktemp("wide")
    dm.export(instance, folder / "graph.json")
    dm.save(dm.solve(instance, "exact"), folder / "result.json")
    assert SecondChecker(folder / "graph.json").accepts(folder / "result.json")


@pytest.mark.parametrize("method", ["auto", "local-ratio"])
def test_decimals_and_edges_that_are_no_candidates(tmp_path, method):
    edges = [("z", "y", 9, 5), ("y", "x", 1, -1), ("x", "y", 0, 0.5), ("w", "x", 1.25, 1.5)]
    edges += [("x", "y", 1.5, 2), ("y", "w", 1, 2.5), ("z", "v", 1, 1)]
    instance = dm.from_edges(edges, dict.fromkeys("vwxyz", 2))
    dm.export(instance, tmp_path / "graph.json")
    dm.save(dm.solve(instance, method), tmp_path / "result.json")
    assert SecondChecker(tmp_path / "graph.json").accepts(tmp_path / "result.json")
