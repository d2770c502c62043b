"""Functions that use each construct that the translator takes, and a way to translate any text."""

import importlib.util
from math import gcd
from typing import NamedTuple

from demandmatch.model.errors import Rejected
from proofs.verify.program import Program
from proofs.verify.specs import Specs

OFFSET = -3
CORNER = (-1, 2)


class Span(NamedTuple):
    low: int
    high: int | None


def arithmetic(a: int, b: int) -> list[int]:
    found = [a // (abs(b) + 1)]
    found.append(-a * b - 2 * a + b**2 + OFFSET)
    found.append(min(a, b) - max(a, CORNER[0]))
    found.append(a or b)
    found.append(1 if a < b <= 3 or (not a and b != 2) else 0)
    found.append(gcd(*list(found)))
    found.append(min([a, b, 1], default=OFFSET) + len(set(found)))
    return found


def indexing(values: list[int], i: int) -> list[int]:
    copy = list(values)
    copy[i] += values[-1]
    copy[0] = copy[-1]
    last = copy.pop()
    del copy[abs(i) :]
    return copy + [last] * i + values[: abs(i)] + values[len(values) // 2 : len(values)]


def removing(values: list[int], gone: int) -> list[int]:
    copy = list(values or [gone])
    copy.remove(gone)
    return [max(copy, default=OFFSET)] if gone in copy else copy


def sorting(values: list[int], others: list[int]) -> list[tuple[int, int]]:
    rising = sorted(values)
    pairs = list(zip(rising, others[: len(values)], strict=True))
    return sorted(pairs, key=lambda pair: -abs(pair[1])) + sorted(pairs, reverse=True)


def mapping(keys: list[int], size: int) -> dict[int, int]:
    table = {key: -key for key in range(-1, size)}
    for i, key in enumerate(keys):
        table.setdefault(key, i)
        table[key + 1] = table.get(key + 1, 10) - table[key]
    while len(table) > size:
        table.popitem()
    return table


def grouping(keys: list[int], extra: int) -> dict[int, list[int]]:
    groups: dict[int, list[int]] = {}
    seen: set[int] = set()
    for i, key in enumerate(keys):
        groups.setdefault(key, []).append(i)
        if key not in seen and -key in set(keys):
            groups[-key].append(extra)
        seen.add(key)
    return groups


def scoping(values: list[int], v: int) -> int:
    total = sum(v * i for i, v in enumerate(values) if v)
    w = last = v
    for w in values:
        last, total = total, last + w
        if total < -9:
            raise Rejected(f"{total} is too low")
        if total == 4:
            return v
    return total - last + w * v


def narrowing(values: list[int], i: int) -> Span | int | None:
    span = Span(i, None) if i < 0 else Span(len(list(dict(zip(values, values, strict=True)))), i)
    if span.high is None:
        return span if values else None
    either: Span | int = span if span.high > 2 else span.high
    return either.low if isinstance(either, Span) else either + 1


SAMPLES = [arithmetic, indexing, removing, sorting, mapping, grouping, scoping, narrowing]


def program_of(folder, code, spec=""):
    """The function `f` of `code`, translated. Without `spec`, no function claims anything."""
    path = folder / f"sample{len(list(folder.iterdir()))}.py"
    path.write_text(code, encoding="utf-8")
    found = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(found)
    found.loader.exec_module(module)
    program = Program(Specs([spec]), vars(module), running=not spec)
    program.function(module.f)
    return program
