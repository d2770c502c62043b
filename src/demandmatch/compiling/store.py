"""Compiled kernels as files. No fault of a disk or a file gets out of here.

A file is named by its symbol, a hash of all that its code depends on. So an outdated file is never
asked for, and is removed once it has long been unused. Its content begins with a checksum of the
symbol and the code, so a damaged or misnamed file counts as missing.
"""

import hashlib
import os
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from demandmatch.compiling import folders

_DAY = 24 * 60 * 60
_UNUSED_SECONDS = 60 * _DAY
_CHECKSUM_BYTES = 32
_OUR_FILES = ("*.kernel", "*.kernel-draft", "*.kernel-lock")


def read(symbol: str) -> bytes | None:
    """The object file from the first folder that has a sound copy."""
    return next(filter(None, (read_from(folder, symbol) for folder in _places())), None)


def _places() -> Iterator[Path]:
    usual = folders.usual()
    yield from usual
    if (spare := folders.writable()) and spare not in usual:
        yield spare


def read_from(folder: Path, symbol: str) -> bytes | None:
    """The object file in this folder, unless it is damaged or open to other users."""
    path = folder / f"{symbol}.kernel"
    if not folders.is_trusted(folder):
        return None
    try:
        with path.open("rb") as file:
            status, checksum = os.fstat(file.fileno()), file.read(_CHECKSUM_BYTES)
            content = file.read()
    except OSError:
        return None
    if not folders.is_protected(status) or checksum != _checksum(symbol, content):
        return None
    if status.st_mtime < time.time() - _DAY:
        with suppress(OSError):
            os.utime(path)  # Its date is that of its last use.
    return content


def write(folder: Path, symbol: str, content: bytes) -> bool:
    """Put the object file into the folder, whole or not at all, and say which."""
    draft = folder / f"{uuid.uuid4().hex}.kernel-draft"
    try:
        draft.touch(0o644)
        draft.write_bytes(_checksum(symbol, content) + content)
        draft.replace(folder / f"{symbol}.kernel")
    except OSError:
        return False
    finally:
        with suppress(OSError):
            draft.unlink()
    _prune(folder)
    return True


def _checksum(symbol: str, content: bytes) -> bytes:
    return hashlib.sha256(symbol.encode() + content).digest()


def _prune(folder: Path) -> None:
    oldest = time.time() - _UNUSED_SECONDS
    for pattern in _OUR_FILES:
        with suppress(OSError):
            for path in folder.glob(pattern):
                if path.stat().st_mtime < oldest:
                    path.unlink()
