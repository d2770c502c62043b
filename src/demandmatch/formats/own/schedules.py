"""Reads the members of a schedule file, as docs/formats.md specifies them."""

from demandmatch.arguments.input_log import InputLog, Severity
from demandmatch.formats.files.json_text import Fields, integers
from demandmatch.results.schedule import Schedule


def parse_schedule(fields: Fields, log: InputLog) -> Schedule:
    """The file's claims, well formed but unchecked."""
    slots, bound, notes = parse_slots(fields), fields.integer("lower_bound"), fields.notes()
    read = fields.remark("read", "")
    schedule = Schedule(
        slots, bound, fields.text("digest"), notes=notes, loaded=True, stored_description=read
    )
    log.track(fields.place, "member", fields.unread(), Severity.NOTED)
    return schedule


def parse_slots(fields: Fields) -> list[list[int]]:
    """The edges of each slot, from the member `slots`."""
    slots = enumerate(fields.array("slots"))
    return [list(integers(edges, f"{fields.place}: slot {slot}")) for slot, edges in slots]
