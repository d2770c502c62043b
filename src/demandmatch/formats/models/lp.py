"""The parser of CPLEX LP files, as CPLEX, Gurobi, HiGHS, SCIP, CBC, PuLP and Pyomo write them.

The text is cut into sections at the keywords that begin a line, and each section is scanned once
from left to right. Every character outside a comment must belong to a statement, or the file is
refused.
"""

import math
import re
from collections.abc import Iterator

from demandmatch.formats.models.program import (
    Bound,
    IntegerProgram,
    LinearRow,
    ModelSyntaxError,
    NumberCache,
    Variable,
)
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Exact, shown

SENSE = r"(?:max|min)(?:imi[sz]e|imum)?"
_SECTIONS = {
    "objective": SENSE,
    "other": r"(?:lazy|general)[ \t]+constraints|user[ \t]+cuts|semi-continuous|semis?|sos[12]?"
    r"|pwl(?:obj)?|gencons",
    "rows": r"subject[ \t]+to|such[ \t]+that|s\.t\.|st\.?",
    "bounds": "bounds?",
    "binaries": "binary|binaries|bin",
    "integers": "generals?|gen|integers?|int",
    "end": "end",
}
HEADING = re.compile(
    r"^[ \t]*+(?:" + "|".join(f"(?P<{kind}>{words})" for kind, words in _SECTIONS.items()) + ")"
    r"(?=\s|\Z)(?![ \t]*+[:<>=])",
    re.IGNORECASE | re.MULTILINE,
)
_NUMBER = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
_NAME = r"[^\s\-+<>=:*^\[\]0-9.](?:[^\s\-+<>=:*^\[]++|\[[^\s\[\]]*+\])*+"
_SIGNS = r"(?:[-+]\s*+)*+"
_TERM = re.compile(rf"\s*+({_SIGNS})({_NUMBER})?+\s*+({_NAME})?+")
_LIMIT = re.compile(rf"\s*+({_SIGNS})({_NUMBER}|(?i:inf(?:inity)?)(?![^\s<>=]))")
_LABEL = re.compile(r"\s*+([^\s:<>=]++)[ \t]*+:(?!:)")
_RELATION = re.compile(r"\s*+(<=?|=<|>=?|=>|==?)")
_VARIABLE = re.compile(rf"\s*+({_NAME})")
_FREE = re.compile(r"[ \t]++(?i:free)(?!\S)")
_LINE_END = re.compile(r"[^\S\n]*+(?:\n|\Z)")
_COEFFICIENT = re.compile(r"[\s:+-][0-9.]+ *\Z")
_WORD = re.compile(r"\s*+(\S++)")


def parse_lp(text: str) -> IntegerProgram:
    """The program in this text, whose lines end in a line feed."""
    parser = _LpParser(re.sub(r"\\.*", "", text))
    try:
        return parser.program()
    except InputError as error:
        word = _WORD.match(parser.text, parser.at)
        at = word.start(1) if word and word.end() <= parser.end else parser.at
        raise ModelSyntaxError(parser.text.count("\n", 0, at) + 1, str(error)) from None


class _LpParser:
    """A cursor `at` that moves through one section, which stops at `end`."""

    def __init__(self, text: str) -> None:
        self.text, self.at, self.end = text, 0, 0
        self.model, self.numbers = IntegerProgram(), NumberCache()

    def program(self) -> IntegerProgram:
        binaries: list[Variable] = []
        seen: set[str | None] = set()
        for heading in self._sections():
            kind, title = heading.lastgroup, shown(heading[0].strip())
            if (kind == "objective") == bool(seen):
                self.at = heading.start()
                raise InputError("a model has one objective, which comes first")
            seen.add(kind)
            if kind == "objective":
                self._objective(maximize="max" in title.lower())
            elif kind in ("binaries", "integers"):
                while variable := self._variable():
                    variable.integer = True
                    binaries += [variable] * (kind == "binaries")
            elif kind == "other" and self._more():
                raise InputError(f"the section {title} has no counterpart in demand matching")
            while kind in ("rows", "bounds") and self._more():
                self._row() if kind == "rows" else self._bound()
            if self._more():
                onward = "the next term, or a heading with no colon"
                raise self._expected("nothing after End" if "end" in seen else onward)
        if kind != "end":
            raise InputError("the file is cut short: its last line is not End")
        for variable in binaries:
            variable.lower, variable.upper = max(0, variable.lower), min(1, variable.upper)
        return self.model

    def _sections(self) -> Iterator[re.Match[str]]:
        """Each heading, with the cursor set to its section."""
        headings = [found for found in HEADING.finditer(self.text) if self._is_heading(found)]
        self.end = len(self.text)
        if not headings or self.text[: headings[0].start()].strip():
            raise self._expected("Maximize or Minimize")
        ends = [*(heading.start() for heading in headings[1:]), len(self.text)]
        for heading, self.end in zip(headings, ends, strict=True):
            self.at = heading.end()
            yield heading
            if heading.lastgroup == "end" and self.end < len(self.text):
                self.at, self.end = self.end, len(self.text)
                raise self._expected("nothing after End")

    def _is_heading(self, found: re.Match[str]) -> bool:
        """A line of an expression may begin with a variable that is called `bin` or `gen`."""
        following = _WORD.match(self.text, found.end())
        goes_on = following and following[1][0] in "+-" and "\n" not in following[0]
        return not goes_on or found.lastgroup in ("objective", "rows", "bounds")

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.at, self.end):
            self.at = found.end()
        return found

    def _more(self) -> bool:
        return _WORD.match(self.text, self.at, self.end) is not None

    def _expected(self, what: str) -> InputError:
        word = _WORD.match(self.text, self.at, self.end)
        if word and word[1].startswith("*") and _COEFFICIENT.search(self.text[: self.at][-40:]):
            return InputError("a coefficient has no *: write 3 x")
        if word and word[1].startswith(("[", "^", "*")):
            return InputError("products and squares of variables are not modelled")
        if word and word[1].startswith("->"):
            return InputError("indicator constraints are not modelled")
        return InputError(f"expected {what}, found {shown(word[1]) if word else 'nothing'}")

    def _objective(self, maximize: bool) -> None:
        self._take(_LABEL)
        terms, self.model.constant = self._expression()
        self.model.maximize = maximize
        for position, coefficient in terms.items():
            self.model.variables[position].objective = coefficient

    def _expression(self) -> tuple[dict[int, Exact], Exact]:
        """The coefficients of a sum, by variable, and its constant."""
        terms: dict[int, Exact] = {}
        constant: Exact = 0
        text, end, start, numbers = self.text, self.end, self.at, self.numbers
        while term := _TERM.match(text, self.at, end):
            signs, number, name = term.groups()
            if not signs and (self.at > start or not (number or name)):
                break
            if not (number or name):
                self.at = term.end()
                raise self._expected("a number or a variable")
            value = numbers[number] if number else 1
            value = -value if signs.count("-") % 2 else value
            if name:
                position = self.model.column(name)
                terms[position] = terms[position] + value if position in terms else value
            else:
                constant += value
            self.at = term.end() if name else term.end(2)
        return terms, constant

    def _limit(self) -> Bound:
        if not (found := self._take(_LIMIT)):
            raise self._expected("a number, as all variables go on the left")
        return self.numbers.bound("-" * (found[1].count("-") % 2) + found[2])

    def _relation(self) -> str | None:
        """`<`, `>` or `=`. The first two allow equality, however they are spelled."""
        found = self._take(_RELATION)
        return found and (found[1].strip("=") or "=")

    def _leading_limit(self) -> list[tuple[str, Bound]]:
        """The `2 <=` of `2 <= x`, as the relation `x > 2`; nothing if there is none."""
        start = self.at
        if self._take(_LIMIT) and (relation := self._relation()):
            after, self.at = self.at, start
            limit, self.at = self._limit(), after
            return [({"<": ">", ">": "<", "=": "="}[relation], limit)]
        self.at = start
        return []

    def _limits(self, limits: list[tuple[str, Bound]]) -> list[tuple[str, Bound]]:
        """The leading limit, if any, and the one that follows."""
        if relation := self._relation():
            limits = [*limits, (relation, self._limit())]
        if not limits:
            raise self._expected("<=, >= or =")
        if len(limits) == 2 and {relation for relation, _ in limits} != {"<", ">"}:
            raise InputError("a range has the form `lower <= ... <= upper`")
        return limits

    def _row(self) -> None:
        label = self._take(_LABEL)
        start, leading = self.at, self._leading_limit()
        terms, constant = self._expression()
        if leading and not terms and not _RELATION.match(self.text, self.at, self.end):
            # It has no variable, as in `0 >= 1`.
            self.at, leading = start, []
            terms, constant = self._expression()
        row = LinearRow(label[1] if label else "", terms)
        for relation, limit in self._limits(leading):
            _restrict(row, relation, limit if isinstance(limit, float) else limit - constant)
        if not (self._take(_LINE_END) or _LABEL.match(self.text, self.at, self.end)):
            raise self._expected("the end of the row, whose right side is one number")
        self.model.rows.append(row)

    def _variable(self) -> Variable | None:
        found = self._take(_VARIABLE)
        return found and self.model.variables[self.model.column(found[1])]

    def _bound(self) -> None:
        leading = self._leading_limit()
        if (variable := self._variable()) is None:
            raise self._expected("a variable")
        if not leading and self._take(_FREE):
            variable.lower, variable.upper = -math.inf, math.inf
            return
        for relation, limit in self._limits(leading):
            _restrict(variable, relation, limit)


def _restrict(bounded: LinearRow | Variable, relation: str, limit: Bound) -> None:
    if relation != "<":
        bounded.lower = limit
    if relation != ">":
        bounded.upper = limit
