"""Writes a result or a schedule as JSON, in the earliest version that can express it."""

from collections.abc import Iterator, Sequence

from demandmatch.formats.files.json_writing import document_lines
from demandmatch.formats.own.reading import RESULT_FORMAT, SCHEDULE_FORMAT
from demandmatch.model.certificates import (
    Blend,
    Branches,
    Cases,
    Certificate,
    Fix,
    Pack,
    Prices,
    Row,
    Split,
    Step,
    Sum,
)
from demandmatch.model.instance import Instance
from demandmatch.model.numbers import finite_decimal_above
from demandmatch.results.result import Result
from demandmatch.results.schedule import Schedule


def answer_lines(answer: Result | Schedule) -> Iterator[str]:
    """The text of the answer's JSON file, in pieces."""
    return document_lines(
        result_members(answer) if isinstance(answer, Result) else schedule_members(answer)
    )


def result_members(result: Result) -> dict[str, object]:
    """The members of the result's file."""
    instance = result.instance
    needs_2 = result.profit is None or _has_cases(result.certificate)
    remarks = {
        "costs": result.costs or (instance is not None and instance.costs),
        "algorithm": result.algorithm,
        "ended": result.ended,
    }
    return {
        "format": RESULT_FORMAT,
        "version": _version(instance, max(1 + needs_2, result.file_version)),
        **({"read": result.description} if result.description else {}),
        "digest": result.digest,
        "method": result.method,
        "status": result.status,
        "profit": result.profit,
        "upper_bound": result.upper_bound,
        "gap": result.gap,
        "guarantee": result.guarantee and finite_decimal_above(result.guarantee),
        "promise": result.promise,
        **{name: value for name, value in remarks.items() if value},
        **({} if result.bound_checked or result.checked_by_writer else {"bound_checked": False}),
        **_note_members(result.notes, instance),
        "edges": result.edges,
        "certificate": _certificate_members(result.certificate),
    }


def schedule_members(schedule: Schedule) -> dict[str, object]:
    """The members of the schedule's file."""
    instance = schedule.instance
    return {
        "format": SCHEDULE_FORMAT,
        "version": _version(instance, schedule.file_version),
        **({"read": schedule.description} if schedule.description else {}),
        "digest": schedule.digest,
        "lower_bound": schedule.lower_bound,
        **_note_members(schedule.notes, instance),
        "slots": schedule.slots,
    }


def _version(instance: Instance | None, least: int) -> int:
    """The earliest version that can express the answer, so that older checkers keep working."""
    if instance is None or not instance.beyond_paper:
        return least
    return max(least, 2 if instance.is_graph else 3)


def _note_members(own: Sequence[str], instance: Instance | None) -> dict[str, object]:
    notes = list(dict.fromkeys([*(() if instance is None else instance.notes), *own]))
    return {"notes": notes} if notes else {}


def _has_cases(certificate: Certificate) -> bool:
    if isinstance(certificate, Sum):
        return any(isinstance(part.certificate, Cases) for part in certificate.parts)
    return isinstance(certificate, Cases)


def _certificate_members(certificate: Certificate) -> dict[str, object]:
    match certificate:
        case Prices(denominator, prices):
            return {"kind": "prices", "denominator": denominator, "prices": prices}
        case Split(denominator, shares, limits, tolls):
            split = {"denominator": denominator, "shares": shares, "limits": limits}
            return {"kind": "split", **split, **({"tolls": tolls} if tolls else {})}
        case Branches(steps):
            listed = [s if isinstance(s, int) else _certificate_members(s) for s in steps]
            return {"kind": "branches", "steps": listed}
        case Cases(bound, cases):
            return {"kind": "cases", "bound": bound, "steps": list(map(_step_items, cases))}
        case Sum(parts):
            return {
                "kind": "sum",
                "parts": [
                    {"edges": part.edges, "certificate": _certificate_members(part.certificate)}
                    for part in parts
                ],
            }


def _step_items(step: Step) -> object:
    match step:
        case Row(edges, coefficients, limit):
            return ["row", edges, coefficients, limit]
        case Blend(rows, multipliers):
            return ["blend", rows, multipliers]
        case Fix(blend, edges):
            return ["fix", blend.rows, blend.multipliers, edges]
        case Pack(first, second, groups):
            return ["pack", first.rows, first.multipliers, second.rows, second.multipliers, groups]
    return step
