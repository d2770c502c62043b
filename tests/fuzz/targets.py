"""One fuzz target for each parser. A target may raise the library's own errors and no other."""

import gzip
import io
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

from demandmatch.formats.files.json_writing import document_lines
from demandmatch.formats.files.source import Hints, source_of
from demandmatch.formats.instances.dimacs import read_dimacs
from demandmatch.formats.instances.node_link_writing import node_link_lines
from demandmatch.formats.instances.reading import parse_instance, read
from demandmatch.formats.instances.settings import ReadSettings
from demandmatch.formats.models.writing import lp_lines, mps_lines
from demandmatch.model.errors import DemandMatchError
from demandmatch.verdicts.checking import check
from demandmatch.verdicts.members import report_members

DATA = Path(__file__).resolve().parents[1] / "data"
SMALL = read(DATA / "solver-files" / "small.json")
PROJECTS = read(DATA / "models" / "pyomo.lp")
EDGES = b"source,target,demand,profit\na,b,3,10\na,c,5,7\n"
WORKBOOK = (DATA / "samples" / "small.xlsx").read_bytes()
SHEET = "xl/worksheets/sheet1.xml"


def _read(data, form=(), bipartite=False, columns=None, listing=None, **options):
    hints = Hints(columns or {})
    if listing is not None:
        options["capacities"] = source_of("listing", listing, hints)
    return parse_instance(
        source_of("fuzzed", data, hints), ReadSettings(hints, options, bipartite), *form
    )


def _round_trip(data, *form, **options):
    """An instance that is read must also be written, and come back with the same content."""
    try:
        instance = _read(data, form, **options)
        written = "".join(node_link_lines(instance)).encode("utf-8")
    except DemandMatchError:
        return
    "".join(lp_lines(instance))
    assert _read(written).digest == instance.digest


def instance_file(data):
    _round_trip(data, capacity=5, bipartite=len(data) % 2 == 1)


def table_file(data):
    instance_file(data)
    _round_trip(EDGES, listing=data, bipartite=len(data) % 2 == 1)


def shaped_file(data):
    """The tables that an option must describe."""
    sides = {"demand": 1, "capacity": 3, "source_min_load": "full"}
    _round_trip(data, None, "cost", bipartite=True, **sides)
    _round_trip(data, ["a", "b", "c"], "demand", bipartite=True, capacity=3)
    _round_trip(data, ["source", "target", "profit"], **sides)
    _round_trip(data, None, None, 8)
    _round_trip(data, columns={"required": "required", "cost": "profit"}, **sides)


def workbook_file(data):
    """Changed bytes rarely pass an archive's checksums, so other data is packed as its sheet."""
    if not data.startswith(b"PK"):
        packed = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as old, zipfile.ZipFile(packed, "w") as new:
            for name in old.namelist():
                new.writestr(name, data if name == SHEET else old.read(name))
        data = packed.getvalue()
    instance_file(data)


def answer_file(data):
    """The prices spare `check` its search, which is no parser."""
    for role, options in (
        ("answer", {"prices": {}}),
        ("answer", {"fractional": True}),
        ("prices", {}),
    ):
        with suppress(DemandMatchError):
            report = check(SMALL, **{role: source_of("fuzzed", data)}, **options)
            assert str(report) and "".join(document_lines(report_members(report)))
            assert not report.ok or report.profit is None or report.profit <= report.upper_bound
            assert report.upper_bound is None or report.upper_bound >= 47


def model_file(data):
    """A model that is read must also be written as a model, and come back the same."""
    _round_trip(data)
    try:
        instance = _read(data)
    except DemandMatchError:
        return
    assert instance.description and instance.rows(range(instance.edge_count)) is not None
    for lines in (lp_lines, mps_lines):
        assert _read("".join(lines(instance)).encode()).digest == instance.digest


def model_answer(data):
    with suppress(DemandMatchError):
        report = check(PROJECTS, source_of("fuzzed", data), prices={})
        assert str(report) and (not report.ok or report.profit is None or report.profit <= 128.5)


def dimacs_file(data):
    with tempfile.NamedTemporaryFile(buffering=0) as file, suppress(DemandMatchError):
        file.write(data)
        read_dimacs(file.name)


def _files(*patterns):
    return [path.read_bytes() for pattern in patterns for path in sorted(DATA.glob(pattern))]


def _tables():
    plain = _files("samples/small*.csv")
    return [*plain, gzip.compress(plain[0], mtime=0), plain[0].decode().encode("utf-16")]


def _sheets():
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as archive:
        return [WORKBOOK, archive.read(SHEET)]


TARGETS = {
    "tables": (table_file, _tables()),
    "shaped-tables": (shaped_file, _files("needs/*.csv")),
    "node-link": (instance_file, _files("cases/*-*[!s].json", "solver-files/small.json")),
    "graphml": (instance_file, _files("samples/*.graphml")),
    "xlsx": (workbook_file, _sheets()),
    "solver-files": (answer_file, _files("solver-files/*.sol", "solver-files/*.txt")),
    "json-answers": (
        answer_file,
        _files("version-1/*", "solver-files/gurobi*.json", "samples/*.json"),
    ),
    "answer-tables": (answer_file, _files("samples/answer*.csv")),
    "lp": (model_file, _files("models/*.lp")),
    "mps": (model_file, _files("models/*.mps")),
    "model-answers": (model_answer, _files("models/*.sol", "models/*.json", "models/*.yml")),
    "ends": (instance_file, _files("version-3/*-instance.json")),
    "dimacs": (dimacs_file, [b"c a path\np edge 3 2\ne 1 2\ne 2 3\n"]),
}
"""Each target's function, and the samples that its search starts from."""
