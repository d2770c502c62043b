"""Tells our own result and schedule files from other JSON, and reads them.

A file that says it is ours is read as that and as nothing else, so that a damaged one is refused
and never judged as an outside answer.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from demandmatch.arguments.input_log import InputLog
from demandmatch.formats.files.json_text import Fields, parse_json
from demandmatch.formats.files.source import Source, collector_paused
from demandmatch.formats.own.results import parse_result
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown
from demandmatch.results.result import Result

if TYPE_CHECKING:
    from demandmatch.results.schedule import Schedule

RESULT_FORMAT = "demandmatch-result"
SCHEDULE_FORMAT = "demandmatch-schedule"
_VERSIONS = (1, 2, 3)


def says_it_is_ours(document: object) -> bool:
    """Whether this JSON has one of our files' own members, even if it has lost its `format`."""
    return isinstance(document, dict) and any(
        k in document for k in ("format", "certificate", "digest")
    )


def parse_answer(document: object, name: str, log: InputLog) -> "Result | Schedule":
    """The result or schedule in this JSON, unchecked. Unknown members go to the log."""
    fields = Fields(document, name)
    if fields.get("format") not in (RESULT_FORMAT, SCHEDULE_FORMAT):
        raise fields.wrong("format", f'"{RESULT_FORMAT}" or "{SCHEDULE_FORMAT}"')
    if (version := fields.integer("version")) not in _VERSIONS:
        raise InputError(
            f"{name}: this is version {shown(version)} of the format, "
            f"and this release of demandmatch reads up to version {_VERSIONS[-1]}"
        )
    if fields.get("format") == RESULT_FORMAT:
        return replace(parse_result(fields, log), file_version=version)
    from demandmatch.formats.own.schedules import parse_schedule

    return replace(parse_schedule(fields, log), file_version=version)


def may_be_ours(source: Source) -> bool:
    """Whether the file names one of our formats. One that this misses is recognised later."""
    return source.kind == "json" and '"demandmatch-' in source.text


@collector_paused()
def own_answer(source: Source) -> "Result | Schedule | None":
    """The result or schedule in this file, or None if it is not one of ours."""
    document = parse_json(source) if may_be_ours(source) else None
    if not says_it_is_ours(document):
        return None
    return parse_answer(document, source.name, source.hints.log)
