"""The folders that may keep compiled kernels, and which of them can be trusted.

Loading a kernel runs its code. So a folder or file counts only if no other user could have written
it: it belongs to this user, to root or to the owner of this package, who could as well change our
source, and its mode lets nobody else write. Windows has no such modes, and nothing is tested there.

No folder is inside the installed package, since `pip uninstall` would leave it behind.
"""

import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

VARIABLE = "DEMANDMATCH_CACHE_DIR"


def usual() -> list[Path]:
    """The folder that the user chose. Or else the user's own, and the Python environment's."""
    if chosen := os.environ.get(VARIABLE):
        return [Path(chosen).absolute()]
    return [*_of_user(), Path(sys.prefix, "var", "cache", "demandmatch")]


def _of_user() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if base := os.environ.get(variable):
            yield Path(base).absolute() / "demandmatch"
            return
    with suppress(RuntimeError):
        caches = "Library/Caches" if sys.platform == "darwin" else ".cache"
        yield Path.home() / caches / "demandmatch"


def writable() -> Path | None:
    """Where new kernels go: the first usual folder that will do, or else a temporary one.

    That one's name is the same for each process of a user, so that later runs find it too.
    """
    for folder in usual():
        if not fault(folder):
            return folder
    with suppress(OSError):
        user = "" if sys.platform == "win32" else f"-{os.geteuid()}"
        if not fault(folder := Path(tempfile.gettempdir(), f"demandmatch{user}")):
            return folder
    return None


def fault(folder: Path) -> str:
    """Why new kernels cannot be kept in this folder, or "". It is made if it is missing."""
    try:
        folder.mkdir(0o755, parents=True, exist_ok=True)
    except OSError as error:
        return f"{folder} cannot be made ({error.strerror})"
    if not is_trusted(folder):
        return f"other users can write to {folder}"
    return "" if os.access(folder, os.W_OK | os.X_OK) else f"{folder} cannot be written"


def is_trusted(folder: Path) -> bool:
    """Whether the folder exists, and no other user can write to it or redirect it."""
    try:
        return _has_trusted_owner(folder.lstat()) and is_protected(folder.stat())
    except OSError:
        return False


def is_protected(status: os.stat_result) -> bool:
    """Whether no other user can write to the file or folder that has this status."""
    if sys.platform == "win32":
        return True
    shared = status.st_mode & stat.S_IWGRP and not _is_own_group(status)
    return _has_trusted_owner(status) and not (shared or status.st_mode & stat.S_IWOTH)


def _has_trusted_owner(status: os.stat_result) -> bool:
    if sys.platform == "win32" or status.st_uid in (0, os.geteuid()):
        return True
    with suppress(OSError):
        return status.st_uid == os.stat(__file__).st_uid
    return False


def _is_own_group(status: os.stat_result) -> bool:
    """Many systems give each user a group of the same name, and let it write to all new files."""
    if sys.platform != "win32":
        import grp
        import pwd

        with suppress(KeyError):
            owner, group = pwd.getpwuid(status.st_uid).pw_name, grp.getgrgid(status.st_gid)
            return {group.gr_name, *group.gr_mem} == {owner}
    return False
