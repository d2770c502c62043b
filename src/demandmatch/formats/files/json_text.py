"""Parsing JSON so that no digit is lost, no key repeats, and size and depth stay within limits."""

import json
import re
from collections import Counter
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from itertools import accumulate, chain
from typing import Any

from demandmatch.formats.files import limits
from demandmatch.formats.files.source import Source
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import Exact, shown, unscaled

_NOT_STRUCTURE = bytes(b for b in range(256) if b not in b'[]{}":')
_STEP = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1, ord('"'): 0}
_TOO_LONG = f"is past the limit of {limits.MAX_JSON_DIGITS:,} digits"


def parse_json(source: Source) -> Any:
    """The document, with a Decimal for each number that is not an integer. No key may repeat."""
    depth, members = _outline(source.text)
    limits.check_nesting(source.name, depth)
    try:
        return _loads(source.text, members)
    except json.JSONDecodeError as error:
        ended = error.pos >= len(source.text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the JSON is cut short" if ended else f"this is not valid JSON: {error.msg}"
        if re.match(r"['(]|[0-9]+:", source.text[error.pos : error.pos + 20]):
            cause += ". If Python printed it, write it with json.dump instead"
        place = f"{source.name}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: {cause}") from None
    except InvalidOperation:
        raise InputError(f"{source.name}: a number's exponent {_TOO_LONG}") from None
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None


def _loads(text: str, members: int) -> Any:
    # The quick parser stops at integers of 4300 digits, and drops a member whose key recurs.
    with suppress(ValueError):
        if _holds(document := json.loads(text, parse_float=Decimal), members):
            return document
    return json.loads(text, parse_float=Decimal, parse_int=_long, object_pairs_hook=_unique)


def _holds(document: Any, members: int) -> bool:
    level = [document]
    while level:
        objects = [value for value in level if type(value) is dict]
        if (members := members - sum(map(len, objects))) <= 0:
            return True
        lists = [value for value in level if type(value) is list]
        level = list(chain(*lists, *map(dict.values, objects)))
    return False


def _long(digits: str) -> int:
    if len(digits) > limits.MAX_JSON_DIGITS:
        raise InputError(f"the number {shown(digits)} {_TOO_LONG}")
    return int(Decimal(digits))


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(record := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"an object has the key {shown(key)} twice")
    return record


def _outline(text: str) -> tuple[int, int]:
    """How deep the text is nested, and how many members its objects have."""
    plain = text.encode("ascii", "ignore").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = re.sub(rb'"[^"]*"', b"", plain.translate(None, _NOT_STRUCTURE).replace(b'""', b""))
    # A million flat records in a row are as deep as one.
    brackets = re.sub(rb"(?:\{\})++", b"{}", marks.translate(None, b":"))
    return max(accumulate(map(_STEP.__getitem__, brackets)), default=0), marks.count(b":")


class Fields:
    """A JSON object whose members are taken by type, with an error that names the member."""

    def __init__(self, value: object, place: str) -> None:
        if not isinstance(value, dict):
            raise InputError(f"{place}: expected an object, found {shown(value)}")
        self.members: dict[str, Any] = value
        self.place = place
        self._read: set[str] = set()

    def get(self, key: str) -> Any:
        """A member of any type."""
        if key not in self.members:
            raise InputError(f'{self.place}: "{key}" is missing')
        self._read.add(key)
        return self.members[key]

    def wrong(self, key: str, expected: str) -> InputError:
        """The error for a member that is not as expected."""
        return InputError(f'{self.place}: "{key}" must be {expected}, not {shown(self.get(key))}')

    def text(self, key: str) -> str:
        """A member that must be a string."""
        if not isinstance(value := self.get(key), str):
            raise self.wrong(key, "a string")
        return value

    def array(self, key: str) -> list[Any]:
        """A member that must be a list."""
        if not isinstance(value := self.get(key), list):
            raise self.wrong(key, "a list")
        return value

    def integer(self, key: str) -> int:
        """A member that must be an integer."""
        if type(value := self.get(key)) is not int:
            raise self.wrong(key, "an integer")
        return value

    def integers(self, key: str) -> tuple[int, ...]:
        """A member that must be a list of integers."""
        return integers(self.array(key), f'{self.place}: "{key}"')

    def number(self, key: str) -> Exact:
        """A member that must be a number, exactly."""
        if type(value := self.get(key)) is int:
            return value
        if type(value) is float:
            value = Decimal(str(value))
        if not (isinstance(value, Decimal) and value.is_finite()):
            raise self.wrong(key, "a number")
        if max(abs(value.adjusted()), len(value.as_tuple().digits)) > limits.MAX_JSON_DIGITS:
            raise InputError(f'{self.place}: "{key}" {_TOO_LONG}')
        return unscaled(Fraction(value), 1)

    def remark(self, key: str, default: Any) -> Any:
        """A member that claims nothing. If it is absent or of another type, the default."""
        value = self.members.get(key, default)
        if default is None or type(value) is type(default):
            self._read.add(key)
            return value
        return default

    def unread(self) -> list[str]:
        """The members that nothing has asked for, and that are not null."""
        return [k for k, v in self.members.items() if k not in self._read and v is not None]

    def notes(self) -> tuple[str, ...]:
        """The strings in the member `notes`, if any."""
        return tuple(note for note in self.remark("notes", []) if isinstance(note, str))


def integers(values: object, place: str) -> tuple[int, ...]:
    """A JSON value that must be a list of integers."""
    if not isinstance(values, list):
        raise InputError(f"{place} must be a list of integers, not {shown(values)}")
    if not set(map(type, values)) <= {int}:
        stray = next(value for value in values if type(value) is not int)
        raise InputError(f"{place} must hold only integers, but holds {shown(stray)}")
    return tuple(values)
