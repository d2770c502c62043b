from dataclasses import replace
from pathlib import Path

import pytest

from demandmatch.cli import explain
from demandmatch.solver import solve

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
NETWORK = EXAMPLES / "network.json"


@pytest.mark.parametrize(
    ("arguments", "label"),
    [
        ([NETWORK], "Oslo"),
        ([EXAMPLES / "switch.csv", "--capacities", EXAMPLES / "ports.csv"], "in1"),
    ],
)
def test_the_examples_give_the_same_page_every_time(run, arguments, label):
    first, _ = (run("explain", *arguments, "-o", name) for name in ("one.html", "two.html"))
    assert (first.status, first.err) == (0, "")
    assert "optimal" in first.out and "one.html" in first.out
    page = Path("one.html").read_text("utf-8")
    assert page == Path("two.html").read_text("utf-8")
    assert f">{label}</text>" in page
    assert str(EXAMPLES) not in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([NETWORK, "-o", "page.pdf"], "must end in one of .html"),
        ([NETWORK, "-o", "nowhere/page.html"], "cannot write"),
        ([NETWORK, "-o", "page.html", "--time-limit", "soon"], "time limit"),
        (["missing.json", "-o", "page.html"], "missing.json"),
    ],
)
def test_bad_usage_writes_nothing(run, arguments, message):
    outcome = run("explain", *arguments)
    assert outcome.status == 2 and message in outcome.err
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("change", "status", "told", "shown"),
    [
        ({"profit": 99}, 1, "rejected by check_result", "not confirmed"),
        ({"interrupted": True}, 0, "interrupted", "best answer so far"),
    ],
)
def test_trouble_is_told_and_the_page_is_still_written(
    run, monkeypatch, change, status, told, shown
):
    monkeypatch.setattr(explain, "solve", lambda instance, **_: replace(solve(instance), **change))
    outcome = run("explain", NETWORK, "-o", "page.html")
    assert outcome.status == status and told in outcome.err
    assert shown in Path("page.html").read_text("utf-8")
