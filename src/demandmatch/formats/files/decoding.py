"""Decoding a file's bytes: by a byte-order mark, a declaration, the user's option, or UTF-8.

Anything else is read as Windows-1252, with a note. Distinct bytes always stay distinct characters.
"""

import codecs
import re

from demandmatch.arguments.input_log import InputLog
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as xlsx or CSV",
    b"BZh91AY": "packed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "packed with xz; unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it, or use gzip",
    b"PAR1": "a Parquet file; save it as CSV",
}
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,80}encoding\s*=\s*[\"']([\w.-]+)")
# Windows-1252, with its five unassigned bytes left as they are, so that no two labels merge.
_WINDOWS_1252 = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 160)}


def text_of(name: str, data: bytes, stated: str | None, log: InputLog) -> str:
    """The text of a file. `stated` is the encoding that the user names."""
    for start, what in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(f"{name}: this is {what}")
    # Old Windows tools end a file with Ctrl-Z.
    text = _decoded(name, data, stated, log).lstrip("\ufeff").removesuffix("\x1a")
    # Text that was pasted from a chat or a wiki keeps its fence. Its lines keep their numbers.
    if text.startswith("```") and text.rstrip().endswith("\n```"):
        text = text[text.index("\n") :].rstrip().removesuffix("```")
    if "\0" in text:
        raise InputError(f"{name}: this is binary data, not text in a known encoding")
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    return text


def _decoded(name: str, data: bytes, stated: str | None, log: InputLog) -> str:
    encoding = _marked_encoding(data)
    # Other code pages are all but never valid UTF-8, and the files that we write are UTF-8.
    if encoding is None and stated and not _is_utf8_beyond_ascii(data):
        encoding = stated
    try:
        return data.decode(encoding or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"{name}: {shown(encoding)} is not a known encoding") from None
    except UnicodeError as error:
        if encoding is not None:
            raise InputError(f"{name}: the text is not {encoding}: {error}") from None
    mixed = data.decode("utf-8", "surrogateescape")
    stray = len(mixed) - len(mixed.encode("utf-8", "ignore").decode())
    if len(mixed) - len(mixed.encode("ascii", "ignore")) > 2 * stray:
        log.note(f"{name} is UTF-8 with stray bytes, which were read as Windows-1252")
        return mixed.translate({0xDC00 + b: _WINDOWS_1252.get(b, b) for b in range(128, 256)})
    log.note(
        f"{name} is not UTF-8 and was read as Windows-1252; "
        "if its labels look wrong, name its code page with --encoding (encoding=)"
    )
    return data.decode("latin-1").translate(_WINDOWS_1252)


def _is_utf8_beyond_ascii(data: bytes) -> bool:
    try:
        return not data.isascii() and bool(data.decode())
    except UnicodeError:
        return False


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 >= min(even, odd) * 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(head)
    # A declaration that can be read as ASCII is wrong if it says UTF-16: the file was saved again.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None
