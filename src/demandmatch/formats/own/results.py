"""Reads the members of a result file, as docs/formats.md specifies them."""

from typing import Any, get_args

from demandmatch.arguments.input_log import InputLog, Severity
from demandmatch.formats.files.json_text import Fields
from demandmatch.formats.own.certificates import CertificateReader
from demandmatch.model.solving import Ending
from demandmatch.results.result import Result

_WITH_A_SET = ("optimal", "feasible")


def parse_result(fields: Fields, log: InputLog) -> Result:
    """The file's claims, well formed but unchecked."""
    version = fields.integer("version")
    statuses = _WITH_A_SET if version == 1 else (*_WITH_A_SET, "infeasible", "unknown")
    if (status := fields.get("status")) not in statuses:
        raise fields.wrong("status", " or ".join(f'"{word}"' for word in statuses))
    found = status in _WITH_A_SET
    if not found and fields.integers("edges"):
        raise fields.wrong("edges", f"empty where the status is {status}")

    def number(key: str, stated: bool) -> Any:
        if not stated and fields.get(key) is not None:
            raise fields.wrong(key, f"null where the status is {status}")
        return fields.number(key) if stated else None

    reader = CertificateReader(version)
    ended = fields.remark("ended", "")
    fields.remark("gap", None)
    result = Result(
        method=fields.text("method"),
        edges=fields.integers("edges"),
        profit=number("profit", found),
        upper_bound=number("upper_bound", status != "infeasible"),
        status=status,
        guarantee=number("guarantee", found and fields.get("guarantee") is not None),
        promise=fields.remark("promise", ""),
        certificate=reader.of(fields),
        digest=fields.text("digest"),
        interrupted=ended == "interrupt",
        ended=ended if ended in get_args(Ending) else None,
        bound_checked=False,
        checked_by_writer=fields.remark("bound_checked", True),
        algorithm=fields.remark("algorithm", ""),
        notes=fields.notes(),
        stored_description=fields.remark("read", ""),
        costs=fields.remark("costs", False),
    )
    log.track(fields.place, "member", [*fields.unread(), *reader.unknown], Severity.NOTED)
    return result
