"""The text of a limit, split into tokens and read by this grammar. Nothing is evaluated.

    limit   = total relation bound | bound relation total [relation bound]
    total   = ("count" | heading) ["per" group {"," group}]
    group   = ["each"] heading
    bound   = number | file "[" heading "]"

A relation is `<=`, `>=` or `=`. A heading or a file is a bare word, or stands in double quotes, in
which a quote is doubled.
"""

import re
from typing import Any, NamedTuple

from demandmatch.arguments.aligning import is_listing
from demandmatch.formats.limits.limit import (
    BARE_WORD,
    COUNT,
    EACH,
    PER,
    FileColumn,
    Limit,
)
from demandmatch.formats.tables.labels import looks_numeric
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

_TOKEN = re.compile(
    rf'(?P<quoted>"(?:[^"]|"")*+")|(?P<relation>[<>=≤≥]+)|(?P<word>{BARE_WORD.pattern})|(?P<mark>\S)'
)
_NUMBER = re.compile(r"[+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:e[+-]?[0-9]++)?|inf", re.IGNORECASE)
_KEYWORD_OF = {
    **dict.fromkeys(("<=", "≤", "=<"), "at_most"),
    **dict.fromkeys((">=", "≥", "=>"), "at_least"),
    **dict.fromkeys(("=", "=="), "exactly"),
}
_MIRRORED = {"at_most": "at_least", "at_least": "at_most", "exactly": "exactly"}
_CONTEXT = 60
"""An error quotes this many characters on either side of the fault."""


def given_limits(given: Any) -> tuple[Limit, ...]:
    """The argument `limits`: a `Limit` or its text, or several."""
    limits = []
    for entry in given if is_listing(given) else [given]:
        if not isinstance(entry, Limit | str):
            raise InputError(
                f"limits: {shown(entry)} is no limit; "
                "write limits=[dm.Limit('salary', at_most=32000), 'count per team <= 2']"
            )
        limits.append(parse_limit(entry) if isinstance(entry, str) else entry)
    return tuple(limits)


def parse_limit(text: str) -> Limit:
    """The limit that a text states, or an `InputError` that points to the fault.

    >>> parse_limit('1 <= "hours worked" per worker, day <= 8').per
    ('worker', 'day')
    """
    return _LimitParser(text).limit()


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


class _LimitParser:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.tokens = [_Token(m.lastgroup or "", m[0], m.start()) for m in _TOKEN.finditer(text)]
        self.tokens += [_Token("end", "", len(text.rstrip()))] * 2

    @property
    def next(self) -> _Token:
        return self.tokens[self.at]

    def take(self) -> _Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def skip(self, word: str) -> bool:
        """Pass over the next token if it is this keyword or mark."""
        found = self.next.text.lower() == word
        self.at += found
        return found

    def limit(self) -> Limit:
        bounds: dict[str, Any] = {}
        if self.at_bound():
            bound = self.bound()
            bounds[_MIRRORED[self.relation()]] = bound
        total, per, each = self.total()
        if not bounds or self.next.kind != "end":
            sign, keyword = self.next, self.relation()
            if bounds and {keyword, *bounds} != {"at_least", "at_most"}:
                cause = "two bounds need two signs that point the same way"
                raise self.error(cause, "1 <= hours per worker <= 8", sign)
            bounds[keyword] = self.bound()
        if self.next.kind != "end":
            cause = "the limit should end here; each further one is a limit of its own"
            raise self.error(cause, "count per team <= 2")
        return Limit(total, per=per, each=each, **bounds)

    def total(self) -> tuple[str | None, list[str], str | None]:
        if self.next.text.lower() == PER:
            raise self.error("expected a heading, or count, before per", "count per team <= 2")
        total = None if self.skip(COUNT) else self.heading("salary <= 32000")
        per: list[str] = []
        each = None
        more = self.skip(PER)
        while more:
            token = self.next
            if not self.skip(EACH):
                per.append(self.heading("count per team <= 2"))
            elif each is None:
                each = self.heading("rate per each links <= 100")
            else:
                raise self.error(
                    "only one column can have each", "rate per day, each links <= 9", token
                )
            more = self.skip(",")
        return total, per, each

    def heading(self, form: str) -> str:
        if self.next.kind == "word" and _NUMBER.fullmatch(self.next.text):
            raise self.error("a heading that is a number goes in double quotes", '"2024" <= 100')
        return self.name("a column's heading", form)

    def name(self, what: str, form: str) -> str:
        if self.next.text == '"':
            raise self.error("this quote is never closed", '"unit cost" <= 100')
        if self.next.kind not in ("word", "quoted"):
            raise self.error(f"expected {what}", form)
        token = self.take()
        return token.text if token.kind == "word" else token.text[1:-1].replace('""', '"')

    def relation(self) -> str:
        """The keyword of `Limit` for a bound to the right of the next sign."""
        token = self.next
        if token.text in ("<", ">"):
            cause = f"a bound includes its own value, so write {token.text}="
            raise self.error(cause, f"count {token.text}= 5")
        if token.text in _KEYWORD_OF:
            return _KEYWORD_OF[self.take().text]
        if token.kind == "end":
            raise self.error("expected <=, >= or =, and a bound", "salary <= 32000")
        if token.text[0] in "+-*/(" and not token.text[1:2].isalpha():
            cause = "a limit totals one column; put any arithmetic into a column of the table"
            raise self.error(cause, "salary <= 32000")
        cause = "expected per, <=, >= or =; a heading with spaces goes in double quotes"
        raise self.error(cause, '"unit cost" per team <= 100')

    def at_bound(self) -> bool:
        number = self.next.kind == "word" and _NUMBER.fullmatch(self.next.text)
        return bool(number) or self.tokens[self.at + 1].text == "["

    def bound(self) -> str | FileColumn:
        form, first = "ram per host <= hosts.csv[ram]", self.next
        if first.kind != "end" and self.tokens[self.at + 1].text == "[":
            path = self.name("the name of a file", form)
            self.take()
            column = self.name("a column's heading", form)
            if not self.skip("]"):
                cause = "expected ]; a heading with spaces goes in double quotes"
                raise self.error(cause, 'ram per host <= hosts.csv["free ram"]')
            return FileColumn(path, column)
        if first.kind == "word" and looks_numeric(first.text):
            self.take()
            grouped = re.match(r"[, ][0-9]", self.text[first.start + len(first.text) :])
            if grouped or not _NUMBER.fullmatch(first.text):
                cause = "write a number in plain digits, with a point for any decimals"
                raise self.error(cause, "salary <= 32000.5", first)
            return first.text
        raise self.error("expected a number, or FILE[COLUMN] with a bound for each group", form)

    def error(self, cause: str, form: str, token: _Token | None = None) -> InputError:
        """The text with a caret under the token, which is by default the next one."""
        start = (token or self.next).start
        before = self.text[max(0, start - _CONTEXT) : start]
        line = "".join(c if c.isprintable() else " " for c in before + self.text[start:][:_CONTEXT])
        return InputError(
            f"this limit cannot be read at character {start + 1}: {cause}\n"
            f"    {line}\n    {' ' * len(before)}^\n"
            f"A form that works: '{form}'"
        )
