"""The one place where a file is opened and unpacked."""

import gc
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

from demandmatch.arguments.input_log import InputLog
from demandmatch.formats.files import limits
from demandmatch.formats.files.overrides import Overrides
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown

FilePath: TypeAlias = str | os.PathLike[str]

_JSON_START = re.compile(r"\s*+(?://.*+\s*+)*+(\{|\[\s*([\[\]{\"0-9-]|true|false|null|$))")


@dataclass(frozen=True)
class Hints:
    """What the user says about how their files are to be read, and the log of reading them."""

    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    log: InputLog = field(default_factory=InputLog)
    option: str = "--{1}-column (columns=)"
    """For messages: how the caller would name a role's column, given the role with _ and with -."""
    overrides: Overrides = field(default=Overrides(), compare=False)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is '.' or ',', not {shown(self.decimal)}")


@dataclass(frozen=True)
class Source:
    """A file's unpacked content. Its kind is told by that content, never by its name."""

    name: str
    data: bytes = field(repr=False)
    hints: Hints = field(default_factory=Hints)

    @cached_property
    def kind(self) -> Literal["workbook", "json", "xml", "text"]:
        """What the content is. Delimited tables and solvers' files are `text`."""
        if self.data.startswith(b"PK\x03\x04"):
            return "workbook"
        if _JSON_START.match(self.text):
            return "json"
        return "xml" if re.match(r"\s*<[?!\w]", self.text) else "text"

    @cached_property
    def text(self) -> str:
        """The content, decoded."""
        # A JSON object in UTF-8, as our own files are, leaves nothing to work out.
        braced = self.data.startswith(b"{") and self.data[-20:].rstrip().endswith(b"}")
        if braced and b"\0" not in self.data and self.hints.encoding is None:
            with suppress(UnicodeError):
                return self.data.decode()
        from demandmatch.formats.files.decoding import text_of

        return text_of(self.name, self.data, self.hints.encoding, self.hints.log)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector, whose scans of millions of new objects would double the time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def open_source(path: FilePath, hints: Hints | None = None) -> Source:
    """A file's content, unpacked if it is gzipped."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, found {shown(path)}")
    name = os.fspath(path)
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            limits.check_unpacked_size(name, size, size)
            data = _drained(name, file, limits.MAX_BYTES)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{name}: {getattr(error, 'strerror', None) or error}") from None
    return source_of(name, data, hints)


def source_of(name: str, data: bytes, hints: Hints | None = None) -> Source:
    """The source of content that is in memory already, unpacked if it is gzipped."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = _drained(name, gzip.GzipFile(fileobj=io.BytesIO(data)), len(data))
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name}: the gzip data is cut short or damaged ({error})") from None
    return Source(name, data, hints or Hints())


def _drained(name: str, file: io.BufferedIOBase, packed: int) -> bytes:
    content, memory = io.BytesIO(), 0
    while block := file.read(2**20):
        content.write(block)
        limits.check_unpacked_size(name, content.tell(), packed)
        if isinstance(file, gzip.GzipFile):
            memory += limits.memory_of_values(block)
            limits.check_values(name, memory, packed)
    return content.getvalue()
