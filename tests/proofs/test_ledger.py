import re
from dataclasses import replace

import pytest

from proofs.claims import Strength
from proofs.ledger import LEDGER, differences

TEXT = LEDGER.read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def claims():
    pytest.importorskip("crosshair", reason="`tox -e proofs` installs it and runs this test")
    from proofs.catalogue import CLAIMS

    return list(CLAIMS.values())


def test_the_ledger_lists_exactly_what_is_run(claims):
    assert differences(TEXT, claims) == []


def test_every_file_of_claims_is_run(claims):
    files = LEDGER.parent.glob("*/*.py")
    defining = {f"{f.parent.name}/{f.name}" for f in files if "\nCLAIMS = " in f.read_text("utf-8")}
    assert defining == {claim.file for claim in claims}


def test_any_drift_between_ledger_and_run_is_noticed(claims):
    first, *rest = claims
    for drifted in (
        rest,
        [*claims, replace(first, name="new")],
        [replace(first, strength=Strength.ALL_SIZES), *rest],
        [replace(first, file="elsewhere.py"), *rest],
        [replace(first, plants=()), *rest],
    ):
        assert differences(TEXT, drifted)
    assert differences(TEXT.replace("claims confirmed", "claims"), claims)


def test_every_path_in_the_ledger_exists():
    paths = [LEDGER.parent / link for link in re.findall(r"\]\(([^\s#)]+)", TEXT)]
    paths += [LEDGER.parents[1] / path for path in re.findall(r"`(tests/\S*)`", TEXT)]
    assert paths
    assert [path for path in paths if not path.exists()] == []
