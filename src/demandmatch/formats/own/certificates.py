"""Reads a certificate from the JSON of a result file. Only its form is tested here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from demandmatch.formats.files.json_text import Fields
from demandmatch.model.certificates import (
    Blend,
    Branches,
    Cases,
    Certificate,
    Fix,
    Leaf,
    Pack,
    Part,
    Prices,
    Row,
    Split,
    Step,
    Sum,
)
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

_STEP_FORMS = {
    "row": ("edges", "coefficients", "limit"),
    "blend": ("rows", "multipliers"),
    "fix": ("rows", "multipliers", "edges"),
    "pack": ("rows", "multipliers", "rows", "multipliers", "groups"),
}
"""What follows the name in a step of `cases`: lists of integers, but for the limit."""


@dataclass
class CertificateReader:
    """Reads a certificate that is well formed, and believes none of it."""

    version: int
    unknown: dict[str, None] = field(default_factory=dict)
    """The members, at any depth, that mean nothing."""

    def of(self, owner: Fields, *, top: bool = True) -> Certificate:
        """The member `certificate` of a result, or of a part."""
        fields = Fields(owner.get("certificate"), f"{owner.place}, certificate")
        kinds = ["prices", "split", "branches", *["cases"] * (self.version > 1), *["sum"] * top]
        kind = _kind(fields, kinds)
        found: Certificate
        if kind == "sum":
            parts = enumerate(fields.array("parts"))
            found = Sum(tuple(self._part(Fields(p, f"{fields.place}, part {i}")) for i, p in parts))
        elif kind == "cases":
            bound = None if fields.get("bound") is None else fields.integer("bound")
            steps = enumerate(fields.array("steps"))
            found = Cases(bound, tuple(_step(step, fields.place, i) for i, step in steps))
        elif kind == "branches":
            steps = enumerate(fields.array("steps"))
            found = Branches(tuple(self._branch(step, fields.place, i) for i, step in steps))
        else:
            found = _leaf(fields)
        self.unknown |= dict.fromkeys(fields.unread())
        return found

    def _part(self, fields: Fields) -> Part:
        edges, certificate = fields.integers("edges"), self.of(fields, top=False)
        assert not isinstance(certificate, Sum)
        self.unknown |= dict.fromkeys(fields.unread())
        return Part(edges, certificate)

    def _branch(self, step: object, place: str, number: int) -> int | Leaf:
        if type(step) is int:
            return step
        leaf = _leaf(fields := Fields(step, f"{place}, step {number}"))
        self.unknown |= dict.fromkeys(fields.unread())
        return leaf


def _kind(fields: Fields, kinds: Sequence[str]) -> str:
    if fields.get("kind") not in kinds:
        raise fields.wrong("kind", " or ".join(f'"{kind}"' for kind in kinds))
    return fields.text("kind")


def _leaf(fields: Fields) -> Leaf:
    if _kind(fields, ("prices", "split")) == "prices":
        return Prices(fields.integer("denominator"), fields.integers("prices"))
    return Split(
        fields.integer("denominator"),
        fields.integers("shares"),
        fields.integers("limits"),
        fields.integers("tolls") if "tolls" in fields.members else (),
    )


def _step(step: Any, place: str, number: int) -> Step:
    match step:
        case int() if type(step) is int:
            return step
        case ["row", edges, coefficients, limit] if _whole(edges, coefficients, [limit]):
            return Row(tuple(edges), tuple(coefficients), limit)
        case ["blend", rows, multipliers] if _whole(rows, multipliers):
            return Blend(tuple(rows), tuple(multipliers))
        case ["fix", rows, multipliers, edges] if _whole(rows, multipliers, edges):
            return Fix(Blend(tuple(rows), tuple(multipliers)), tuple(edges))
        case ["pack", *lists] if len(lists) == 5 and _whole(*lists):
            rows, multipliers, other_rows, other_multipliers, groups = map(tuple, lists)
            return Pack(Blend(rows, multipliers), Blend(other_rows, other_multipliers), groups)
    forms = ", ".join(f'["{name}", {", ".join(items)}]' for name, items in _STEP_FORMS.items())
    raise InputError(
        f"{place}, step {number}: expected an edge or one of {forms}, with integers only, "
        f"not {shown(step)}"
    )


def _whole(*lists: object) -> bool:
    return all(type(items) is list and set(map(type, items)) <= {int} for items in lists)
