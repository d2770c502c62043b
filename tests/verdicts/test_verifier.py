"""`verify.py` is small, holds the proved source unchanged, and agrees with `check`."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given

import demandmatch as dm
from demandmatch.checkers import results
from demandmatch.cli import main
from demandmatch.strategies import hypergraph_instances, wide_instances
from demandmatch.verdicts.verifier import assembly, script
from tests.formats.test_specification import KIT, ROWS
from tests.samples import DATA, written

STAR, CASES = KIT / "instances/star.json", KIT / "accept/cases.json"


@pytest.fixture(scope="module")
def verifier(tmp_path_factory):
    path = tmp_path_factory.mktemp("verifier") / "verify.py"
    assert main(["verifier", "-o", str(path)]) == 0
    return path


def verify(verifier, *paths):
    command = [sys.executable, "-I", "-S", verifier, *paths]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "Traceback" not in done.stderr, done.stderr
    return done.returncode, done.stdout + done.stderr


def test_its_size_and_that_the_rest_is_the_proved_source(verifier):
    rest = text = verifier.read_text(encoding="utf-8")
    proved = {*Path(results.__file__).parent.glob("*.py")}
    for path in (path for path in proved if path.stem not in ("__init__", "wording")):
        source = path.read_text(encoding="utf-8")
        assert source in text.partition(assembly.PROVED_HEADING)[2], path.name
        rest = rest.replace(f"# ---- demandmatch/checkers/results/{path.name} ----\n{source}\n", "")
    assert len(text.splitlines()) <= 1500
    assert len(rest.splitlines()) <= 300


def test_it_agrees_with_check_on_every_conformance_result(verifier, capsys):
    for file, instance, slip in ROWS:
        status, said = verify(verifier, instance, file)
        if "schedule" in file.stem:
            assert status == 2, file
        elif file.stem == "form-unknown-without-a-bound":
            assert status == 1 and main(["check", str(instance), str(file)]) == 2
        else:
            assert status == main(["check", str(instance), str(file)]), (file, said)
            assert said.startswith("verified") != bool(slip), (file, said)


@given(wide_instances(max_edges=6, max_number=10**30) | hypergraph_instances(max_edges=6))
def test_its_reader_gives_the_digest_of_what_export_writes(tmp_path_factory, instance):
    path = tmp_path_factory.mktemp("plain") / "instance.json"
    dm.export(instance, path)
    read = script.read_instance(script.read_json(path))
    assert (read.digest, read.ranked_nodes) == (instance.digest, instance.ranked_nodes)


@pytest.mark.parametrize("name", ["ends", "infeasible", "model"])
def test_it_verifies_the_stored_files_of_version_3(verifier, name):
    files = (DATA / "version-3" / f"{name}{end}.json" for end in ("-instance", ""))
    assert verify(verifier, *files)[0] == 0


def test_a_table_with_further_columns_is_verified_through_export(verifier, tmp_path):
    table = written(tmp_path, "source,target,demand,profit,owner\na,b,0.5,1.25,Zoë\nb,c,1,1,x\n")
    instance = dm.read(table, capacity=1)
    dm.export(instance, tmp_path / "instance.json")
    dm.save(dm.solve(instance), tmp_path / "result.json")
    said = verify(verifier, tmp_path / "instance.json", tmp_path / "result.json")
    assert said == (0, "verified: optimal, profit 1.25, upper bound 1.25\n")


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        (STAR, '"capacity": 10}', '"capacity": 10, "Min Load": 9}', "not plain"),
        (STAR, '"capacity": 10}', '"capacity": -1}', "negative"),
        (STAR, '"capacity": 10}', '"capacity": NaN}', "expected int or Fraction"),
        (STAR, '"capacity": 10}', '"capacity": 1e999999999}', "exponent"),
        (STAR, '"id": "a"', '"id": "b"', "same id"),
        (STAR, '"target": "a"', '"target": "hub"', "an end twice"),
        (STAR, '"target": "a"', '"target": "z"', "not among the nodes"),
        (STAR, '"profit": 7', '"profit": true', "expected int or Fraction"),
        (STAR, '"profit": 7', '"profit": 7, "required": true', "'required'"),
        (STAR, '"profit": 7', '"profit": 7, "target_demand": 1', "'target_demand'"),
        (STAR, ', "profit": 7', "", "'profit' is missing"),
        (STAR, '"edges"', '"links": [], "edges"', "not plain"),
        (CASES, '"edges": [1, 2]', '"edges": [1.0, 2]', "expected int"),
        (CASES, '"version": 2', '"version": 9', "no version 9"),
        (CASES, '"fix"', '"trust"', "expected int"),
        (CASES, '"steps": [', '"steps": ' + "[" * 10**5, "recursion"),
        (CASES, '"bound": 10', '"bound": 1' + "0" * 10_000, "limit"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_what_is_not_plain_is_refused(tmp_path, capsys, file, old, new, cause):
    assert old in file.read_text()
    changed = written(tmp_path, file.read_text().replace(old, new))
    digits = sys.get_int_max_str_digits()
    try:
        assert script.main([changed, CASES] if file == STAR else [STAR, changed]) == 2
    finally:
        sys.set_int_max_str_digits(digits)
    assert cause in capsys.readouterr().err


def test_a_refutation_names_its_cause(verifier, tmp_path):
    overloaded = written(tmp_path, json.dumps(json.loads(CASES.read_text()) | {"edges": [0, 1]}))
    said = "refuted: node 'hub' carries 11, over its capacity of 10 by 1\n"
    assert verify(verifier, STAR, overloaded) == (1, said)


def test_a_name_with_two_meanings_stops_the_assembly():
    with pytest.raises(AssertionError, match="candidates has two meanings"):
        assembly._check_names(assembly.proved_modules(), {"candidates": "another.module"})
