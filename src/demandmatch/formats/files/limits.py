"""Limits on the size of input files, so that a small hostile file cannot exhaust time or memory.

The limits on digits are in `model/numbers.py`, and those on a certificate's work in the checkers.
"""

from demandmatch.model.errors import InputError

MAX_BYTES = 2**30
"""The largest file, after unpacking."""
MAX_EXPANSION = 200
"""How many times its packed size a file may become, once it is above `FREE_BYTES`."""
FREE_BYTES = 2**26
MAX_NESTING = 100
"""The deepest nesting of JSON values or XML elements."""
MAX_CELLS = 100_000_000
"""The most rows times columns in one table."""
MAX_JSON_DIGITS = 10_000
"""The longest number in JSON: a certificate holds products of the instance's numbers."""
FREE_MEMORY = 150 * 2**20
MEMORY_PER_PACKED_BYTE = 1000
"""The values in a gzipped file may take the free amount, and this much for each byte of it."""
_MEMORY_BY_MARK = {b"{": 200, b"[": 80, b"<": 100, b"\n": 100, b".": 110, b"0e": 110, b'"': 30}
_MEMORY_BY_MARK[b","] = 16
_ALIKE = bytes.maketrans(b"123456789E\r;|\t ", b"000000000e\n,,,,")


def memory_of_values(text: bytes) -> int:
    """About how many bytes the lists, rows, numbers and strings in this text take once read."""
    marks = text.translate(_ALIKE)
    return sum(size * marks.count(mark) for mark, size in _MEMORY_BY_MARK.items())


def check_values(name: str, memory: int, packed: int) -> None:
    """Refuse a gzipped file whose values would take too much memory for its packed size."""
    if memory > (limit := FREE_MEMORY + MEMORY_PER_PACKED_BYTE * packed):
        raise InputError(
            f"{name}: it unpacks to more values than fit the limit of {limit >> 20:,} MiB for a "
            "gzipped file of its size; if they are meant, unpack it first"
        )


def check_unpacked_size(name: str, unpacked: int, packed: int) -> None:
    """Refuse a file that is too large, in itself or for its packed size."""
    limit = min(MAX_BYTES, max(FREE_BYTES, MAX_EXPANSION * packed))
    if unpacked > limit:
        raise InputError(
            f"{name}: its unpacked size is past the limit of {limit >> 20:,} MiB "
            f"({MAX_BYTES >> 20:,} MiB, or {MAX_EXPANSION} times the packed size)"
        )


def check_nesting(name: str, depth: int) -> None:
    """Refuse JSON or XML that is nested too deeply."""
    if depth > MAX_NESTING:
        raise InputError(f"{name}: its nesting is past the limit of {MAX_NESTING} levels")


def check_cells(name: str, cells: int) -> None:
    """Refuse a table of too many cells."""
    if cells > MAX_CELLS:
        raise InputError(f"{name}: the table is past the limit of {MAX_CELLS:,} cells")
