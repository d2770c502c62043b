"""Writing output files. Each is written under a temporary name and then renamed, so it is whole."""

import gzip
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from demandmatch.formats.files.source import FilePath
from demandmatch.model.errors import InputError
from demandmatch.model.numbers import shown


def output_kind(path: FilePath, kinds: Sequence[str]) -> str:
    """Which of `kinds` the name ends in, before any `.gz`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, found {shown(path)}")
    name = os.fspath(path).lower().removesuffix(".gz")
    for kind in kinds:
        if name.endswith(f".{kind}"):
            return kind
    endings = ", ".join(f".{kind}" for kind in kinds)
    raise InputError(f"{os.fspath(path)}: the name must end in one of {endings}")


def check_writable(path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse now what would fail, or destroy an input, after a long computation."""
    target = Path(os.path.realpath(path))
    with _failures_named(path):
        if target.is_dir():
            raise InputError(f"cannot write {os.fspath(path)}: it is a folder")
        if target.exists():
            if any(os.path.exists(other) and target.samefile(other) for other in inputs):
                raise InputError(f"cannot write {os.fspath(path)}: that would overwrite an input")
            if not os.access(target, os.W_OK):
                raise InputError(f"cannot write {os.fspath(path)}: it is read-only")
            if not target.is_file():
                return
        with _draft(target):
            pass


def write_bytes(path: FilePath, blocks: Iterable[bytes]) -> None:
    """Replace a file in one step, gzipped if its name ends in `.gz`."""
    with _failures_named(path), _replacing(Path(os.path.realpath(path))) as file:
        if os.fspath(path).lower().endswith(".gz"):
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                packed.writelines(blocks)
        else:
            file.writelines(blocks)


def write_text(path: FilePath, pieces: Iterable[str]) -> None:
    """Replace a file with this text in UTF-8, as `write_bytes` does."""
    write_bytes(path, (piece.encode("utf-8", "backslashreplace") for piece in pieces))


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    if target.exists() and not target.is_file():
        # A pipe or a device must be written to, not replaced.
        with target.open("wb") as file:
            yield file
        return
    with _draft(target) as draft:
        with draft.open("wb") as file:
            yield file
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".demandmatch-{os.urandom(6).hex()}.part")
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        with suppress(FileNotFoundError):
            draft.unlink()


@contextmanager
def _failures_named(path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from None
