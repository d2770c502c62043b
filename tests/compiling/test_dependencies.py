"""Releases that are known not to work are outside the ranges. `tox -e lowest` tests the rest."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))[
    "project"
]


def test_highspy_has_dual_rays_and_can_be_imported_beside_or_tools():
    (highspy,) = (r for r in map(Requirement, PROJECT["dependencies"]) if r.name == "highspy")
    releases = ["1.8.0", "1.9.0", "1.10.0", "1.14.0", "1.15.0", "1.15.1", "1.16.1"]
    assert list(highspy.specifier.filter(releases)) == ["1.10.0", "1.14.0", "1.16.1"]
