"""The parser of MPS files, free and fixed.

A file is first read as free MPS, whose fields are separated by spaces. That also reads every fixed
file whose names hold no space. If it fails, the fields are cut at the columns of fixed MPS.
"""

import math
import re
from collections.abc import Callable

from demandmatch.arguments.input_log import InputLog
from demandmatch.formats.models.program import (
    Bound,
    IntegerProgram,
    LinearRow,
    ModelSyntaxError,
    NumberCache,
)
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import listed, shown

_WITH_A_VALUE = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
"""The headings that may have more on their line."""
_SENSE = re.compile("(MAX|MIN)(?:IMI[SZ]E)?", re.IGNORECASE)
_PULP_SENSE = re.compile(r"^\*SENSE:(Max|Min)imize\s*$", re.MULTILINE)
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")


def parse_mps(text: str, name: str, log: InputLog) -> IntegerProgram:
    """The program in this text, whose lines end in a line feed. `name` is the file's."""
    lines = text.split("\n")
    try:
        parser = _MpsParser(lines, str.split)
    except ModelSyntaxError as free:
        try:
            parser = _MpsParser(lines, _fixed_fields)
        except ModelSyntaxError as fixed:
            raise max(free, fixed, key=lambda error: error.line) from None
    if not parser.sense_given and (stated := _PULP_SENSE.search(text)) and stated[1] == "Max":
        parser.model.maximize = True
        log.note(f"{name}: it maximizes, as PuLP's comment *SENSE:Maximize says")
    if not parser.sense_given and parser.objective == "OBJROW":
        log.assume(
            f"{name} states no sense, so it minimizes. python-mip writes an MPS file so even for a "
            "model that maximizes; have it write an LP file of such a model"
        )
    if parser.unbounded:
        names = listed((parser.model.variables[j].name for j in parser.unbounded), 3)
        log.note(f"{name}: integer variables with no bounds are read as binary: {names}")
    return parser.model


def _fixed_fields(line: str) -> list[str]:
    if (fields := _FIXED.fullmatch(line.ljust(61))) is None:
        raise InputError("its fields are not in the columns of fixed MPS")
    return [field for field in map(str.strip, fields.groups()) if field]


class _MpsParser:
    """Reads all of the lines on construction, each by the method of its section."""

    def __init__(self, lines: list[str], split: Callable[[str], list[str]]) -> None:
        self.model, self.numbers = IntegerProgram(), NumberCache()
        self.sense_given = self.in_integers = False
        self.unbounded: dict[int, None] = {}
        """The integer variables that no bound has named."""
        self.objective: str | None = None
        self.rows: dict[str, LinearRow] = {}
        self.kinds: dict[str, str] = {}
        self.values: dict[str, dict[str, Bound]] = {"RHS": {}, "RANGES": {}}
        self.set_names: dict[str, str] = {}
        self.section, number = "", 0
        try:
            for number, line in enumerate(lines, 1):  # noqa: B007
                if line[:1] != "*" and line.strip():
                    self._line(line, split)
            if self.section != "ENDATA":
                raise InputError("the file is cut short: its last line is not ENDATA")
            self._finish()
        except InputError as error:
            raise ModelSyntaxError(number, str(error)) from None

    def _line(self, line: str, split: Callable[[str], list[str]]) -> None:
        if self.section == "ENDATA":
            raise InputError("expected nothing after ENDATA")
        if not line[0].isspace() and self._is_heading(words := line.split()):
            self.section, line = words[0].upper(), " ".join(words[1:])
            if not line or self.section not in ("OBJSENSE", "OBJSENS", "OBJNAME"):
                return
        match self.section:
            case "COLUMNS":
                self._column(split(line))
            case "ROWS":
                self._row(split(line))
            case "BOUNDS":
                self._bound(split(line))
            case "RHS" | "RANGES":
                self._value(split(line))
            case "OBJSENSE" | "OBJSENS" if sense := _SENSE.fullmatch(line.strip()):
                self.model.maximize, self.sense_given = sense[1].upper() == "MAX", True
            case "OBJNAME" if not self.rows:
                self.objective = line.strip()
            case "" | "NAME" | "OBJSENSE" | "OBJSENS" | "OBJNAME":
                raise InputError(f"{shown(line.strip())} is not expected here")
            case _:
                section = shown(self.section)
                raise InputError(f"the section {section} has no counterpart in demand matching")

    def _is_heading(self, words: list[str]) -> bool:
        """In free MPS, a line of data may begin in the first column too."""
        if len(words) > 1:
            return words[0] in _WITH_A_VALUE and self.section != "COLUMNS"
        names_objective = self.section == "OBJNAME" and self.objective is None
        return not (names_objective or _SENSE.fullmatch(words[0]))

    def _row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise InputError("expected a row's type, N, L, G or E, and its name")
        kind, name = fields[0].upper(), fields[1]
        if name in self.rows:
            raise InputError(f"there are two rows {shown(name)}")
        self.rows[name], self.kinds[name] = LinearRow(name), kind
        if kind == "N" and self.objective is None:
            self.objective = name

    def _entries(self, fields: list[str]) -> list[tuple[LinearRow, str]]:
        """One or two pairs of a row and a number."""
        if len(fields) not in (2, 4):
            raise InputError("expected a name, and then one or two rows with a number each")
        for name in fields[::2]:
            if name not in self.rows:
                raise InputError(f"the row {shown(name)} is not in the section ROWS")
        return [(self.rows[fields[i]], fields[i + 1]) for i in range(0, len(fields), 2)]

    def _column(self, fields: list[str]) -> None:
        if fields[-2:] in (["'MARKER'", "'INTORG'"], ["'MARKER'", "'INTEND'"]):
            self.in_integers = fields[-1] == "'INTORG'"
            return
        if len(fields) > 3 and fields[3].startswith("$") and fields[3] not in self.rows:
            del fields[3:]  # A comment.
        entries, known = self._entries(fields[1:]), len(self.model.variables)
        position = self.model.column(fields[0])
        if position < known - 1:
            raise InputError(f"the entries of the column {shown(fields[0])} are not together")
        if self.in_integers and position == known:
            self.model.variables[position].integer, self.unbounded[position] = True, None
        for row, number in entries:
            if position in row.terms:
                raise InputError(f"{shown(fields[0])} has two entries in the row {shown(row.name)}")
            row.terms[position] = self.numbers[number]

    def _one_set(self, name: str) -> None:
        if self.set_names.setdefault(self.section, name) != name:
            raise InputError(f"{self.section} has a second set, {shown(name)}; keep one")

    def _value(self, fields: list[str]) -> None:
        if len(fields) % 2:
            self._one_set(fields.pop(0))
        values = self.values[self.section]
        for row, number in self._entries(fields):
            if row.name in values:
                raise InputError(f"the row {shown(row.name)} has two values in {self.section}")
            values[row.name] = value = self.numbers.bound(number)
            if self.kinds[row.name] == "N" and (self.section != "RHS" or isinstance(value, float)):
                raise InputError(f"the row {shown(row.name)}, of type N, cannot have this value")

    def _bound(self, fields: list[str]) -> None:
        kind, rest = fields[0].upper(), fields[1:]
        if kind in ("SC", "SI") and rest:
            raise InputError("semi-continuous variables are not modelled")
        valued = kind in ("UP", "LO", "FX", "UI", "LI")
        if len(rest) == 3 or (len(rest) == 2 and not valued and rest[1] in self.model.position):
            self._one_set(rest.pop(0))
        if not (valued or kind in ("BV", "FR", "MI", "PL")) or len(rest) not in (1 + valued, 2):
            raise InputError("expected a bound's type, its set, a column and a number")
        if (position := self.model.position.get(rest[0])) is None:
            raise InputError(f"the column {shown(rest[0])} is not in the section COLUMNS")
        variable = self.model.variables[position]
        value = self.numbers.bound(rest[1]) if len(rest) == 2 else 0
        self.unbounded.pop(position, None)
        variable.integer |= kind in ("BV", "UI", "LI")
        if kind in ("UP", "UI") and value < 0 and variable.lower == 0:
            variable.lower = -math.inf
        lower = {"LO": value, "LI": value, "FX": value, "BV": 0, "FR": -math.inf, "MI": -math.inf}
        upper = {"UP": value, "UI": value, "FX": value, "BV": 1, "FR": math.inf, "PL": math.inf}
        variable.lower = lower.get(kind, variable.lower)
        variable.upper = upper.get(kind, variable.upper)

    def _finish(self) -> None:
        for position in self.unbounded:
            self.model.variables[position].upper = 1
        if self.objective is not None:
            if self.kinds.get(self.objective) != "N":
                raise InputError(f"the objective {shown(self.objective)} is no row of type N")
            for position, coefficient in self.rows.pop(self.objective).terms.items():
                self.model.variables[position].objective = coefficient
            negated = self.values["RHS"].get(self.objective, 0)
            assert not isinstance(negated, float)
            self.model.constant = -negated
        for name, row in self.rows.items():
            side, width = self.values["RHS"].get(name, 0), self.values["RANGES"].get(name)
            row.lower, row.upper = _range(self.kinds[name], side, width)
            self.model.rows.append(row)


def _range(kind: str, side: Bound, width: Bound | None) -> tuple[Bound, Bound]:
    """The bounds of a row of this type, with this right-hand side and this entry in RANGES."""
    if kind == "N":
        return -math.inf, math.inf
    if width is None:
        width = 0 if kind == "E" else math.inf
    elif kind == "G" and width < 0:
        width = -width
    if kind == "L" and width > 0:
        width = -width
    # A sum with an infinity would turn an exact number into a float, which it may not fit.
    other = width if isinstance(width, float) else side if isinstance(side, float) else side + width
    return (other, side) if width < 0 else (side, other)
