"""Turns a report into the JSON members that `check --json` prints."""

from demandmatch.model.numbers import Exact, finite_decimal_above
from demandmatch.verdicts.report import Improvement, Report


def report_members(report: Report) -> dict[str, object]:
    """The members of the report, without those that do not apply."""
    walk = report.structure and [{"edge": e, "sign": sign} for e, sign in report.structure.walk]
    further = {
        "edges": report.edges,
        "better": report.better and _improvement_members(report.better),
        "within_max_gap": report.within_max_gap,
        "claim": report.claim and vars(report.claim),
        "extreme": report.extreme,
        "structure": report.structure and {"kind": report.structure.kind, "walk": walk},
        "prices": None if report.prices is None else list(report.prices.items()),
        "slot_count": report.slot_count,
        "lower_bound": report.lower_bound,
        "counterexample": report.counterexample,
        "costs": report.costs or None,
        "notes": report.notes or None,
    }
    return {
        "read": report.description,
        "verdict": report.verdict,
        **_number_members("profit", report.profit),
        **_number_members("upper_bound", report.upper_bound),
        "gap": report.gap,
        "reasons": report.reasons,
        **{name: value for name, value in further.items() if value is not None},
    }


def _improvement_members(better: Improvement) -> dict[str, object]:
    members = _number_members("difference", better.difference)
    if better.slots is not None:
        return {**members, "slots": better.slots}
    members |= {**_number_members("profit", better.profit), "edges": better.edges}
    return members if better.shares is None else {**members, "shares": better.shares}


def _number_members(name: str, value: Exact | None) -> dict[str, object]:
    """Always a JSON number; where that cannot be exact, the fraction stands beside it."""
    if value is None or (rounded := finite_decimal_above(value)) == value:
        return {name: value}
    return {name: rounded, f"exact_{name}": value}
