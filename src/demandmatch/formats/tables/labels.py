"""Cells as text: how labels are compared, and what a label or a heading looks like."""

import re
import unicodedata
from collections.abc import Hashable
from decimal import Decimal
from fractions import Fraction

from demandmatch.formats.files.json_writing import json_text
from demandmatch.model.errors import InputError
from demandmatch.model.headings import BRACKETED
from demandmatch.model.numbers import decimal_text, shown

_FORMULA = re.compile(r"['\s]*[=+\-@]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-][0-9][0-9.,]*(?:[eE][+-]?[0-9]+)?")
_NUMERIC = re.compile(
    r"[-+\u2212($€£¥'\s]*+(?:[.,]?\d[\d.,'\u2019\uff0c\uff0e\s]*+(?:e[-+]?\d+)?|inf|infinity|∞)[-)%$€£¥\s]*+",
    re.IGNORECASE,
)
_BLANKS = re.compile(r"[\u200b\u200e\u200f\u2060\ufeff]")
_PROSE = re.compile(r"[*\u2020\u00a9].*|.*:(?: .*)?|(?:\S+ ){3,}\S+", re.DOTALL)
_TOTALS = (
    *("total", "subtotal", "sum", "all", "overall", "average", "avg", "mean", "\u03c3", "∑"),
    *("gesamt", "gesamtsumme", "gesamtergebnis", "summe", "zwischensumme", "somme", "summa"),
    *("totale", "totalt", "totaal", "合计", "总计", "合計", "итого", "всего"),
    *("mittelwert", "durchschnitt", "moyenne", "promedio", "平均"),
)
_TOTAL = re.compile(rf"(?:(?:grand|sub|row|col|column|overall) ?)?(?:{'|'.join(_TOTALS)})s?")
_TOTAL_WORD = re.compile(rf"(?<![a-z]){_TOTAL.pattern}(?![a-z])")


def cell_text(value: object) -> str:
    """A cell as it would be written in a file. None is empty text."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if type(value) is int or isinstance(value, Fraction):
        return decimal_text(value)
    return json_text(value) if isinstance(value, list | tuple | dict) else str(value)


def trimmed(value: object) -> str:
    """A table's cell without the spaces around it and the invisible marks that pasting leaves."""
    text = value if type(value) is str else cell_text(value)
    return (text if text.isascii() else _BLANKS.sub("", text)).strip()


def are_trimmed(texts: list[str]) -> bool:
    """Whether `trimmed` would change none of these, found without a Python call for each."""
    joined = "".join(texts)
    if " " not in joined and joined.isprintable():
        return True
    if not joined.isascii() and _BLANKS.search(joined):
        return False
    return sum(map(len, map(str.strip, texts))) == len(joined)


def looks_numeric(text: str) -> bool:
    """Whether a cell is a number in anyone's spelling. `cell_numbers` finds out which.

    >>> looks_numeric("($1,200.50)"), looks_numeric("inf"), looks_numeric("m1")
    (True, True, False)
    """
    return _NUMERIC.fullmatch(text) is not None


def heading_words(heading: str) -> str:
    """The words of a heading in lower case, without its punctuation and its unit in brackets.

    >>> heading_words("orderID"), heading_words(" Max_load (kg)")
    ('order id', 'max load')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", BRACKETED.sub("", heading[:200].strip()))
    return " ".join(re.findall(r"[^\W_]+|∑", spaced)).casefold()


def names_total(text: str) -> bool:
    """Whether a label is nothing but a word for a total or an average, such as `Grand Total:`."""
    return len(text) < 40 and _TOTAL.fullmatch(heading_words(text)) is not None


def with_total_word(texts: list[str]) -> set[int]:
    """The positions of the texts, which are in lower case, that have such a word among others."""
    joined = "\n".join(texts)
    stems = [word for word in _TOTALS if word in joined]
    likely = {i for stem in stems for i, text in enumerate(texts) if stem in text}
    return {i for i in likely if _TOTAL_WORD.search(texts[i])}


def is_prose(text: str) -> bool:
    """Whether a cell reads like a footnote: it has a star or a colon, or is a sentence."""
    return _PROSE.fullmatch(text[:200]) is not None


def formula_escaped(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would otherwise run it as a formula.

    >>> formula_escaped("=1+1"), formula_escaped("-3"), formula_escaped("a")
    ("'=1+1", '-3', 'a')
    """
    return "'" + text if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def label_key(label: object) -> str:
    """The form in which labels of two tables are compared: trimmed, unescaped and normalised."""
    text = trimmed(label)
    if text.startswith("'"):
        text = re.sub(r"^['\s]+", "", text)
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def json_label(value: object) -> Hashable:
    """A JSON value as networkx reads a node: lists are tuples, and decimals floats."""
    if isinstance(value, list):
        return tuple(map(json_label, value))
    if isinstance(value, dict):
        raise InputError(f"the object {shown(value)} cannot be a label")
    return float(value) if isinstance(value, Decimal) else value
