"""Answers as lines of text with no header: numbers, names or pairs of ends."""

import re
from decimal import Decimal

from demandmatch.formats.answers.answer import Answer, OutsideSchedule, Reading
from demandmatch.formats.answers.join import further_columns, label_keys
from demandmatch.formats.answers.lists import number_answer
from demandmatch.formats.answers.names import VARIABLE, named_answer
from demandmatch.formats.answers.tables import table_answer
from demandmatch.formats.files.source import Source
from demandmatch.formats.tables.delimited import DELIMITERS, delimited_rows, sample_rows
from demandmatch.formats.tables.labels import label_key
from demandmatch.formats.tables.rows import from_rows
from demandmatch.model.errors import InputError

PRINTED_ARRAY = re.compile(r"\s*\[\s*+([-+.0-9eE]++(?:\s++[-+.0-9eE]++)++|[TF][\w\s,]*+)\s*\]\s*")
"""What `print` makes of a numpy array or a list of booleans, which is no JSON."""
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,40}\.?[0-9]{0,400}|\.[0-9]{1,400})(?:[eE][-+]?[0-9]{1,3})?")
_TRUTH = {"true": True, "false": False}


def read_lines(reading: Reading, source: Source) -> Answer | OutsideSchedule | None:
    """Numbers or names, one a line or all on one line; or pairs of ends, one a line."""
    if printed := PRINTED_ARRAY.fullmatch(source.text):
        return _numbers(reading, printed[1].replace(",", " ").split())
    lines = [line.strip(" \t,;") for line in source.text.splitlines()]
    remarks = [line for line in lines if line.startswith("#")]
    if not (lines := [line for line in lines if line[:1] not in "#"]):
        return None
    words = [re.split(r"[\s,;]+", line) for line in lines]
    flat = [word for line in words for word in line]
    single = (len(words) == 1 and len(flat) > 2) or len(flat) == len(words)
    if single and (answer := _numbers(reading, flat)) is not None:
        if answer.shares is not None:
            reading.log.note(f"{source.name} was read as a value for each {reading.noun}, in order")
        return answer
    if all(len(line) == 2 and "".join(line).isdigit() for line in words):
        cells, header = "the ends of edges", "source,target"
        if reading.noun == "row":
            cells, header = "the cells of rows", "that the instance has for them,"
        raise InputError(
            f"{source.name}: these numbers could be {cells}, or their positions; "
            f"add the header {header} or position,chosen, or write the positions as a JSON list"
        )
    if (pairs := _pairs(reading, source, lines[0])) is not None:
        return pairs
    ids = {label_key(cell) for _, cells in further_columns(reading.instance) for cell in cells}
    if label_key(lines[0]) in ids:
        return named_answer(reading, [*lines, *(text for text in remarks if text in ids)])
    named = single and (VARIABLE.fullmatch(flat[0]) or ids.issuperset(map(label_key, flat)))
    return named_answer(reading, flat) if named else None


def _numbers(reading: Reading, words: list[str]) -> Answer | None:
    if all(word.lower() in _TRUTH for word in words):
        return number_answer(reading, [_TRUTH[word.lower()] for word in words])
    if not all(map(_NUMBER.fullmatch, words)):
        return None
    return number_answer(reading, [int(w) if w.isdigit() else Decimal(w) for w in words])


def _pairs(reading: Reading, source: Source, first_line: str) -> Answer | OutsideSchedule | None:
    labels = label_keys(reading.instance)
    for delimiter in DELIMITERS:
        first = next(sample_rows(first_line, delimiter), [])
        if len(first) == 2 and set(map(label_key, first)) <= labels:
            rows = delimited_rows(source, delimiter, 0)
            table = from_rows(source.name, ["source", "target"], rows, 1, source.hints, delimiter)
            return table_answer(reading, table)
    return None
